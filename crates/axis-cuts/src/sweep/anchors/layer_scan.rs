//! A scan of all sets of one layer, in jobs. It decides the facilities one by one, and a convex bound
//! excludes most of the resulting subcubes.

use std::collections::HashSet;

use geoqap_model::{Deadline, vectorized};

use super::own::OwnAnchors;
use crate::search::{Facilities, MAX_MEMBERS};
use crate::sweep::halves::{Half, HalfSolver, Side};
use crate::sweep::runtime::{Batches, Halt, Thresholds, items_of_job, job_count};
use crate::sweep::scan::{OnSet, Point, Scan, ScanOrder, Scanner, scan_effort};
use crate::sweep::values::{Flows, GapCost, NO_VALUE, Prices, Value, Valued};

/// Subcubes decide at most this many facilities.
const MAX_DECIDED: usize = 21;
/// A subcube is not divided if its scan takes at most this many convex bounds.
const DIRECT_BOUNDS: u64 = 20;
/// Rough nanoseconds for a set that is found.
const FOUND_EFFORT: u64 = 12;

/// In the end's layers a set is valued with its cheapest chain, so the layers before it need their lists.
#[derive(Clone, Copy)]
pub(crate) struct LayerScan<'a> {
    pub(crate) flows: &'a Flows,
    pub(crate) order: &'a ScanOrder,
    pub(crate) side: &'a Side,
    pub(crate) layer: usize,
    /// Nothing, or the order's first facility if only the sets with it are wanted.
    pub(crate) kept: Facilities,
    /// It leaves out the other sets, before any work is spent on them.
    pub(crate) own: OwnAnchors,
    pub(crate) thresholds: &'a Thresholds,
}

/// The sets that hold just these of the fillers and of the first facilities in the order.
#[derive(Clone, Copy)]
pub(crate) struct Subcube {
    decided: usize,
    inside: Facilities,
}

/// Takes a subcube that no bound excludes, with a lower bound on the chains inside its sets.
type OnSubcube<'a> = &'a mut dyn FnMut(&mut SubcubeWalk, Subcube, Value) -> Result<(), Halt>;

/// One job's way through the subcubes.
struct SubcubeWalk<'a> {
    scan: LayerScan<'a>,
    gap: &'a GapCost,
    scanner: Scanner,
    deadline: &'a Deadline,
    limit: Value,
    /// It goes no deeper than this many decided facilities.
    depth: usize,
}

impl<'a> LayerScan<'a> {
    fn has_inner_chains(&self) -> bool {
        (1..self.side.end_layers).contains(&self.layer)
    }

    fn walk(&self, limit: Value, depth: usize, deadline: &'a Deadline) -> SubcubeWalk<'a> {
        SubcubeWalk {
            scan: *self,
            gap: &self.side.gaps[self.layer],
            scanner: Scanner::new(self.thresholds),
            deadline,
            limit,
            depth,
        }
    }

    /// Small subcubes that hold all sets up to `limit`. Those lie close together, so equal parts of all sets
    /// would be far from equal work.
    pub(crate) fn subcubes(&self, limit: Value, batches: &Batches) -> Result<Vec<Subcube>, Halt> {
        let (flows, decided) = (self.flows, self.kept.len() as usize);
        let of_fillers = |count| Subcube { decided, inside: self.kept | flows.filler_run(count) };
        let mut subcubes: Vec<Subcube> = (0..=flows.fillers.len()).map(of_fillers).collect();
        let last = self.order.facilities.len().saturating_sub(self.thresholds.min_undecided).min(MAX_DECIDED);
        for depth in (1..last + 1).rev().step_by(self.thresholds.decided_per_batch).rev() {
            let count = job_count(subcubes.len());
            let results = batches.run(count, &|job, deadline, words| {
                let mut walk = self.walk(limit, depth, deadline);
                walk.enter(items_of_job(&subcubes, job, count), &mut |_, subcube, _| {
                    words.extend([subcube.decided as u64, subcube.inside.bits()]);
                    Ok(())
                })?;
                Ok(walk.scanner.effort)
            })?;
            let read = |&[decided, inside]: &[u64; 2]| Subcube {
                decided: decided as usize,
                inside: Facilities::new(inside),
            };
            subcubes = results.iter().flat_map(|words| words.as_chunks().0).map(read).collect();
        }
        Ok(subcubes)
    }

    pub(crate) fn holds_any(&self, Subcube { decided, inside }: Subcube, sets: &HashSet<Facilities>) -> bool {
        let free = Facilities::of(self.order.facilities[decided..].iter().copied());
        sets.iter().any(|&set| set - free == inside)
    }

    /// Gives `take` each set of these subcubes that has a value of at most `limit`.
    /// Returns the work done.
    pub(crate) fn run<'p>(
        &self,
        subcubes: impl Iterator<Item = &'p Subcube>,
        limit: Value,
        deadline: &Deadline,
        take: OnSet,
    ) -> Result<u64, Halt> {
        let Self { flows, order, side, layer, thresholds, .. } = *self;
        let layers = if self.has_inner_chains() { layer } else { 0 };
        let lowest: Vec<Value> = side.lists[..layers].iter().map(|list| list.least).collect();
        let (mut walk, mut solver) =
            (self.walk(limit, usize::MAX, deadline), HalfSolver::new(flows, thresholds, deadline));
        walk.enter(subcubes, &mut |walk, Subcube { decided, inside }, inner_bound| {
            let free = Facilities::of(order.facilities[decided..].iter().copied());
            let scan = Scan { flows, gap: walk.gap, discount: Prices::NONE, inside, free };
            let (SubcubeWalk { scanner, limit, .. }, mut found, mut outcome) = (walk, 0, Ok(()));
            scanner.scan(&scan, *limit - inner_bound, deadline, &mut |Valued { value, set }| {
                found += 1;
                let inner = match (self.own.holds(set), layers) {
                    (false, _) => Ok(None),
                    (true, 0) => Ok(Some(0)),
                    (true, _) => vectorized(
                        #[inline(always)]
                        || solver.least(Half { side, lowest: &lowest, within: set, layers }, *limit - value),
                    ),
                };
                match inner {
                    Ok(Some(inner)) => *limit = take(Valued { value: value + inner, set }).min(*limit),
                    Ok(None) => {}
                    Err(halt) => (outcome, *limit) = (Err(halt), NO_VALUE),
                }
                if *limit == NO_VALUE { NO_VALUE } else { *limit - inner_bound }
            })?;
            outcome.and_then(|()| scanner.spend(FOUND_EFFORT * found, deadline))
        })?;
        Ok(walk.scanner.effort + solver.scanner.effort)
    }
}

impl SubcubeWalk<'_> {
    fn enter<'p>(
        &mut self,
        mut subcubes: impl Iterator<Item = &'p Subcube>,
        take: OnSubcube,
    ) -> Result<(), Halt> {
        subcubes.try_for_each(|&subcube| {
            let undecided = self.scan.order.facilities.len() - subcube.decided;
            let share = (self.gap.size as f32 - subcube.inside.len() as f32) / undecided as f32;
            let point =
                std::array::from_fn(|place| if place < undecided { share.clamp(0.0, 1.0) } else { 0.0 });
            self.descend(subcube, point, take)
        })
    }

    fn descend(&mut self, subcube: Subcube, mut point: Point, take: OnSubcube) -> Result<(), Halt> {
        let (LayerScan { flows, order, .. }, gap, Subcube { decided, inside }) =
            (self.scan, self.gap, subcube);
        let (undecided, count) = (&order.facilities[decided..], gap.size.wrapping_sub(inside.len()));
        if count as usize > undecided.len()
            || self.limit == NO_VALUE
            || !self.scan.own.may_hold(inside, decided)
        {
            return Ok(());
        }
        let (effort, inner_bound) = (scan_effort(undecided.len() as u32, count), self.inner_bound(subcube));
        let bound_effort = self.scan.thresholds.convex_bound_effort;
        if effort > 2 * bound_effort && gap.width > 0 {
            self.scanner.spend(bound_effort, self.deadline)?;
            if order.convex_bound(flows, decided).excludes(
                flows,
                gap,
                inside,
                self.limit - inner_bound,
                &mut point,
            ) {
                return Ok(());
            }
            if effort > DIRECT_BOUNDS * bound_effort && decided < self.depth {
                point.copy_within(1.., 0);
                point[MAX_MEMBERS - 1] = 0.0;
                let without = Subcube { decided: decided + 1, inside };
                self.descend(
                    Subcube { inside: inside | Facilities::of([undecided[0]]), ..without },
                    point,
                    take,
                )?;
                return self.descend(without, point, take);
            }
        }
        take(self, subcube, inner_bound)
    }

    /// A lower bound on the chains inside a subcube's sets. Such a chain uses no facility that the subcube leaves
    /// out, and those that it holds besides pay their price.
    fn inner_bound(&mut self, Subcube { decided, inside }: Subcube) -> Value {
        let LayerScan { order, side, layer, thresholds, .. } = self.scan;
        if !self.scan.has_inner_chains() {
            return 0;
        }
        let (list, prices) = (&side.lists[layer - 1], &side.prices[layer]);
        let within = inside | Facilities::of(order.facilities[decided..].iter().copied());
        let mut least = list.reach_with(thresholds.convex_bound_effort) + 1;
        self.scanner.effort += vectorized(
            #[inline(always)]
            || {
                list.for_each_within(
                    within,
                    (NO_VALUE, least - 1),
                    #[inline(always)]
                    |entry| {
                        least = least.min(entry.value + prices.of(inside - entry.set));
                        least - 1
                    },
                )
            },
        );
        least.max(list.least)
    }
}
