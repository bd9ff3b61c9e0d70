//! A table as rows of cells, whatever file it came from.

mod cell;
mod delimited;
mod workbook;

use std::fmt::Display;

use geoqap_model::text::{ReadError, Source};

use crate::DecimalMark;
pub(crate) use cell::{Cell, Row};

/// Above a list of all pairs of the most locations, and a spreadsheet's last row.
const MAX_ROWS: usize = 1_100_000;
const MAX_CELLS: usize = 4_000_000;
/// How far down a header is looked for.
pub(crate) const MAX_TITLE_ROWS: usize = 20;

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The decimal mark. Without it, the table's own numbers must show which it is.
    pub decimal_mark: Option<DecimalMark>,
    /// The sheet to read from a workbook. Without it, only one visible sheet may hold numbers.
    pub sheet: Option<String>,
}

/// The cells of a text table, or of one sheet of a workbook.
#[derive(Clone, Debug)]
pub struct Table {
    name: String,
    /// With the rows that hold only separators, since those can be part of a matrix.
    all_rows: Vec<Row>,
    cells: usize,
    pub(crate) decimal_mark: Option<DecimalMark>,
    /// The mark that the file's dialect implies, should its numbers not tell.
    pub(crate) usual_mark: Option<DecimalMark>,
}

impl Table {
    /// Reads a table. Its contents tell a workbook from text, and which dialect the text is in.
    pub fn parse(source: &Source, options: &TableOptions) -> Result<Self, ReadError> {
        let table = if source.bytes().starts_with(b"PK\x03\x04") {
            workbook::read(source, options.sheet.as_deref())?
        } else if source.bytes().starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(
                source.error("this is an old or encrypted workbook; save it as plain .xlsx or as CSV")
            );
        } else if options.sheet.is_some() {
            return Err(source.error("a sheet was named, but this is not a workbook"));
        } else {
            delimited::read(source)?
        };
        if table.cells == 0 {
            return Err(table.error("the table is empty"));
        }
        Ok(Self { decimal_mark: options.decimal_mark, ..table })
    }

    fn new(name: String) -> Self {
        Self { name, all_rows: Vec::new(), cells: 0, decimal_mark: None, usual_mark: None }
    }

    /// Adds a cell. Rows must come in order, and the cells of a row too.
    fn push(&mut self, row: usize, column: usize, text: &str, is_typed: bool) -> Result<(), ReadError> {
        if self.all_rows.last().is_none_or(|last| last.index != row) {
            self.all_rows.push(Row::new(row));
        }
        let last = self.all_rows.last_mut().expect("a row was just added");
        self.cells += usize::from(last.push(column, text, is_typed));
        if self.all_rows.len() > MAX_ROWS || self.cells > MAX_CELLS {
            return Err(
                self.error(format!("the table is over the limit of {MAX_ROWS} rows or {MAX_CELLS} cells"))
            );
        }
        Ok(())
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn all_rows(&self) -> &[Row] {
        &self.all_rows
    }

    /// The rows that hold anything. There is at least one.
    pub(crate) fn rows(&self) -> Vec<&Row> {
        self.all_rows.iter().filter(|row| row.filled() > 0).collect()
    }

    /// The rows that hold anything, from the header or the first data on. There is at least one.
    pub(crate) fn rows_below_title(&self) -> Vec<&Row> {
        let rows = self.rows();
        // The last two rows may be a table of one name.
        let candidates = &rows[..rows.len().saturating_sub(1).clamp(1, MAX_TITLE_ROWS)];
        let is_title = |row: &Row| row.filled() == 1 && row.cells().all(|cell| cell.is_word());
        // Any other title is known by a wider header below it.
        let is_header = |&index: &usize| {
            let is_narrower = |row: &&Row| {
                let margin = if row.cells().all(|cell| cell.is_word()) { 1 } else { 2 };
                is_title(row) || row.filled() + margin <= rows[index].filled()
            };
            rows[index].cells().all(|cell| cell.is_word()) && rows[..index].iter().all(is_narrower)
        };
        let header = (0..candidates.len()).rfind(is_header).unwrap_or(0);
        let start = (header..candidates.len()).find(|&index| !is_title(rows[index]));
        rows[start.unwrap_or(header)..].to_vec()
    }

    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.name, cause)
    }

    pub(crate) fn error_at(&self, cell: Cell, cause: impl Display) -> ReadError {
        self.error(cause).at(cell.place())
    }

    /// Refuses a row that ends before column `least`, or holds anything from column `most` on.
    pub(crate) fn require_length(&self, row: &Row, least: usize, most: usize) -> Result<(), ReadError> {
        let (column, found) = match row.cells().last() {
            Some(last) if last.column >= most => (most, last.column + 1),
            _ if row.length < least => (row.length, row.length),
            _ => return Ok(()),
        };
        let advice = if found > most {
            "put quotes around a name or number that holds the separator"
        } else {
            "write 0 or a dash where there is no value"
        };
        Err(self
            .error_at(row.cell(column), format!("ragged row: it has {found} cells, not {most}; {advice}")))
    }
}

/// The columns in which any of `rows` holds anything, in order.
pub(crate) fn filled_columns(rows: &[&Row]) -> Vec<usize> {
    let columns: std::collections::BTreeSet<usize> =
        rows.iter().flat_map(|row| row.cells()).map(|cell| cell.column).collect();
    columns.into_iter().collect()
}
