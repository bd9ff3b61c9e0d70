//! Fills a table cell by cell.

use geoqap_model::text::ReadError;

use super::kind::Kind;
use super::number::is_plain_number;
use super::table::{Cell, StoredCell, StoredRow, Table};
use crate::options::{Shape, TableOptions};

/// Above a list of all pairs of the most locations, and a spreadsheet's last row.
const MAX_ROWS: usize = 1_100_000;
pub(super) const MAX_CELLS: usize = 4_000_000;
/// A workbook can show one long text in many cells.
const MAX_TEXT_BYTES: usize = 512 << 20;
const INVISIBLE: [char; 5] = ['\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}'];

impl Table {
    pub(super) fn new(name: String, options: &TableOptions) -> Self {
        let mut own = options.clone();
        own.exact_names |= own.is_declared;
        own.shape = own.shape.or(own.is_bare_matrix.then_some(Shape::BareMatrix));
        Self { name, options: own, are_names_literal: options.exact_names, ..Self::default() }
    }

    /// Adds a cell of text. Rows must come in order, and the cells of a row too.
    #[inline]
    pub(super) fn push_text(&mut self, at: [usize; 2], text: &str) -> Result<(), ReadError> {
        if is_plain_number(text) {
            return self.push(at, text, Kind::Number);
        }
        let is_tidy = text.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ')
            && text.trim_ascii().len() == text.len()
            && !text.contains("  ");
        if is_tidy {
            let kind =
                if text.is_empty() { Kind::Empty } else { Kind::of_text(text, self.options.exact_names) };
            return self.push(at, text, kind);
        }
        let mut tidy = text.replace(INVISIBLE, "").split_whitespace().collect::<Vec<_>>().join(" ");
        if self.options.exact_names && tidy != text {
            self.untidy.insert(self.cells.len(), text.into());
            // The space bar is a key like any other.
            tidy.extend(tidy.is_empty().then_some(' '));
        }
        let kind = if tidy.is_empty() { Kind::Empty } else { Kind::of_text(&tidy, self.options.exact_names) };
        self.push(at, &tidy, kind)
    }

    /// Adds a cell whose kind the file states.
    #[inline]
    pub(super) fn push(
        &mut self,
        [row, column]: [usize; 2],
        text: &str,
        kind: Kind,
    ) -> Result<(), ReadError> {
        if self.rows.len() > MAX_ROWS
            || self.cells.len() > MAX_CELLS
            || self.text.len() > MAX_TEXT_BYTES
            || column > MAX_CELLS
        {
            return Err(
                self.error(format!("the table is over the limit of {MAX_ROWS} rows or {MAX_CELLS} cells"))
            );
        }
        let rank = self.cells.len() as u32;
        if self.rows.last().is_none_or(|last| last.index as usize != row) {
            self.rows.push(StoredRow { index: row as u32, length: 0, cells: rank..rank });
        }
        let last = self.rows.last_mut().expect("a row was just added");
        last.length = column as u32 + 1;
        if kind != Kind::Empty {
            let start = self.text.len() as u32;
            self.text.push_str(text);
            self.cells.push(StoredCell { column: column as u32, text: start..self.text.len() as u32, kind });
            last.cells.end += 1;
        }
        Ok(())
    }

    /// A copy in which these of its cells are a [`Kind::Symbol`].
    pub(crate) fn with_symbols<'a>(&self, symbols: impl IntoIterator<Item = Cell<'a>>) -> Self {
        let mut copy = Self { has_symbols: true, ..self.clone() };
        for rank in symbols.into_iter().filter_map(|cell| cell.rank) {
            copy.cells[rank as usize].kind = Kind::Symbol;
        }
        copy
    }

    /// Drops the rows from this index on.
    pub(crate) fn cut_off(&mut self, index: usize) {
        self.rows.retain(|row| (row.index as usize) < index);
        self.cells.truncate(self.rows.last().map_or(0, |last| last.cells.end as usize));
    }

    /// A sheet's rows have no end, so none is too short.
    pub(super) fn even_out_rows(&mut self) {
        let width = self.rows.iter().map(|row| row.length).max().unwrap_or(0);
        self.rows.iter_mut().for_each(|row| row.length = width);
    }
}
