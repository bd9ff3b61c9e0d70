//! One thread's nodes, from where the search starts down to where it is.

use std::ops::Range;

use geoqap_model::{Choices, Cost, Location};

use super::block::Block;
use super::cut_list::ListedCut;
use super::node::{Node, Start};
use super::path::{Choice, Outcome};
use super::plan::Plan;
use super::set::{Facilities, Locations};
use super::source::CutSource;

/// Rough nanoseconds for a child that is pruned, more for one that branches, and for each cut it lists.
const PRUNED_EFFORT: u64 = 130;
const BRANCHED_EFFORT: u64 = 350;
const LISTED_EFFORT: u64 = 7;
/// And for each facility that a rule speaks of.
const RULE_EFFORT: u64 = 80;

pub(crate) struct Descent<'a, C> {
    nodes: Vec<Node<'a, C>>,
    buffer: Vec<C>,
    /// Room to narrow the rules in, if there are any.
    choices: Option<Choices>,
    pub(crate) effort: u64,
}

impl<'a, C: ListedCut> Descent<'a, C> {
    pub(crate) fn new(plan: &Plan) -> Self {
        let gaps: usize = plan.axes.iter().map(|axis| axis.stages[0].len()).sum();
        let nodes = (0..=gaps).map(|_| Node::new(plan.axes.len())).collect();
        let choices = (!plan.rules.is_empty()).then(|| plan.choices.clone());
        Self { nodes, buffer: Vec::new(), choices, effort: 0 }
    }

    /// Sets up the node at depth 0. Returns false if some gap has no cut within the slack.
    #[inline(always)]
    pub(crate) fn start<'b>(
        &mut self,
        blocks: &[Block],
        excess: u32,
        gaps: impl IntoIterator<Item = (usize, Block, Start<'a, 'b, C>)>,
        slack: u32,
    ) -> bool
    where
        C: 'b,
    {
        self.effort += PRUNED_EFFORT;
        self.nodes[0].restart(blocks, excess);
        excess < slack
            && gaps.into_iter().all(|(gap, within, cuts)| self.nodes[0].open(gap, within, cuts, slack))
    }

    /// Branches on a node that its lists did not prune.
    #[inline(always)]
    pub(crate) fn branch<S: CutSource<Cut = C>>(
        &mut self,
        source: &S,
        depth: usize,
        gap: Option<u32>,
        cutoff: Cost,
    ) -> Outcome {
        let (plan, node) = (source.plan(), &mut self.nodes[depth]);
        if plan.forbids(&node.blocks) {
            return Outcome::Pruned;
        }
        if let Some(choices) = &mut self.choices {
            self.effort += RULE_EFFORT * plan.rules.facilities().len() as u64;
            if plan.rules_out(&node.blocks, choices) {
                return Outcome::Pruned;
            }
        }
        if plan.remainder.is_some() {
            let remainder: Cost =
                node.blocks.iter().map(|block| plan.least_remainder(block.facilities, block.locations)).sum();
            // The bound was rounded up to a step, which cannot be kept when more is added.
            if source.bound(node.excess) - (plan.step - 1) + remainder >= cutoff {
                return Outcome::Pruned;
            }
        }
        if node.is_leaf() {
            return Outcome::Leaf;
        }
        node.branch(source.gaps(), source.twins(), gap.map(|gap| gap as usize));
        if !S::SORTS_TIES {
            node.sort_children();
        }
        self.effort += BRANCHED_EFFORT + LISTED_EFFORT * node.listed() as u64;
        Outcome::Branched(node.children().1.len())
    }

    #[inline(always)]
    pub(crate) fn visit(
        &mut self,
        source: &impl CutSource<Cut = C>,
        (depth, child): (usize, usize),
        gap: Option<u32>,
        (cutoff, slack): (Cost, u32),
    ) -> Outcome {
        self.effort += PRUNED_EFFORT;
        let [parent, node, ..] = &mut self.nodes[depth..] else { unreachable!("a leaf has no children") };
        let (cut, excess) = (parent.children().1[child], parent.child_excess(child));
        if excess >= slack {
            return Outcome::RestPruned;
        }
        if parent.mirrors_a_sibling(cut) {
            return Outcome::Skipped;
        }
        let Some(room) = parent.fix(cut, slack - excess, source, node, (&mut self.buffer, &mut self.effort))
        else {
            return Outcome::Pruned;
        };
        node.excess = slack - room;
        self.branch(source, depth + 1, gap, cutoff)
    }

    pub(crate) fn choice(&self, depth: usize, child: usize) -> Choice {
        let (gap, cuts) = self.nodes[depth].children();
        choice_of(gap, cuts[child])
    }

    pub(crate) fn child_excess(&self, depth: usize, child: usize) -> u32 {
        self.nodes[depth].child_excess(child)
    }

    pub(crate) fn locate(&self, depth: usize, first: Choice, last: Choice) -> Range<usize> {
        let (gap, cuts) = self.nodes[depth].children();
        let [first, last] = [first, last].map(|choice| Choice { gap: gap as u32, ..choice });
        Choice::run(cuts, first, last, |&cut| choice_of(gap, cut))
    }

    /// With all cuts fixed, each block is one point. Its facilities take its first locations, and fillers the rest.
    pub(crate) fn places(&self, plan: &Plan, depth: usize) -> Vec<Location> {
        let taken =
            |block: &Block| Block { locations: block.locations.earliest(block.facilities.len()), ..*block };
        let blocks = self.nodes[depth].blocks.iter().map(taken);
        let everything =
            Block { facilities: Facilities::first(plan.size()), locations: Locations::first(plan.size()) };
        let vacant = blocks.clone().fold(everything, Block::without);
        let mut places = vec![Location(0); plan.size()];
        for block in blocks.chain([vacant]) {
            for (facility, location) in block.facilities.ranks().zip(block.locations.ranks()) {
                places[facility] = plan.locations[location];
            }
        }
        places
    }
}

fn choice_of(gap: usize, cut: impl ListedCut) -> Choice {
    Choice { rank: cut.excess(), gap: gap as u32, set: cut.set().bits() }
}
