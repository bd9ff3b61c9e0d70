//! The table of locations: their names, their coordinates and their capacities.

use geoqap_model::text::ReadError;
use geoqap_model::{MAX_LOCATIONS, Matrix};

use super::numbers::Numbers;
use super::pairs::Pairs;
use super::totals::{Precision, assume_total, is_total_label, to_float};
use crate::account::{Account, Report, counted};
use crate::cells::{Cell, Table};
use crate::names::{self, Names};
use crate::regions::{Points, Purpose, find_points};

pub(super) struct Locations<'a> {
    pub(super) names: Option<Vec<String>>,
    /// A row of coordinates for each location.
    pub(super) points: Pairs<'a>,
    pub(super) capacities: Option<Vec<usize>>,
    /// The name of each location's floor.
    pub(super) floors: Option<Vec<String>>,
}

pub(super) fn read<'a>(
    table: &'a Table,
    purpose: Purpose,
    report: &mut Report,
) -> Result<Locations<'a>, ReadError> {
    let mut account = Account::new(table);
    let mut region = find_points(&mut account, purpose)?;
    if let Some(surplus) = region.rows.get(MAX_LOCATIONS) {
        return Err(surplus
            .first()
            .error(format!("there are more locations than the limit of {MAX_LOCATIONS}")));
    }
    let mut points = coordinates(&mut account, &region)?;
    if ends_with_totals(&region, &points) {
        let last = region.rows.pop().expect("a row of totals");
        account.leave_out_rows("totals", [last]);
        if !region.names.is_some_and(|names| is_total_label(last.cell(names))) {
            assume_total(&mut account, Some(last.first()), "this row");
        }
        points = points.arranged(
            [region.rows.len(), region.axes.len()]
                .map(|count| Vec::from_iter((0..count).map(Some)))
                .each_ref()
                .map(Vec::as_slice),
        );
    }
    let column =
        |column: Option<usize>| column.map(|at| Vec::from_iter(region.rows.iter().map(|row| row.cell(at))));
    let [labels, capacities, floors] = [region.names, region.capacities, region.floors].map(column);
    account.use_cells([&labels, &capacities, &floors].into_iter().flatten().flatten().copied());
    let capacities: Option<Vec<usize>> =
        capacities.map(|cells| cells.iter().map(capacity).collect()).transpose()?;
    let floors = floors.map(|cells| Vec::from_iter(cells.iter().map(|cell| cell.name().to_owned())));
    let point = |row: usize| (points.values.row(row), floors.as_ref().map(|floors| &floors[row]));
    if let Some(row) =
        (0..region.rows.len()).find(|&row| (0..row).any(|earlier| point(earlier) == point(row)))
    {
        account
            .note_at(region.rows[row].cell(region.axes[0]), "an earlier location has the same coordinates");
    }
    let names = labels.map(|labels| Names::distinct(&labels, table.options.exact_names)).transpose()?;
    names.iter().for_each(|names| names::note_doubtful(&mut account, names, false));
    let room = capacities.as_ref().map_or_else(String::new, |capacities| {
        format!(
            " with room for {}",
            capacities.iter().fold(0, |room: usize, &more| room.saturating_add(more))
        )
    });
    let locations = counted(region.rows.len(), "location", "locations");
    account.close(format!("{locations}{room}, from {}", region.origin), report)?;
    Ok(Locations { names: names.map(|names| names.written().to_vec()), points, capacities, floors })
}

fn capacity(cell: &Cell) -> Result<usize, ReadError> {
    cell.whole_number().ok_or_else(|| {
        let fault = if cell.is_empty() { "a capacity is missing".into() } else { format!("{} is no capacity", cell.quoted()) };
        cell.error(format!(
            "{fault}; write how many facilities the location takes, or give --capacity 1 to leave the column out"
        ))
    })
}

fn coordinates<'a>(account: &mut Account<'a>, region: &Points<'a>) -> Result<Pairs<'a>, ReadError> {
    let (rows, axes) = (region.rows.len(), region.axes.len());
    let cells = Matrix::from_fn(rows, axes, |row, axis| region.rows[row].cell(region.axes[axis]));
    let mut numbers = Numbers::of(account.table, cells.entries().iter().copied(), false);
    let mut read =
        |cell: &Cell<'a>| numbers.read(*cell)?.ok_or_else(|| cell.error("a coordinate is missing"));
    let values = cells.entries().iter().map(&mut read).collect::<Result<Vec<_>, _>>()?;
    numbers.finish(account)?;
    account.use_cells(cells.entries().iter().copied());
    let values = Matrix::from_fn(rows, axes, |row, axis| Some(values[row * axes + axis]));
    Ok(Pairs::new(account.table, values, cells.map(|cell| Some(cell.address()))))
}

/// On a small grid one point is often the sum of the others, so that alone does not make it a total.
fn ends_with_totals(region: &Points, points: &Pairs) -> bool {
    let Some((last, others)) = region.rows.split_last().filter(|(_, others)| others.len() > 1) else {
        return false;
    };
    let is_labelled =
        region.names.is_some_and(|names| last.cell(names).is_empty() || is_total_label(last.cell(names)));
    let precision = Precision::of(points.values.entries());
    let is_sum = |axis: usize| {
        let terms: Vec<f64> = (0..others.len())
            .map(|row| to_float(points.values[(row, axis)]))
            .filter(|&term| term != 0.0)
            .collect();
        precision.agree(terms.iter().sum(), terms.len(), to_float(points.values[(others.len(), axis)]))
            && (is_labelled || terms.len() > 2)
    };
    (is_labelled
        || region.axes.len() > 1
            && region.names.is_some()
            && !points.table.options.exact_names
            && !points.table.is_stated())
        && (0..region.axes.len()).all(is_sum)
}
