//! The chains with one anchor, grown from it toward the middle of the axis.

use geoqap_model::Deadline;

use super::axis::{Axis, Floors, Post};
use super::flows::{Flows, Value};
use super::gap_cost::Valued;
use super::half::{Half, HalfSolver};
use super::halt::Halt;
use super::scan::{END, Scan};
use crate::set::{Facilities, MAX_MEMBERS};

/// Growth lists each order of reaching a set anew, so it must not go on for long.
pub(super) const MAX_GROWTH: usize = 2;
/// Rough nanoseconds to list and sort a branch.
const BRANCH_EFFORT: u64 = 35;
/// When a look ahead pays, how many branches there are to each that it does not serve in full, and
/// the nanoseconds that each of its scans may take for a branch.
const MIN_BRANCHES_TO_POOL: usize = 4;
const BRANCHES_PER_RARE_ONE: usize = 32;
const POOL_EFFORT_PER_BRANCH: u64 = 200;

/// A run of fixed cuts. The anchor is the *near* half, and the rest beyond the last cut is the *far* half.
#[derive(Clone, Copy)]
pub(super) struct Stem {
    pub(super) far: Facilities,
    pub(super) far_layers: usize,
    /// The cuts after the anchor.
    pub(super) growth: usize,
    /// The least value of all but the far half.
    pub(super) spent: Value,
}

impl Stem {
    /// Whether it can take one more cut past the middle.
    pub(super) fn may_grow_late(&self) -> bool {
        self.growth < MAX_GROWTH && self.far_layers > 1
    }

    /// The stem with one more cut, from [`Grower::branches`].
    #[inline(always)]
    pub(super) fn grown(self, branch: Branch) -> Self {
        Self {
            far: branch.set,
            far_layers: self.far_layers - 1,
            growth: self.growth + 1,
            spent: branch.spent,
        }
    }
}

/// An anchor, and what follows from it for all its stems.
pub(super) struct Anchored<'a> {
    pub(super) axis: &'a Axis,
    pub(super) post: Post,
    pub(super) anchor: Valued,
    floors: Floors,
}

impl<'a> Anchored<'a> {
    #[inline(always)]
    pub(super) fn new(axis: &'a Axis, post: Post, anchor: Valued) -> Self {
        let mut floors = [[0; MAX_MEMBERS]; 2];
        axis.set_floors(Some((post, anchor.value)), &mut floors);
        Self { axis, post, anchor, floors }
    }

    #[inline(always)]
    fn half(&self, direction: usize, within: Facilities, layers: usize) -> Half<'_> {
        Half { side: self.axis.side(direction), floors: &self.floors[direction], within, layers }
    }

    #[inline(always)]
    pub(super) fn near(&self) -> Half<'_> {
        self.half(self.post.direction, self.anchor.set, self.post.layer)
    }

    #[inline(always)]
    pub(super) fn far(&self, stem: &Stem) -> Half<'_> {
        self.half(1 - self.post.direction, stem.far, stem.far_layers)
    }

    /// Whether the stem grows on, which it does while that leaves half of the facilities or more.
    #[inline(always)]
    pub(super) fn grows(&self, flows: &Flows, stem: &Stem) -> bool {
        let next = stem.far_layers.checked_sub(1).map(|layer| &self.far(stem).side.gaps[layer]);
        stem.growth < MAX_GROWTH
            && stem.far_layers > self.far(stem).side.end_layers
            && next.is_some_and(|gap| 2 * gap.size as usize >= flows.size())
    }
}

/// One thread's memory for both halves of a stem.
pub(super) struct Grower<'a> {
    pub(super) near: HalfSolver<'a>,
    pub(super) far: HalfSolver<'a>,
    ahead: HalfSolver<'a>,
    capacity: usize,
}

/// A cut that a stem can grow by. They sort by what is then spent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Branch {
    pub(super) spent: Value,
    pub(super) set: Facilities,
    /// A lower bound on the chains inside the set.
    pub(super) inside: Value,
}

impl<'a> Grower<'a> {
    pub(super) fn new(flows: &'a Flows, capacity: usize, deadline: &'a Deadline) -> Self {
        let [near, far, ahead] = [(); 3].map(|()| HalfSolver::new(flows, capacity, deadline));
        Self { near, far, ahead, capacity }
    }

    /// The anchor alone, unless all its chains are above `limit`.
    #[inline(always)]
    pub(super) fn plant(&mut self, anchored: &Anchored, limit: Value) -> Result<Option<Stem>, Halt> {
        let Anchored { axis, post, anchor, .. } = *anchored;
        let far = self.near.flows.opposite(anchor.set);
        let stem =
            Stem { far, far_layers: axis.across(post.layer), growth: 0, spent: axis.constant + anchor.value };
        let room = limit - stem.spent - anchored.far(&stem).floor(stem.far_layers);
        let inner = if post.ends_an_end {
            (room >= 0).then_some(0)
        } else {
            self.near.least(anchored.near(), room)?
        };
        Ok(inner.map(|inner| Stem { spent: stem.spent + inner, ..stem }))
    }

    /// Solves the near half of the planted stem for chains up to `room` beyond its cheapest.
    pub(super) fn solve_near(
        &mut self,
        anchored: &Anchored,
        planted: &Stem,
        room: Value,
    ) -> Result<(), Halt> {
        let near = anchored.near();
        let gap = near.side.gaps[near.layers].value(self.near.flows, near.within);
        let inner = planted.spent - anchored.axis.constant - gap;
        let solved = self.near.solve(near, inner + room)?;
        debug_assert_eq!(solved, Some(inner));
        Ok(())
    }

    /// Lists the next cuts of a stem's chains up to `limit`. Returns a lower bound on the chains inside them.
    #[inline(always)]
    pub(super) fn branches(
        &mut self,
        anchored: &Anchored,
        stem: &Stem,
        limit: Value,
        branches: &mut Vec<Branch>,
    ) -> Result<Value, Halt> {
        let (far, layer) = (anchored.far(stem), stem.far_layers - 1);
        branches.clear();
        let room = limit - stem.spent - far.floors[layer];
        let inside = self.far.bound(&far, layer, stem.far, room);
        if inside > room {
            return Ok(inside);
        }
        self.scan_branches(anchored, stem, (limit - inside, inside), branches)?;
        if layer > 0 && branches.len() >= MIN_BRANCHES_TO_POOL {
            self.look_ahead(&far, limit, branches)?;
        }
        branches.sort_unstable();
        Ok(branches.iter().map(|branch| branch.inside).min().unwrap_or(inside))
    }

    /// Lists the next cuts of the stem whose far half was solved last, by the exact value of their cheapest chain.
    pub(super) fn late_branches(&mut self, anchored: &Anchored, stem: &Stem, branches: &mut Vec<Branch>) {
        let far = anchored.far(stem);
        let (gap, prices) = (&far.side.gaps[far.layers - 1], &far.side.prices[far.layers]);
        branches.clear();
        branches.extend(self.far.successors(&far).iter().map(|&Valued { value: key, set }| {
            let inside = key + prices.of(set) - gap.value(self.far.flows, set);
            Branch { spent: stem.spent + key + prices.of(stem.far) - inside, set, inside }
        }));
        branches.sort_unstable_by_key(|branch| (branch.spent + branch.inside, branch.set));
        self.far.scanner.effort += 2 * BRANCH_EFFORT * branches.len() as u64;
    }

    /// Adds the next cuts of a stem that have spent at most `most`, each with the bound `inside`.
    pub(super) fn scan_branches(
        &mut self,
        anchored: &Anchored,
        stem: &Stem,
        (most, inside): (Value, Value),
        branches: &mut Vec<Branch>,
    ) -> Result<(), Halt> {
        let (far, layer, capacity) = (anchored.far(stem), stem.far_layers - 1, self.capacity);
        let (gap, prices) = (&far.side.gaps[layer], &far.side.prices[stem.far_layers]);
        let scan =
            Scan { flows: self.far.flows, gap, discount: prices, inside: Facilities::EMPTY, free: stem.far };
        let spent = stem.spent + prices.of(stem.far);
        self.far.scanner.scan(&scan, most - spent, self.far.deadline, &mut |Valued { value, set }| {
            if value + prices.of(set) >= far.floors[layer] {
                branches.push(Branch { spent: spent + value, set, inside });
            }
            if branches.len() > capacity { END } else { most - spent }
        })?;
        if branches.len() > capacity {
            return Err(Halt::OutOfMemory);
        }
        self.far.scanner.spend(BRANCH_EFFORT * branches.len() as u64, self.far.deadline)
    }

    /// Bounds the chains inside all branches from one pool, and drops those above `limit`.
    /// The few cheapest branches would need a far larger pool than the rest, so they get a weaker bound.
    #[inline(always)]
    fn look_ahead(&mut self, far: &Half, limit: Value, branches: &mut Vec<Branch>) -> Result<(), Halt> {
        let (rare, effort) =
            (branches.len() / BRANCHES_PER_RARE_ONE, branches.len() as u64 * POOL_EFFORT_PER_BRANCH);
        let spent = branches.select_nth_unstable_by_key(rare, |branch| branch.spent).1.spent;
        let reach = self.ahead.look_ahead(far, limit - spent, effort)?;
        let mut kept = 0;
        for place in 0..branches.len() {
            let branch = branches[place];
            let inside =
                branch.inside.max(self.ahead.bound_inside(far, branch.set, reach, limit - branch.spent));
            branches[kept] = Branch { inside, ..branch };
            kept += usize::from(branch.spent + inside <= limit);
        }
        branches.truncate(kept);
        Ok(())
    }

    /// The work since the last call, in rough nanoseconds.
    pub(super) fn effort(&self) -> u64 {
        self.near.scanner.effort + self.far.scanner.effort + self.ahead.scanner.effort
    }
}
