//! Lists without a known header, told from a matrix by what their columns hold.

use std::collections::HashSet;

use geoqap_model::text::ReadError;

use super::list_columns::{
    are_twins, has_zero_diagonal, holds_codes, holds_names, holds_text, names_rows, sample, share_names, stem,
};
use super::list_header::{Outline, recurs, row_numbers};
use super::shapes::Subject;
use super::vocabulary::{DESCRIPTIONS, Topic};
use super::{margins, nameless};
use crate::cells::{Cell, Row, count_up, filled_columns};

/// How many columns from the left are tried as those of the pair.
const MAX_COLUMNS: usize = 12;

pub(super) fn find(rows: &[Row], subject: Subject) -> Result<Option<Outline>, ReadError> {
    let start = margins::first_below_title(rows);
    let (rows, columns) = (&rows[start..], filled_columns(&rows[start..=start]));
    let is_one_set = subject.sides.is_none();
    let first = rows[0].first();
    if columns.len() > 2
        && rows[0].is_all_words()
        && (first.text == "#" || first.says(DESCRIPTIONS))
        && rows.len() > 1
        && !holds_text(&rows[1..], columns[0])
        && are_twins(rows[0], [columns[1], columns[2]])
    {
        return Ok(Some(Outline {
            start,
            has_header: true,
            pair: [columns[1], columns[2]],
            shift: 0,
            is_plain: true,
        }));
    }
    let outline = |has_header: Option<bool>, pair| {
        has_header.map(|has_header| Outline { start, has_header, pair, shift: 0, is_plain: false })
    };
    Ok(match columns[..] {
        [first, second, _]
            if is_one_set
                && rows[0].is_all_words()
                && row_numbers(rows, [first, second]) > 0
                && !names_rows(rows, first + 1) =>
        {
            Some(Outline {
                start,
                has_header: true,
                pair: [first + 1, second + 1],
                shift: 1,
                is_plain: false,
            })
        }
        [first, second, value]
            if holds_names(&rows[usize::from(rows[0].cell(value).is_word())..], second) =>
        {
            let is_matrix =
                rows[0].is_all_words() && names_rows(rows, first) && !holds_text(&rows[1..], second);
            outline((!is_matrix).then(|| is_header(rows, [first, second], subject)), [first, second])
        }
        [first, second, _] if !is_one_set && names_placements(rows, [first, second], subject) => {
            outline(Some(false), [first, second])
        }
        [first, second, _] if is_one_set => outline(of_codes(rows, &columns, subject)?, [first, second]),
        [first, second] if subject.words.counts_pairs() && filled_columns(rows) == columns => {
            outline(of_edges(rows, [first, second], subject)?, [first, second])
        }
        // The first pair has no amount.
        [first, second]
            if holds_text(&rows[1..], second)
                && recurs(rows[0].cell(second), &rows[1..])
                && rows[1].first().column == first =>
        {
            outline(Some(false), [first, second])
        }
        [_, _, _, _, ..] if is_one_set => {
            among_many(rows, &columns).and_then(|pair| outline(Some(is_header(rows, pair, subject)), pair))
        }
        _ => None,
    })
}

/// Whether each row starts with a facility and a location, and there are not just the rows of a matrix.
fn names_placements(rows: &[Row], pair: [usize; 2], subject: Subject) -> bool {
    let is_matrix =
        subject.size().is_some_and(|[height, width]| rows.len() == height && (2..=3).contains(&width));
    !is_matrix
        && rows
            .iter()
            .all(|row| row.filled() == 3 && (0..2).all(|side| subject.has_member(side, row.cell(pair[side]))))
}

/// A first row is data if it has a value, or names what other rows name. Its values are then read,
/// and a bad one is refused.
pub(super) fn is_header(rows: &[Row], pair: [usize; 2], subject: Subject) -> bool {
    let others = || rows[0].cells().filter(|cell| !pair.contains(&cell.column));
    let is_named = |cell: Cell| {
        let asked = &cell.table().options.amount;
        cell.mentions(subject.words.plain)
            || cell.mentions(subject.words.vague)
            || asked.iter().any(|name| name == cell.text)
    };
    let is_known = |&column: &usize| {
        let is_same = |row: &Row| pair.iter().any(|&other| row.cell(other).text == rows[0].cell(column).text);
        rows[1..].iter().any(|row| is_same(row) && !margins::is_same(*row, rows[0]))
    };
    let is_value = |cell: Cell| {
        !cell.is_word() || cell.is_bad_number() || cell.is_value() && !cell.text.contains(char::is_uppercase)
    };
    others().all(|cell| cell.is_word()) && others().any(is_named)
        || !others().any(is_value) && !pair.iter().any(is_known)
}

/// Three columns of numbers. If they are a list, returns whether it has a header.
fn of_codes(rows: &[Row], columns: &[usize], subject: Subject) -> Result<Option<bool>, ReadError> {
    let (pair, has_header) = ([columns[0], columns[1]], rows[0].is_all_words());
    let body = &rows[usize::from(has_header)..];
    let table = rows[0].first().table();
    let is_asked = !table.options.amount.is_empty() || table.has_symbols || are_links(body, columns, subject);
    if body.is_empty()
        || !holds_codes(body, pair)
        || filled_columns(sample(body)).first() != Some(&columns[0])
        || body.iter().all(|row| row.end() > columns[2] + 1)
    {
        return Ok(None);
    }
    if !has_header {
        if rows[0].first().is_word() && names_rows(rows, columns[0]) && rows.len() == 3 {
            return Ok(None);
        }
        let is_matrix = body.len() == 4
            && (count_up(rows[0].cells())
                || [body, &body[1..]].iter().any(|square| has_zero_diagonal(square, columns)));
        let is_matrix = is_matrix || filled_columns(sample(body)) != columns;
        return Ok((is_asked || body.len() > 3 && !is_matrix).then_some(false));
    }
    if is_asked || body.len() > 4 {
        return Ok(Some(true));
    }
    if has_zero_diagonal(body, columns) {
        return Ok(None);
    }
    let names_value =
        |&column: &usize| rows[0].cell(column).mentions(&[subject.words.plain, subject.words.vague].concat());
    if body.len() != 3 || are_twins(rows[0], pair) || columns.iter().map(names_value).eq([false, false, true])
    {
        return Ok(Some(true));
    }
    let is_symmetric = (0..3).all(|row| {
        (0..row).all(|other| body[row].cell(columns[other]).text == body[other].cell(columns[row]).text)
    });
    let codes: HashSet<&str> = body.iter().flat_map(|row| pair.map(|column| row.cell(column).text)).collect();
    if nameless::could_be_list(body, columns) && codes.len() <= 4 && !is_symmetric {
        return Err(rows[0].first().error(format!(
            "this could be a matrix or a list of three pairs; give {}, or name the rows of a matrix too",
            subject.stating("list")
        )));
    }
    Ok(None)
}

/// Whether a few rows of codes are links. A matrix of them would have nothing on its diagonal.
fn are_links(rows: &[Row], columns: &[usize], subject: Subject) -> bool {
    subject.words.topic == Topic::Links
        && rows.len() <= columns.len()
        && (rows.len() < columns.len() || !has_zero_diagonal(rows, columns))
}

/// Two columns. If they are pairs without amounts, returns whether they have a header.
fn of_edges(rows: &[Row], pair: [usize; 2], subject: Subject) -> Result<Option<bool>, ReadError> {
    let [one, other] = pair.map(|column| rows[0].cell(column));
    let body = &rows[1..];
    let entries = if rows[0].is_all_words() { body } else { rows };
    let is_within = |cell: Cell| cell.whole_number() <= one.whole_number();
    if other.whole_number() == Some(body.len())
        && holds_codes(body, pair)
        && body.iter().all(|row| row.cells().all(is_within))
    {
        return Err(one.error(format!("this could be a pair, or the numbers of vertices and edges; give {}, and leave it out by a range if it is those", subject.stating("bare-list"))));
    }
    if holds_codes(entries, pair) && are_links(entries, &pair, subject) {
        return Ok(Some(rows[0].is_all_words()));
    }
    if holds_codes(body, pair) {
        let is_matrix = body.len() == 2
            && (rows[0].is_all_words()
                || subject.words.topic != Topic::Links && has_zero_diagonal(body, &pair));
        if is_matrix || !rows[0].is_all_words() && rows.len() < 3 {
            return Ok(None);
        }
        return Ok(Some(rows[0].is_all_words()));
    }
    let is_name = |cell: Cell| cell.is_word() && !cell.is_nothing();
    if !pair.iter().all(|&column| holds_names(rows, column))
        || !body.is_empty() && body.iter().all(|row| row.cells().all(|cell| !is_name(cell)))
    {
        return Ok(None);
    }
    if body.is_empty() || recurs(one, body) || recurs(other, body) {
        return Ok(Some(false));
    }
    let is_alone = body.iter().all(|row| row.cells().all(|cell| stem(cell) != stem(one)));
    if are_twins(rows[0], pair) {
        return Ok(Some(is_alone && one.text != other.text));
    }
    let [headed, bare] = ["list", "bare-list"].map(|shape| subject.stating(shape));
    Err(one.error(format!(
        "this could be a header or the first pair; head the list from,to, or give {headed} or {bare}"
    )))
}

/// The two columns that hold a pair, among four or more.
fn among_many(rows: &[Row], columns: &[usize]) -> Option<[usize; 2]> {
    let body = &rows[1..];
    let is_of_names = |&column: &usize| holds_names(body, column) && holds_text(body, column);
    let of_names: Vec<usize> = columns.iter().copied().take(MAX_COLUMNS).filter(is_of_names).collect();
    let is_all_words = rows[0].is_all_words();
    if is_all_words
        && of_names.iter().chain(&columns[..1]).any(|&column| names_rows(rows, column))
        && body.len() <= columns.len() + 1
    {
        return None;
    }
    let pairs = of_names
        .iter()
        .enumerate()
        .flat_map(|(at, &first)| of_names[at + 1..].iter().map(move |&second| [first, second]));
    let is_in_first_row =
        |pair: &[usize; 2]| is_all_words || pair.iter().any(|&column| recurs(rows[0].cell(column), body));
    let linked: Vec<[usize; 2]> =
        pairs.filter(|&pair| share_names(rows, pair)).filter(is_in_first_row).collect();
    let repeats = |column: usize| {
        sample(body).iter().map(|row| row.cell(column).text).collect::<HashSet<_>>().len()
            < sample(body).len()
    };
    let is_asked = !rows[0].first().table().options.amount.is_empty();
    let leading = [columns[0], columns[1]];
    match (&linked[..], &of_names[..]) {
        (&[pair], _) => Some(pair),
        ([], &[first, second]) if is_asked || is_all_words && second == first + 1 && repeats(first) => {
            Some([first, second])
        }
        ([], _) if is_all_words && are_twins(rows[0], leading) && holds_names(body, leading[1]) => {
            Some(leading)
        }
        ([], _) if is_all_words && holds_codes(body, leading) && !has_zero_diagonal(body, columns) => {
            (is_asked || are_twins(rows[0], leading)).then_some(leading)
        }
        _ => None,
    }
}
