//! Tables that are in memory.

use geoqap_tables::{ReadError, Shape, Table, TableOptions, Value};

/// What stands in for the file of a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Data {
    /// A matrix that holds nothing but its entries, so no names, header or totals.
    Matrix {
        /// The length of a row.
        columns: usize,
        /// Row by row.
        entries: Vec<f64>,
    },
    /// Rows that are read as those of a spreadsheet are.
    Cells(Vec<Vec<Option<Cell>>>),
    /// Rows of exact labels and of values, with no title, footer or unlabelled total.
    Labelled {
        /// `None` if the program does not know whether they are a list or a matrix.
        shape: Option<Shape>,
        /// Any header first.
        rows: Vec<Vec<Option<Cell>>>,
    },
}

/// A cell that is not empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cell {
    /// It is taken as the shortest decimal that reads back as it.
    Number(f64),
    /// It is read as it would be in a file.
    Text(String),
}

impl Data {
    pub(crate) fn to_table(&self, name: &str, mut options: TableOptions) -> Result<Table, ReadError> {
        match self {
            Self::Matrix { columns, entries } => {
                options.is_bare_matrix = options.columns.is_empty();
                let rows = entries.chunks((*columns).max(1));
                Table::from_values(name, rows.map(|row| row.iter().copied().map(Value::Number)), &options)
            }
            Self::Cells(rows) | Self::Labelled { rows, .. } => {
                if let Self::Labelled { shape, .. } = self {
                    (options.is_declared, options.shape) = (true, options.shape.or(*shape));
                }
                Table::from_values(name, rows.iter().map(|row| row.iter().map(value)), &options)
            }
        }
    }
}

fn value(cell: &Option<Cell>) -> Value<'_> {
    match cell {
        None => Value::Empty,
        Some(Cell::Number(number)) => Value::Number(*number),
        Some(Cell::Text(text)) => Value::Text(text),
    }
}
