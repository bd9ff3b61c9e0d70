//! Tables with one pair and its value on each row.

use geoqap_model::Decimal;
use geoqap_model::text::ReadError;

use crate::numbers;
use crate::table::{Cell, MAX_TITLE_ROWS, Row, Table, filled_columns};

/// The words that the header of each of a list's three columns may hold.
pub(crate) type Keywords = [&'static [&'static str]; 3];

/// One row of a list.
pub(crate) struct Entry<'a> {
    pub(crate) pair: [Cell<'a>; 2],
    pub(crate) value: Option<Decimal>,
    pub(crate) cell: Cell<'a>,
}

/// The entries of a list, or `None` if the table is not one.
pub(crate) fn read<'a>(table: &'a Table, keywords: Keywords) -> Result<Option<Vec<Entry<'a>>>, ReadError> {
    let rows = table.rows();
    let header = rows.iter().take(MAX_TITLE_ROWS).enumerate().filter(|(_, row)| row.filled() >= 2);
    let header = header
        .take_while(|(index, _)| {
            rows[..*index].iter().all(|row| row.filled() < 3 || row.cells().all(|cell| cell.is_word()))
        })
        .filter(|(index, row)| row.filled() >= 3 || rows[*index..].iter().all(|row| row.filled() < 3))
        .filter_map(|(index, row)| Some((index, pair_columns(row, keywords)?)))
        .last();
    if let Some((index, [firsts, seconds])) = header.filter(|(index, _)| !heads_a_matrix(&rows[*index..])) {
        let (first, second) = (only(table, &firsts, keywords[0][0])?, only(table, &seconds, keywords[1][0])?);
        let mut others: Vec<Cell> =
            rows[index].cells().filter(|cell| ![first, second].contains(&cell.column)).collect();
        prefer(&mut others, |cell| cell.mentions(keywords[2]));
        prefer(&mut others, |head| {
            rows[index..].iter().any(|row| numbers::looks_numeric(row.cell(head.column).text))
        });
        let value = only(table, &others, keywords[2][0])?;
        let width = rows[index].cells().last().map_or(0, |last| last.column + 1);
        let data = rows[index + 1..].iter().copied().filter(|row| !is_same(row, rows[index]));
        return entries(table, data, [first, second, value], width).map(Some);
    }

    // Without a known header, two columns of names give a list away.
    let rows = table.rows_below_title();
    let Ok(columns @ [_, second, value]) = <[usize; 3]>::try_from(filled_columns(&rows[..1])) else {
        return Ok(None);
    };
    let data = &rows[usize::from(rows[0].cell(value).is_word())..];
    if 2 * data.iter().filter(|row| row.cell(second).is_word()).count() <= data.len() {
        return Ok(None);
    }
    entries(table, data.iter().copied(), columns, value + 1).map(Some)
}

/// The cells of a header that could name the columns of the pair, if it has some for both.
fn pair_columns(header: &Row, keywords: Keywords) -> Option<[Vec<Cell<'_>>; 2]> {
    let candidates = [0, 1].map(|own| {
        let mut found: Vec<Cell> = header
            .cells()
            .filter(|cell| cell.mentions(keywords[own]) && !cell.mentions(keywords[1 - own]))
            .collect();
        // In "from, to, cost to ship" the plain header is the one meant.
        prefer(&mut found, |cell| keywords[own].contains(&cell.text.to_lowercase().as_str()));
        found
    });
    let is_header =
        header.cells().all(|cell| cell.is_word()) && candidates.iter().all(|found| !found.is_empty());
    is_header.then_some(candidates)
}

/// Whether the names in a header come again down the first column: departments can have any names.
fn heads_a_matrix(rows: &[&Row]) -> bool {
    let row_names: Vec<&str> = rows[1..].iter().filter_map(|row| Some(row.cells().next()?.text)).collect();
    rows[0].cells().skip(1).all(|cell| row_names.iter().any(|name| name.eq_ignore_ascii_case(cell.text)))
}

/// Keeps only the better candidates, if there are any.
fn prefer(candidates: &mut Vec<Cell>, is_better: impl Fn(&Cell) -> bool) {
    if candidates.iter().any(&is_better) {
        candidates.retain(is_better);
    }
}

/// The column of the one candidate for a `role`.
fn only(table: &Table, candidates: &[Cell], role: &str) -> Result<usize, ReadError> {
    match candidates {
        [only] => Ok(only.column),
        [] => Err(table.error(format!("the list has no column '{role}'"))),
        [one, other, ..] => {
            let (one_name, other_name) = (one.quoted(), other.quoted());
            let cause = format!(
                "the column '{role}' could be either {one_name} or {other_name}; rename or delete one"
            );
            Err(table.error_at(*other, cause))
        }
    }
}

/// Whether a row repeats the header, as when files are joined.
fn is_same(row: &Row, header: &Row) -> bool {
    row.cells().map(|cell| cell.text).eq(header.cells().map(|cell| cell.text))
}

fn entries<'a>(
    table: &Table,
    rows: impl Iterator<Item = &'a Row>,
    columns @ [first, second, value]: [usize; 3],
    width: usize,
) -> Result<Vec<Entry<'a>>, ReadError> {
    let mut rows: Vec<&Row> = rows.collect();
    rows.pop_if(|last| last.cell(first).is_total() && last.cell(second).is_blank());
    let needed = columns.into_iter().fold(0, usize::max) + 1;
    rows.iter().try_for_each(|row| table.require_length(row, needed, width))?;
    if rows.is_empty() {
        return Err(table.error("the list has a header and no rows"));
    }
    let cells: Vec<Cell> = rows.iter().map(|row| row.cell(value)).collect();
    let entry = |(row, number): (&&'a Row, _)| Entry {
        pair: [row.cell(first), row.cell(second)],
        value: number,
        cell: row.cell(value),
    };
    Ok(rows.iter().zip(numbers::read(table, &cells)?).map(entry).collect())
}
