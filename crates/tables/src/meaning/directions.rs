//! Which ways a link can be travelled.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, Matrix};

use super::pairs::Pairs;
use crate::account::Account;
use crate::cells::Cell;
use crate::options::Direction;
use crate::regions::{ONE_WAY, TWO_WAY};

const YES: &[&str] = &["yes", "y", "true", "1", "x", "ja", "oui"];
const NO: &[&str] = &["no", "n", "false", "0", "nein", "non"];

/// Reads a `cell` of the column that says so under `head`.
pub(super) fn is_one_way(head: Cell, cell: Cell) -> Result<bool, ReadError> {
    // A yes means what the heading asks, and "direction" asks nothing.
    let asks_one_way = !head.mentions(&["two", "twoway", "both", "bidirectional"]);
    let is_question = !head.says(&["direction"]);
    if cell.says(ONE_WAY) || cell.says(TWO_WAY) {
        Ok(cell.says(ONE_WAY))
    } else if cell.is_blank() && asks_one_way {
        Ok(false)
    } else if is_question && (cell.says(YES) || cell.says(NO)) {
        Ok(cell.says(YES) == asks_one_way)
    } else {
        let expected = if is_question { "yes or no" } else { "one-way or two-way" };
        Err(cell.error(format!("expected {expected} under {}, and found {}", head.quoted(), cell.quoted())))
    }
}

/// A link that is given one way only can be travelled back at the same length, unless the way back
/// is crossed out.
pub(super) fn both_ways(account: &mut Account, links: &Pairs) -> Matrix<Option<Decimal>> {
    let (size, direction) = (links.values.rows(), account.table.options.direction);
    if direction == Some(Direction::OneWay) {
        return links.values.clone();
    }
    let lengths = Matrix::from_fn(size, size, |from, to| {
        let is_open = |_: &Decimal| links.cell((from, to)).is_none_or(|cell| !cell.forbids());
        links.values[(from, to)].or_else(|| links.values[(to, from)].filter(is_open))
    });
    let is_given_back = |at: usize| {
        at / size < at % size
            && links.values.entries()[at].and(links.values[(at % size, at / size)]).is_some()
    };
    if lengths != links.values && direction.is_none() {
        let reading = "a link that is given one way holds both ways";
        // Whoever writes some links both ways may mean the others to be one-way.
        if (0..size * size).any(is_given_back) {
            account.assume(
                None,
                reading,
                "--direction links=both-ways confirms that, and links=one-way denies it",
            );
        } else {
            account.note(format!("{reading}, unless a list marks it in a column 'one-way'"));
        }
    }
    lengths
}
