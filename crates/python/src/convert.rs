//! The few shapes that the package brings its users' data into.

use geoqap_cli::call::{Cell, Data, Member, Shape};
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

/// Each is a facility and a location.
#[derive(FromPyObject)]
pub(crate) struct Pairs(Vec<(Reference, Reference)>);

impl From<Pairs> for Vec<[Member; 2]> {
    fn from(Pairs(pairs): Pairs) -> Self {
        let member = |reference| match reference {
            Reference::Number(number) => Member::Number(number),
            Reference::Name(name) => Member::Name(name),
            Reference::Position { position } => Member::Position(position),
        };
        pairs.into_iter().map(|(facility, location)| [member(facility), member(location)]).collect()
    }
}
