//! The rows of a list: which are entries, and whose name holds for the rows below it.

use std::collections::HashSet;

use geoqap_model::text::ReadError;

use super::list_header::recurs;
use super::margins::{is_same, stands_apart};
use crate::account::{Account, BY_RANGE};
use crate::cells::{Address, Cell, Row};

const DITTO: &[&str] = &["\"", "''", "〃", "-\"-", "ditto", "dito", "dto."];

/// Leaves out a row of units below the header, and the header where it comes again in joined files.
pub(super) fn without_headings<'a>(
    account: &mut Account,
    header: Option<Row>,
    body: &[Row<'a>],
    pair: [usize; 2],
) -> Vec<Row<'a>> {
    let Some(header) = header else { return body.to_vec() };
    let is_units = |row: &&Row| {
        let is_aside = |cell: Cell| {
            cell.is_blank() || cell.text.starts_with(['(', '[']) && cell.text.ends_with([')', ']'])
        };
        let is_unit = |cell: Cell| cell.is_blank() || cell.is_word() && !cell.is_bad_number();
        pair.iter().all(|&column| is_aside(row.cell(column)))
            && row.cells().all(is_unit)
            && row.end() > pair[0].max(pair[1]) + 1
    };
    let units = body.iter().take(2).take_while(is_units).count();
    account.leave_out_rows("units", body[..units].iter().copied());
    let (repeats, body): (Vec<Row>, Vec<Row>) = body[units..].iter().partition(|row| is_same(**row, header));
    account.leave_out_rows("headings", repeats);
    body
}

/// The rows that are entries, and the two names of each.
pub(super) fn entries<'a>(
    account: &mut Account,
    mut rows: Vec<Row<'a>>,
    pair: [usize; 2],
    amounts: &[usize],
    width: usize,
) -> Result<(Vec<Row<'a>>, Vec<[Address; 2]>), ReadError> {
    let needed = pair.iter().chain(amounts).fold(0, |needed, column| needed.max(column + 1));
    let (is_grouped, last) = (is_grouped(&rows, pair), rows[rows.len() - 1].index());
    let ends_whole = ends_whole(account, &rows, pair);
    let (mut pairs, mut above, mut inherited) = (Vec::with_capacity(rows.len()), None::<Cell>, 0);
    let mut kept = 0;
    for index in 0..rows.len() {
        let row = rows[index];
        let [mut from, to] = pair.map(|column| name_in(row.cell(column)));
        if to.is_empty()
            && amounts.iter().all(|&column| row.cell(column).is_blank())
            && (from.is_empty() || row.index() < last || ends_whole)
        {
            require_one_cell(from)?;
            account.leave_out_rows(if row.index() < last { "headings" } else { "a footer" }, [row]);
            above = Some(from).filter(|from| !from.is_empty()).or(above);
            continue;
        }
        if row.filled() > 1 {
            row.require_length(needed, width)?;
        }
        require_one_cell(if to.is_empty() { from } else { row.cell(row.length()) })?;
        let is_ditto =
            from.text.len() <= 5 && DITTO.contains(&from.text) && !account.table.options.exact_names;
        match above.filter(|_| is_ditto || is_grouped && from.is_empty() && !to.is_empty()) {
            Some(name) => {
                account.use_cell(from);
                (from, inherited) = (name, inherited + 1);
            }
            None => above = Some(from).filter(|from| !from.is_empty()).or(above),
        }
        pairs.push([from.address(), to.address()]);
        (rows[kept], kept) = (row, kept + 1);
    }
    rows.truncate(kept);
    if inherited > 0 {
        account.note(format!("rows without a first name of their own ({inherited}) take the one above"));
    }
    Ok((rows, pairs))
}

/// Whether the last row is no entry that was cut short. Notes one that may be a footer instead.
fn ends_whole(account: &mut Account, rows: &[Row], pair: [usize; 2]) -> bool {
    let Some((last, others)) = rows.split_last() else { return true };
    let is_new = |column: usize| !recurs(last.cell(column), others);
    if !account.table.is_stated()
        && stands_apart(rows, others.len())
        && pair.iter().all(|&column| last.cell(column).is_word() && is_new(column))
    {
        let reading = "this row stands apart and has new names, but is read as an entry";
        account.assume(Some(last.first()), reading, format!("close the gap, or {BY_RANGE}"));
    }
    last.cell(pair[0]).is_word()
        && last.length() > pair[1]
        && last.cell(pair[1]).is_empty()
        && is_new(pair[0])
}

/// The cell, or the one above that it is merged with.
fn name_in(cell: Cell) -> Cell {
    if cell.is_empty() {
        cell.merged_into().filter(|first| first.column == cell.column).unwrap_or(cell)
    } else {
        cell
    }
}

/// Refuses a lone cell that is a whole row with another separator.
fn require_one_cell(cell: Cell) -> Result<(), ReadError> {
    let parts = || cell.text.split([';', ',', '|', ' ']).filter(|part| !part.is_empty()).count();
    if cell.text.ends_with(|last: char| last.is_ascii_digit()) && cell.row.filled() == 1 && parts() > 2 {
        return Err(cell.error(
            "this row is all in one cell; part it with the separator of the other rows, or delete it",
        ));
    }
    Ok(())
}

/// Whether each first name is written once, above the rows that share it, as in a pivot table.
/// One empty cell alone is more likely a name that was forgotten.
fn is_grouped(rows: &[Row], [first, second]: [usize; 2]) -> bool {
    let has = |row: &Row, column: usize| !name_in(row.cell(column)).is_empty();
    let gaps = rows.iter().filter(|row| !has(row, first) && has(row, second)).count();
    let has_group_rows = || rows[..rows.len() - 1].iter().any(|row| has(row, first) && !has(row, second));
    let mut names = HashSet::new();
    let mut entries = rows.iter().filter(|row| !row.cell(first).is_empty() && has(row, second));
    (gaps > 1 || gaps == 1 && has_group_rows()) && entries.all(|row| names.insert(row.cell(first).text))
}
