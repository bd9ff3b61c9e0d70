//! Matrices without names, where position is all there is to go by.
//!
//! An empty row or column is then either spacing or a facility without flows. A triangle with an
//! empty diagonal has one of each, and dropping them would move every entry to another pair.

use geoqap_model::text::ReadError;
use geoqap_model::{MAX_LOCATIONS, Matrix};

use crate::matrix::{Block, Shape};
use crate::table::{Cell, Row, Table};

/// Reads the matrix whose filled rows and columns are `rows` and `columns`.
pub(crate) fn read<'a>(
    table: &'a Table,
    rows: &[&'a Row],
    columns: &[usize],
    shape: Shape,
) -> Result<Block<'a>, ReadError> {
    require_even_rows(table, rows)?;
    let fits = |size: [usize; 2]| shape.map_or(size[0] == size[1], |shape| shape == size);
    let cells_of = |rows: &[&'a Row], columns: &[usize]| {
        Matrix::from_fn(rows.len(), columns.len(), |row, column| rows[row].cell(columns[column]))
    };
    let tight = cells_of(rows, columns);
    let is_full = |cells: &Matrix<Cell>| cells.entries().iter().all(|cell| !cell.text.is_empty());
    let diagonal = || (0..rows.len()).map(|index| tight[(index, index)]);

    let below_title = table.all_rows().iter().rposition(|row| row.index < rows[0].index && row.filled() > 0);
    let loose_rows: Vec<&Row> = table.all_rows()[below_title.map_or(0, |title| title + 1)..].iter().collect();
    let width = rows[0].length;
    let loose_fits = fits([loose_rows.len(), width])
        && width <= MAX_LOCATIONS
        && columns.iter().all(|&column| column < width);
    let has_margins = [loose_rows.len(), width] != [rows.len(), columns.len()];

    let tight_is_certain = fits([rows.len(), columns.len()])
        && (shape.is_some()
            || diagonal().all(|cell| !cell.text.is_empty() && (cell.is_zero() || cell.is_blank()))
            || !has_margins && diagonal().all(|cell| cell.is_zero() || cell.is_blank())
            || is_full(&tight) && columns[0] == 0 && !(has_margins && loose_fits));
    let cells = if tight_is_certain {
        tight
    } else if loose_fits
        && has_margins
        && (shape.is_some() || !is_full(&tight) || rows.len() != columns.len())
    {
        cells_of(&loose_rows, &(0..width).collect::<Vec<_>>())
    } else {
        return Err(misfit(table, &tight, shape));
    };
    if shape.is_none() && could_be_list(&cells) {
        let cause = "this could be a matrix or a list of three pairs; add the header from,to,amount to a \
                     list, or names to a matrix";
        return Err(table.error_at(cells[(0, 0)], cause));
    }
    Ok(Block { row_labels: None, column_labels: None, cells })
}

/// Measures rows against the most common length, so that the odd one out is the one reported.
fn require_even_rows(table: &Table, rows: &[&Row]) -> Result<(), ReadError> {
    let as_long = |length: usize| rows.iter().filter(|row| row.length == length).count();
    let usual = rows.iter().rev().map(|row| row.length).max_by_key(|&length| as_long(length)).unwrap_or(0);
    let usual_rows = rows.iter().filter(|row| row.length == usual);
    let needed =
        usual_rows.filter_map(|row| row.cells().next_back()).map(|last| last.column + 1).max().unwrap_or(0);
    rows.iter().try_for_each(|row| table.require_length(row, needed, usual))
}

fn could_be_list(cells: &Matrix<Cell>) -> bool {
    let is_pair = |row: &[Cell]| {
        row[0].text != row[1].text && row[..2].iter().all(|cell| cell.text.parse::<usize>().is_ok())
    };
    cells.rows() == 3
        && (0..3).all(|row| is_pair(cells.row(row)))
        && (0..3).any(|index| !cells[(index, index)].is_zero())
}

fn misfit(table: &Table, tight: &Matrix<Cell>, shape: Shape) -> ReadError {
    let found = format!("the matrix has {} rows and {} columns", tight.rows(), tight.columns());
    table.error(match shape {
        Some([rows, columns]) => format!("{found}, and needs {rows} (facilities) and {columns} (locations)"),
        None if tight.rows() == tight.columns() => {
            "empty cells leave it unclear where the matrix starts and \
            ends; write out its diagonal and fill its edges with 0, or name its rows and columns"
                .into()
        }
        None => format!("{found}, and must be square; a list needs a header such as from,to,amount"),
    })
}
