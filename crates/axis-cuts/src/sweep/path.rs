//! One thread's path through a round.
//!
//! The root branches on the anchor, the next nodes on the cuts that it grows by, and the next on the
//! residents' middle set. From there on it is the search that the tables use.

use std::ops::Range;

use geoqap_model::{Cost, Deadline, Location, vectorized};

use super::diagram::Link;
use super::flows::Value;
use super::gap_cost::Valued;
use super::growing::{self, Growing, Step};
use super::halt::Halt;
use super::pairing::{Chains, Pairing};
use super::partners::MAX_BLOCKS;
use super::pass::{Pass, gap_number, resident_room};
use super::roots::Root;
use super::round::Round;
use super::stem::{Anchored, Branch, Grower, MAX_GROWTH, Stem};
use crate::search::{Block, Choice, CutPath, Descent, Outcome};

/// Rough nanoseconds for the bookkeeping at an anchor, and at a cut that it grows by.
const ANCHOR_EFFORT: u64 = 120;
const BRANCH_EFFORT: u64 = 30;

/// The anchor that the path goes through, and its stems so far.
struct Trunk<'a> {
    pass: &'a Pass,
    anchored: Anchored<'a>,
    stems: arrayvec::ArrayVec<Stem, { MAX_GROWTH + 1 }>,
    /// The anchor, each level that it has grown by, and the far half.
    blocks: [Block; MAX_BLOCKS],
}

pub(super) struct SweepPath<'a> {
    round: &'a Round,
    trunk: Option<Trunk<'a>>,
    growing: [Growing; MAX_GROWTH],
    /// The depth of the node that branches on the residents.
    pairing_depth: usize,
    grower: Grower<'a>,
    pairing: Pairing,
    descent: Descent<'a, Link>,
    /// A cutoff, and the slack that it leaves.
    slack_of: (Cost, u32),
    effort: u64,
    effort_taken: u64,
}

impl<'a> SweepPath<'a> {
    pub(super) fn new(round: &'a Round, deadline: &'a Deadline) -> Self {
        let setup = &round.setup;
        Self {
            round,
            trunk: None,
            growing: Default::default(),
            pairing_depth: usize::MAX,
            grower: Grower::new(&setup.flows, setup.allowance.pool_length, deadline),
            pairing: Pairing::new(),
            descent: Descent::new(&setup.plan),
            slack_of: (Cost::MIN, 0),
            effort: 0,
            effort_taken: 0,
        }
    }

    #[inline(always)]
    fn slack(&mut self, cutoff: Cost) -> u32 {
        if self.slack_of.0 != cutoff {
            self.slack_of = (cutoff, self.round.setup.slack(cutoff.min(self.round.ceiling)));
        }
        self.slack_of.1
    }

    fn trunk(&self) -> &Trunk<'a> {
        self.trunk.as_ref().expect("a node below the root")
    }

    /// The parent's bound on a child's excess.
    #[inline(always)]
    fn child_excess(&self, depth: usize, child: usize) -> u32 {
        let setup = &self.round.setup;
        if depth == 0 {
            (self.round.roots[child].rank as Value + setup.lowest_rank()).max(0) as u32
        } else if depth < self.pairing_depth {
            let node = &self.growing[depth - 1];
            (node.value(&node.branches[child]) - self.trunk().pass.axis(setup).1).max(0) as u32
                + node.partners[0].excess
        } else {
            self.descent.child_excess(depth - self.pairing_depth, child)
        }
    }

    /// Makes the stem of an anchor.
    #[inline(always)]
    fn plant(&mut self, root: Root, slack: u32) -> Result<bool, Halt> {
        let (setup, (pass, post)) = (&self.round.setup, self.round.post(root.gap).expect("an anchor's post"));
        let (axis, minimum) = pass.axis(setup);
        self.effort += ANCHOR_EFFORT;
        self.pairing.forget_anchor();
        let anchored = Anchored::new(axis, post, Valued { value: root.measure, set: root.set });
        let limit = minimum + slack as Value - 1 - root.partner as Value;
        let Some(stem) = self.grower.plant(&anchored, limit)? else { return Ok(false) };
        let [near, far] = pass.blocks(setup, root.gap as usize, root.set);
        let mut blocks = [Block::EMPTY; MAX_BLOCKS];
        (blocks[0], blocks[1]) = (near, far);
        self.trunk = Some(Trunk { pass, anchored, stems: [stem].into_iter().collect(), blocks });
        Ok(true)
    }

    /// Adds a cut to the stem of the node at `depth`, unless that mirrors a sibling.
    #[inline(always)]
    fn grow(&mut self, depth: usize, child: usize) -> bool {
        let (setup, gap) = (&self.round.setup, self.far_gap(depth));
        let (trunk, branch) =
            (self.trunk.as_mut().expect("a node below the root"), self.growing[depth - 1].branches[child]);
        self.effort += BRANCH_EFFORT;
        trunk.stems.truncate(depth);
        let stem = trunk.stems[depth - 1];
        if setup.passes_over_a_twin(branch.set, stem.far) {
            return false;
        }
        trunk.stems.push(stem.grown(branch));
        let [before, _] = trunk.pass.blocks(setup, gap + 1, stem.far);
        let [far, _] = trunk.pass.blocks(setup, gap, branch.set);
        (trunk.blocks[depth], trunk.blocks[depth + 1]) = (before.without(far), far);
        true
    }

    /// The gap that the growing node at `depth` branches on.
    #[inline(always)]
    fn far_gap(&self, depth: usize) -> usize {
        let Trunk { pass, anchored, stems, .. } = self.trunk();
        gap_number(pass.streamed, 1 - anchored.post.direction, stems[depth - 1].far_layers - 1)
    }

    /// Bounds the last stem, which is the node at `depth`. `partner` is its cheapest partner, if that is known,
    /// and `gap` the one that a stored path goes on by.
    #[inline(always)]
    fn bound_stem(
        &mut self,
        depth: usize,
        child: usize,
        (partner, gap): (Option<u32>, Option<u32>),
        cutoff: Cost,
    ) -> Result<Outcome, Halt> {
        let (setup, slack) = (&self.round.setup, self.slack_of.1);
        let Trunk { pass, anchored, stems, blocks } = self.trunk.as_ref().expect("a node below the root");
        let (stem, blocks, minimum) = (stems[depth - 1], &blocks[..=depth], pass.axis(setup).1);
        if setup.plan.forbids(blocks) {
            return Ok(Outcome::Pruned);
        }
        let (above, own) = self.growing.split_at_mut(depth - 1);
        let (candidates, beyond) = match above.last() {
            Some(parent) => (&parent.partners[..], parent.branches[child].inside),
            None => (pass.all_residents(), anchored.far(&stem).floor(stem.far_layers)),
        };
        let room_beside =
            |value: Value| resident_room(slack).min(slack.saturating_sub((value - minimum).max(0) as u32));
        let (partners, room) = (pass.partners(setup), room_beside(stem.spent + beyond));
        let partner = match partner {
            Some(partner) => partner,
            None => partners.least(candidates, blocks, room, &mut self.effort),
        };
        if partner >= room {
            return Ok(Outcome::Pruned);
        }
        let limit = minimum + (slack - 1 - partner) as Value;
        let must_grow = gap.map(|gap| gap as usize != pass.middle_gap(setup));
        let node = match growing::next_step(&mut self.grower, setup, (anchored, &stem), limit, must_grow)? {
            Step::Pruned => return Ok(Outcome::Pruned),
            Step::Pair { value } => {
                self.pairing_depth = depth;
                let chains = Chains {
                    setup,
                    pass,
                    anchored,
                    stems,
                    blocks,
                    excess: (value - minimum) as u32,
                    partner,
                };
                return self.pairing.open(
                    &chains,
                    candidates,
                    (cutoff, slack),
                    &mut self.grower,
                    &mut self.descent,
                );
            }
            Step::Grow => own[0].list_by_scan(&mut self.grower, (anchored, &stem), limit)?,
            Step::GrowSolved { value } => own[0].list_solved(&mut self.grower, (anchored, &stem), value),
        };
        let Some(least) = node.branches.iter().map(|branch| branch.spent + branch.inside).min() else {
            return Ok(Outcome::Pruned);
        };
        let room = room_beside(least);
        node.partners.clear();
        self.effort += partners.for_each(candidates, blocks, room, None, &mut |partner| {
            node.partners.push(partner);
            room
        });
        node.partners.sort_unstable_by_key(|partner| (partner.excess, partner.next));
        Ok(Outcome::Branched(node.branches.len()))
    }

    fn visit_stem(
        &mut self,
        depth: usize,
        child: usize,
        gap: Option<u32>,
        cutoff: Cost,
    ) -> Result<Outcome, Halt> {
        vectorized(
            #[inline(always)]
            || {
                let slack = self.slack_of.1;
                if self.child_excess(depth, child) >= slack {
                    return Ok(Outcome::RestPruned);
                }
                self.pairing_depth = usize::MAX;
                let partner = (depth == 0).then(|| self.round.roots[child].partner);
                match depth {
                    0 if !self.plant(self.round.roots[child], slack)? => Ok(Outcome::Pruned),
                    1.. if !self.grow(depth, child) => Ok(Outcome::Skipped),
                    _ => self.bound_stem(depth + 1, child, (partner, gap), cutoff),
                }
            },
        )
    }

    fn branch_choice(&self, depth: usize, branch: &Branch) -> Choice {
        Choice {
            rank: self.growing[depth - 1].rank(branch),
            gap: self.far_gap(depth) as u32,
            set: branch.set.bits(),
        }
    }
}

impl CutPath for SweepPath<'_> {
    fn visit_root(&mut self, _: Option<u32>, cutoff: Cost) -> Outcome {
        self.effort += ANCHOR_EFFORT;
        let most = self.slack(cutoff) as Value - self.round.setup.lowest_rank();
        match self.round.roots.partition_point(|root| (root.rank as Value) < most) {
            0 => Outcome::Pruned,
            children => Outcome::Branched(children),
        }
    }

    fn visit(&mut self, depth: usize, child: usize, gap: Option<u32>, cutoff: Cost) -> Outcome {
        let slack = self.slack(cutoff);
        if depth < self.pairing_depth {
            return self.visit_stem(depth, child, gap, cutoff).unwrap_or_else(|halt| match halt {
                Halt::Stopped | Halt::TooSlow => Outcome::Stopped,
                Halt::OutOfMemory => Outcome::OutOfMemory,
            });
        }
        let source = self.pairing.source(&self.round.setup, self.trunk().pass);
        vectorized(
            #[inline(always)]
            || self.descent.visit(&source, (depth - self.pairing_depth, child), gap, (cutoff, slack)),
        )
    }

    fn choice(&self, depth: usize, child: usize) -> Choice {
        match depth {
            0 => self.round.roots[child].choice(),
            _ if depth < self.pairing_depth => {
                self.branch_choice(depth, &self.growing[depth - 1].branches[child])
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
                Choice::run(&self.growing[depth - 1].branches, first, last, |branch| {
                    self.branch_choice(depth, branch)
                })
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
