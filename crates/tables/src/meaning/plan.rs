//! A floor plan: each cell is one step from its neighbours, and y grows downward.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, Matrix};

use super::locations::Locations;
use super::pairs::Pairs;
use super::walks;
use crate::account::{Account, Report, counted};
use crate::cells::{Cell, Row, Table};
use crate::names::{self, Names};
use crate::regions::{Plan, find_plan};

/// Names that may say what a cell is not.
const NO_PLACES: &[&str] = &["x", "na", "nan"];

/// The locations and, if it `has_walls`, the distances round them.
pub(super) fn read<'a>(
    table: &'a Table,
    has_walls: bool,
    report: &mut Report,
) -> Result<(Locations<'a>, Option<Matrix<Decimal>>), ReadError> {
    let mut account = Account::new(table);
    let Plan { rows, places, blocked } = find_plan(&mut account)?;
    if places.is_empty() {
        return Err(table.error("the plan has no location; write a name in each usable cell"));
    }
    account.use_cells(places.iter().chain(&blocked).copied());
    let names = distinct_names(&mut account, &places)?;

    // The line under a Markdown table's first row takes no room.
    let is_rule = |row: &&Row| row.cells().all(|cell| cell.is_blank() && cell.text.len() >= 3);
    let rules: Vec<usize> = rows.iter().filter(is_rule).map(|row| row.index()).collect();
    let extent = |cell: &Cell| {
        let [down, across] = cell.extent();
        let y = |row: usize| row - rules.partition_point(|&rule| rule < row);
        [[*across.start(), *across.end()], [y(*down.start()), y(*down.end())]]
    };
    let extents: Vec<[[usize; 2]; 2]> = places.iter().map(extent).collect();
    let start = [0, 1].map(|axis| extents.iter().map(|ends| ends[axis][0]).min().unwrap_or(0));
    let end = [0, 1].map(|axis| extents.iter().map(|ends| ends[axis][1] + 1).max().unwrap_or(0));
    let centres = Matrix::from_fn(places.len(), 2, |place, axis| {
        let [first, last] = extents[place][axis].map(|line| (line - start[axis]) as i64);
        Some(Decimal::new(5 * (first + last), 1).normalize())
    });

    if let Some(merged) = extents.iter().position(|ends| ends.iter().any(|[first, last]| first != last)) {
        account.note_at(places[merged], "merged cells, such as these, are one location at their centre");
    }
    let is_covered = |row: usize| places.iter().any(|place| place.extent()[0].contains(&row));
    let mut gaps = rows.windows(2).map(|two| two[0].index() + 1..two[1].index());
    if let Some(row) = gaps.find_map(|mut gap| gap.next_back().filter(|&row| !is_covered(row))) {
        let reading =
            format!("empty rows, such as row {}, are part of the plan and take a step to cross", row + 1);
        if table.is_stated() {
            account.note(reading);
        } else {
            account.assume(None, reading, "write # in such a row to confirm that, or else delete it");
        }
    }
    let walks = has_walls.then(|| walks::distances(&mut account, &places, &blocked, &extent)).transpose()?;
    let read = format!(
        "{} in a plan of {} and {}, with {}",
        counted(places.len(), "location", "locations"),
        counted(end[0] - start[0], "column", "columns"),
        counted(end[1] - start[1], "row", "rows"),
        counted(
            blocked.iter().filter(|cell| !rules.contains(&cell.row.index())).count(),
            "blocked cell",
            "blocked cells"
        )
    );
    account.close(read, report)?;
    let cells = Matrix::from_fn(places.len(), 2, |place, _| Some(places[place].address()));
    let (names, points) = (Some(names.written().to_vec()), Pairs::new(table, centres, cells));
    Ok((Locations { names, points, capacities: None, floors: None }, walks))
}

fn distinct_names(account: &mut Account, places: &[Cell]) -> Result<Names, ReadError> {
    let mut names = Names::empty(account.table.options.exact_names);
    for (index, &place) in places.iter().enumerate() {
        let first = names.add_cell(place)?;
        if first != index {
            return Err(place.error(format!(
                "repeated name {}: it is also in {}; give each usable cell a name of its own, and write # or \
                 nothing in the others",
                place.quoted(),
                places[first].place()
            )));
        }
    }
    names::note_doubtful(account, &names, false);
    let is_open = !account.table.is_stated() && !account.table.are_names_literal;
    if let Some(&place) = places.iter().find(|place| is_open && place.says(NO_PLACES)) {
        let reading = format!("{} is taken as a location", place.quoted());
        account.assume(Some(place), reading, "if it is none, write # there; --exact-names confirms it");
    }
    Ok(names)
}
