//! The table of flows. Every entry counts once, from its row to its column.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, Matrix};

use super::pairs::{Pairs, Repeats};
use super::square::Square;
use crate::account::{Account, Report, counted};
use crate::cells::{Row, Table};
use crate::options::{Direction, Shape};
use crate::regions::{FLOWS, Subject, mirror_factor};

/// Reads the flows, and reports how a table that could be taken two ways was counted. `legend` has the
/// weights that a chart's legend gives, if they are not the ones in use.
pub(super) fn read<'a>(
    table: &'a Table,
    legend: Option<String>,
    report: &mut Report,
) -> Result<(Square<'a>, Matrix<Decimal>), ReadError> {
    let mut account = Account::new(table);
    let mut square = Square::read(&mut account, Subject { words: &FLOWS, sides: None }, Repeats::AddUp)?;
    if square.pairs.repeated > 0 {
        let fate =
            if square.is_rated && table.options.amount.len() < 2 { "count once" } else { "are added to it" };
        account.note(format!("rows that repeat an earlier pair ({}) {fate}", square.pairs.repeated));
    }
    if table.options.ratings.is_some() && !square.is_rated {
        account.note("--ratings changes nothing, since the flows are numbers");
    }
    if square.is_rated && square.pairs.values.entries().iter().all(Option::is_none) {
        return Err(table.error("no rating was found between the names of this chart"));
    }
    doubt_letters(&mut account, &square);
    if let Some(weights) = legend {
        account.assume(
            None,
            "the weights in the legend are passed over",
            format!("--ratings {weights} uses them"),
        );
    }
    settle_directions(&mut account, &mut square)?;
    let flows = square.pairs.or_zero();
    let size = flows.rows();
    let has_lower = (0..size).any(|row| flows.row(row)[..row].iter().any(|flow| !flow.is_zero()));
    let has_upper = (0..size).any(|row| flows.row(row)[row + 1..].iter().any(|flow| !flow.is_zero()));
    if has_lower && flows.is_symmetric() {
        account.note(
            "the flows are symmetric and both directions count, so each pair counts twice, as in QAPLIB",
        );
    } else if square.list_origin.is_none() && has_lower != has_upper {
        account.note("the flows fill one triangle, so each pair counts once");
    }
    // A program's distances may well have a diagonal.
    let mut loops = (0..size)
        .filter(|&own| !flows[(own, own)].is_zero() && table.options.shape != Some(Shape::BareMatrix));
    if let Some(cell) = loops.find_map(|own| square.pairs.cell((own, own))) {
        account.note_at(cell, "this is a flow from a facility to itself, which travels no distance");
    }

    let given = || flows.entries().iter().filter(|flow| !flow.is_zero());
    let read = format!(
        "{}, {}, total {} {}, from {}",
        counted(size, "facility", "facilities"),
        counted(given().count(), "pair", "pairs"),
        if square.is_rated { "weight" } else { "flow" },
        total(given().copied()),
        square.origin()
    );
    account.close(read, report)?;
    Ok((square, flows))
}

/// Names that are rating letters, with no other letters beside them, may be a chart or its legend misread.
fn doubt_letters(account: &mut Account, Square { names, is_rated, .. }: &Square) {
    let (table, names) = (account.table, names.as_deref().unwrap_or_default());
    let ratings = table.options.ratings.clone().unwrap_or_default();
    let letters: Vec<&String> =
        names.iter().filter(|name| name.len() == 1 && name.contains(char::is_alphabetic)).collect();
    let has_amounts = || !is_rated && table.all_rows().flat_map(Row::cells).any(|cell| cell.is_number());
    let are_many = letters.len() > 4 || !letters.is_empty() && letters.len() == names.len() && !has_amounts();
    if !table.is_stated() && are_many && letters.iter().all(|letter| ratings.position(letter).is_some()) {
        let way_out =
            "stating the table's range and --shape settles it; a chart without names is a bare-matrix";
        account.assume(None, "letters that could be ratings are taken for names", way_out);
    }
}

/// Fills in the flows that are given for the other direction, where the file or its user says so.
fn settle_directions(account: &mut Account, square: &mut Square) -> Result<(), ReadError> {
    match (mirror_factor(account.table), account.table.options.direction) {
        (Some(factor), _) if factor != Decimal::ONE => _ = square.pairs.mirror(factor),
        (_, Some(Direction::BothWays)) => {
            square.pairs.values = square.pairs.values.map(|flow| flow.filter(|flow| !flow.is_zero()));
            square.pairs.mirror(Decimal::ONE);
        }
        (Some(_), None) => account.assume(
            None,
            "the file is symmetric and stores each pair once, so each pair counts once",
            "--direction one-way confirms that, and both-ways counts it twice, as the whole matrix would",
        ),
        (None, None) if square.is_rated => without_direction(account, &mut square.pairs)?,
        _ => {}
    }
    Ok(())
}

/// A relationship has no direction. So a pair that is rated both ways counts once, unless all pairs are.
fn without_direction(account: &mut Account, chart: &mut Pairs) -> Result<(), ReadError> {
    let size = chart.values.rows();
    let pairs = || (0..size).flat_map(|row| (0..row).map(move |column| [(row, column), (column, row)]));
    let is_cross = |at| chart.cell(at).is_some_and(|cell| cell.forbids());
    if let Some(half) =
        (0..2).find(|&half| size > 2 && pairs().all(|ways| is_cross(ways[half]) && !is_cross(ways[1 - half])))
    {
        let cause =
            "one half of the chart is all X, which is a rating; leave those cells empty to strike them out";
        return Err(chart.error((1 - half, half), cause));
    }
    let (same, differing): (Vec<_>, Vec<_>) = pairs()
        .filter(|ways| ways.iter().all(|&at| chart.values[at].is_some()))
        .partition(|[there, back]| chart.values[*there] == chart.values[*back]);
    let has_single = pairs().any(|[there, back]| chart.is_zero(there) != chart.is_zero(back));
    if let Some(&[there, _]) = differing.first() {
        let reading = "this pair has another rating the other way round, and both count";
        account.assume(chart.cell(there), reading, "--direction one-way confirms that");
    } else if let Some(&[there, _]) = same.iter().find(|ways| has_single && !chart.is_zero(ways[0])) {
        account.assume(
            chart.cell(there),
            "a pair that is rated both ways counts once, like the others",
            "--direction one-way counts both",
        );
        same.iter().for_each(|&[there, _]| chart.values[there] = None);
    }
    Ok(())
}

/// A sum for people to compare with their own, without the noise of computed numbers.
pub(super) fn total(values: impl Iterator<Item = Decimal>) -> Decimal {
    let sum = values.fold(Decimal::ZERO, Decimal::saturating_add);
    sum.round_sf(15).filter(|_| sum.scale() > 0).unwrap_or(sum).normalize()
}
