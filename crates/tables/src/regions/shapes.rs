//! What is looked for in a table, and what is found.

use geoqap_model::Matrix;

use super::vocabulary::Vocabulary;
use crate::cells::{Address, Cell, Row};
use crate::names::Roster;

/// What a table is expected to be about.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) words: &'static Vocabulary,
    /// What its rows and its columns stand for, or `None` if the table itself names one set for both.
    pub(crate) sides: Option<&'a [Roster; 2]>,
}

impl Subject<'_> {
    /// Whether a cell names one of the given rows (side 0) or columns (side 1).
    pub(super) fn has_member(&self, side: usize, cell: Cell) -> bool {
        self.sides.is_some_and(|sides| sides[side].get(cell.name()).is_some())
    }

    /// The flag that states a shape for this table.
    pub(crate) fn stating(&self, shape: &str) -> String {
        format!("--shape {}={shape}", self.words.table)
    }

    /// The rows and columns that a matrix must have, or `None` for any square.
    pub(super) fn size(&self) -> Option<[usize; 2]> {
        self.sides.map(|sides| [sides[0].count, sides[1].count])
    }
}

pub(crate) enum Region<'a> {
    List(List<'a>),
    Matrix(Block<'a>),
}

/// One pair on each row.
pub(crate) struct List<'a> {
    pub(crate) rows: Vec<Row<'a>>,
    /// The two names of each row. One that is written once for several rows stands in an earlier row.
    pub(crate) pairs: Vec<[Address; 2]>,
    /// The columns whose product is a row's value. Without any, each row counts as 1.
    pub(crate) amounts: Vec<usize>,
    /// Where the values come from, in words: "column 'Trips'".
    pub(crate) origin: String,
    /// The heading of the column that says which links are one-way.
    pub(crate) direction: Option<Cell<'a>>,
    /// The numbers of rows and of columns, if the names are positions among them, counted from one.
    pub(crate) size: Option<[usize; 2]>,
    /// How many names there are, if a size line says that they are numbers from zero or from one.
    pub(crate) count: Option<usize>,
    /// Whether a header or a statement says that it is a list.
    pub(super) is_plain: bool,
}

/// The cells of a matrix, and the names beside them, in the file's order.
pub(crate) struct Block<'a> {
    /// Those of the rows, and those of the columns.
    pub(crate) labels: [Option<Vec<Cell<'a>>>; 2],
    /// For each row, the column that stands for the same thing. Its cell is on the diagonal.
    pub(crate) partners: Vec<Option<usize>>,
    /// `None` in the half that a triangle leaves out.
    pub(crate) cells: Matrix<Option<Address>>,
}

impl<'a> Block<'a> {
    /// A matrix whose rows and columns are in the same order.
    pub(super) fn in_order(labels: [Option<Vec<Cell<'a>>>; 2], cells: Matrix<Option<Address>>) -> Self {
        let partners =
            (0..cells.rows()).map(|row| (cells.rows() == cells.columns()).then_some(row)).collect();
        Self { labels, partners, cells }
    }
}

/// The cells where `rows` cross `columns`.
pub(super) fn crossings(rows: &[Row], columns: &[usize]) -> Matrix<Option<Address>> {
    Matrix::from_fn(rows.len(), columns.len(), |row, column| Some(rows[row].address(columns[column])))
}
