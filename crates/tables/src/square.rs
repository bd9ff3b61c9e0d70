//! Tables with a value for each ordered pair of one set: flows, or distances.

use geoqap_model::Matrix;
use geoqap_model::text::ReadError;

use crate::list::{self, Entry, Keywords};
use crate::matrix::{self, Block};
use crate::names::{Names, Roster};
use crate::pairs::{Pairs, Repeats};
use crate::table::Table;

const FROM: &[&str] = &["from", "source", "origin", "src", "von", "de"];
const TO: &[&str] = &["to", "target", "destination", "dest", "dst", "nach", "vers"];

/// A square table, with its columns in the order of its rows.
pub(crate) struct Square<'a> {
    pub(crate) names: Option<Vec<String>>,
    pub(crate) pairs: Pairs<'a>,
}

impl<'a> Square<'a> {
    /// Reads a matrix, or a list whose value column has one of `value_keywords` in its header.
    pub(crate) fn read(
        table: &'a Table,
        value_keywords: &'static [&str],
        repeats: Repeats,
    ) -> Result<Self, ReadError> {
        let keywords: Keywords = [FROM, TO, value_keywords];
        match list::read(table, keywords)? {
            Some(entries) => Self::from_list(table, &entries, repeats),
            None => Self::from_matrix(table, matrix::read(table, None)?),
        }
    }

    fn from_list(table: &Table, entries: &[Entry<'a>], repeats: Repeats) -> Result<Self, ReadError> {
        let mut names = Names::default();
        for &cell in entries.iter().flat_map(|entry| &entry.pair) {
            names.find_or_add(table, cell)?;
        }
        // Names that are all numbers go in their own order, so that facility 1 is the first.
        let mut written = names.written().to_vec();
        if written.iter().all(|name| name.parse::<u64>().is_ok()) {
            written.sort_by_key(|name| name.parse::<u64>().ok());
        }
        let roster = Roster::of_names(written.iter().cloned().collect());
        let pairs = Pairs::from_list(table, entries, [&roster; 2], repeats)?;
        Ok(Self { names: Some(written), pairs })
    }

    fn from_matrix(table: &Table, mut block: Block<'a>) -> Result<Self, ReadError> {
        // Charts often cross out the diagonal. The names say where that is.
        for (row, label) in block.row_labels.iter().flatten().enumerate() {
            let own = block
                .column_labels
                .iter()
                .flatten()
                .position(|other| other.text.eq_ignore_ascii_case(label.text));
            if let Some(column) =
                own.filter(|&column| ["x", "X", "×", "\\", "/"].contains(&block.cells[(row, column)].text))
            {
                block.cells[(row, column)].text = "";
            }
        }
        let Block { row_labels, column_labels, cells } = block.without_totals(table)?;
        let mut order: Vec<usize> = (0..cells.columns()).collect();
        let names = row_labels
            .as_ref()
            .or(column_labels.as_ref())
            .map(|labels| Names::distinct(table, labels))
            .transpose()?;
        if let (Some(rows), Some(columns)) = (&row_labels, &column_labels) {
            let row_of_column =
                Roster::of_names(Names::distinct(table, columns)?).order(table, rows, "row")?;
            order.sort_by_key(|&column| row_of_column[column]);
        }
        if cells.rows() != cells.columns() {
            let cause = format!(
                "the matrix has {} rows and {} columns, and must be square",
                cells.rows(),
                cells.columns()
            );
            return Err(table.error(cause));
        }
        let cells = Matrix::from_fn(cells.rows(), cells.rows(), |row, column| cells[(row, order[column])]);
        Ok(Self {
            names: names.map(|names| names.written().to_vec()),
            pairs: Pairs::from_cells(table, &cells)?,
        })
    }
}
