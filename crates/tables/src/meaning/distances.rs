//! The table of distances. A distance that is given one way only holds both ways.

use geoqap_model::Decimal;
use geoqap_model::text::{ReadError, excerpt};

use super::pairs::{Pairs, Repeats};
use super::square::Square;
use crate::account::{Account, Report, counted};
use crate::cells::Table;
use crate::options::Direction;
use crate::regions::{DISTANCES, Subject, mirror_factor};

pub(super) fn read<'a>(table: &'a Table, report: &mut Report) -> Result<Square<'a>, ReadError> {
    let mut account = Account::new(table);
    let mut square =
        Square::read(&mut account, Subject { words: &DISTANCES, sides: None }, Repeats::MustAgree)?;
    let Square { names, pairs, .. } = &mut square;
    let direction = table.options.direction;
    if direction == Some(Direction::BothWays) {
        pairs.values = pairs.values.map(|distance| distance.filter(|distance| !distance.is_zero()));
    } else if !table.is_stated() && direction.is_none() {
        require_no_free_triangle(pairs)?;
    }
    let factor = mirror_factor(table);
    let may_mirror = factor.is_some() || direction != Some(Direction::OneWay);
    if may_mirror && pairs.mirror(factor.unwrap_or(Decimal::ONE)) && factor.is_none() && direction.is_none() {
        let way_out = "--direction distance=both-ways confirms that";
        account.assume(None, "a distance that is given one way holds both ways", way_out);
    }
    let is_missing = |&at: &(usize, usize)| {
        pairs.values[at].is_none() && pairs.cell(at).is_none_or(|cell| !cell.is_number())
    };
    if let Some(at) = both_ways(pairs.values.rows()).flatten().find(is_missing) {
        let name =
            |index: usize| names.as_ref().map_or((index + 1).to_string(), |names| excerpt(&names[index]));
        let cause = format!(
            "there is no distance between {} and {}; write it in, or give the table as --links",
            name(at.0),
            name(at.1)
        );
        return Err(pairs.error(at, cause));
    }
    let locations = counted(square.pairs.values.rows(), "location", "locations");
    account.close(format!("the distances of {locations}, from {}", square.origin()), report)?;
    Ok(square)
}

/// Each place above the diagonal, and its mirror image.
fn both_ways(size: usize) -> impl Iterator<Item = [(usize, usize); 2]> {
    (0..size).flat_map(move |row| (row + 1..size).map(move |column| [(row, column), (column, row)]))
}

fn require_no_free_triangle(pairs: &Pairs) -> Result<(), ReadError> {
    let size = pairs.values.rows();
    let is_zero = |at: (usize, usize)| pairs.values[at].is_some_and(|value| value.is_zero());
    match (0..2)
        .find(|&half| size > 2 && both_ways(size).all(|ways| is_zero(ways[half]) && !is_zero(ways[1 - half])))
    {
        Some(half) => Err(pairs.error(
            (half, 1 - half),
            "one triangle of the distances is all 0, which would make travel that way free; --direction \
             distance=both-ways mirrors the other triangle, and distance=one-way keeps it",
        )),
        None => Ok(()),
    }
}
