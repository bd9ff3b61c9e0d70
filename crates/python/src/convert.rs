//! The few shapes that the package brings its users' data into.

use geoqap_cli::call::{Call, Cell, Data, Member, Shape};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

#[derive(FromPyObject)]
pub(crate) enum Table<'py> {
    /// The length of a row, and the doubles row by row.
    Matrix(usize, Bound<'py, PyBytes>),
    /// The name of a shape, which may be empty, and the rows.
    Labelled(String, Rows<'py>),
    Cells(Rows<'py>),
}

type Rows<'py> = Vec<Vec<Option<Bound<'py, PyAny>>>>;

impl From<Table<'_>> for Data {
    fn from(table: Table<'_>) -> Self {
        match table {
            Table::Matrix(columns, bytes) => {
                let doubles = bytes.as_bytes().as_chunks().0.iter().copied().map(f64::from_ne_bytes);
                Self::Matrix { columns, entries: doubles.collect() }
            }
            Table::Labelled(shape, rows) => {
                let shapes =
                    [("matrix", Shape::Matrix), ("list", Shape::List), ("bare-list", Shape::BareList)];
                let shape = shapes.into_iter().find(|known| known.0 == shape).map(|known| known.1);
                Self::Labelled { shape, rows: cells(rows) }
            }
            Table::Cells(rows) => Self::Cells(cells(rows)),
        }
    }
}

fn cells(rows: Rows<'_>) -> Vec<Vec<Option<Cell>>> {
    rows.into_iter().map(|row| row.into_iter().map(|value| value.map(cell)).collect()).collect()
}

fn cell(value: Bound<'_, PyAny>) -> Cell {
    value.extract().map_or_else(|_| Cell::Text(value.to_string()), Cell::Number)
}

#[derive(FromPyObject)]
enum Reference {
    Number(i64),
    Name(String),
    Position { position: usize },
}

type Pair = (Reference, Reference);

/// All that a call says of single facilities.
#[derive(FromPyObject)]
pub(crate) struct Members {
    pins: Vec<Pair>,
    forbidden: Vec<Pair>,
    near: Vec<(Pair, f64)>,
    apart: Vec<(Pair, f64)>,
    initial: Option<Vec<Pair>>,
    layout: Option<Vec<Pair>>,
}

impl Members {
    pub(crate) fn add_to(self, call: &mut Call) {
        let member = |reference| match reference {
            Reference::Number(number) => Member::Number(number),
            Reference::Name(name) => Member::Name(name),
            Reference::Position { position } => Member::Position(position),
        };
        let pair = |(first, second)| [member(first), member(second)];
        let pairs = |pairs: Vec<Pair>| pairs.into_iter().map(pair).collect();
        let rules = |rules: Vec<(Pair, f64)>| {
            rules.into_iter().map(|(two, distance)| (pair(two), distance)).collect()
        };
        (call.pins, call.forbidden) = (pairs(self.pins), pairs(self.forbidden));
        (call.near, call.apart) = (rules(self.near), rules(self.apart));
        (call.initial, call.layout) = (self.initial.map(pairs), self.layout.map(pairs));
    }
}
