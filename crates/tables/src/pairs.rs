//! A value for each pair, from a list or from a matrix.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, Matrix};

use crate::list::Entry;
use crate::matrix;
use crate::names::Roster;
use crate::table::{Cell, Table};

/// What it means when a list has a pair twice.
#[derive(Clone, Copy)]
pub(crate) enum Repeats {
    AddUp,
    MustAgree,
}

pub(crate) struct Pairs<'a> {
    /// `None` where the table gives nothing.
    pub(crate) values: Matrix<Option<Decimal>>,
    /// Where each value is written. A list has no cell for a pair that it leaves out.
    pub(crate) cells: Matrix<Option<Cell<'a>>>,
    /// How many rows of a list repeat an earlier pair.
    pub(crate) repeated: usize,
}

impl<'a> Pairs<'a> {
    pub(crate) fn from_cells(table: &Table, cells: &Matrix<Cell<'a>>) -> Result<Self, ReadError> {
        Ok(Self { values: matrix::values(table, cells)?, cells: cells.map(Some), repeated: 0 })
    }

    pub(crate) fn from_list(
        table: &Table,
        entries: &[Entry<'a>],
        [rows, columns]: [&Roster; 2],
        repeats: Repeats,
    ) -> Result<Self, ReadError> {
        let (values, cells) = (
            Matrix::filled(rows.count, columns.count, None),
            Matrix::filled(rows.count, columns.count, None),
        );
        let mut pairs = Self { values, cells, repeated: 0 };
        for entry in entries {
            let at = (rows.find_cell(table, entry.pair[0])?, columns.find_cell(table, entry.pair[1])?);
            let Some(mut value) = entry.value else { continue };
            if let (Some(earlier), Some(first)) = (pairs.values[at], pairs.cells[at]) {
                pairs.repeated += 1;
                let refuse = |cause: String| table.error_at(entry.cell, cause);
                match repeats {
                    Repeats::AddUp => {
                        value = value
                            .checked_add(earlier)
                            .ok_or_else(|| refuse("the sum is too large".into()))?;
                    }
                    Repeats::MustAgree if value == earlier => {}
                    Repeats::MustAgree => {
                        return Err(refuse(format!(
                            "repeated pair: it has the value {earlier} in {}",
                            first.place()
                        )));
                    }
                }
            }
            (pairs.values[at], pairs.cells[at]) = (Some(value), Some(entry.cell));
        }
        Ok(pairs)
    }

    /// The values, with zero where there is none.
    pub(crate) fn or_zero(&self) -> Matrix<Decimal> {
        self.values.map(Option::unwrap_or_default)
    }

    /// The cell with the most digits: the likeliest cause of costs that are too large.
    pub(crate) fn longest(&self) -> Option<(usize, Cell<'a>)> {
        let written = self.values.entries().iter().zip(self.cells.entries());
        let lengths = written
            .filter_map(|(value, cell)| Some(((*value)?.abs().normalize().to_string().len(), (*cell)?)));
        lengths.rev().max_by_key(|&(length, _)| length)
    }
}
