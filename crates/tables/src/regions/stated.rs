//! Tables whose shape or columns were stated: by their user, their format, or the program that made them.

use geoqap_model::text::{ReadError, excerpt};
use geoqap_model::{MAX_LOCATIONS, Matrix};

use super::list_columns::{has_zero_diagonal, is_numbering};
use super::list_header::Outline;
use super::margins::{self, MAX_MARGIN_ROWS};
use super::shapes::{Block, Subject};
use super::vocabulary::Topic;
use super::{list, list_layout, pairing, triangle};
use crate::account::{Account, BY_RANGE};
use crate::cells::{Cell, Row, Table, filled_columns};
use crate::names::key;
use crate::options::Shape;

/// The stated shape. A program's array of numbers is a matrix if it has that size, and otherwise a list.
pub(super) fn shape(table: &Table, subject: Subject) -> Option<Shape> {
    let is_array = || table.all_rows().flat_map(Row::cells).all(|cell| cell.is_number());
    table.options.shape.or_else(|| {
        let rows = (table.options.is_declared && table.options.columns.is_empty() && is_array())
            .then(|| table.filled_rows())?;
        let (size, columns) = ([table.all_rows().count(), rows[0].length()], filled_columns(&rows));
        let fits = subject.size().map_or(size[0] == size[1], |wanted| wanted == size);
        let is_lopsided = size == [2, 2] && rows[0].cell(1).text != rows[rows.len() - 1].cell(0).text;
        let are_pairs = rows.iter().all(|row| row.cell(0).text != row.cell(1).text);
        let are_links = subject.words.topic == Topic::Links
            && are_pairs
            && (is_lopsided || !has_zero_diagonal(&rows, &columns));
        let is_list = (2..=3).contains(&size[1])
            && (!fits || are_links)
            && rows.iter().all(|row| row.length() == size[1]);
        Some(if is_list { Shape::BareList } else { Shape::BareMatrix })
    })
}

pub(super) fn matrix<'a>(
    account: &mut Account<'a>,
    shape: Shape,
    subject: Subject,
) -> Result<Block<'a>, ReadError> {
    let (table, filled) = (account.table, account.table.filled_rows());
    let columns = filled_columns(&filled);
    if filled.len().max(columns.len()) > MAX_LOCATIONS + 2 {
        return Err(table.error(format!("the matrix is over the limit of {MAX_LOCATIONS} each way")));
    }
    let is_triangle = shape == Shape::BareMatrix && subject.sides.is_none();
    if let Some(cells) = is_triangle.then(|| triangle::read(account, &filled, columns[0], None)).flatten() {
        return Ok(Block::in_order([None, None], cells));
    }
    let end = columns[columns.len() - 1] + 1;
    filled.iter().try_for_each(|row| row.require_length(end, filled[0].length()))?;
    if shape == Shape::Matrix {
        let (header, body, names, values) = (filled[0], &filled[1..], columns[0], &columns[1..]);
        if body.is_empty() || values.is_empty() {
            return Err(table.error(format!(
                "the matrix has labels and no values; if it has no labels, give {}",
                subject.stating("bare-matrix")
            )));
        }
        account.use_cell(header.cell(names));
        let down: Vec<Cell> = body.iter().map(|row| row.cell(names)).collect();
        let across: Vec<Cell> = values.iter().map(|&column| header.cell(column)).collect();
        let partners =
            if subject.sides.is_some() { vec![None; body.len()] } else { pairing::by_name(&down, &across) };
        let cells =
            Matrix::from_fn(body.len(), values.len(), |row, column| Some(body[row].address(values[column])));
        return Ok(Block { labels: [Some(down), Some(across)], partners, cells });
    }
    // Without labels an empty line may be a facility, so the whole of the range or of the file counts.
    let all: Vec<Row> = table.all_rows().collect();
    let [down, across] = match &table.range {
        Some(range) => range.clone().map(|lines| Vec::from_iter(lines.take(MAX_LOCATIONS + 1))),
        None => [all.iter().map(|row| row.index()).collect(), Vec::from_iter(0..filled[0].length())],
    };
    let size = [down.len(), across.len()];
    if size[0].max(size[1]) > MAX_LOCATIONS || subject.sides.is_none() && size[0] != size[1] {
        return Err(table.error(format!(
            "the matrix has {} rows and {} columns, and must be square; {BY_RANGE}",
            size[0], size[1]
        )));
    }
    let row_at = |index: usize| all.binary_search_by_key(&index, |row| row.index()).ok().map(|at| all[at]);
    let cells =
        Matrix::from_fn(size[0], size[1], |row, column| Some(row_at(down[row])?.address(across[column])));
    Ok(Block::in_order([None, None], cells))
}

/// A list whose shape or columns are stated. What is not is found as in any list.
pub(super) fn outline(rows: &[Row], shape: Option<Shape>, subject: Subject) -> Result<Outline, ReadError> {
    let has_header = shape.map(|shape| shape == Shape::List);
    if let Some(Columns { start, has_header: is_headed, indices }) = columns(rows, 2..=3)? {
        let [Some(first), Some(second), ..] = indices[..] else {
            return Err(rows[start]
                .first()
                .table()
                .error("--columns: a list needs the two columns of its pairs"));
        };
        let has_header =
            is_headed.unwrap_or_else(|| list_layout::is_header(&rows[start..], [first, second], subject));
        return Ok(Outline { start, has_header, pair: [first, second], shift: 0, is_plain: true });
    }
    let (has_header, filled) = (has_header == Some(true), filled_columns(rows));
    let guessed = list::guess_outline(rows, subject)
        .ok()
        .flatten()
        .filter(|outline| outline.start == 0 && outline.has_header == has_header);
    let is_numbered = filled.len() > 3 && is_numbering(&rows[usize::from(has_header)..], filled[0]);
    match (guessed, &filled[usize::from(is_numbered)..]) {
        (Some(outline), _) => Ok(outline),
        (None, &[first, second, ref others @ ..]) => Ok(Outline {
            start: 0,
            has_header,
            pair: [first, second],
            shift: 0,
            is_plain: others.len() < 2 && rows[0].first().table().options.shape.is_some(),
        }),
        _ => Err(rows[0].first().error("a list needs two columns for its pairs")),
    }
}

/// The columns that were asked for.
pub(super) struct Columns {
    /// The first row of the list, among those that hold anything.
    pub(super) start: usize,
    /// `None` if neither the shape nor a heading tells.
    pub(super) has_header: Option<bool>,
    /// `None` for one that was left empty.
    pub(super) indices: Vec<Option<usize>>,
}

/// `None` unless columns were asked for. There must be so many of them.
pub(super) fn columns(
    rows: &[Row],
    counts: std::ops::RangeInclusive<usize>,
) -> Result<Option<Columns>, ReadError> {
    let table = rows[0].first().table();
    let asked = &table.options.columns;
    if asked.is_empty() {
        return Ok(None);
    }
    if !counts.contains(&asked.len()) {
        let (least, most) = counts.into_inner();
        let count = if least == most { least.to_string() } else { format!("{least} to {most}") };
        return Err(
            table.error(format!("--columns: this table takes {count} columns, and not {}", asked.len()))
        );
    }
    let headings: Vec<&String> =
        asked.iter().filter(|name| !name.is_empty() && name.parse::<usize>().is_err()).collect();
    let heads = |row: &Row| {
        headings.iter().all(|name| row.cells().any(|head| key(head.text, false) == key(name, false)))
    };
    let header = rows.iter().take(MAX_MARGIN_ROWS).position(heads).filter(|_| !headings.is_empty());
    let start = header.unwrap_or_else(|| margins::first_below_title(rows));
    let has_header =
        table.options.shape.map(|shape| shape == Shape::List).or((!headings.is_empty()).then_some(true));
    let heads: Vec<(usize, Cell)> = filled_columns(&rows[start..])
        .into_iter()
        .map(|index| {
            (index, rows[start].cell(if has_header == Some(true) { index } else { rows[start].length() }))
        })
        .collect();
    let find = |name: &String| {
        (!name.is_empty()).then(|| column_named(table, "--columns", &heads, name)).transpose()
    };
    let indices: Vec<_> = asked.iter().map(find).collect::<Result<_, _>>()?;
    if (1..indices.len()).any(|at| indices[..at].contains(&indices[at])) {
        return Err(table.error("--columns: a column is given twice"));
    }
    Ok(Some(Columns { start, has_header, indices }))
}

/// Which of some columns, each with its heading, has this heading or this number.
pub(super) fn column_named(
    table: &Table,
    flag: &str,
    columns: &[(usize, Cell)],
    name: &str,
) -> Result<usize, ReadError> {
    type Test<'a> = &'a dyn Fn(usize, Cell) -> bool;
    let tests: [Test; 3] = [
        &|_, head| !head.is_empty() && head.text == name,
        &|_, head| !head.is_empty() && key(head.text, false) == key(name, false),
        &|index, _| name.parse() == Ok(index + 1),
    ];
    let passing = |test: &Test| {
        columns.iter().filter(|&&(index, head)| test(index, head)).map(|column| column.0).collect::<Vec<_>>()
    };
    let cause = match tests.iter().map(passing).find(|found| !found.is_empty()).unwrap_or_default()[..] {
        [only] => return Ok(only),
        [one, other, ..] => {
            format!("columns {} and {} both have that heading; give its number", one + 1, other + 1)
        }
        [] if columns.is_empty() => "the list has no column besides its pairs".into(),
        [] => {
            let titles: Vec<String> = columns.iter().map(|&(index, head)| title(index, head)).collect();
            format!("the columns to choose from are {}", titles.join(", "))
        }
    };
    Err(table.error(format!("{flag} {}: {cause}", excerpt(name))))
}

/// A column's heading in quotes, or else its number.
pub(super) fn title(index: usize, head: Cell) -> String {
    if head.is_empty() { (index + 1).to_string() } else { head.quoted() }
}
