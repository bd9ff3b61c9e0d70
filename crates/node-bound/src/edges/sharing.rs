//! Tunes the shares of the edges by block coordinate ascent, one edge at a time.

use super::Edges;
use crate::aligned_rows::AlignedRows;
use crate::evaluation::{Evaluation, Frame};
use crate::row::{Lane, Row};
use crate::setup::Setup;

const MAX_PASSES: usize = 16;
/// The passes stop when the gain of one, so many times over, would not close the gap.
const STALL_REPEATS: i64 = 8;
/// An edge takes about as long as this many rows more than it looks at.
const ROWS_PER_EDGE: usize = 4;

impl<L: Lane> Evaluation<'_, L> {
    /// Adds the edges' shares to the costs that plain GLB has left. Returns `None` if the node is pruned.
    #[inline(always)]
    pub(crate) fn share_edges<R: Row<Lane = L>>(&mut self, any: R) -> Option<()> {
        let Frame { level, glb, bound: best, .. } = self.frame;
        let edges = level.edges.as_mut().expect("edges at every level");
        match self.parent {
            Some((parent, cell)) => {
                let removals = parent.removals(any, cell);
                edges.inherit(
                    any,
                    parent.edges.as_ref().expect("edges at every level"),
                    &removals,
                    glb.costs.rows_mut::<R>(),
                );
                // The parent's duals suit its shares better than those of plain GLB do.
                level.duals.rows_mut::<R>()[0] = removals[1].apply(parent.duals.row(0)).stored();
            }
            None => edges.clear(),
        }
        edges.find_allowances(any, level.sorted_distances.rows::<R>());
        let mut latest = *best;
        for pass in 0..MAX_PASSES {
            self.stop.poll::<R>(0)?;
            let (edges, duals) =
                (level.edges.as_mut().expect("edges at every level"), any.load(&level.duals.rows::<R>()[0]));
            edges.find_open_cells(&level.cell_bounds, level.locations.len(), self.threshold);
            self.work.passes += 1;
            self.work.pass_rows += edges.reshare(self.setup, glb.costs.rows_mut::<R>(), duals);
            let bound = glb.bound(any, level, (None, 0), self.threshold, self.stop)?;
            *best = bound.max(*best);
            let gain = bound - std::mem::replace(&mut latest, bound);
            if pass > 0 && gain < (self.threshold - bound) / STALL_REPEATS {
                break;
            }
        }
        Some(())
    }
}

impl<L: Lane> Edges<L> {
    /// Notes the cells whose bounds are below the threshold. No other is in a layout that matters.
    #[inline(always)]
    fn find_open_cells(&mut self, cell_bounds: &AlignedRows<L>, columns: usize, threshold: i64) {
        for (row, open) in self.open.iter_mut().enumerate() {
            open.resize(columns, 0);
            let mut count = 0;
            for (column, &bound) in cell_bounds.row(row)[..columns].iter().enumerate() {
                open[count] = column as u8;
                count += usize::from(bound.into() < threshold);
            }
            open.truncate(count);
        }
    }

    /// Shares out each edge's surcharge anew, in `costs`. Returns the number of rows that it looked at.
    ///
    /// An end's *reluctance* is what each location costs it, without this edge. Its share is half of
    /// the least surcharge plus reluctance of the other end, less half its own reluctance. Two shares
    /// then stay within the surcharge whatever the reluctances are, since those cancel.
    #[inline(always)]
    fn reshare<R: Row<Lane = L>>(&mut self, setup: &Setup, costs: &mut [R::Stored], duals: R) -> usize {
        let (any, [shortest, longest], mut looked_at) = (duals, setup.distance_range, 0);
        let (distances, allowances) = (self.distances.rows::<R>(), self.allowances.rows::<R>());
        let shares = self.shares.rows_mut::<R>();
        for (index, edge) in self.list.iter().enumerate() {
            // End a is taken in lanes, and end b, which has fewer open cells, one cell at a time.
            let side = usize::from(self.open[edge.ends[0]].len() < self.open[edge.ends[1]].len());
            let (row_a, row_b) = (edge.ends[side], edge.ends[1 - side]);
            let (a, b) = (2 * index + side, 2 * index + 1 - side);
            // No surcharge is higher. With reluctances kept below it, so are the shares in magnitude.
            let most =
                any.all(2 * edge.flow.into() * (longest - shortest) + edge.span.map_or(0, |_| setup.fine));
            let rest_a = any.load(&costs[row_a]) - any.load(&shares[a]);
            let rest_b = any.load(&costs[row_b]) - any.load(&shares[b]);
            let reluctance_a = (rest_a - duals - (rest_a - duals).least()).min(most);
            let reluctance_b = (rest_b - duals - (rest_b - duals).least()).min(most);
            let (allowance_a, allowance_b) = (any.load(&allowances[a]), any.load(&allowances[b]));
            let (net_a, net_b) = (reluctance_a - allowance_a, (reluctance_b - allowance_b).stored());

            let (mut least_a, mut least_b) = (most + most + allowance_a, allowances[b]);
            for column in self.open[row_b].iter().map(|&column| usize::from(column)) {
                let distances = any.load(&distances[column]);
                let cost = any.splat(edge.flow) * distances;
                let mut gross = cost.max(allowance_a) + cost.max(any.splat(R::lanes(&allowances[b])[column]));
                if let Some([least, most]) = edge.span {
                    let is_allowed = distances.max(any.splat(least)).min(any.splat(most)).is_equal(distances);
                    gross = is_allowed.select(gross, gross + any.all(setup.fine));
                }
                least_a = least_a.min(gross + any.splat(R::lanes(&net_b)[column]));
                R::lanes_mut(&mut least_b)[column] = L::of((gross + net_a).least().first_lane());
            }
            looked_at += self.open[row_b].len() + ROWS_PER_EDGE;

            let share_a = (least_a - allowance_a - reluctance_a).shift_right(1).min(most);
            let share_b = (any.load(&least_b) - allowance_b - reluctance_b).shift_right(1).min(most);
            (shares[a], costs[row_a]) = (share_a.stored(), (rest_a + share_a).stored());
            (shares[b], costs[row_b]) = (share_b.stored(), (rest_b + share_b).stored());
        }
        looked_at
    }
}
