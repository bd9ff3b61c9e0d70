//! The table of locations: a name, x, y and perhaps z on each row.

use geoqap_model::text::ReadError;
use geoqap_model::{MAX_LOCATIONS, Matrix};

use crate::names::Names;
use crate::pairs::Pairs;
use crate::table::{Cell, MAX_TITLE_ROWS, Row, Table, filled_columns};

const AXES: [&[&str]; 3] =
    [&["x", "east", "easting", "column", "col"], &["y", "north", "northing", "row"], &["z"]];
/// In order of preference.
const NAME: [&[&str]; 3] = [&["name"], &["location", "place", "room", "bay", "site", "label"], &["id"]];
const FLOOR: &[&str] = &["floor", "level", "storey", "story", "elevation"];

pub(crate) struct Locations<'a> {
    pub(crate) names: Option<Vec<String>>,
    /// A row of coordinates for each location.
    pub(crate) points: Pairs<'a>,
}

/// Which column holds what.
struct Columns {
    name: Option<usize>,
    axes: Vec<usize>,
    width: usize,
}

pub(crate) fn read<'a>(table: &'a Table, notes: &mut Vec<String>) -> Result<Locations<'a>, ReadError> {
    let rows = table.rows();
    let is_header = |row: &&Row| {
        row.filled() > 1
            && row.cells().all(|cell| cell.is_word())
            && row.cells().any(|cell| cell.mentions(AXES[0]))
    };
    let (columns, rows) = match rows[..rows.len().min(MAX_TITLE_ROWS)].iter().rposition(is_header) {
        Some(header) => (by_header(table, &rows[header..], notes)?, rows[header + 1..].to_vec()),
        None => {
            let rows = table.rows_below_title();
            (by_position(table, &rows)?, rows)
        }
    };
    if let Some(surplus) = rows.get(MAX_LOCATIONS) {
        return Err(table.error_at(
            surplus.cell(0),
            format!("there are more locations than the limit of {MAX_LOCATIONS}"),
        ));
    }
    let needed = columns.axes.iter().fold(0, |needed, column| needed.max(column + 1));
    rows.iter().try_for_each(|row| table.require_length(row, needed, columns.width))?;

    let cells =
        Matrix::from_fn(rows.len(), columns.axes.len(), |row, axis| rows[row].cell(columns.axes[axis]));
    if let Some(&blank) = cells.entries().iter().find(|cell| cell.is_blank()) {
        return Err(table.error_at(blank, "a coordinate is missing"));
    }
    let points = Pairs::from_cells(table, &cells)?;
    let is_repeat =
        |&row: &usize| (0..row).any(|earlier| points.values.row(earlier) == points.values.row(row));
    if let Some(row) = (0..rows.len()).find(is_repeat) {
        notes.push(
            table.error_at(cells[(row, 0)], "an earlier location has the same coordinates").to_string(),
        );
    }
    let labels = columns.name.map(|column| rows.iter().map(|row| row.cell(column)).collect::<Vec<_>>());
    let names = labels.map(|labels| Names::distinct(table, &labels)).transpose()?;
    Ok(Locations { names: names.map(|names| names.written().to_vec()), points })
}

/// Reads the header, which is the first of `rows`.
fn by_header(table: &Table, rows: &[&Row], notes: &mut Vec<String>) -> Result<Columns, ReadError> {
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
                return Err(table.error_at(last, format!("it is unclear which column holds {}", keywords[0])));
            }
        }
    }
    let mut others: Vec<Cell> = header.cells().filter(|cell| !axes.contains(&cell.column)).collect();
    if let Some(&floor) = others
        .iter()
        .find(|cell| cell.mentions(FLOOR) && !cell.mentions(&["area", "space"]) && axes.len() < 3)
    {
        let cause = "to count travel between floors, give their heights in a column named z; otherwise delete this column";
        return Err(table.error_at(floor, cause));
    }
    let first = header.cell(filled_columns(rows)[0]);
    let name = NAME.iter().find_map(|keywords| others.iter().copied().find(|cell| cell.mentions(keywords)));
    let name = name.or(Some(first).filter(|first| !axes.contains(&first.column)));
    let name = name
        .or(others.iter().copied().find(|cell| rows[1..].iter().all(|row| row.cell(cell.column).is_word())));
    others.retain(|cell| name.is_none_or(|name| name.column != cell.column));
    if let (1, Some(&other)) = (axes.len(), others.first()) {
        return Err(
            table.error_at(other, format!("there is no column y; if {} is it, name it y", other.quoted()))
        );
    }
    if !others.is_empty() {
        let ignored: Vec<String> = others.iter().map(Cell::quoted).collect();
        notes.push(table.error(format!("columns that are not used: {}", ignored.join(", "))).to_string());
    }
    let width = header.cells().next_back().map_or(0, |last| last.column + 1);
    Ok(Columns { name: name.map(|cell| cell.column), axes, width })
}

/// Without a header: x and y, or a name and then the coordinates.
fn by_position(table: &Table, rows: &[&Row]) -> Result<Columns, ReadError> {
    let columns = filled_columns(&rows[..1]);
    let firsts = || rows.iter().map(|row| row.cell(columns[0]));
    let counts_up = firsts().zip(1..).all(|(cell, number): (Cell, usize)| cell.text.parse() == Ok(number));
    let has_names =
        firsts().any(|cell| cell.is_word()) || columns.len() == 4 || columns.len() == 3 && counts_up;
    let axes = columns[usize::from(has_names)..].to_vec();
    let is_clear = (1..=if has_names { 3 } else { 2 }).contains(&axes.len());
    if !is_clear || axes.iter().all(|&column| rows[0].cell(column).is_word()) {
        let cause =
            "it is unclear which column holds what; start the table with the header name,x,y or name,x,y,z";
        return Err(table.error_at(rows[0].cell(columns[0]), cause));
    }
    Ok(Columns { name: has_names.then_some(columns[0]), width: columns[columns.len() - 1] + 1, axes })
}
