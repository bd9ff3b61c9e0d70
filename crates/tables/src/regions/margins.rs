//! What stands above and below a table.

use geoqap_model::MAX_LOCATIONS;
use geoqap_model::text::ReadError;

use super::shapes::Subject;
use crate::account::{Account, BY_RANGE};
use crate::cells::{Cell, Row, Table};

/// How far from the top a header is looked for, and from the bottom a footer.
pub(super) const MAX_MARGIN_ROWS: usize = 20;

/// Whether a row is one cell of text.
pub(super) fn is_title(row: Row) -> bool {
    row.filled() == 1 && row.first().is_word() && !row.first().is_bad_number()
}

/// Where the header or the first data is, among rows that hold anything.
pub(super) fn first_below_title(rows: &[Row]) -> usize {
    if rows[0].first().table().is_stated() {
        return 0;
    }
    // The last two rows may be a table of one name.
    let candidates = &rows[..rows.len().saturating_sub(1).clamp(1, MAX_MARGIN_ROWS)];
    let is_line_of_text = |row: Row| row.filled() == 1 && row.first().is_word();
    // Any other title is known by a wider header below it.
    let is_header = |&index: &usize| {
        let is_narrower = |&row: &Row| {
            is_line_of_text(row)
                || row.filled() + if row.is_all_words() { 1 } else { 2 } <= rows[index].filled()
        };
        rows[index].is_all_words() && rows[..index].iter().all(is_narrower)
    };
    let header = (0..candidates.len()).rfind(is_header).unwrap_or(0);
    // A pivot table's captions stand above a header that may be numbers.
    let is_caption = |index: usize| {
        let [caption, heads, body @ ..] = &rows[index..] else { return false };
        let names_a_row =
            |head: Cell| body.iter().take(MAX_LOCATIONS).any(|row| row.first().text == head.text);
        caption.is_all_words()
            && caption.filled() + 2 <= heads.filled()
            && body.first().is_some_and(|row| row.first().is_number())
            && heads.first().is_word()
            && heads.cells().skip(1).take(2).any(names_a_row)
    };
    (header..candidates.len())
        .find(|&index| !is_line_of_text(rows[index]) && !is_caption(index))
        .unwrap_or(header)
}

/// Leaves out the `rows` above `start`, and returns the others.
pub(super) fn without_title<'r, 'a>(
    account: &mut Account,
    rows: &'r [Row<'a>],
    start: usize,
) -> &'r [Row<'a>] {
    account.leave_out_rows("a title", rows[..start].iter().copied());
    &rows[start..]
}

/// The rows that hold anything, down to the footer. There is at least one.
///
/// A footer holds no data and names nothing in the table. It must also stand apart or read like a
/// remark, since a file that was cut short ends in a stray word too.
pub(super) fn without_footer<'a>(account: &mut Account<'a>, subject: Option<Subject>) -> Vec<Row<'a>> {
    let mut rows = account.table.filled_rows();
    if account.table.is_stated() {
        return rows;
    }
    let top = first_below_title(&rows);
    let is_member = |cell: Cell| subject.is_some_and(|subject| subject.has_member(0, cell));
    let mut end = rows.len();
    for start in (top + 2..rows.len()).rev().take(MAX_MARGIN_ROWS) {
        let (row, above) = (rows[start], &rows[top..start]);
        let text = row.first().text;
        let is_captioned = text.contains(": ") || text.ends_with(':');
        let usual = above[above.len() / 2].filled();
        let has_number = !row.is_all_words();
        let is_entry = has_number
            && !text.ends_with(':')
            && (row.filled() >= usual || row.filled() > 2 && !is_captioned);
        if is_entry
            || !row.first().is_word()
            || is_member(row.first())
            || row.cells().any(|cell| is_named_in(above, cell))
        {
            break;
        }
        let is_sentence = text.starts_with(['*', '(', '[', '©', '`']) || text.split(' ').count() > 3;
        let is_edge = row.filled() > 1 && !text.ends_with(':') && above.iter().all(|row| row.is_all_words());
        if !is_edge && (is_captioned || is_sentence && !has_number || stands_apart(&rows, start)) {
            end = start;
        }
    }
    account.leave_out_rows("a footer", rows.drain(end..));
    rows
}

/// Whether a cell is a name of the table, or a row of it with the wrong separator.
fn is_named_in(rows: &[Row], cell: Cell) -> bool {
    let is_run_on = |name: &str| {
        cell.text.ends_with(|last: char| last.is_ascii_digit())
            && cell.text.strip_prefix(name).is_some_and(|rest| rest.starts_with([' ', ';', ',', '|']))
    };
    let is_same = |other: Cell| {
        other.is_word() && (other.text.eq_ignore_ascii_case(cell.text) || is_run_on(other.text))
    };
    cell.is_word()
        && (rows[0].cells().any(is_same) || rows.iter().flat_map(|row| row.cells().take(3)).any(is_same))
}

/// Whether more empty rows stand above a row than between the two before it.
pub(super) fn stands_apart(rows: &[Row], index: usize) -> bool {
    let gap = |index: usize| rows[index].index() - rows[index - 1].index();
    index >= 2 && gap(index) > gap(index - 1)
}

/// Gives an error a way out, or replaces it by its real cause if another table stands below the first.
pub(crate) fn with_way_out(table: &Table, error: ReadError) -> ReadError {
    let rows = table.filled_rows();
    let has_numbers = |row: &Row| row.filled() > 1 && row.cells().any(|cell| cell.is_number());
    let is_repeat = |row: Row| {
        rows[..MAX_MARGIN_ROWS.min(rows.len())]
            .iter()
            .any(|top| top.index() < row.index() && is_same(row, *top))
    };
    let starts_table = |&index: &usize| {
        let below = rows[index..].iter().take(3).take_while(|row| row.is_all_words());
        let header = below.enumerate().last().filter(|(_, header)| header.filled() > 1);
        let is_list_again =
            |header: Row| is_repeat(header) && header.first().column == rows[index - 1].first().column;
        header.is_some_and(|(offset, &header)| {
            rows.get(index + offset + 1).is_some_and(has_numbers) && !is_list_again(header)
        })
    };
    let apart = (2..rows.len()).filter(|&index| stands_apart(&rows, index) && has_numbers(&rows[index - 2]));
    match apart.into_iter().find(starts_table) {
        Some(index) => rows[index].first().error(format!("a second table starts here; {BY_RANGE}")),
        None if table.is_stated() => error.or_advising("mend the table"),
        None => error.or_advising(
            "mend the table, or if it is misunderstood, state its range (FILE#A1:D4), --shape or --columns",
        ),
    }
}

/// Whether two rows say the same, as the headers of joined files do.
pub(super) fn is_same(row: Row, other: Row) -> bool {
    row.filled() == other.filled()
        && row.cells().map(|cell| cell.text).eq(other.cells().map(|cell| cell.text))
}
