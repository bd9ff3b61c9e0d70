//! Lists whose header says which columns hold the pair.

use geoqap_model::text::ReadError;

use super::margins::MAX_MARGIN_ROWS;
use super::shapes::Subject;
use crate::cells::{Cell, Row, count_up};

/// How many rows show what a column holds.
pub(super) const SAMPLE_ROWS: usize = 2000;

/// Where a list is.
pub(super) struct Outline {
    /// The index of its first row among those that hold anything.
    pub(super) start: usize,
    pub(super) has_header: bool,
    /// The columns of the two names.
    pub(super) pair: [usize; 2],
    /// How far the columns are to the right of their headings, where R leaves one out for its row numbers.
    pub(super) shift: usize,
    /// Whether its headings or its user say which the pair's columns are.
    pub(super) is_plain: bool,
}

pub(super) fn find(rows: &[Row], subject: Subject) -> Result<Option<Outline>, ReadError> {
    let is_margin = |row: &Row| {
        row.filled() < 3 || row.is_all_words() && !row.cells().skip(2).any(|cell| cell.is_value())
    };
    let reach =
        rows.len().min(1 + rows.iter().take(MAX_MARGIN_ROWS - 1).take_while(|row| is_margin(row)).count());
    for keywords in subject.words.pairs {
        let mut headers =
            (0..reach).filter_map(|index| Some((index, pair_columns(&rows[index..], keywords)?)));
        // Without values, the rows of a list can look like a header too.
        let is_wordy = rows.iter().take(MAX_MARGIN_ROWS).all(is_margin);
        let Some((start, [firsts, seconds])) = (if is_wordy { headers.next() } else { headers.next_back() })
        else {
            continue;
        };
        if is_wordy
            && rows[..start]
                .iter()
                .any(|row| row.filled() >= rows[start].filled() && recurs(row.first(), &rows[start..]))
        {
            continue;
        }
        if heads_a_matrix(&rows[start..], seconds[0].column, subject) {
            return Ok(None);
        }
        let pair = [only(&firsts, keywords[0][0], subject)?, only(&seconds, keywords[1][0], subject)?];
        let shift = row_numbers(&rows[start..], pair);
        return Ok(Some(Outline {
            start,
            has_header: true,
            pair: pair.map(|column| column + shift),
            shift,
            is_plain: true,
        }));
    }
    Ok(None)
}

/// The cells of the first row that could name the columns of the pair, if it is a header with some for both.
fn pair_columns<'a>(rows: &[Row<'a>], keywords: &[&[&str]; 2]) -> Option<[Vec<Cell<'a>>; 2]> {
    let (header, body) = rows.split_first()?;
    let candidates = [0, 1].map(|own| {
        let words = header.cells().filter(Cell::is_word);
        let mut found: Vec<Cell> =
            words.filter(|cell| cell.mentions(keywords[own]) && !cell.mentions(keywords[1 - own])).collect();
        // In "from, to, cost to ship" the plain header is the one meant.
        if found.iter().any(|cell| cell.says(keywords[own])) {
            found.retain(|cell| cell.says(keywords[own]));
        }
        found
    });
    let pair = [*candidates[0].first()?, *candidates[1].first()?];
    let is_full = header.is_all_words() && (header.filled() >= 3 || body.iter().all(|row| row.filled() < 3));
    // Beside a plain "from" and "to", the heading of the values may be a year, or missing.
    let is_plain = || {
        let is_entry =
            |row: &Row| !row.is_all_words() && pair.iter().all(|head| !row.cell(head.column).is_empty());
        (0..2).all(|side| pair[side].says(keywords[side]) && !recurs(pair[side], body))
            && body.first().is_some_and(is_entry)
    };
    (is_full || is_plain()).then_some(candidates)
}

/// Whether a cell's text stands again among the first cells of `rows`.
pub(super) fn recurs(cell: Cell, rows: &[Row]) -> bool {
    rows.iter()
        .flat_map(|row| row.cells().take(3))
        .any(|other| other.is_word() && other.text.eq_ignore_ascii_case(cell.text))
}

/// Whether a header names departments or places, which can be called anything.
fn heads_a_matrix(rows: &[Row], second: usize, subject: Subject) -> bool {
    let (header, sample) = (rows[0], &rows[1..rows.len().min(SAMPLE_ROWS)]);
    if let Some([_, locations]) = subject.sides {
        return header.cells().filter(|head| head.is_word() && locations.get(head.name()).is_some()).count()
            >= 2;
    }
    let is_row_name = |head: Cell| {
        sample
            .iter()
            .any(|row| row.first().text.eq_ignore_ascii_case(head.text) && row.first().column != head.column)
    };
    let holds_names = sample.iter().any(|row| {
        row.cell(second).is_word() && !row.cell(second).is_nothing() && !row.cell(second).is_value()
    });
    !holds_names && header.cells().skip(1).any(is_row_name)
}

/// 1 if every row starts with its number, and the header has no cell for that.
pub(super) fn row_numbers(rows: &[Row], pair: [usize; 2]) -> usize {
    let (header, body) = (rows[0], &rows[1..]);
    let is_longer = body.iter().all(|row| row.length() == header.length() + 1);
    let has_names = || body.iter().all(|row| row.cell(pair[0].max(pair[1]) + 1).is_word());
    usize::from(is_longer && count_up(body.iter().map(|row| row.cell(0))) && has_names())
}

/// The column of the one candidate for a `role`.
fn only(candidates: &[Cell], role: &str, subject: Subject) -> Result<usize, ReadError> {
    match candidates {
        [one, other, ..] => Err(other.error(format!(
            "the column '{role}' could be either {} or {}; say which with --columns {}=FROM,TO",
            one.quoted(),
            other.quoted(),
            subject.words.table
        ))),
        _ => Ok(candidates[0].column),
    }
}
