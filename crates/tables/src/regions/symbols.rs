//! Which letters of a table are values: the ratings of a chart, or the X of a forbidden place.
//!
//! They are marked before the table's shape is looked for, which then takes them for numbers.

use std::borrow::Cow;

use super::chart_letters::Letters;
use super::list_columns::sample;
use super::margins::first_below_title;
use super::shapes::Subject;
use super::vocabulary::FLOWS;
use super::{list_header, stated};
use crate::cells::{Cell, Row, Table, filled_columns};
use crate::names::Roster;
use crate::options::Shape;

/// A table of costs with its crosses marked, unless a facility or a location is called X.
pub(crate) fn mark_crosses<'a>(table: &'a Table, sides: &[Roster; 2]) -> Cow<'a, Table> {
    let is_name = |cell: &Cell| sides.iter().any(|side| side.get(cell.text).is_some());
    let cells = table.all_rows().flat_map(Row::cells);
    let crosses: Vec<Cell> =
        cells.filter(|cell| cell.is_word() && cell.forbids() && !is_name(cell)).collect();
    if crosses.is_empty() { Cow::Borrowed(table) } else { Cow::Owned(table.with_symbols(crosses)) }
}

/// A table of flows with its ratings marked and its legend left out, if it is a relationship chart; and any
/// weights of that legend which are not the ones in use.
pub(crate) fn mark_ratings(table: &Table) -> (Cow<'_, Table>, Option<String>) {
    marked(table).map_or((Cow::Borrowed(table), None), |(chart, weights)| (Cow::Owned(chart), weights))
}

fn marked(table: &Table) -> Option<(Table, Option<String>)> {
    let (rows, ratings) = (table.filled_rows(), table.options.ratings.clone().unwrap_or_default());
    let columns = filled_columns(sample(&rows));
    let letters =
        Letters { ratings, third: columns.get(2).copied().or(table.is_stated().then_some(usize::MAX))? };
    letters.among(sample(&rows)).next()?;
    let (rows, legend) =
        rows.split_at(if table.is_stated() { rows.len() } else { letters.start_of_legend(&rows) });
    let trial = table.with_symbols(letters.among(rows));
    let (trial_rows, subject) = (&trial.filled_rows()[..rows.len()], Subject { words: &FLOWS, sides: None });
    let has_numbers = sample(rows).iter().flat_map(|row| row.cells()).any(|cell| cell.is_number());
    // A short one may be rows of a list whose names are letters.
    let has_legend = legend.len() > 4;
    let outline = match table.options.shape {
        Some(Shape::Matrix | Shape::BareMatrix) => None,
        shape if shape.is_some() || !table.options.columns.is_empty() => {
            stated::outline(trial_rows, shape, subject).ok()
        }
        _ => list_header::find(trial_rows, subject).ok().flatten(),
    };
    let values = match (outline, table.options.shape) {
        (Some(outline), _) => letters.in_list(rows, &outline),
        (_, Some(Shape::Matrix)) => {
            letters.among(&rows[1..]).filter(|cell| cell.column > columns[0]).collect()
        }
        (_, Some(_)) => letters.among(rows).collect(),
        _ if !has_legend
            && has_numbers
            && letters.among(sample(rows)).all(|cell| cell.column < letters.third) =>
        {
            return None;
        }
        _ => letters.in_chart(&rows[first_below_title(trial_rows)..]),
    };
    // Crosses alone more likely tick pairs off, or strike a diagonal out.
    if !has_legend
        && (values.is_empty() || table.options.ratings.is_none() && values.iter().all(Cell::is_placeholder))
    {
        return None;
    }
    let mut chart = table.with_symbols(values);
    if let Some(first) = legend.first() {
        chart.cut_off(rows[rows.len() - 1].index() + 1);
        chart.left_out.push(format!("a legend (from row {} on)", first.index() + 1));
    }
    Some((chart, letters.other_weights(legend).filter(|_| table.options.ratings.is_none())))
}
