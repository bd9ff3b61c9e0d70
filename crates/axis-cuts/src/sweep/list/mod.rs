//! The cheapest sets of a gap, arranged to find those within a given set.
//!
//! The sets lie in *tiers* by value, each three times as long as the last. A tier is one or more trees
//! that split on facilities, with a sorted, bit-sliced run of sets at each leaf.

mod index;

use super::bit_slices::{self, Slice};
use super::flows::Value;
use super::gap_cost::Valued;
use crate::set::Facilities;

/// A query passes this many listed sets in a nanosecond, if it looks at their tier.
const SETS_PER_NANOSECOND: u64 = 30;

/// The nodes lie in preorder, so a query needs no stack.
#[derive(Clone, Copy)]
struct Node {
    /// The facilities that all its sets hold, and those that some set holds.
    common: Facilities,
    used: Facilities,
    least: Value,
    most: Value,
    /// The node after its subtree. A leaf's is the very next.
    after: u32,
    /// For a leaf: where its sets and its slices start, and how many sets there are.
    first_set: u32,
    first_slice: u32,
    length: u32,
}

struct Tree {
    /// The least value of its tier, and so of all later trees.
    tier_least: Value,
    nodes: Vec<Node>,
    sets: Vec<Valued>,
    slices: Vec<Slice>,
}

pub(super) struct List {
    /// It holds every set up to this value.
    pub(super) reach: Value,
    pub(super) least: Value,
    /// Whether it is as long as it may be.
    pub(super) is_full: bool,
    /// In sorted order.
    pub(super) sets: Vec<Valued>,
    /// The least value of each tier, and where the tier ends.
    tiers: Vec<(Value, usize)>,
    trees: Vec<Tree>,
}

impl List {
    /// A list of these sorted sets that is only read from start to end.
    pub(super) fn unindexed(sets: Vec<Valued>, reach: Value) -> Self {
        let least = sets.first().map_or(reach + 1, |first| first.value);
        Self { reach, least, is_full: false, sets, tiers: Vec::new(), trees: Vec::new() }
    }

    /// The rough nanoseconds of a query up to `limit`, if the list can answer it.
    #[inline(always)]
    pub(super) fn effort(&self, limit: Value) -> Option<u64> {
        let sets = self.tiers.iter().take_while(|tier| tier.0 <= limit).last().map_or(0, |tier| tier.1);
        (limit <= self.reach && !self.tiers.is_empty()).then_some(sets as u64 / SETS_PER_NANOSECOND)
    }

    /// The highest limit of a query that takes at most `effort`.
    #[inline(always)]
    pub(super) fn reach_with(&self, effort: u64) -> Value {
        let too_long = self.tiers.iter().find(|tier| tier.1 as u64 / SETS_PER_NANOSECOND > effort);
        too_long.map_or(self.reach, |tier| tier.0 - 1)
    }

    pub(super) fn bytes(&self) -> u64 {
        let of_tree = |tree: &Tree| {
            size_of_val(&tree.sets[..]) + size_of_val(&tree.nodes[..]) + size_of_val(&tree.slices[..])
        };
        (size_of_val(&self.sets[..]) + self.trees.iter().map(of_tree).sum::<usize>()) as u64
    }

    /// Gives `take` each set inside `within` with a value from `floor` to `limit`. It returns the
    /// limit from then on. The result is the work done, in rough nanoseconds.
    #[inline(always)]
    pub(super) fn for_each_within(
        &self,
        within: Facilities,
        (floor, mut limit): (Value, Value),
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
                if !(node.common - within).is_empty() || node.least > limit || node.most < floor {
                    number = node.after as usize;
                    continue;
                }
                number += 1;
                if node.length == 0 {
                    continue;
                }
                effort += 20;
                let sets = &tree.sets[node.first_set as usize..][..node.length as usize];
                for place in
                    bit_slices::places_without(&tree.slices[node.first_slice as usize..], node.used - within)
                {
                    let Some(&entry) = sets.get(place).filter(|entry| entry.value <= limit) else { break };
                    effort += 4;
                    if entry.value >= floor {
                        limit = take(entry);
                    }
                }
            }
        }
        effort
    }
}
