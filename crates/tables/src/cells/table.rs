//! A table, and views of its rows and cells, which remember where in the file they were.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use geoqap_model::text::ReadError;

use super::kind::Kind;
use super::range::CellRange;
use crate::options::{DecimalMark, TableOptions};

/// The cells of a text table, or of one sheet of a workbook.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub(crate) name: String,
    pub(crate) options: TableOptions,
    /// Whether the user has asked for exact names, so that even `Total` is one.
    pub(crate) are_names_literal: bool,
    /// The range that was asked for.
    pub(crate) range: Option<CellRange>,
    /// The mark that the file's dialect implies, should its numbers not tell.
    pub(crate) usual_mark: Option<DecimalMark>,
    /// What the file holds besides these cells: comments, or other sheets.
    pub(crate) left_out: Vec<String>,
    /// The first line of a Matrix Market file.
    pub(crate) banner: Option<String>,
    /// Whether spaces part the cells, so that none is empty.
    pub(crate) is_spaced: bool,
    /// Whether any cell is a [`Kind::Symbol`].
    pub(crate) has_symbols: bool,
    /// The rows and the columns of each merged range.
    pub(super) merges: Vec<[RangeInclusive<usize>; 2]>,
    /// With exact names, the text of each cell whose spacing was tidied.
    pub(super) untidy: HashMap<usize, String>,
    /// With the rows that hold only separators, since those can be part of a matrix.
    pub(super) rows: Vec<StoredRow>,
    /// Only the cells that hold anything, row by row.
    pub(super) cells: Vec<StoredCell>,
    pub(super) text: String,
}

#[derive(Clone, Debug)]
pub(super) struct StoredRow {
    pub(super) index: u32,
    pub(super) length: u32,
    pub(super) cells: Range<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct StoredCell {
    pub(super) column: u32,
    pub(super) text: Range<u32>,
    pub(super) kind: Kind,
}

/// A row of a table.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(super) table: &'a Table,
    pub(super) slot: u32,
}

/// A cell, perhaps empty.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) row: Row<'a>,
    /// Counted from zero.
    pub(crate) column: usize,
    /// With single spaces between its words, and none around them.
    pub(crate) text: &'a str,
    pub(crate) kind: Kind,
    /// Its rank among the table's filled cells.
    pub(crate) rank: Option<u32>,
}

/// Where a cell is, in few enough bytes to keep millions of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Address {
    slot: u32,
    column: u32,
}

impl Table {
    pub(crate) fn all_rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> {
        (0..self.rows.len() as u32).map(|slot| Row { table: self, slot })
    }

    /// The rows that hold anything. There is at least one.
    pub(crate) fn filled_rows(&self) -> Vec<Row<'_>> {
        self.all_rows().filter(|row| row.filled() > 0).collect()
    }

    /// A copy without some rows, and without some cells at the start of the others. The rest keep their places.
    pub(crate) fn without(&self, rows: impl Fn(&Row) -> bool, first_cells: impl Fn(&Cell) -> bool) -> Self {
        let trimmed = |row: Row| {
            let mut stored = row.stored().clone();
            stored.cells.start += row.cells().take_while(&first_cells).count() as u32;
            stored
        };
        Self { rows: self.all_rows().filter(|row| !rows(row)).map(trimmed).collect(), ..self.clone() }
    }

    /// Whether its format, its maker or its user has said that it holds nothing but labels and values.
    pub(crate) fn is_stated(&self) -> bool {
        self.options.shape.is_some() || self.options.is_declared || self.banner.is_some()
    }

    pub(crate) fn filled_cells(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub(crate) fn cell(&self, address: Address) -> Cell<'_> {
        Row { table: self, slot: address.slot }.cell(address.column as usize)
    }

    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.name, cause)
    }
}

impl<'a> Row<'a> {
    #[inline]
    fn stored(self) -> &'a StoredRow {
        &self.table.rows[self.slot as usize]
    }

    /// Counted from zero, in the file.
    pub(crate) fn index(self) -> usize {
        self.stored().index as usize
    }

    /// How many cells the row has, empty ones included.
    pub(crate) fn length(self) -> usize {
        self.stored().length as usize
    }

    /// How many cells hold anything.
    pub(crate) fn filled(self) -> usize {
        self.stored().cells.len()
    }

    /// The cells that hold anything.
    pub(crate) fn cells(self) -> impl DoubleEndedIterator<Item = Cell<'a>> + Clone {
        self.stored().cells.clone().map(move |rank| self.view(rank))
    }

    /// The first cell that holds anything, or else an empty one.
    pub(crate) fn first(self) -> Cell<'a> {
        self.cells().next().unwrap_or_else(|| self.cell(0))
    }

    /// The column after the last cell that holds anything.
    pub(crate) fn end(self) -> usize {
        self.cells().next_back().map_or(0, |last| last.column + 1)
    }

    #[inline]
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        let ranks = &self.stored().cells;
        let cells = &self.table.cells[ranks.start as usize..ranks.end as usize];
        // In a row without gaps, no search is needed.
        let guess =
            cells.last().and_then(|last| (column + cells.len() - 1).checked_sub(last.column as usize));
        let guess = guess.filter(|&at| cells.get(at).is_some_and(|cell| cell.column as usize == column));
        match guess.or_else(|| cells.binary_search_by_key(&column, |cell| cell.column as usize).ok()) {
            Some(at) => self.view(ranks.start + at as u32),
            None => Cell { row: self, column, text: "", kind: Kind::Empty, rank: None },
        }
    }

    #[inline]
    pub(crate) fn address(self, column: usize) -> Address {
        Address { slot: self.slot, column: column as u32 }
    }

    #[inline]
    fn view(self, rank: u32) -> Cell<'a> {
        let StoredCell { column, text, kind } = &self.table.cells[rank as usize];
        let text = &self.table.text[text.start as usize..text.end as usize];
        Cell { row: self, column: *column as usize, text, kind: *kind, rank: Some(rank) }
    }
}

/// The columns in which any of `rows` holds anything, in order.
pub(crate) fn filled_columns(rows: &[Row]) -> Vec<usize> {
    let mut is_filled = vec![false; rows.iter().map(|row| row.end()).max().unwrap_or(0)];
    for row in rows {
        let ranks = &row.stored().cells;
        let cells = &row.table.cells[ranks.start as usize..ranks.end as usize];
        cells.iter().for_each(|cell| is_filled[cell.column as usize] = true);
    }
    (0..is_filled.len()).filter(|&column| is_filled[column]).collect()
}
