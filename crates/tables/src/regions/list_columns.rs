//! What the columns of a table hold, as far as that tells a list from a matrix.

use std::collections::HashSet;

use super::list_header::SAMPLE_ROWS;
use crate::cells::{Cell, Row, count_up};

pub(super) fn sample<'r, 'a>(rows: &'r [Row<'a>]) -> &'r [Row<'a>] {
    &rows[..rows.len().min(SAMPLE_ROWS)]
}

/// Whether most cells of a column are words. `NA` is one only beside other names, and apart from numbers.
pub(super) fn holds_names(rows: &[Row], column: usize) -> bool {
    let rows = sample(rows);
    let is_na_a_name = rows.iter().all(|row| !row.cell(column).is_number())
        && rows.iter().any(|row| !row.first().is_number() && !row.first().is_nothing());
    let is_name = |cell: Cell| cell.is_word() && (is_na_a_name || cell.text != "NA");
    2 * rows.iter().filter(|row| is_name(row.cell(column))).count() > rows.len()
}

/// Whether a column has anything that could not be a value of a matrix.
pub(super) fn holds_text(rows: &[Row], column: usize) -> bool {
    sample(rows).iter().any(|row| !row.cell(column).is_value() && !row.cell(column).is_nothing())
}

pub(super) fn holds_codes(rows: &[Row], pair: [usize; 2]) -> bool {
    let codes = || sample(rows).iter().map(|row| pair.map(|column| row.cell(column).whole_number()));
    2 * codes().filter(|codes| !codes.contains(&None)).count() > sample(rows).len()
        && 2 * codes().filter(|[one, other]| one == other).count() <= sample(rows).len()
}

/// Whether a column counts the rows, from 0 or from 1.
pub(super) fn is_numbering(rows: &[Row], column: usize) -> bool {
    count_up(rows.iter().map(|row| row.cell(column)).filter(|cell| cell.is_number()))
}

pub(super) fn share_names(rows: &[Row], [first, second]: [usize; 2]) -> bool {
    let firsts: HashSet<&str> = sample(rows).iter().map(|row| row.cell(first).text).collect();
    sample(rows).iter().any(|row| !row.cell(second).is_blank() && firsts.contains(row.cell(second).text))
}

/// Whether the first row names some of the rows below, as the header of a matrix does.
pub(super) fn names_rows(rows: &[Row], column: usize) -> bool {
    let names: HashSet<String> =
        sample(&rows[1..]).iter().map(|row| row.cell(column).text.to_lowercase()).collect();
    rows[0].cells().any(|head| head.column != column && names.contains(&head.text.to_lowercase()))
}

pub(super) fn has_zero_diagonal(rows: &[Row], columns: &[usize]) -> bool {
    rows.iter().zip(columns).all(|(row, &column)| row.cell(column).is_nothing())
}

/// A heading without its last number or letter: "Dept" of "Dept 1" and "Dept B".
pub(super) fn stem(head: Cell) -> String {
    let text = head.text.trim_end_matches(|last: char| last.is_ascii_digit());
    let text = text
        .rsplit_once([' ', '_'])
        .filter(|(_, last)| last.chars().count() <= 1)
        .map_or(text, |(stem, _)| stem);
    text.to_lowercase()
}

/// Whether two headings make a pair to which no other belongs.
pub(super) fn are_twins(header: Row, pair: [usize; 2]) -> bool {
    let [one, other] = pair.map(|column| stem(header.cell(column)));
    let is_conventional = matches!((&*one, &*other), ("i", "j") | ("u", "v") | ("row", "col" | "column"));
    let third =
        header.cells().find(|head| !pair.contains(&head.column) && (stem(*head) == one || head.text == "k"));
    (one == other && !one.is_empty() || is_conventional) && third.is_none()
}
