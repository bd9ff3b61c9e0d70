//! One thread's path through the cut tree.

use std::ops::Range;

use geoqap_axis_cuts::{Catalogue, Cut, GapId};
use geoqap_model::{Cost, Location, Problem};

use super::node::Node;
use crate::engine::{Decision, Stack, Tally, Visit};

/// Rough nanoseconds for a child that is pruned, more for one that branches, and for each cut it lists.
const PRUNED_EFFORT: u64 = 130;
const BRANCHED_EFFORT: u64 = 350;
const LISTED_EFFORT: u64 = 7;

pub(super) struct CutStack<'a> {
    problem: &'a Problem,
    catalogue: &'a Catalogue,
    nodes: Vec<Node<'a>>,
    buffer: Vec<Cut>,
    /// A cutoff, and the slack that it leaves.
    slack_of: (Cost, u32),
}

impl<'a> CutStack<'a> {
    pub(super) fn new(problem: &'a Problem, catalogue: &'a Catalogue) -> Self {
        let nodes = (0..=catalogue.gaps().len()).map(|_| Node::new(catalogue)).collect();
        Self { problem, catalogue, nodes, buffer: Vec::new(), slack_of: (Cost::MIN, 0) }
    }

    #[inline(always)]
    fn slack(&mut self, cutoff: Cost) -> u32 {
        if self.slack_of.0 != cutoff {
            self.slack_of =
                (cutoff, self.catalogue.slack(cutoff.min(self.catalogue.ceiling().unwrap_or(cutoff))));
        }
        self.slack_of.1
    }

    /// Branches on a node that its lists did not prune, or takes its layout if it is a leaf.
    #[inline(always)]
    fn open(&mut self, depth: usize, subject: Option<u32>, tally: &mut Tally) -> Visit {
        let (catalogue, node) = (self.catalogue, &mut self.nodes[depth]);
        if catalogue.has_remainder() {
            let remainder: Cost = node
                .blocks
                .iter()
                .map(|block| catalogue.least_remainder(block.facilities, block.locations))
                .sum();
            // The bound was rounded up to a step, which cannot be kept when more is added.
            if catalogue.bound(node.excess) - (self.problem.step() - 1) + remainder >= tally.cutoff {
                return Visit::Pruned;
            }
        }
        if node.is_leaf() {
            self.offer_leaf(depth, tally);
            return Visit::Pruned;
        }
        node.branch(catalogue, subject.map(|gap| GapId(gap as usize)));
        tally.effort += BRANCHED_EFFORT + LISTED_EFFORT * node.listed() as u64;
        Visit::Branched(node.children().1.len())
    }

    /// With all cuts fixed, each block is one facility on one location.
    #[cold]
    fn offer_leaf(&self, depth: usize, tally: &mut Tally) {
        let free = self.problem.free_locations();
        let mut places = vec![Location(0); free.len()];
        for block in &self.nodes[depth].blocks {
            block
                .facilities
                .ranks()
                .zip(block.locations.ranks())
                .for_each(|(facility, location)| places[facility] = free[location]);
        }
        let layout = self.problem.complete(places);
        tally.offer(self.problem.cost(&layout), layout);
    }
}

impl Stack for CutStack<'_> {
    const HAS_STABLE_ORDER: bool = true;

    fn visit_root(&mut self, subject: Option<u32>, tally: &mut Tally) -> Visit {
        tally.effort += PRUNED_EFFORT;
        let slack = self.slack(tally.cutoff);
        if self.nodes[0].become_root(self.catalogue, slack) {
            self.open(0, subject, tally)
        } else {
            Visit::Pruned
        }
    }

    #[inline(always)]
    fn visit(&mut self, depth: usize, child: usize, subject: Option<u32>, tally: &mut Tally) -> Visit {
        tally.effort += PRUNED_EFFORT;
        let slack = self.slack(tally.cutoff);
        let [parent, node, ..] = &mut self.nodes[depth..] else { unreachable!("a leaf has no children") };
        let (cut, excess) = (parent.children().1[child], parent.child_excess(child));
        if excess >= slack {
            return Visit::RestPruned;
        }
        if parent.mirrors_a_sibling(cut) {
            return Visit::Skipped;
        }
        let Some(room) = parent.fix(cut, slack - excess, self.catalogue, node, &mut self.buffer) else {
            return Visit::Pruned;
        };
        node.excess = slack - room;
        self.open(depth + 1, subject, tally)
    }

    fn decision(&self, depth: usize, child: usize) -> Decision {
        let (gap, cuts) = self.nodes[depth].children();
        Decision { subject: gap.0 as u32, rank: cuts[child].excess, value: cuts[child].set.bits() }
    }

    fn child_bound(&self, depth: usize, child: usize) -> Cost {
        self.catalogue.bound(self.nodes[depth].child_excess(child))
    }

    fn locate(&self, depth: usize, first: Decision, last: Decision) -> Range<usize> {
        let cuts = self.nodes[depth].children().1;
        let key = |cut: &Cut| (cut.excess, cut.set.bits());
        cuts.partition_point(|cut| key(cut) < (first.rank, first.value))
            ..cuts.partition_point(|cut| key(cut) <= (last.rank, last.value))
    }
}
