//! Grows an anchor toward the middle of its axis, one cut at a time.
//!
//! A [`Grower`] is the one walk from an anchor. The tree steers it node by node, and the root bound and the
//! residents run it depth first.

use arrayvec::ArrayVec;
use geoqap_model::{Deadline, vectorized};

use super::anchor::{Anchor, PartialChain};
use super::branches::{Branch, Branches};
use super::segment::MAX_GROWTH;
use crate::sweep::halves::HalfSolver;
use crate::sweep::runtime::{Halt, Thresholds};
use crate::sweep::values::{Flows, NO_VALUE, Value};

/// Of the cuts that a scan finds, about one in so many has a chain within the limit.
const SCANNED_PER_SUCCESSOR: usize = 8;

/// What a limit is meant for.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    /// A whole chain.
    Chain,
    /// Its side up to the middle gap, together with that side's own mirror image.
    FirstSide,
}

/// What became of a partial chain.
pub(crate) enum Expansion {
    Pruned,
    /// It grows by its [branches](Grower::branches).
    Branched,
    /// It is fully grown, and its far half was solved last. This is the value of its cheapest chain.
    Solved(Value),
}

type OnGrown<'v, 'a> = &'v mut dyn FnMut(&mut Grower<'a>) -> Result<(), Halt>;

/// One thread's partial chains, from an anchor alone to the one at hand.
pub(crate) struct Grower<'a> {
    pub(crate) near: HalfSolver<'a>,
    pub(crate) far: HalfSolver<'a>,
    ahead: HalfSolver<'a>,
    pub(crate) chains: ArrayVec<PartialChain, { MAX_GROWTH + 1 }>,
    /// Those of each partial chain.
    pub(crate) branches: [Branches; MAX_GROWTH],
    widest_half: usize,
}

impl<'a> Grower<'a> {
    pub(crate) fn new(flows: &'a Flows, thresholds: &Thresholds, deadline: &'a Deadline) -> Self {
        let [near, far, ahead] = [(); 3].map(|()| HalfSolver::new(flows, thresholds, deadline));
        let (chains, branches) = Default::default();
        Self { near, far, ahead, chains, branches, widest_half: thresholds.widest_half }
    }

    /// The partial chain at hand.
    #[inline(always)]
    pub(crate) fn last(&self) -> PartialChain {
        self.chains[self.chains.len() - 1]
    }

    /// Starts with the anchor alone. Returns false if all its chains are above `limit`.
    #[inline(always)]
    pub(crate) fn start(&mut self, anchor: &Anchor, limit: Value) -> Result<bool, Halt> {
        let chain = PartialChain {
            far: self.near.flows.opposite(anchor.set),
            far_layers: anchor.axis.across(anchor.segment.layer),
            growth: 0,
            spent: anchor.axis.constant + anchor.value,
        };
        let room = limit - chain.spent - anchor.far(&chain).lower_bound(chain.far_layers);
        // An end's value includes the chain inside it.
        let inner = if anchor.segment.is_end {
            (room >= 0).then_some(0)
        } else {
            self.near.least(anchor.near(), room)?
        };
        self.chains.clear();
        self.chains.extend(inner.map(|inner| PartialChain { spent: chain.spent + inner, ..chain }));
        Ok(inner.is_some())
    }

    /// Goes back to the partial chain with this `growth`, and grows it by one of its branches.
    #[inline(always)]
    pub(crate) fn take(&mut self, growth: usize, branch: usize) {
        self.chains.truncate(growth + 1);
        let (Branch { spent, set, .. }, far_layers) =
            (self.branches[growth].all[branch], self.last().far_layers - 1);
        self.chains.push(PartialChain { far: set, far_layers, growth: growth + 1, spent });
    }

    /// Lists the branches of the partial chain at hand that stay within `limit`.
    #[inline(always)]
    fn branch(&mut self, anchor: &Anchor, limit: Value, extent: Extent) -> Result<(), Halt> {
        let (chain, axis) = (self.last(), anchor.axis);
        let (far, branches) = (anchor.far(&chain), &mut self.branches[chain.growth]);
        match extent {
            Extent::Chain => {
                branches.list_by_scan(&far, chain.spent, limit, [&mut self.far, &mut self.ahead])
            }
            Extent::FirstSide => {
                let to_come: Value = far.lowest[axis.across(axis.middle)..far.layers - 1].iter().sum();
                let most = axis.constant + axis.mirror.most_for_first_side(limit - axis.constant) - to_come;
                branches.scan(&far, chain.spent, most, 0, &mut self.far)
            }
        }
    }

    /// Branches on the partial chain at hand, or solves its far half for the chains up to `limit`.
    ///
    /// Past the middle it grows only if the far half is too wide to list all those chains. That depends on the
    /// limit, so where a stored path goes on, `is_grown_on` says what was done then.
    #[inline(always)]
    pub(crate) fn expand(
        &mut self,
        anchor: &Anchor,
        limit: Value,
        is_grown_on: Option<bool>,
    ) -> Result<Expansion, Halt> {
        let chain = self.last();
        let (far, may_grow) =
            (anchor.far(&chain), chain.growth < anchor.segment.most_growth && is_grown_on != Some(false));
        // An end's sets are valued with their cheapest chains, so they cannot be found by a scan alone.
        let may_scan = may_grow && far.layers > far.side.end_layers;
        let must_scan = chain.growth < anchor.segment.least_growth || may_scan && is_grown_on.is_some();
        if !must_scan {
            let capacity = if may_scan { SCANNED_PER_SUCCESSOR * self.widest_half } else { usize::MAX };
            match self.far.solve_some(far, (NO_VALUE, limit - chain.spent), capacity) {
                Err(Halt::OutOfMemory) if may_scan => {}
                Err(halt) => return Err(halt),
                Ok(None) => return Ok(Expansion::Pruned),
                Ok(Some(far_value)) => {
                    let value = chain.spent + far_value;
                    let is_wide = is_grown_on.is_some() || self.far.successors(&far).len() > self.widest_half;
                    if may_scan || !may_grow || !is_wide {
                        return Ok(Expansion::Solved(value));
                    }
                    self.branches[chain.growth].list_solved(&far, chain.spent, value, &mut self.far);
                    return Ok(Expansion::Branched);
                }
            }
        }
        self.branch(anchor, limit, Extent::Chain)?;
        Ok(if self.branches[chain.growth].all.is_empty() { Expansion::Pruned } else { Expansion::Branched })
    }

    /// Visits each partial chain of an anchor that has its least growth, and may stay within `limit`.
    pub(crate) fn for_each_grown(
        &mut self,
        anchor: &Anchor,
        limit: Value,
        extent: Extent,
        visit: OnGrown<'_, 'a>,
    ) -> Result<(), Halt> {
        let has_chains = vectorized(
            #[inline(always)]
            || self.start(anchor, limit),
        )?;
        if has_chains { self.grow_on(anchor, limit, extent, visit) } else { Ok(()) }
    }

    fn grow_on(
        &mut self,
        anchor: &Anchor,
        limit: Value,
        extent: Extent,
        visit: OnGrown<'_, 'a>,
    ) -> Result<(), Halt> {
        let growth = self.last().growth;
        if growth == anchor.segment.least_growth {
            return visit(self);
        }
        vectorized(
            #[inline(always)]
            || self.branch(anchor, limit, extent),
        )?;
        (0..self.branches[growth].all.len()).try_for_each(|branch| {
            self.take(growth, branch);
            self.grow_on(anchor, limit, extent, visit)
        })
    }

    /// Solves the near half for the chains up to `room` beyond its cheapest.
    pub(crate) fn solve_near(&mut self, anchor: &Anchor, room: Value) -> Result<(), Halt> {
        let near = anchor.near();
        let value = self.chains[0].spent - anchor.axis.constant - near.own_gap(self.near.flows);
        self.near.solve_again(near, value, room)
    }

    /// The work so far, in rough nanoseconds.
    pub(crate) fn effort(&self) -> u64 {
        self.near.scanner.effort + self.far.scanner.effort + self.ahead.scanner.effort
    }
}
