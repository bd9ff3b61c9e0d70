//! The cells of a floor plan that describe it, and are no locations.

use geoqap_model::text::ReadError;

use super::margins::MAX_MARGIN_ROWS;
use crate::account::Account;
use crate::cells::{Cell, Row, count_up, filled_columns};
use crate::options::Shape;

const FLOORS: &[&str] = &["floor", "level", "storey", "etage"];
/// Words of a title, and those that number the rows or the columns.
const TITLES: &[&str] = &["plan", "layout", "building", "plant", "factory", "site", "map", "hall"];
const RULERS: &[&str] = &["row", "col", "column", "zeile", "reihe", "spalte"];

pub(super) fn is_blocked(cell: &Cell) -> bool {
    let is_filler = cell.lacks_name() || cell.text == "." && !cell.table().options.exact_names;
    is_filler || cell.text.chars().all(|character| "#█■".contains(character))
}

/// Leaves out titles and footers. A lone cell may be a room too, if it reads like the others.
pub(super) fn leave_out_captions(account: &mut Account, rows: &mut Vec<Row>) -> Result<(), ReadError> {
    let words = |cell: Cell| cell.text.split(' ').count();
    let is_lone = |row: &Row| row.filled() == 1 && row.first().is_word() && !is_blocked(&row.first());
    let full_rows = rows.iter().filter(|row| row.filled() > 1);
    let rooms: Vec<Cell> = full_rows.flat_map(|row| row.cells()).filter(|cell| !is_blocked(cell)).collect();
    let Some(longest) = rooms.iter().copied().map(words).max() else { return Ok(()) };
    let is_code = |cell: Cell| cell.text.contains(char::is_numeric) || cell.text.chars().count() < 3;
    let are_codes = rooms.iter().copied().all(is_code);
    let first = rows.iter().take(MAX_MARGIN_ROWS).take_while(|row| is_lone(row)).count();
    let last =
        rows.len() - 1 - rows.iter().rev().take(MAX_MARGIN_ROWS).take_while(|row| is_lone(row)).count();
    let names_floors = |row: &&Row| row.cells().all(|cell| cell.mentions(FLOORS) && words(cell) > 1);
    if let Some(floor) = rows[first..=last].iter().find(names_floors).and_then(|row| row.cells().next_back())
    {
        return Err(floor.error(
            "a plan has one floor; give one floor's range, or list several with --locations, as name,x,y,z",
        ));
    }
    let has_gap = |from: usize, to: usize| rows[to].index() - rows[from].index() > to - from;

    let mut captions = Vec::new();
    for (at, row) in rows.iter().enumerate().filter(|(_, row)| is_lone(row)) {
        let (cell, is_outside) = (row.first(), at < first || at > last);
        let is_apart = at < first && has_gap(at, first) || at > last && has_gap(last, at);
        let is_sentence = words(cell) > longest + 1 || cell.text.contains([':', '=', '`']);
        let has_title_word = |cell: &Cell| cell.mentions(TITLES) || cell.mentions(FLOORS);
        let is_titled = has_title_word(&cell) && !rooms.iter().any(has_title_word);
        let is_unlike = words(cell) > longest || are_codes && !is_code(cell);
        if is_outside && (is_sentence || is_unlike && (is_apart || row.length() == 1 || is_titled)) {
            captions.push(row.index());
        } else if is_outside && (is_unlike || is_titled || is_apart && !is_code(cell)) {
            account.assume(
                Some(cell),
                format!("{} is taken as a caption", cell.quoted()),
                "if it is a location, write # beside it; a range leaves it out",
            );
            captions.push(row.index());
        } else if is_unlike || is_apart || at < first && !are_codes {
            let reading = format!("{} is taken as a location, and not as a caption", cell.quoted());
            account.assume(Some(cell), reading, "write # beside it to confirm that; a range leaves it out");
        }
    }
    account.leave_out_rows("captions", rows.extract_if(.., |row| captions.contains(&row.index())));
    Ok(())
}

/// Leaves out the numbering of the columns and the rows. Returns the first column of the plan itself.
pub(super) fn leave_out_rulers(account: &mut Account, rows: &mut Vec<Row>, shape: Option<Shape>) -> usize {
    let (top, body, left) = (rows[0], &rows[1..], filled_columns(rows)[0]);
    let has_corner = top.cell(left).is_empty();
    let across: Vec<Cell> = top.cells().collect();
    let down: Vec<Cell> = rows[usize::from(has_corner)..].iter().map(|row| row.cell(left)).collect();
    let below = || body.iter().flat_map(|row| row.cells());
    let beside = || rows.iter().flat_map(|row| row.cells()).filter(|cell| cell.column > left);
    let inner = || below().filter(|cell| cell.column > left);
    // A row of rooms is often numbered too, but then so are the others.
    let stands_out = |ruler: &[Cell], others: &mut dyn Iterator<Item = Cell>| {
        let is_alike = |cell: Cell| match ruler[0].text.chars().count() {
            _ if ruler[0].is_number() => cell.is_number(),
            1 => cell.text.chars().count() == 1,
            _ => !ruler[0].mentions(RULERS) || cell.mentions(RULERS),
        };
        let mut others = others.filter(|cell| !is_blocked(cell)).peekable();
        others.peek().is_some() && !others.any(is_alike)
    };
    let [has_top, has_left] = match shape {
        Some(shape) => [shape == Shape::Matrix && !body.is_empty(); 2],
        None if has_corner
            && is_ruler(&across)
            && is_ruler(&down)
            && (!across[0].is_word() || across[0].text.len() == 1 || stands_out(&across, &mut inner())) =>
        {
            [true; 2]
        }
        None => {
            let found = [
                is_ruler(&across) && stands_out(&across, &mut below()),
                !has_corner && is_ruler(&down) && stands_out(&down, &mut beside()),
            ];
            // A data frame numbers its columns from 0.
            let is_told =
                |ruler: &[Cell]| ruler[0].text == "0" || ruler[0].is_word() && ruler[0].text.len() > 1;
            if let Some(side) = (0..2).find(|&side| found[side] && !is_told([&across, &down][side])) {
                let reading = [
                    "the first row is taken to number the columns",
                    "the first column is taken to number the rows",
                ][side];
                account.assume(
                    None,
                    reading,
                    "a range leaves it out, and --shape plan=bare-matrix takes it as locations",
                );
            }
            found
        }
    };
    if has_left {
        account.leave_out(
            "a numbering",
            format!("column {}", left + 1),
            rows.iter().map(|row| row.cell(left)),
        );
    }
    if has_top {
        account.leave_out_rows("a numbering", [rows.remove(0)]);
    }
    left + usize::from(has_left)
}

/// Whether cells count up or down, in numbers or letters, perhaps after a word that they share.
fn is_ruler(cells: &[Cell]) -> bool {
    fn stem(text: &str) -> &str {
        text.rsplit_once(' ').map_or(text.trim_end_matches(char::is_numeric), |parts| parts.0)
    }
    let shared = cells.first().map_or("", |first| stem(first.text));
    let shared =
        if cells.len() > 1 && cells.iter().all(|cell| stem(cell.text) == shared) { shared } else { "" };
    let counts: Vec<Cell> =
        cells.iter().map(|cell| Cell { text: cell.text[shared.len()..].trim_start(), ..*cell }).collect();
    let is_alphabet = counts.iter().zip('A'..).all(|(cell, at)| cell.text.to_uppercase() == at.to_string());
    counts.len() > 1 && is_alphabet || count_up(counts.iter().copied()) || count_up(counts.into_iter().rev())
}
