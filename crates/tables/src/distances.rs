//! The table of distances. A distance that is given one way only holds both ways.

use geoqap_model::text::{ReadError, excerpt};

use crate::pairs::Repeats;
use crate::square::Square;
use crate::table::Table;

const DISTANCE: &[&str] = &["distance", "dist", "length", "metres", "meters", "value", "amount"];

pub(crate) fn read<'a>(table: &'a Table, notes: &mut Vec<String>) -> Result<Square<'a>, ReadError> {
    let mut square = Square::read(table, DISTANCE, Repeats::MustAgree)?;
    let Square { names, pairs } = &mut square;
    let size = pairs.values.rows();
    let refuse = |at: (usize, usize), cause: String| match pairs.cells[at] {
        Some(cell) => table.error_at(cell, cause),
        None => table.error(cause),
    };
    let upper: Vec<(usize, usize)> =
        (0..size).flat_map(|row| (row + 1..size).map(move |column| (row, column))).collect();
    let lower: Vec<(usize, usize)> = upper.iter().map(|&(row, column)| (column, row)).collect();

    let is_zero = |at: &(usize, usize)| pairs.values[*at].is_some_and(|value| value.is_zero());
    for (one, other) in [(&upper, &lower), (&lower, &upper)] {
        if size > 2 && one.iter().all(is_zero) && !other.iter().any(is_zero) {
            let cause = "one triangle of the distances is all 0, which would make travel that way free; leave \
                         those cells empty to mirror the other triangle";
            return Err(refuse(one[0], cause.into()));
        }
    }

    let mut is_mirrored = false;
    for (&there, &back) in upper.iter().zip(&lower) {
        match (pairs.values[there], pairs.values[back]) {
            (Some(_), Some(_)) => {}
            (None, None) => {
                let name = |index: usize| {
                    names.as_ref().map_or((index + 1).to_string(), |names| excerpt(&names[index]))
                };
                return Err(refuse(
                    there,
                    format!("there is no distance between {} and {}", name(there.0), name(there.1)),
                ));
            }
            (given, None) | (None, given) => {
                (pairs.values[there], pairs.values[back], is_mirrored) = (given, given, true)
            }
        }
    }
    if is_mirrored {
        notes.push(table.error("a distance that is given one way holds both ways").to_string());
    }
    Ok(square)
}
