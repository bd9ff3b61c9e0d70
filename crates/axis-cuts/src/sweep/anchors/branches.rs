//! The cuts that a partial chain can grow by.

use crate::search::Facilities;
use crate::sweep::halves::{Half, HalfSolver};
use crate::sweep::runtime::Halt;
use crate::sweep::scan::Scan;
use crate::sweep::values::{NO_VALUE, Value, Valued, excess_over};

/// Rough nanoseconds to list and sort a branch.
const BRANCH_EFFORT: u64 = 35;
/// When a look ahead pays, how many branches there are to each that it does not serve in full, and
/// the nanoseconds that each of its scans may take for a branch.
const MIN_BRANCHES_TO_LOOK_AHEAD: usize = 4;
const BRANCHES_PER_RARE_ONE: usize = 32;
const LOOK_AHEAD_EFFORT_PER_BRANCH: u64 = 200;

/// A cut, with the set that it leaves as the far half. They sort by what is then spent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Branch {
    pub(crate) spent: Value,
    pub(crate) set: Facilities,
    /// A lower bound on the chains inside the set.
    pub(crate) inside: Value,
}

#[derive(Default)]
pub(crate) struct Branches {
    /// In the order of their [`bound`](Self::bound), and then of their sets.
    pub(crate) all: Vec<Branch>,
    /// A lower bound on the chains inside any branch; or `None` if each knows exactly what lies inside it.
    inside: Option<Value>,
    /// What their ranks are counted from. It does not depend on the cutoff.
    base: Value,
}

impl Branches {
    /// A lower bound on the chains through a branch.
    #[inline(always)]
    pub(crate) fn bound(&self, branch: &Branch) -> Value {
        branch.spent + self.inside.unwrap_or(branch.inside)
    }

    pub(crate) fn rank(&self, branch: &Branch) -> u32 {
        excess_over(self.base, self.bound(branch) - self.inside.unwrap_or(0))
    }

    /// Becomes the next cuts of the chains up to `limit`, where `spent` is the value of all but `far`.
    #[inline(always)]
    pub(super) fn list_by_scan(
        &mut self,
        far: &Half,
        spent: Value,
        limit: Value,
        [solver, ahead]: [&mut HalfSolver; 2],
    ) -> Result<(), Halt> {
        let layer = far.layers - 1;
        self.base = spent + far.lowest[layer];
        let inside = solver.bound(far, layer, far.within, limit - self.base);
        self.all.clear();
        if self.base + inside <= limit {
            self.scan(far, spent, limit - inside, inside, solver)?;
        }
        if layer > 0 && self.all.len() >= MIN_BRANCHES_TO_LOOK_AHEAD {
            self.look_ahead(far, limit, ahead)?;
        }
        self.all.sort_unstable();
        self.inside = self.all.iter().map(|branch| branch.inside).min();
        Ok(())
    }

    /// Becomes the first successors of `far`, which `solver` has solved last. `value` is that of the cheapest chain.
    pub(super) fn list_solved(&mut self, far: &Half, spent: Value, value: Value, solver: &mut HalfSolver) {
        let (gap, prices) = (&far.side.gaps[far.layers - 1], &far.side.prices[far.layers]);
        (self.inside, self.base) = (None, value);
        self.all.clear();
        self.all.extend(solver.successors(far).iter().map(|&Valued { value: key, set }| {
            let inside = key + prices.of(set) - gap.value(solver.flows, set);
            Branch { spent: spent + key + prices.of(far.within) - inside, set, inside }
        }));
        self.all.sort_unstable_by_key(|branch| (branch.spent + branch.inside, branch.set));
        solver.scanner.effort += 2 * BRANCH_EFFORT * self.all.len() as u64;
    }

    /// Becomes the next cuts after which at most `most` is spent, in no order and each with the bound `inside`.
    pub(super) fn scan(
        &mut self,
        far: &Half,
        spent: Value,
        most: Value,
        inside: Value,
        solver: &mut HalfSolver,
    ) -> Result<(), Halt> {
        let (layer, capacity, branches) = (far.layers - 1, solver.capacity, &mut self.all);
        let (gap, prices) = (&far.side.gaps[layer], &far.side.prices[far.layers]);
        let scan =
            Scan { flows: solver.flows, gap, discount: prices, inside: Facilities::EMPTY, free: far.within };
        let spent = spent + prices.of(far.within);
        branches.clear();
        solver.scanner.scan(&scan, most - spent, solver.deadline, &mut |Valued { value, set }| {
            if value + prices.of(set) >= far.lowest[layer] {
                branches.push(Branch { spent: spent + value, set, inside });
            }
            if branches.len() > capacity { NO_VALUE } else { most - spent }
        })?;
        if branches.len() > capacity {
            return Err(Halt::OutOfMemory);
        }
        solver.scanner.spend(BRANCH_EFFORT * branches.len() as u64, solver.deadline)
    }

    /// Bounds the chains inside all branches from the sets of the layer after theirs, and drops those above `limit`.
    /// The few cheapest branches would need far more of those sets than the rest, so they get a weaker bound.
    #[inline(always)]
    fn look_ahead(&mut self, far: &Half, limit: Value, ahead: &mut HalfSolver) -> Result<(), Halt> {
        let (branches, mut kept) = (&mut self.all, 0);
        let (rare, effort) =
            (branches.len() / BRANCHES_PER_RARE_ONE, branches.len() as u64 * LOOK_AHEAD_EFFORT_PER_BRANCH);
        let spent = branches.select_nth_unstable_by_key(rare, |branch| branch.spent).1.spent;
        let reach = ahead.look_ahead(far, limit - spent, effort)?;
        for place in 0..branches.len() {
            let branch = branches[place];
            let inside = branch.inside.max(ahead.bound_inside(far, branch.set, reach, limit - branch.spent));
            branches[kept] = Branch { inside, ..branch };
            kept += usize::from(branch.spent + inside <= limit);
        }
        branches.truncate(kept);
        Ok(())
    }
}
