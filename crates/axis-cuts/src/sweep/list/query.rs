//! The cheapest sets of a gap, arranged to find those within a given set.
//!
//! The sets lie in *tiers* by value, each three times as long as the last. A tier is one or more trees
//! that split on facilities, with a sorted, bit-sliced run of sets at each leaf.

use super::bit_slices::{Slice, places_without};
use crate::search::Facilities;
use crate::sweep::values::{Value, Valued};

/// A query passes this many listed sets in a nanosecond, if it looks at their tier.
const SETS_PER_NANOSECOND: u64 = 30;

/// The nodes lie in preorder, so a query needs no stack.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The facilities that all its sets hold, and those that some set holds.
    pub(super) common: Facilities,
    pub(super) used: Facilities,
    pub(super) least: Value,
    pub(super) most: Value,
    /// The node after its subtree. A leaf's is the very next.
    pub(super) after: u32,
    /// For a leaf: where its sets and its slices start, and how many sets there are.
    pub(super) first_set: u32,
    pub(super) first_slice: u32,
    pub(super) length: u32,
}

pub(super) struct Tree {
    /// The least value of its tier, and so of all later trees.
    pub(super) tier_least: Value,
    pub(super) nodes: Vec<Node>,
    pub(super) sets: Vec<Valued>,
    pub(super) slices: Vec<Slice>,
}

pub(crate) struct List {
    /// It holds every set up to this value.
    pub(crate) reach: Value,
    pub(crate) least: Value,
    /// Whether it is as long as it may be.
    pub(crate) is_full: bool,
    /// In sorted order.
    pub(crate) sets: Vec<Valued>,
    /// The least value of each tier, and where the tier ends.
    pub(super) tiers: Vec<(Value, usize)>,
    pub(super) trees: Vec<Tree>,
}

impl List {
    /// A list of these sorted sets that is only read from start to end.
    pub(crate) fn unindexed(sets: Vec<Valued>, reach: Value) -> Self {
        let least = sets.first().map_or(reach + 1, |first| first.value);
        Self { reach, least, is_full: false, sets, tiers: Vec::new(), trees: Vec::new() }
    }

    /// The rough nanoseconds of a query up to `limit`, if the list can answer it.
    #[inline(always)]
    pub(crate) fn effort(&self, limit: Value) -> Option<u64> {
        let sets = self.tiers.iter().take_while(|tier| tier.0 <= limit).last().map_or(0, |tier| tier.1);
        (limit <= self.reach && !self.tiers.is_empty()).then_some(sets as u64 / SETS_PER_NANOSECOND)
    }

    /// The highest limit of a query that takes at most `effort`.
    #[inline(always)]
    pub(crate) fn reach_with(&self, effort: u64) -> Value {
        let too_long = self.tiers.iter().find(|tier| tier.1 as u64 / SETS_PER_NANOSECOND > effort);
        too_long.map_or(self.reach, |tier| tier.0 - 1)
    }

    pub(crate) fn bytes(&self) -> u64 {
        let of_tree = |tree: &Tree| {
            size_of_val(&tree.sets[..]) + size_of_val(&tree.nodes[..]) + size_of_val(&tree.slices[..])
        };
        (size_of_val(&self.sets[..]) + self.trees.iter().map(of_tree).sum::<usize>()) as u64
    }

    /// Gives `take` each set inside `within` with a value from `lowest` to `limit`. It returns the
    /// limit from then on. The result is the work done, in rough nanoseconds.
    #[inline(always)]
    pub(crate) fn for_each_within(
        &self,
        within: Facilities,
        (lowest, mut limit): (Value, Value),
        mut take: impl FnMut(Valued) -> Value,
    ) -> u64 {
        let mut effort = 0;
        for tree in &self.trees {
            if tree.tier_least > limit {
                break;
            }
            let mut number = 0;
            while let Some(node) = tree.nodes.get(number) {
                effort += 4;
                if !(node.common - within).is_empty() || node.least > limit || node.most < lowest {
                    number = node.after as usize;
                    continue;
                }
                number += 1;
                if node.length == 0 {
                    continue;
                }
                effort += 20;
                let sets = &tree.sets[node.first_set as usize..][..node.length as usize];
                for place in places_without(&tree.slices[node.first_slice as usize..], node.used - within) {
                    let Some(&entry) = sets.get(place).filter(|entry| entry.value <= limit) else { break };
                    effort += 4;
                    if entry.value >= lowest {
                        limit = take(entry);
                    }
                }
            }
        }
        effort
    }
}
