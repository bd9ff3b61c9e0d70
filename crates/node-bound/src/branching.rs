//! What to branch on.

use crate::level::Level;
use crate::row::{Lane, Row};

/// A row or a column of a node's cells: the children of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Row(usize),
    Column(usize),
}

/// Gaps are compared to this many bits, so that their sum fits a lane.
const GAP_BITS: u32 = 10;

/// The line whose cells have the least gap left to the threshold, since the work below a child
/// grows with its gap. `None` if some line has no cell left, which prunes the node.
#[inline(always)]
pub(crate) fn tightest_line<R: Row>(
    any: R,
    level: &Level<R::Lane>,
    bound: i64,
    threshold: i64,
) -> Option<Line> {
    let (rows, columns) = (level.facilities.len(), level.locations.len());
    let shift = (threshold - bound).ilog2().saturating_sub(GAP_BITS);
    let (zero, in_use) = (any.all(0), any.lanes_below(columns));
    // Rounding up keeps an open cell from counting as closed.
    let top = any.all(threshold + (1 << shift) - 1);
    let (mut by_column, mut best) = (zero, (i64::MAX, Line::Row(0)));
    for (row, bounds) in level.cell_bounds.rows::<R>()[..rows].iter().enumerate() {
        let gaps = in_use.select((top - any.load(bounds)).shift_right(shift).max(zero), zero);
        by_column = by_column + gaps;
        let of_row = gaps.sum();
        if of_row < best.0 {
            best = (of_row, Line::Row(row));
        }
    }
    // A spare location may stay empty, so only a full problem can branch on a location.
    if rows == columns {
        let by_column = in_use.select(by_column, any.all(2 * R::Lane::FORBIDDEN));
        let least = by_column.least();
        if least.first_lane() < best.0 {
            best = (least.first_lane(), Line::Column(by_column.is_equal(least).first_chosen()));
        }
    }
    (best.0 > 0).then_some(best.1)
}
