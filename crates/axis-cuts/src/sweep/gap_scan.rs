//! A scan of all sets of one layer, in jobs.

use geoqap_model::{Deadline, vectorized};

use super::flows::{Flows, Value};
use super::gap_cost::{GapCost, Valued};
use super::half::{Half, HalfSolver};
use super::halt::Halt;
use super::jobs::{self, Batches};
use super::prices::Prices;
use super::relaxation::Point;
use super::scan::{END, Scan, Scanner, Take, scan_effort};
use super::scan_order::ScanOrder;
use super::share::Share;
use super::side::Side;
use crate::set::{Facilities, MAX_MEMBERS};

/// Patches leave at least this many facilities undecided, decide at most so many, and so many more in each batch.
const MIN_UNDECIDED: usize = 18;
const MAX_DECIDED: usize = 21;
const DECIDED_PER_BATCH: usize = 7;
/// Rough nanoseconds for a convex bound. Sets that take few times as long to scan are just scanned.
const BOUND_EFFORT: u64 = 500;
const DIRECT_EFFORT: u64 = 20 * BOUND_EFFORT;
const FOUND_EFFORT: u64 = 12;

/// In the end's layers a set is valued with its cheapest chain, so the layers before it need their lists.
#[derive(Clone, Copy)]
pub(super) struct GapScan<'a> {
    pub(super) flows: &'a Flows,
    pub(super) order: &'a ScanOrder,
    pub(super) side: &'a Side,
    pub(super) layer: usize,
    /// Nothing, or the order's first facility if only the sets with it are wanted.
    pub(super) kept: Facilities,
    /// It leaves out the other sets, before any work is spent on them.
    pub(super) share: Share,
    pub(super) capacity: usize,
}

/// The sets that hold just these of the fillers and of the first facilities in the order.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    decided: usize,
    inside: Facilities,
}

/// Takes a patch that no bound excludes, with a lower bound on the chains inside its sets.
type Reach<'a> = &'a mut dyn FnMut(&mut Walk, Patch, Value) -> Result<(), Halt>;

/// One job's way through the patches.
struct Walk<'a> {
    scan: GapScan<'a>,
    gap: &'a GapCost,
    scanner: Scanner,
    deadline: &'a Deadline,
    limit: Value,
    /// It goes no deeper than this many decided facilities.
    depth: usize,
}

impl<'a> GapScan<'a> {
    fn has_inner_chains(&self) -> bool {
        (1..self.side.end_layers).contains(&self.layer)
    }

    fn walk(&self, limit: Value, depth: usize, deadline: &'a Deadline) -> Walk<'a> {
        Walk {
            scan: *self,
            gap: &self.side.gaps[self.layer],
            scanner: Scanner::new(),
            deadline,
            limit,
            depth,
        }
    }

    /// Small patches that hold all sets up to `limit`. Those lie close together, so equal shares of all sets
    /// would be far from equal work.
    pub(super) fn patches(&self, limit: Value, batches: &Batches) -> Result<Vec<Patch>, Halt> {
        let (flows, decided) = (self.flows, self.kept.len() as usize);
        let of_fillers = |count| Patch { decided, inside: self.kept | flows.filler_run(count) };
        let mut patches: Vec<Patch> = (0..=flows.fillers.len()).map(of_fillers).collect();
        let last = self.order.facilities.len().saturating_sub(MIN_UNDECIDED).min(MAX_DECIDED);
        for depth in (1..last + 1).rev().step_by(DECIDED_PER_BATCH).rev() {
            let count = jobs::count_for(patches.len());
            let results = batches.run(count, &|job, deadline, words| {
                let mut walk = self.walk(limit, depth, deadline);
                walk.enter(jobs::share(&patches, job, count), &mut |_, patch, _| {
                    words.extend([patch.decided as u64, patch.inside.bits()]);
                    Ok(())
                })?;
                Ok(walk.scanner.effort)
            })?;
            let read = |&[decided, inside]: &[u64; 2]| Patch {
                decided: decided as usize,
                inside: Facilities::new(inside),
            };
            patches = results.iter().flat_map(|words| words.as_chunks().0).map(read).collect();
        }
        Ok(patches)
    }

    /// Gives `take` each set of these patches that has a value of at most `limit`.
    /// Returns the work done.
    pub(super) fn run<'p>(
        &self,
        patches: impl Iterator<Item = &'p Patch>,
        limit: Value,
        deadline: &Deadline,
        take: Take,
    ) -> Result<u64, Halt> {
        let Self { flows, order, side, layer, capacity, .. } = *self;
        let layers = if self.has_inner_chains() { layer } else { 0 };
        let floors: Vec<Value> = side.lists[..layers].iter().map(|list| list.least).collect();
        let (mut walk, mut solver) =
            (self.walk(limit, usize::MAX, deadline), HalfSolver::new(flows, capacity, deadline));
        walk.enter(patches, &mut |walk, Patch { decided, inside }, inner_floor| {
            let free = Facilities::of(order.facilities[decided..].iter().copied());
            let scan = Scan { flows, gap: walk.gap, discount: Prices::NONE, inside, free };
            let (Walk { scanner, limit, .. }, mut found, mut outcome) = (walk, 0, Ok(()));
            scanner.scan(&scan, *limit - inner_floor, deadline, &mut |Valued { value, set }| {
                found += 1;
                let inner = match (self.share.holds(set), layers) {
                    (false, _) => Ok(None),
                    (true, 0) => Ok(Some(0)),
                    (true, _) => vectorized(
                        #[inline(always)]
                        || solver.least(Half { side, floors: &floors, within: set, layers }, *limit - value),
                    ),
                };
                match inner {
                    Ok(Some(inner)) => *limit = take(Valued { value: value + inner, set }).min(*limit),
                    Ok(None) => {}
                    Err(halt) => (outcome, *limit) = (Err(halt), END),
                }
                if *limit == END { END } else { *limit - inner_floor }
            })?;
            outcome.and_then(|()| scanner.spend(FOUND_EFFORT * found, deadline))
        })?;
        Ok(walk.scanner.effort + solver.scanner.effort)
    }
}

impl Walk<'_> {
    fn enter<'p>(&mut self, mut patches: impl Iterator<Item = &'p Patch>, reach: Reach) -> Result<(), Halt> {
        patches.try_for_each(|&patch| {
            let undecided = self.scan.order.facilities.len() - patch.decided;
            let share = (self.gap.size as f32 - patch.inside.len() as f32) / undecided as f32;
            let point =
                std::array::from_fn(|place| if place < undecided { share.clamp(0.0, 1.0) } else { 0.0 });
            self.descend(patch, point, reach)
        })
    }

    fn descend(&mut self, patch: Patch, mut point: Point, reach: Reach) -> Result<(), Halt> {
        let (GapScan { flows, order, .. }, gap, Patch { decided, inside }) = (self.scan, self.gap, patch);
        let (undecided, count) = (&order.facilities[decided..], gap.size.wrapping_sub(inside.len()));
        if count as usize > undecided.len() || self.limit == END || !self.scan.share.may_hold(inside, decided)
        {
            return Ok(());
        }
        let (effort, inner_floor) = (scan_effort(undecided.len() as u32, count), self.inner_floor(patch));
        if effort > 2 * BOUND_EFFORT && gap.width > 0 {
            self.scanner.spend(BOUND_EFFORT, self.deadline)?;
            if order.relaxation(flows, decided).excludes(
                flows,
                gap,
                inside,
                self.limit - inner_floor,
                &mut point,
            ) {
                return Ok(());
            }
            if effort > DIRECT_EFFORT && decided < self.depth {
                point.copy_within(1.., 0);
                point[MAX_MEMBERS - 1] = 0.0;
                let without = Patch { decided: decided + 1, inside };
                self.descend(
                    Patch { inside: inside | Facilities::of([undecided[0]]), ..without },
                    point,
                    reach,
                )?;
                return self.descend(without, point, reach);
            }
        }
        reach(self, patch, inner_floor)
    }

    /// A lower bound on the chains inside a patch's sets. Such a chain uses no facility that the patch leaves
    /// out, and those that it holds besides pay their price.
    fn inner_floor(&mut self, Patch { decided, inside }: Patch) -> Value {
        let GapScan { order, side, layer, .. } = self.scan;
        if !self.scan.has_inner_chains() {
            return 0;
        }
        let (list, prices) = (&side.lists[layer - 1], &side.prices[layer]);
        let within = inside | Facilities::of(order.facilities[decided..].iter().copied());
        let mut least = list.reach_with(BOUND_EFFORT) + 1;
        self.scanner.effort += vectorized(
            #[inline(always)]
            || {
                list.for_each_within(
                    within,
                    (END, least - 1),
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
