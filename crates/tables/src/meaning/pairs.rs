//! A value for each pair, from a list or from a matrix.

use std::cmp::Reverse;

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, InstanceError, Matrix};

use crate::cells::{Address, Cell, Table};

/// What it means when a list has a pair twice.
#[derive(Clone, Copy)]
pub(super) enum Repeats {
    AddUp,
    MustAgree,
    Least,
}

pub(super) struct Pairs<'a> {
    pub(super) table: &'a Table,
    /// `None` where the table gives nothing.
    pub(super) values: Matrix<Option<Decimal>>,
    /// Where each value is written. A list has no cell for a pair that it leaves out.
    pub(super) cells: Matrix<Option<Address>>,
    /// How many rows of a list repeat an earlier pair.
    pub(super) repeated: usize,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(
        table: &'a Table,
        values: Matrix<Option<Decimal>>,
        cells: Matrix<Option<Address>>,
    ) -> Self {
        Self { table, values, cells, repeated: 0 }
    }

    pub(super) fn empty(table: &'a Table, [rows, columns]: [usize; 2]) -> Self {
        Self::new(table, Matrix::filled(rows, columns, None), Matrix::filled(rows, columns, None))
    }

    /// The same with these rows and columns of it. Where one is `None`, the line is empty.
    pub(super) fn arranged(self, [rows, columns]: [&[Option<usize>]; 2]) -> Self {
        let is_kept = |lines: &[Option<usize>], count: usize| lines.iter().copied().eq((0..count).map(Some));
        if is_kept(rows, self.values.rows()) && is_kept(columns, self.values.columns()) {
            return self;
        }
        let values = Matrix::from_fn(rows.len(), columns.len(), |row, column| {
            self.values[(rows[row]?, columns[column]?)]
        });
        let cells = Matrix::from_fn(rows.len(), columns.len(), |row, column| {
            self.cells[(rows[row]?, columns[column]?)]
        });
        Self { values, cells, ..self }
    }

    /// Takes in one row of a list.
    pub(super) fn add(
        &mut self,
        at: (usize, usize),
        mut value: Decimal,
        cell: Address,
        repeats: Repeats,
    ) -> Result<(), ReadError> {
        if let (Some(earlier), Some(first)) = (self.values[at], self.cells[at]) {
            self.repeated += 1;
            let refuse = |cause: String| self.table.cell(cell).error(cause);
            match repeats {
                Repeats::AddUp => {
                    value = value.checked_add(earlier).ok_or_else(|| refuse("the sum is too large".into()))?
                }
                Repeats::Least if earlier <= value => return Ok(()),
                Repeats::Least => {}
                Repeats::MustAgree if value == earlier => {}
                Repeats::MustAgree => {
                    let first = self.table.cell(first).place();
                    return Err(refuse(format!("repeated pair: it has the value {earlier} in {first}")));
                }
            }
        }
        (self.values[at], self.cells[at]) = (Some(value), Some(cell));
        Ok(())
    }

    /// Gives each pair that has no value `factor` times that of its reverse. Returns whether there was any.
    pub(super) fn mirror(&mut self, factor: Decimal) -> bool {
        let (size, mut is_changed) = (self.values.rows(), false);
        for (there, back) in (0..size * size).map(|at| ((at / size, at % size), (at % size, at / size))) {
            if self.values[there].is_none() && self.cell(there).is_none_or(|cell| !cell.forbids()) {
                is_changed |= self.values[back].is_some();
                self.values[there] = self.values[back].map(|value| value * factor);
                self.cells[there] = self.cells[back].filter(|_| there != back).or(self.cells[there]);
            }
        }
        is_changed
    }

    pub(super) fn cell(&self, at: (usize, usize)) -> Option<Cell<'a>> {
        self.cells[at].map(|address| self.table.cell(address))
    }

    /// An error at a pair's cell, if it has one.
    pub(super) fn error(&self, at: (usize, usize), cause: impl std::fmt::Display) -> ReadError {
        match self.cell(at) {
            Some(cell) => cell.error(cause),
            None => self.table.error(cause),
        }
    }

    #[inline]
    pub(super) fn is_zero(&self, at: (usize, usize)) -> bool {
        self.values[at].is_none_or(|value| value.is_zero())
    }

    /// The values, with zero where there is none.
    pub(super) fn or_zero(&self) -> Matrix<Decimal> {
        self.values.map(Option::unwrap_or_default)
    }
}

/// Places an error in the tables that it comes from. The first of them is the likeliest.
pub(super) fn blame(error: &InstanceError, tables: &[&Pairs]) -> ReadError {
    let written = tables.iter().flat_map(|pairs| {
        let entries = pairs.values.entries().iter().zip(pairs.cells.entries());
        entries.filter_map(|(value, cell)| Some(((*value)?.abs(), pairs.table.cell((*cell)?))))
    });
    match (error, written.min_by_key(|(size, _)| Reverse(*size)), tables) {
        (InstanceError::TooLarge, Some((_, cell)), _) => {
            cell.error(format!("{error} (this is the largest entry)"))
        }
        (InstanceError::TooManyLocations(_) | InstanceError::TooMuchRoom(_), _, [.., places]) => {
            places.table.error(error)
        }
        _ => tables[0].table.error(error),
    }
}
