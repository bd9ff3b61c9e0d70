//! Finds the cheapest chain of a half.

use geoqap_model::Deadline;

use super::half::Half;
use super::layer_sets::LayerSets;
use crate::search::Facilities;
use crate::sweep::runtime::{Halt, Thresholds};
use crate::sweep::scan::Scanner;
use crate::sweep::values::{Flows, NO_VALUE, Value, Valued};

/// A set whose successors are to be listed, as far as `room` beyond the cheapest.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    /// Its key among the sets of its layer.
    pub(super) entry: Valued,
    pub(super) room: Value,
}

/// One thread's memory for solving a half, and then listing its chains.
pub(crate) struct HalfSolver<'a> {
    pub(crate) flows: &'a Flows,
    pub(crate) deadline: &'a Deadline,
    pub(crate) scanner: Scanner,
    /// The most sets in a layer.
    pub(crate) capacity: usize,
    /// By layer. Those from `lowest_filled` on hold the sets of the half that was solved last.
    pub(super) by_layer: Vec<LayerSets>,
    pub(super) lowest_filled: usize,
    pub(super) parents: Vec<Parent>,
    pub(super) children: Vec<Parent>,
    /// For each set of a layer, its place among `children`, plus one.
    pub(super) places: Vec<u32>,
}

impl<'a> HalfSolver<'a> {
    pub(crate) fn new(flows: &'a Flows, thresholds: &Thresholds, deadline: &'a Deadline) -> Self {
        Self {
            flows,
            deadline,
            scanner: Scanner::new(thresholds),
            capacity: thresholds.layer_length,
            by_layer: std::iter::repeat_with(LayerSets::default).take(flows.size().max(1)).collect(),
            lowest_filled: 0,
            parents: Vec::new(),
            children: Vec::new(),
            places: Vec::new(),
        }
    }

    /// The half's value, if it is at most `limit`. Quicker than [`solve`](Self::solve), but no
    /// chains can be listed afterwards.
    #[inline(always)]
    pub(crate) fn least(&mut self, half: Half, mut limit: Value) -> Result<Option<Value>, Halt> {
        if let Some(top) = half.layers.checked_sub(1).filter(|&top| top < half.side.end_layers) {
            let (list, prices, mut least) = (&half.side.lists[top], &half.side.prices[half.layers], None);
            let (lowest, reach) = (half.lowest[top], list.reach_with(2 * half.scan_effort(top, half.within)));
            self.scanner.effort += list.for_each_within(
                half.within,
                (lowest, limit.min(reach)),
                #[inline(always)]
                |entry| {
                    let value = entry.value + prices.of(half.within - entry.set);
                    if value <= limit {
                        (least, limit) = (Some(value), value - 1);
                    }
                    limit.min(reach)
                },
            );
            if limit <= reach {
                return Ok(least);
            }
            return Ok(self.solve(half, limit)?.or(least));
        }
        self.solve(half, limit)
    }

    /// The half's value, if it is at most `limit`.
    pub(crate) fn solve(&mut self, half: Half, limit: Value) -> Result<Option<Value>, Halt> {
        self.solve_some(half, (NO_VALUE, limit), usize::MAX)
    }

    /// Solves a half whose `value` is known, for its chains up to `room` beyond that.
    ///
    /// # Panics
    /// If it finds another value. Chains would otherwise go missing without a word.
    pub(crate) fn solve_again(&mut self, half: Half, value: Value, room: Value) -> Result<(), Halt> {
        assert_eq!(self.solve(half, value + room)?, Some(value), "a half has one value");
        Ok(())
    }

    /// As [`solve`](Self::solve), without the first successors whose own chains cost less than `least`.
    /// It runs out of memory if more than `capacity` first successors are in question.
    pub(crate) fn solve_some(
        &mut self,
        half: Half,
        (least, limit): (Value, Value),
        capacity: usize,
    ) -> Result<Option<Value>, Halt> {
        let Some(top) = half.layers.checked_sub(1) else { return Ok((limit >= 0).then_some(0)) };
        self.fill_first(&half, (least, limit), capacity)?;
        let prices = half.side.prices[half.layers].of(half.within);
        Ok(self.by_layer[top].sets.first().map(|cheapest| cheapest.value + prices))
    }

    /// The first successors of the half that was solved last, by rising key.
    pub(crate) fn successors(&self, half: &Half) -> &[Valued] {
        half.layers.checked_sub(1).map_or(&[], |top| &self.by_layer[top].sets)
    }

    /// A lower bound on the first `layers` layers inside `within`, which may stop rising above `limit`.
    #[inline(always)]
    pub(crate) fn bound(&mut self, half: &Half, layers: usize, within: Facilities, limit: Value) -> Value {
        let Some(listed) = layers.min(half.side.end_layers).checked_sub(1) else {
            return half.lower_bound(layers);
        };
        let (list, lowest, between) =
            (&half.side.lists[listed], half.lowest[listed], half.lowest_from(listed + 1, layers));
        let mut least = list.reach_with(half.scan_effort(listed, within)).min(limit - between) + 1;
        self.scanner.effort += list.for_each_within(
            within,
            (lowest, least - 1),
            #[inline(always)]
            |entry| {
                least = entry.value;
                least - 1
            },
        );
        least.max(lowest) + between
    }
}
