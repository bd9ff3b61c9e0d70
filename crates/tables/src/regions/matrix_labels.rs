//! Whether a matrix has names along both sides, one, or neither.

use geoqap_model::text::ReadError;

use super::name_column;
use super::shapes::Subject;
use crate::cells::{Cell, Row, count_up, split_unit};
use crate::names::Names;

#[derive(Clone, Copy)]
pub(super) enum Labels {
    Both,
    Columns,
    Rows,
    Neither,
}

pub(super) fn find_labels(rows: &[Row], columns: &[usize], subject: Subject) -> Result<Labels, ReadError> {
    let (corner, body) = (rows[0].cell(columns[0]), &rows[1..]);
    let across: Vec<Cell> = columns[1..].iter().map(|&column| rows[0].cell(column)).collect();
    let down: Vec<Cell> = body.iter().map(|row| row.cell(columns[0])).collect();
    let diagonal = || rows.iter().zip(columns).map(|(row, &column)| row.cell(column));
    let is_filler = |cell: &Cell| !cell.is_word() || cell.is_placeholder();
    if rows.len() > 1
        && diagonal().all(|cell| cell.is_placeholder())
        && across.iter().chain(&down).all(is_filler)
    {
        return Ok(Labels::Neither);
    }
    if name_column::has_column_of_names(rows[0], body, columns, subject) {
        return Ok(Labels::Both);
    }
    let has_header = are_labels(corner, &across, &across) || are_labels(corner, &across, &down);
    // Under a header of words, the first column may be values; otherwise an X in it is a name.
    let other_side = if has_header { &across } else { &down };
    let has_row_names = are_labels(corner, &down, &[&other_side[..], &[corner]].concat());
    let is_named_corner = corner.is_word() && !is_value_among(corner, &[&across[..], &down].concat());
    let [height, width] = subject.size().unwrap_or([columns.len() - 1, rows.len() - 1]);
    // One cross beside the corner is a name too, above two rows of values.
    let has_header = has_header || body.len() == 2 && matches!(across[..], [only] if only.is_word());
    let fits_header = || columns.len() == width || lacks_row_names(rows, columns, subject);
    Ok(match (has_header, has_row_names) {
        (true, false) if is_named_corner && fits_header() => Labels::Columns,
        (false, true) if is_named_corner && rows.len() == height => Labels::Rows,
        (true, _) | (_, true) => Labels::Both,
        _ if is_named_corner && !across.is_empty() && !down.is_empty() => Labels::Both,
        _ if !corner.is_empty() => numbering(rows, columns, subject)?,
        _ if numbers_are_names(rows, columns, [&across, &down], subject)? => Labels::Both,
        _ => Labels::Neither,
    })
}

/// Whether most of the cells beside the corner are names. A cross is one only if the `other` side has it too.
fn are_labels(corner: Cell, side: &[Cell], other: &[Cell]) -> bool {
    let is_label = |cell: &&Cell| match cell.is_placeholder() {
        true => {
            cell.is_word()
                && other.iter().any(|name| name.text == cell.text)
                && other.iter().any(|name| name.is_word() && !name.is_placeholder())
        }
        false => cell.is_word() && !(corner.is_number() && cell.is_value()),
    };
    2 * side.iter().filter(is_label).count() > side.iter().filter(|cell| !cell.is_empty()).count()
}

/// Whether the corner is a value like those beside it, as in `O,4,1` or `0 crates,4 crates`.
fn is_value_among(corner: Cell, others: &[Cell]) -> bool {
    let unit = |cell: &Cell| split_unit(cell.text).map(|quantity| quantity.unit.to_owned());
    (corner.is_value() || ["O", "o"].contains(&corner.text)) && !others.iter().any(Cell::is_word)
        || unit(&corner).is_some() && others.iter().all(|cell| cell.is_blank() || unit(cell) == unit(&corner))
}

/// Whether the rows under a header start with a zero diagonal, and are square but for a line of totals.
fn lacks_row_names(rows: &[Row], columns: &[usize], subject: Subject) -> bool {
    let firsts = || rows[1..].iter().map(|row| row.cell(columns[0]));
    subject.sides.is_none()
        && columns.len().abs_diff(rows.len() - 1) == 1
        && firsts().next().is_some_and(|first| first.is_nothing())
        && !firsts().any(|cell| cell.is_word())
        && !count_up(firsts())
}

/// Whether both sides are numbered alike, and then have a line without a number.
fn has_unlabelled_totals([across, down]: [&[Cell]; 2]) -> bool {
    let ([numbers @ .., last_across], [.., last_down]) = (across, down) else { return false };
    numbers.len() > 2
        && count_up(numbers.iter().copied())
        && across.iter().map(|cell| cell.text).eq(down.iter().map(|cell| cell.text))
        && last_down.row.end() > last_across.column
}

/// A data frame numbers its rows and columns from 0. That shows where it leaves a square over.
fn numbering(rows: &[Row], columns: &[usize], subject: Subject) -> Result<Labels, ReadError> {
    let (firsts, body) = (|skip: usize| rows[skip..].iter().map(|row| row.cell(columns[0])), &rows[1..]);
    let [height, width] = subject.size().unwrap_or([columns.len(), rows.len()]);
    let lacks_corner = body.len() > 1 && body.iter().all(|row| row.length() == rows[0].length() + 1);
    if lacks_corner && rows[0].cells().map(|cell| cell.text).eq(firsts(1).map(|cell| cell.text)) {
        return Ok(Labels::Both);
    }
    if body.len() == height && rows[0].filled() == columns.len() && count_up(rows[0].cells()) {
        let has_zero_diagonal = body.iter().zip(columns).all(|(row, &column)| row.cell(column).is_nothing());
        if columns.len() == 3 && subject.sides.is_none() && !has_zero_diagonal {
            let cause = "this could be a matrix under numbered columns, or a list; add the header from,to,amount \
                         to a list, or give a range and --shape";
            return Err(rows[0].first().error(cause));
        }
        return Ok(Labels::Columns);
    }
    let has_zero_diagonal =
        rows.iter().zip(&columns[1..]).all(|(row, &column)| row.cell(column).is_nothing());
    let is_numbered =
        columns.len() == width + 1 && count_up(firsts(0)) && (has_zero_diagonal || subject.sides.is_some());
    Ok(if is_numbered { Labels::Rows } else { Labels::Neither })
}

/// An empty corner is either the corner between numbers that serve as names, or the start of an
/// empty diagonal.
fn numbers_are_names(
    rows: &[Row],
    columns: &[usize],
    sides: [&[Cell]; 2],
    subject: Subject,
) -> Result<bool, ReadError> {
    if sides.iter().any(|side| side.iter().any(Cell::is_blank)) && !has_unlabelled_totals(sides) {
        return Ok(false);
    }
    if let Some([_, width]) = subject.size() {
        return Ok(columns.len() > width);
    }
    let counts_from_zero =
        |side: &[Cell]| side.len() > 2 && side[0].text == "0" && count_up(side.iter().copied());
    if rows.iter().zip(columns).skip(1).all(|(row, &column)| !row.cell(column).is_empty())
        || sides.into_iter().all(counts_from_zero)
    {
        return Ok(true);
    }
    let is_whole = |cell: &Cell| cell.text.parse::<u64>().is_ok();
    let [Ok(across), Ok(down)] = sides.map(|cells| Names::distinct(cells, false)) else { return Ok(false) };
    if sides[0].len() > 1
        && sides[0].iter().all(is_whole)
        && across.written().iter().all(|name| down.find(name).is_some())
    {
        let cause = "the first row and column could be names or values; in this empty corner write a word \
                     such as 'from' if they are names, or 0 if they are values, or give --shape";
        return Err(rows[0].cell(columns[0]).error(cause));
    }
    Ok(false)
}
