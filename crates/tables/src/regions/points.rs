//! Tables of locations: a name, x, y and perhaps z, a floor and a capacity on each row.

use std::collections::HashSet;

use geoqap_model::text::ReadError;

use super::list_columns::is_numbering;
use super::margins::{self, MAX_MARGIN_ROWS};
use super::stated::{self, Columns};
use crate::account::Account;
use crate::cells::{Cell, Row, filled_columns};
use crate::options::Shape;

const AXES: [&[&str]; 3] =
    [&["x", "east", "easting", "column", "col"], &["y", "north", "northing", "row"], &["z"]];
/// In order of preference.
const NAME: [&[&str]; 3] = [&["name"], &["location", "place", "room", "bay", "site", "label"], &["id"]];
const FLOOR: &[&str] = &["floor", "level", "storey", "story", "elevation"];
const CAPACITY: &[&str] = &["capacity", "seats"];

const UNCLEAR: &str = "it is unclear which column holds what; start the table with the header name,x,y or give --columns locations=NAME,X,Y";

/// One location on each row.
pub(crate) struct Points<'a> {
    pub(crate) rows: Vec<Row<'a>>,
    /// The column of the names.
    pub(crate) names: Option<usize>,
    /// The column of each coordinate.
    pub(crate) axes: Vec<usize>,
    /// The columns of the capacities, and of the floors' names.
    pub(crate) capacities: Option<usize>,
    pub(crate) floors: Option<usize>,
    /// Where the coordinates come from, in words.
    pub(crate) origin: String,
}

/// What is asked of a table of locations.
#[derive(Clone, Copy)]
pub(crate) struct Purpose {
    /// If not, they only say where to draw, and floors need no heights.
    pub(crate) gives_distances: bool,
    pub(crate) gives_capacities: bool,
}

pub(crate) fn find_points<'a>(account: &mut Account<'a>, purpose: Purpose) -> Result<Points<'a>, ReadError> {
    let rows = margins::without_footer(account, None);
    let is_header =
        |row: &Row| row.filled() > 1 && row.is_all_words() && row.cells().any(|cell| cell.mentions(AXES[0]));
    let (stated, shape) = (stated::columns(&rows, 2..=4)?, account.table.options.shape);
    let header = match (&stated, shape) {
        (Some(Columns { start, has_header, indices }), _) => {
            let is_heading =
                |axis: &Option<usize>| axis.is_some_and(|axis| !rows[*start].cell(axis).is_value());
            has_header.unwrap_or_else(|| indices[1..].iter().all(is_heading)).then_some(*start)
        }
        (None, Some(shape)) => (shape == Shape::List).then_some(0),
        (None, None) => rows[..rows.len().min(MAX_MARGIN_ROWS)].iter().rposition(is_header),
    };
    let rows =
        margins::without_title(account, &rows, header.unwrap_or_else(|| margins::first_below_title(&rows)));
    let (names, axes) = match stated {
        Some(Columns { indices, .. }) => (indices[0], indices[1..].iter().copied().flatten().collect()),
        None if header.is_some() => by_header(account, rows, purpose)?,
        None => by_position(account, rows)?,
    };
    if axes.is_empty() {
        return Err(rows[0].first().error(UNCLEAR));
    }

    let (first, mut body) = (rows[0], &rows[usize::from(header.is_some())..]);
    let is_units = |row: &&Row| {
        let is_unit = |cell: Cell| cell.is_word() && !cell.is_value();
        header.is_some()
            && axes.iter().all(|&axis| is_unit(row.cell(axis)) || row.cell(axis).is_blank())
            && names.is_none_or(|names| !row.cell(names).text.starts_with(char::is_alphanumeric))
    };
    if let Some(units) = body.first().filter(is_units) {
        account.leave_out_rows("units", [*units]);
        body = &body[1..];
    }
    let needed = axes.iter().fold(0, |needed, column| needed.max(column + 1));
    body.iter().try_for_each(|row| row.require_length(needed, first.end()))?;

    let head = |column: usize| first.cell(if header.is_some() { column } else { first.length() });
    let others = || {
        first
            .cells()
            .filter(|cell| header.is_some() && names != Some(cell.column) && !axes.contains(&cell.column))
    };
    let capacities =
        match Vec::from_iter(others().filter(|head| purpose.gives_capacities && head.says(CAPACITY)))[..] {
            [_, second, ..] => return Err(second.error("two columns give capacities; delete or rename one")),
            ref found => found.first().map(|head| head.column),
        };
    let names_floors = |head: &Cell| {
        let text = |row: &Row<'a>, column: usize| row.cell(column).text;
        let count = |[a, b]: [usize; 2]| {
            HashSet::<_>::from_iter(body.iter().map(|row| (text(row, a), text(row, b)))).len()
        };
        let fits = |&z: &usize| [[z, z], [head.column; 2]].map(count) == [count([z, head.column]); 2];
        is_floor(head) && axes.get(2).map_or(!purpose.gives_distances, fits)
    };
    let floors = others().find(names_floors).map(|head| head.column);
    for column in filled_columns(&[&[first], body].concat()) {
        if [names, capacities, floors].contains(&Some(column)) || axes.contains(&column) {
            account.use_cell(head(column));
        } else {
            account.leave_out_column(column, head(column), body.iter().map(|row| row.cell(column)));
        }
    }
    let title = |&axis: &usize| if header.is_some() { head(axis).quoted() } else { (axis + 1).to_string() };
    let origin = format!(
        "column{} {}",
        if axes.len() > 1 { "s" } else { "" },
        axes.iter().map(title).collect::<Vec<_>>().join(", ")
    );
    Ok(Points { rows: body.to_vec(), names, axes, capacities, floors, origin })
}

fn is_floor(head: &Cell) -> bool {
    head.mentions(FLOOR) && !head.mentions(&["area", "space"])
}

/// The columns of the names and of the axes, by the header, which is the first of `rows`.
fn by_header(
    account: &mut Account,
    rows: &[Row],
    purpose: Purpose,
) -> Result<(Option<usize>, Vec<usize>), ReadError> {
    let header = rows[0];
    let mut axes = Vec::new();
    for keywords in AXES {
        // A column that says "x" outranks one that says "column".
        let named = |keywords| header.cells().filter(|cell| cell.mentions(keywords)).collect::<Vec<Cell>>();
        match Some(named(&keywords[..1])).filter(|found| !found.is_empty()).unwrap_or_else(|| named(keywords))
            [..]
        {
            [] => {}
            [only] if !axes.contains(&only.column) => axes.push(only.column),
            [.., last] => {
                return Err(last.error(format!(
                    "it is unclear which column holds {}; give --columns locations=NAME,X,Y",
                    keywords[0]
                )));
            }
        }
    }
    let mut others: Vec<Cell> = header.cells().filter(|cell| !axes.contains(&cell.column)).collect();
    if let Some(floor) =
        others.iter().find(|head| is_floor(head) && axes.len() < 3 && purpose.gives_distances)
    {
        let cause = "to count travel between floors, give their heights in a column named z; otherwise give --columns locations=NAME,X,Y";
        return Err(floor.error(cause));
    }
    let has_other_role = |head: &Cell| head.says(CAPACITY) || head.says(FLOOR);
    others.retain(|head| !has_other_role(head));
    let first = Some(header.cell(filled_columns(rows)[0]))
        .filter(|first| !axes.contains(&first.column) && !has_other_role(first));
    let down = |column: usize| rows[1..].iter().map(move |row| row.cell(column));
    let of_words = others.iter().find(|head| down(head.column).all(|cell| cell.is_word()));
    let named = NAME.iter().find_map(|keywords| others.iter().find(|cell| cell.mentions(keywords)));
    let mut name = named.or(first.as_ref()).or(of_words).map(|head| head.column);
    // Row numbers name nothing, if the names stand beside them.
    let is_index = |&column: &usize| {
        is_numbering(&rows[1..], column)
            || header.cell(column).is_empty() && down(column).all(|cell| cell.whole_number().is_some())
    };
    let is_distinct =
        |column: usize| down(column).map(|cell| cell.text).collect::<HashSet<_>>().len() == rows.len() - 1;
    let beside = name
        .filter(is_index)
        .filter(|_| named.is_none_or(|head| head.mentions(NAME[2])))
        .map(|index| index + 1);
    if let Some(next) =
        beside.filter(|&next| next < axes.iter().copied().min().unwrap_or(0) && is_distinct(next))
    {
        if down(next).all(|cell| cell.is_word()) {
            name = Some(next);
        } else {
            let reading = format!(
                "the names are taken from column {next}, and not from {}",
                header.cell(next).quoted()
            );
            account.assume(None, reading, "say which with --columns locations=NAME,X,Y");
        }
    }
    if let (1, Some(other)) = (axes.len(), others.iter().find(|other| name != Some(other.column))) {
        return Err(other.error(format!(
            "there is no column y; if {} is it, name it y or give --columns locations=NAME,X,Y",
            other.quoted()
        )));
    }
    Ok((name, axes))
}

/// Without a header: x and y, or a name and then the coordinates.
fn by_position(account: &mut Account, rows: &[Row]) -> Result<(Option<usize>, Vec<usize>), ReadError> {
    let columns = filled_columns(&rows[..1]);
    let firsts = || rows.iter().map(|row| row.cell(columns[0]));
    let counts_up = firsts().zip(1..).all(|(cell, number): (Cell, usize)| cell.text.parse() == Ok(number));
    // One word among numbers, beside one more column, is a bad coordinate.
    let words = firsts().filter(Cell::is_word).count();
    let has_words = words > 0 && (columns.len() > 2 || 2 * words > rows.len());
    let has_names = has_words || columns.len() == 4 || columns.len() == 3 && counts_up;
    let axes = columns[usize::from(has_names)..].to_vec();
    let is_clear = (1..=if has_names { 3 } else { 2 }).contains(&axes.len());
    if !is_clear
        || axes.iter().all(|&column| rows[0].cell(column).is_word() && !rows[0].cell(column).is_value())
    {
        return Err(rows[0].first().error(UNCLEAR));
    }
    let reading = match axes[..] {
        [first, _]
            if !has_names && rows.len() > 2 && is_numbering(rows, first) && !account.table.is_stated() =>
        {
            Some(format!("column {} is taken as a coordinate, although it counts the rows", first + 1))
        }
        [_, _, last] => Some(format!("column {} is taken as z", last + 1)),
        _ if has_names && !has_words => Some(format!("column {} is taken as the names", columns[0] + 1)),
        _ => None,
    };
    if let Some(reading) = reading {
        account.assume(
            None,
            reading,
            "a header name,x,y settles it, and so does --columns locations=NAME,X,Y",
        );
    }
    Ok((has_names.then_some(columns[0]), axes))
}
