//! Matrices without names, where position is all there is to go by.
//!
//! An empty row or column is then either spacing or a facility without flows. A triangle with an
//! empty diagonal has one of each, and dropping them would move every entry to another pair.

use geoqap_model::MAX_LOCATIONS;
use geoqap_model::text::ReadError;

use super::shapes::{Block, crossings};
use super::triangle;
use crate::account::Account;
use crate::cells::{Cell, Row, filled_columns};

/// Reads the matrix whose filled rows are `rows`, and which has `size` rows and columns or is square.
pub(super) fn read<'a>(
    account: &mut Account<'a>,
    rows: &[Row<'a>],
    size: Option<[usize; 2]>,
) -> Result<Block<'a>, ReadError> {
    if let Some(cells) = size.is_none().then(|| triangle::read(account, rows, 0, None)).flatten() {
        return Ok(Block::in_order([None, None], cells));
    }
    require_even_rows(rows)?;
    let columns = filled_columns(rows);
    let tight = [rows.len(), columns.len()];
    let fits = |found: [usize; 2]| size.map_or(found[0] == found[1], |size| size == found);
    let is_full = rows.iter().all(|row| row.filled() == columns.len());
    let diagonal = || rows.iter().zip(&columns).map(|(row, &column)| row.cell(column));

    let (loose_rows, width) = (with_empty_rows(rows), rows[0].length());
    let loose_fits = fits([loose_rows.len(), width])
        && width <= MAX_LOCATIONS
        && columns.iter().all(|&column| column < width);
    let has_margins = [loose_rows.len(), width] != tight;
    let tight_is_certain = fits(tight)
        && (size.is_some()
            || diagonal().all(|cell| !cell.is_empty() && cell.is_nothing())
            || !has_margins && diagonal().all(|cell| cell.is_nothing())
            || is_full && columns[0] == 0 && !(has_margins && loose_fits));
    let may_have_totals =
        size.is_none() && is_full && tight[0].abs_diff(tight[1]) == 1 && tight[0].min(tight[1]) > 2;

    let cells = if tight_is_certain {
        crossings(rows, &columns)
    } else if loose_fits && has_margins && (size.is_some() || !is_full || tight[0] != tight[1]) {
        crossings(&loose_rows, &Vec::from_iter(0..width))
    } else if may_have_totals {
        crossings(rows, &columns)
    } else {
        return Err(account.table.error(misfit(tight, size)));
    };
    if size.is_none()
        && [cells.rows(), cells.columns()] == [3, 3]
        && tight == [3, 3]
        && could_be_list(rows, &columns)
    {
        let cause = "this could be a matrix or a list of three pairs; add the header from,to,amount to a \
                     list, or say which with --shape";
        return Err(rows[0].cell(columns[0]).error(cause));
    }
    Ok(Block::in_order([None, None], cells))
}

/// The `rows`, with those of separators alone among them and around them.
fn with_empty_rows<'a>(rows: &[Row<'a>]) -> Vec<Row<'a>> {
    let all: Vec<Row> = rows[0].first().table().all_rows().collect();
    let (first, last) = (rows[0].index(), rows[rows.len() - 1].index());
    let title = all.iter().rposition(|row| row.index() < first && row.filled() > 0);
    let footer = all.iter().position(|row| row.index() > last && row.filled() > 0);
    all[title.map_or(0, |title| title + 1)..footer.unwrap_or(all.len())].to_vec()
}

/// Measures rows against the most common length, so that the odd one out is the one reported.
fn require_even_rows(rows: &[Row]) -> Result<(), ReadError> {
    let as_long = |length: usize| rows.iter().filter(|row| row.length() == length).count();
    let usual = rows.iter().rev().map(|row| row.length()).max_by_key(|&length| as_long(length)).unwrap_or(0);
    let needed = rows.iter().filter(|row| row.length() == usual).map(|row| row.end()).max().unwrap_or(0);
    rows.iter().try_for_each(|row| row.require_length(needed, usual))
}

/// Whether three rows of three cells could each be a pair of codes and an amount.
pub(super) fn could_be_list(rows: &[Row], columns: &[usize]) -> bool {
    let is_pair = |row: &Row| {
        let [one, other] = [0, 1].map(|side| row.cell(columns[side]).text.parse::<usize>());
        one.is_ok() && other.is_ok() && one != other
    };
    let diagonal = rows.iter().zip(columns).map(|(row, &column)| row.cell(column));
    rows.iter().all(is_pair) && !diagonal.into_iter().all(|cell: Cell| !cell.is_blank() && cell.is_nothing())
}

fn misfit([rows, columns]: [usize; 2], size: Option<[usize; 2]>) -> String {
    let found = format!("the matrix has {rows} rows and {columns} columns");
    match size {
        Some([rows, columns]) => format!("{found}, and needs {rows} (facilities) and {columns} (locations)"),
        None if rows == columns => {
            "empty cells leave it unclear where the matrix starts and ends; write out its \
                                    diagonal and fill its edges with 0, or state its range and --shape"
                .into()
        }
        None => {
            format!("{found}, and must be square; a list needs a header such as from,to,amount, or --columns")
        }
    }
}
