//! Tables with one pair and its value on each row.

use geoqap_model::text::ReadError;

use super::amount::{self, Column};
use super::list_header::{self, Outline};
use super::shapes::{List, Subject};
use super::vocabulary::{DIRECTIONS, ONE_WAY, TWO_WAY, Topic};
use super::{list_layout, list_rows, margins};
use crate::account::Account;
use crate::cells::{Cell, Row, filled_columns};

/// Where the list is, or `None` if the rows are not one.
pub(super) fn guess_outline(rows: &[Row], subject: Subject) -> Result<Option<Outline>, ReadError> {
    list_header::find(rows, subject)?
        .map_or_else(|| list_layout::find(rows, subject), |found| Ok(Some(found)))
}

pub(super) fn read<'a>(
    account: &mut Account<'a>,
    rows: &[Row<'a>],
    Outline { start, has_header, pair, shift, is_plain }: Outline,
    subject: Subject,
) -> Result<List<'a>, ReadError> {
    let (first, body) = (rows[start], &rows[start + usize::from(has_header)..]);
    let body = list_rows::without_headings(account, has_header.then_some(first), body, pair);
    if body.is_empty() {
        return Err(account.table.error("the list has a header and no rows"));
    }

    // A heading that spans two rows stands in the upper one.
    let above =
        start.checked_sub(1).map(|above| rows[above]).filter(|above| has_header && above.filled() > 1);
    let head = |index: usize| {
        let own = index.checked_sub(shift).filter(|_| has_header).map(|index| first.cell(index));
        let upper = above.map(|above| above.cell(index));
        own.into_iter().chain(upper).find(|head| !head.is_empty()).unwrap_or(first.cell(first.length()))
    };
    let mut indices = filled_columns(&body);
    indices.extend(first.cells().map(|head| head.column + shift));
    indices.sort_unstable();
    indices.dedup();
    let mut others: Vec<Column> = indices
        .into_iter()
        .filter(|index| !pair.contains(index))
        .map(|index| Column { index, head: head(index) })
        .collect();
    let is_direction = |column: &mut Column| {
        let says_way = |row: &Row| [ONE_WAY, TWO_WAY].iter().any(|words| row.cell(column.index).says(words));
        subject.words.topic == Topic::Links
            && (Cell { text: column.head.text.trim_end_matches('?'), ..column.head }.says(DIRECTIONS)
                || body.iter().any(says_way))
    };
    let direction =
        others.extract_if(.., is_direction).next().map(|column| Cell { column: column.index, ..column.head });

    // Past the first row's end, a cell is a remark or a number that its separator has split.
    let width = (first.end() + shift).max(if first.filled() == 2 {
        body.iter().take(2).map(|row| row.end()).max().unwrap_or(0)
    } else {
        0
    });
    let within: Vec<Column> =
        others.iter().copied().filter(|column| column.index < width || !column.head.is_empty()).collect();
    let amounts = amount::choose(account, &within, &body, (pair, has_header), subject.words)?;
    let indices: Vec<usize> = amounts.iter().map(|column| column.index).collect();
    margins::without_title(account, rows, start);
    account.use_cells(first.cells().filter(|_| has_header));
    for column in others.iter().filter(|column| !indices.contains(&column.index)) {
        account.leave_out_column(column.index, column.head, body.iter().map(|row| row.cell(column.index)));
    }

    let (rows, pairs) = list_rows::entries(
        account,
        body,
        pair,
        &indices,
        width.max(indices.iter().map(|index| index + 1).max().unwrap_or(0)),
    )?;
    let titles: Vec<String> = amounts.iter().map(|column| format!("column {}", column.title())).collect();
    let origin = if titles.is_empty() { "pairs that count 1 each".into() } else { titles.join(" times ") };
    let origin = match (has_header, is_plain) {
        (false, _) => origin + ", without a header",
        (true, false) => format!(
            "{origin}, with the pairs under {} and {}",
            head(pair[0]).quoted(),
            head(pair[1]).quoted()
        ),
        (true, true) => origin,
    };
    Ok(List { rows, pairs, amounts: indices, origin, direction, size: None, count: None, is_plain })
}
