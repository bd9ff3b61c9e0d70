//! A node that branches on the next cut of its stem.

use super::diagram::Link;
use super::flows::Value;
use super::halt::Halt;
use super::scan::END;
use super::setup::Setup;
use super::stem::{Anchored, Branch, Grower, Stem};

/// Of the cuts that a scan finds, about one in so many has a chain within the limit.
const SCANNED_PER_SUCCESSOR: usize = 8;

/// What becomes of a stem. `value` is that of its cheapest chain, and its far half was solved last.
pub(super) enum Step {
    Pruned,
    Pair { value: Value },
    Grow,
    GrowSolved { value: Value },
}

/// A stem grows toward the middle, and then on if its far half is too wide to list all its chains up to `limit`.
/// That depends on the cutoff, so a stored path says whether it `must_grow`.
#[inline(always)]
pub(super) fn next_step(
    grower: &mut Grower,
    setup: &Setup,
    (anchored, stem): (&Anchored, &Stem),
    limit: Value,
    must_grow: Option<bool>,
) -> Result<Step, Halt> {
    let (far, may_grow) = (anchored.far(stem), stem.may_grow_late() && must_grow != Some(false));
    // The floor of an end's set is that of its cheapest chain, so such sets cannot be found by a scan alone.
    let may_scan = may_grow && far.layers > far.side.end_layers;
    if anchored.grows(&setup.flows, stem) || may_scan && must_grow.is_some() {
        return Ok(Step::Grow);
    }
    let capacity = if may_scan { SCANNED_PER_SUCCESSOR * setup.widest_half } else { usize::MAX };
    let value = match grower.far.solve_some(far, (END, limit - stem.spent), capacity) {
        Err(Halt::OutOfMemory) if may_scan => return Ok(Step::Grow),
        solved => match solved? {
            Some(far) => stem.spent + far,
            None => return Ok(Step::Pruned),
        },
    };
    let is_wide = must_grow.is_some() || grower.far.successors(&far).len() > setup.widest_half;
    Ok(if may_grow && !may_scan && is_wide { Step::GrowSolved { value } } else { Step::Pair { value } })
}

#[derive(Default)]
pub(super) struct Growing {
    /// In the order of their [`value`](Self::value), and then of their sets.
    pub(super) branches: Vec<Branch>,
    /// A lower bound on what lies beyond all branches; or `None` if each knows exactly what lies beyond it.
    beyond: Option<Value>,
    /// What the ranks of the branches are counted from. It does not depend on the cutoff.
    base: Value,
    /// The residents with a compatible chain, by its excess.
    pub(super) partners: Vec<Link>,
}

impl Growing {
    #[inline(always)]
    pub(super) fn list_by_scan(
        &mut self,
        grower: &mut Grower,
        (anchored, stem): (&Anchored, &Stem),
        limit: Value,
    ) -> Result<&mut Self, Halt> {
        self.beyond = Some(grower.branches(anchored, stem, limit, &mut self.branches)?);
        self.base = stem.spent + anchored.far(stem).floors[stem.far_layers - 1];
        Ok(self)
    }

    pub(super) fn list_solved(
        &mut self,
        grower: &mut Grower,
        (anchored, stem): (&Anchored, &Stem),
        value: Value,
    ) -> &mut Self {
        grower.late_branches(anchored, stem, &mut self.branches);
        (self.beyond, self.base) = (None, value);
        self
    }

    /// A lower bound on the chains through a branch.
    #[inline(always)]
    pub(super) fn value(&self, branch: &Branch) -> Value {
        branch.spent + self.beyond.unwrap_or(branch.inside)
    }

    pub(super) fn rank(&self, branch: &Branch) -> u32 {
        (self.value(branch) - self.beyond.unwrap_or(0) - self.base) as u32
    }
}
