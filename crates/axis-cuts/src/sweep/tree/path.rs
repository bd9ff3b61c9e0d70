//! One thread's path through a round.
//!
//! The root branches on the anchor, the next nodes on the cuts that it grows by, and the next on the
//! residents' middle set. From there on it is the search that the tables use.

use std::ops::Range;

use geoqap_model::{Cost, Deadline, Location, vectorized};

use super::pairing::{GrownChain, Pairing};
use super::pass::{Pass, gap_number};
use super::roots::Root;
use super::round::Round;
use crate::search::{Block, Choice, CutPath, Descent, Outcome};
use crate::sweep::anchors::{Anchor, Branch, Expansion, Grower, MAX_GROWTH};
use crate::sweep::halves::Link;
use crate::sweep::partners::MAX_BLOCKS;
use crate::sweep::residents::partner_room;
use crate::sweep::runtime::Halt;
use crate::sweep::values::{Value, Valued, excess_over};

/// Rough nanoseconds for the bookkeeping at an anchor, and at a cut that it grows by.
const ANCHOR_EFFORT: u64 = 120;
const BRANCH_EFFORT: u64 = 30;

pub(crate) struct SweepPath<'a> {
    round: &'a Round,
    /// The anchor that the path goes through, and its pass.
    anchor: Option<(&'a Pass, Anchor<'a>)>,
    /// The node at depth d is the partial chain that has grown by d − 1 cuts.
    grower: Grower<'a>,
    /// Those of the anchor, of each line that it has grown by, and of the far half.
    blocks: [Block; MAX_BLOCKS],
    /// For each partial chain that has branches, its partners by rising excess.
    partners: [Vec<Link>; MAX_GROWTH],
    /// The depth of the node that branches on the residents.
    pairing_depth: usize,
    pairing: Pairing,
    descent: Descent<'a, Link>,
    /// The last cutoff, and the slack that it leaves.
    cutoff: Cost,
    slack: u32,
    effort: u64,
    effort_taken: u64,
}

impl<'a> SweepPath<'a> {
    pub(crate) fn new(round: &'a Round, deadline: &'a Deadline) -> Self {
        let setup = &round.setup;
        Self {
            round,
            anchor: None,
            grower: Grower::new(&setup.flows, &setup.thresholds, deadline),
            blocks: [Block::EMPTY; MAX_BLOCKS],
            partners: Default::default(),
            pairing_depth: usize::MAX,
            pairing: Pairing::new(),
            descent: Descent::new(&setup.plan),
            cutoff: Cost::MIN,
            slack: 0,
            effort: 0,
            effort_taken: 0,
        }
    }

    #[inline(always)]
    fn set_cutoff(&mut self, cutoff: Cost) {
        if self.cutoff != cutoff {
            (self.cutoff, self.slack) = (cutoff, self.round.setup.slack(cutoff.min(self.round.ceiling)));
        }
    }

    #[inline(always)]
    fn pass(&self) -> &'a Pass {
        self.anchor.as_ref().expect("a node below the root").0
    }

    /// The excess that a lower bound on the streamed chain proves. A bound may lie below the axis's minimum.
    #[inline(always)]
    fn streamed_excess(&self, bound: Value) -> u32 {
        (bound - self.round.setup.minimum(self.pass().streamed)).max(0) as u32
    }

    /// The parent's bound on a child's excess.
    #[inline(always)]
    fn child_excess(&self, depth: usize, child: usize) -> u32 {
        if depth == 0 {
            (self.round.roots[child].rank as Value + self.round.setup.lowest_rank).max(0) as u32
        } else if depth < self.pairing_depth {
            let branches = &self.grower.branches[depth - 1];
            self.streamed_excess(branches.bound(&branches.all[child])) + self.partners[depth - 1][0].excess
        } else {
            self.descent.child_excess(depth - self.pairing_depth, child)
        }
    }

    /// The gap that the partial chain at `depth` branches on.
    #[inline(always)]
    fn far_gap(&self, depth: usize) -> usize {
        let (pass, anchor) = self.anchor.as_ref().expect("a node below the root");
        gap_number(pass.streamed, 1 - anchor.segment.direction, self.grower.chains[depth - 1].far_layers - 1)
    }

    /// Starts on an anchor. Returns false if it has no chain that leaves room for its cheapest partner.
    #[inline(always)]
    fn start(&mut self, root: Root) -> Result<bool, Halt> {
        let (setup, (pass, segment)) =
            (&self.round.setup, self.round.segment(root.gap).expect("an anchor's gap"));
        self.effort += ANCHOR_EFFORT;
        self.pairing.forget_anchor();
        self.blocks[..2].copy_from_slice(&pass.blocks(setup, root.gap as usize, root.set));
        let anchor =
            Anchor::new(setup.axis(pass.streamed), segment, Valued { value: root.value, set: root.set });
        let limit = setup.limit(pass.streamed, self.slack) - root.partner as Value;
        self.grower.start(&self.anchor.insert((pass, anchor)).1, limit)
    }

    /// Grows the partial chain at `depth` by a branch, unless that mirrors a sibling.
    #[inline(always)]
    fn grow(&mut self, depth: usize, child: usize) -> bool {
        let (setup, pass, gap) = (&self.round.setup, self.pass(), self.far_gap(depth));
        let (within, set) =
            (self.grower.chains[depth - 1].far, self.grower.branches[depth - 1].all[child].set);
        self.effort += BRANCH_EFFORT;
        if setup.passes_over_a_twin(set, within) {
            return false;
        }
        self.grower.take(depth - 1, child);
        let ([before, _], [far, _]) = (pass.blocks(setup, gap + 1, within), pass.blocks(setup, gap, set));
        (self.blocks[depth], self.blocks[depth + 1]) = (before.without(far), far);
        true
    }

    /// Bounds the partial chain at hand, which is this `child` of its parent. A stored path goes on by `gap`.
    #[inline(always)]
    fn bound_chain(&mut self, child: usize, gap: Option<u32>) -> Result<Outcome, Halt> {
        let (setup, slack, chain) = (&self.round.setup, self.slack, self.grower.last());
        let (pass, anchor) = self.anchor.as_ref().expect("a node below the root");
        let blocks = &self.blocks[..chain.growth + 2];
        if setup.plan.forbids(blocks) {
            return Ok(Outcome::Pruned);
        }
        let (minimum, search) = (setup.minimum(pass.streamed), pass.partner_search(setup));
        let (above, own) = self.partners.split_at_mut(chain.growth);
        let candidates = above.last().map_or(pass.all_residents(), Vec::as_slice);
        let (partner, room);
        if let Some(parent) = chain.growth.checked_sub(1) {
            room =
                partner_room(slack, chain.spent + self.grower.branches[parent].all[child].inside - minimum);
            partner = search.least(candidates, blocks, room, &mut self.effort);
        } else {
            room =
                partner_room(slack, chain.spent + anchor.far(&chain).lower_bound(chain.far_layers) - minimum);
            partner = self.round.roots[child].partner;
        }
        if partner >= room {
            return Ok(Outcome::Pruned);
        }
        let is_grown_on = gap.map(|gap| gap as usize != pass.middle_gap(setup));
        match self.grower.expand(anchor, setup.limit(pass.streamed, slack - partner), is_grown_on)? {
            Expansion::Pruned => Ok(Outcome::Pruned),
            Expansion::Solved(value) => {
                self.pairing_depth = chain.growth + 1;
                let grown =
                    GrownChain { setup, pass, anchor, blocks, excess: excess_over(minimum, value), partner };
                self.pairing.open(
                    &grown,
                    candidates,
                    (self.cutoff, slack),
                    &mut self.grower,
                    &mut self.descent,
                )
            }
            Expansion::Branched => {
                let (branches, partners) = (&self.grower.branches[chain.growth].all, &mut own[0]);
                let least =
                    branches.iter().map(|branch| branch.spent + branch.inside).min().expect("a branch");
                let room = partner_room(slack, least - minimum);
                partners.clear();
                self.effort += search.for_each(candidates, blocks, room, None, &mut |partner| {
                    partners.push(partner);
                    room
                });
                partners.sort_unstable_by_key(|partner| (partner.excess, partner.next));
                Ok(Outcome::Branched(branches.len()))
            }
        }
    }

    /// Visits a child that is an anchor, or a cut that one grows by.
    fn visit_chain(&mut self, depth: usize, child: usize, gap: Option<u32>) -> Result<Outcome, Halt> {
        vectorized(
            #[inline(always)]
            || {
                if self.child_excess(depth, child) >= self.slack {
                    return Ok(Outcome::RestPruned);
                }
                self.pairing_depth = usize::MAX;
                match depth {
                    0 if !self.start(self.round.roots[child])? => Ok(Outcome::Pruned),
                    1.. if !self.grow(depth, child) => Ok(Outcome::Skipped),
                    _ => self.bound_chain(child, gap),
                }
            },
        )
    }

    fn branch_choice(&self, depth: usize, branch: &Branch) -> Choice {
        let rank = self.grower.branches[depth - 1].rank(branch);
        Choice { rank, gap: self.far_gap(depth) as u32, set: branch.set.bits() }
    }
}

impl CutPath for SweepPath<'_> {
    fn visit_root(&mut self, _: Option<u32>, cutoff: Cost) -> Outcome {
        self.effort += ANCHOR_EFFORT;
        self.set_cutoff(cutoff);
        let most = self.slack as Value - self.round.setup.lowest_rank;
        match self.round.roots.partition_point(|root| (root.rank as Value) < most) {
            0 => Outcome::Pruned,
            children => Outcome::Branched(children),
        }
    }

    fn visit(&mut self, depth: usize, child: usize, gap: Option<u32>, cutoff: Cost) -> Outcome {
        self.set_cutoff(cutoff);
        if depth < self.pairing_depth {
            return self.visit_chain(depth, child, gap).unwrap_or_else(|halt| match halt {
                Halt::Stopped | Halt::TooSlow => Outcome::Stopped,
                Halt::OutOfMemory => Outcome::OutOfMemory,
            });
        }
        let source = self.pairing.source(&self.round.setup, self.pass());
        vectorized(
            #[inline(always)]
            || self.descent.visit(&source, (depth - self.pairing_depth, child), gap, (cutoff, self.slack)),
        )
    }

    fn choice(&self, depth: usize, child: usize) -> Choice {
        match depth {
            0 => self.round.roots[child].choice(),
            _ if depth < self.pairing_depth => {
                self.branch_choice(depth, &self.grower.branches[depth - 1].all[child])
            }
            _ => self.descent.choice(depth - self.pairing_depth, child),
        }
    }

    fn child_bound(&self, depth: usize, child: usize) -> Cost {
        self.round.setup.bound_at(self.child_excess(depth, child))
    }

    fn locate(&self, depth: usize, first: Choice, last: Choice) -> Range<usize> {
        match depth {
            0 => Choice::run(&self.round.roots, first, last, Root::choice),
            _ if depth < self.pairing_depth => {
                let branches = &self.grower.branches[depth - 1].all;
                Choice::run(branches, first, last, |branch| self.branch_choice(depth, branch))
            }
            _ => self.descent.locate(depth - self.pairing_depth, first, last),
        }
    }

    fn places(&self, depth: usize) -> Vec<Location> {
        self.descent.places(&self.round.setup.plan, depth - self.pairing_depth)
    }

    fn take_effort(&mut self) -> u64 {
        let total = self.effort + self.grower.effort() + self.descent.effort;
        total - std::mem::replace(&mut self.effort_taken, total)
    }
}
