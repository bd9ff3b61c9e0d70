//! The chains inside one set, from its gap to an end of the axis.
//!
//! This is the tables' dynamic programme, on only the sets that stay within a limit. Each layer's
//! sets come from its list if that reaches far enough, and otherwise from a scan.

mod fill;
mod link;
mod look_ahead;
mod pool;

use geoqap_model::Deadline;

use self::link::Parent;
use self::pool::Pool;
use super::flows::{Flows, Value};
use super::gap_cost::Valued;
use super::halt::Halt;
use super::scan::{END, Scanner, scan_effort};
use super::side::Side;
use crate::set::Facilities;

/// What the layers inside it add to the effort of a layer's scan, as a factor.
const INNER_LAYERS_FACTOR: u64 = 4;

/// A set, and the `layers` gaps inside it. Its value is that of its cheapest chain, with the
/// prices of all its members.
#[derive(Clone, Copy)]
pub(super) struct Half<'a> {
    pub(super) side: &'a Side,
    /// By layer. Sets below their floor are left out: in the end's layers by the value of their
    /// cheapest chain, and in the others by that of their gap alone.
    pub(super) floors: &'a [Value],
    pub(super) within: Facilities,
    pub(super) layers: usize,
}

impl Half<'_> {
    /// The floors of the layers from `first` on.
    #[inline(always)]
    fn floors_from(&self, first: usize, layers: usize) -> Value {
        self.floors[first..layers].iter().sum()
    }

    /// The effort of finding a layer's sets inside `within` by scans. A list has to be faster than that.
    #[inline(always)]
    fn scan_effort(&self, layer: usize, within: Facilities) -> u64 {
        let has_inner_layers = (1..self.side.end_layers).contains(&layer);
        scan_effort(within.len(), self.side.gaps[layer].size)
            * if has_inner_layers { INNER_LAYERS_FACTOR } else { 1 }
    }

    /// No chain of its first `layers` layers has a lower value.
    #[inline(always)]
    pub(super) fn floor(&self, layers: usize) -> Value {
        self.floors_from(layers.min(self.side.end_layers).saturating_sub(1), layers)
    }
}

/// One thread's memory for solving a half, and then listing its chains.
pub(super) struct HalfSolver<'a> {
    pub(super) flows: &'a Flows,
    pub(super) deadline: &'a Deadline,
    pub(super) scanner: Scanner,
    /// The most sets in a pool.
    capacity: usize,
    /// By layer. Those from `lowest_filled` on hold the sets of the half that was solved last.
    pools: Vec<Pool>,
    lowest_filled: usize,
    parents: Vec<Parent>,
    children: Vec<Parent>,
    /// For each set of a pool, its place among `children`, plus one.
    places: Vec<u32>,
}

impl<'a> HalfSolver<'a> {
    pub(super) fn new(flows: &'a Flows, capacity: usize, deadline: &'a Deadline) -> Self {
        Self {
            flows,
            deadline,
            scanner: Scanner::new(),
            capacity,
            pools: std::iter::repeat_with(Pool::default).take(flows.size().max(1)).collect(),
            lowest_filled: 0,
            parents: Vec::new(),
            children: Vec::new(),
            places: Vec::new(),
        }
    }

    /// The half's value, if it is at most `limit`. Quicker than [`solve`](Self::solve), but no
    /// chains can be listed afterwards.
    #[inline(always)]
    pub(super) fn least(&mut self, half: Half, mut limit: Value) -> Result<Option<Value>, Halt> {
        if let Some(top) = half.layers.checked_sub(1).filter(|&top| top < half.side.end_layers) {
            let (list, prices, mut least) = (&half.side.lists[top], &half.side.prices[half.layers], None);
            let (floor, reach) = (half.floors[top], list.reach_with(2 * half.scan_effort(top, half.within)));
            self.scanner.effort += list.for_each_within(
                half.within,
                (floor, limit.min(reach)),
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
    pub(super) fn solve(&mut self, half: Half, limit: Value) -> Result<Option<Value>, Halt> {
        self.solve_some(half, (END, limit), usize::MAX)
    }

    /// As [`solve`](Self::solve), without the first successors whose own chains cost less than `least`.
    /// It runs out of memory if more than `capacity` first successors are in question.
    pub(super) fn solve_some(
        &mut self,
        half: Half,
        (least, limit): (Value, Value),
        capacity: usize,
    ) -> Result<Option<Value>, Halt> {
        let Some(top) = half.layers.checked_sub(1) else { return Ok((limit >= 0).then_some(0)) };
        self.fill_first(&half, (least, limit), capacity)?;
        let prices = half.side.prices[half.layers].of(half.within);
        Ok(self.pools[top].sets.first().map(|cheapest| cheapest.value + prices))
    }

    /// The first successors of the half that was solved last, by rising key.
    pub(super) fn successors(&self, half: &Half) -> &[Valued] {
        half.layers.checked_sub(1).map_or(&[], |top| &self.pools[top].sets)
    }

    /// A lower bound on the first `layers` layers inside `within`, which may stop rising above `limit`.
    #[inline(always)]
    pub(super) fn bound(&mut self, half: &Half, layers: usize, within: Facilities, limit: Value) -> Value {
        let Some(listed) = layers.min(half.side.end_layers).checked_sub(1) else { return half.floor(layers) };
        let (list, floor, between) =
            (&half.side.lists[listed], half.floors[listed], half.floors_from(listed + 1, layers));
        let mut least = list.reach_with(half.scan_effort(listed, within)).min(limit - between) + 1;
        self.scanner.effort += list.for_each_within(
            within,
            (floor, least - 1),
            #[inline(always)]
            |entry| {
                least = entry.value;
                least - 1
            },
        );
        least.max(floor) + between
    }
}
