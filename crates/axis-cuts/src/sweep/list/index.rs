//! Builds the tiers and the trees of a list.

use std::ops::Range;

use geoqap_model::Crew;

use super::{List, Node, Tree};
use crate::set::{Facilities, MAX_MEMBERS};
use crate::sweep::bit_slices::{self, RUN};
use crate::sweep::flows::Value;
use crate::sweep::gap_cost::Valued;

const TIER_GROWTH: usize = 3;
/// A longer tier has several trees, which threads build side by side.
const MAX_TREE_LENGTH: usize = 32_768;
/// The facility to split on is chosen from about this many sets.
const SAMPLE: usize = 128;

impl List {
    /// A list of these sorted sets that answers queries.
    pub(in crate::sweep) fn indexed(sets: Vec<Valued>, reach: Value, facilities: usize, crew: &Crew) -> Self {
        let ends = std::iter::successors(Some(RUN), |end| Some(end * TIER_GROWTH));
        let ends = ends.take_while(|&end| end < sets.len()).chain([sets.len()]);
        let tiers: Vec<Range<usize>> =
            ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect();
        let least_of = |tier: &Range<usize>| sets.get(tier.start).map_or(Value::MAX, |first| first.value);

        let mut arranged = crew.run(tiers.clone(), |tier| sets[tier].to_vec());
        let mut parts: Vec<(Value, &mut [Valued])> =
            tiers.iter().map(least_of).zip(arranged.iter_mut().map(Vec::as_mut_slice)).collect();
        while parts.iter().any(|(_, sets)| sets.len() > MAX_TREE_LENGTH) {
            parts = crew.run(parts, halve_if_long).into_iter().flatten().collect();
        }
        let trees = crew.run(parts, |(tier_least, sets)| Tree::new(sets, tier_least, facilities));
        let tiers = tiers.iter().map(|tier| (least_of(tier), tier.end)).collect();
        Self { tiers, trees, ..Self::unindexed(sets, reach) }
    }
}

fn halve_if_long((tier_least, sets): (Value, &mut [Valued])) -> Vec<(Value, &mut [Valued])> {
    if sets.len() <= MAX_TREE_LENGTH {
        return vec![(tier_least, sets)];
    }
    let middle = split(sets);
    let (holders, others) = sets.split_at_mut(middle);
    vec![(tier_least, holders), (tier_least, others)]
}

impl Tree {
    fn new(sets: &mut [Valued], tier_least: Value, facilities: usize) -> Self {
        let mut tree =
            Self { tier_least, nodes: Vec::new(), sets: Vec::with_capacity(sets.len()), slices: Vec::new() };
        tree.add_subtree(sets, facilities);
        tree.slices.shrink_to_fit();
        tree
    }

    fn add_subtree(&mut self, sets: &mut [Valued], facilities: usize) {
        let (number, mut node) = (self.nodes.len(), Node::of(sets));
        if sets.len() <= RUN {
            sets.sort_unstable_by_key(|entry| entry.value);
            (node.first_set, node.first_slice, node.length) =
                (self.sets.len() as u32, self.slices.len() as u32, sets.len() as u32);
            bit_slices::append(&mut self.slices, sets, facilities);
            self.sets.extend_from_slice(sets);
            self.nodes.push(node);
        } else {
            let middle = split(sets);
            self.nodes.push(node);
            self.add_subtree(&mut sets[..middle], facilities);
            self.add_subtree(&mut sets[middle..], facilities);
        }
        self.nodes[number].after = self.nodes.len() as u32;
    }
}

impl Node {
    /// An inner node for these sets.
    fn of(sets: &[Valued]) -> Self {
        let (common, used) = (Facilities::first(MAX_MEMBERS), Facilities::EMPTY);
        let mut node = Self {
            common,
            used,
            least: Value::MAX,
            most: Value::MIN,
            after: 0,
            first_set: 0,
            first_slice: 0,
            length: 0,
        };
        for &Valued { value, set } in sets {
            (node.common, node.used) = (node.common & set, node.used | set);
            (node.least, node.most) = (node.least.min(value), node.most.max(value));
        }
        node
    }
}

/// Moves the sets that hold one facility to the front, and returns how many they are. It takes the
/// facility that halves a sample best, and the sets of a sample differ, so neither part is empty.
fn split(sets: &mut [Valued]) -> usize {
    let (mut holders, mut sampled) = ([0_usize; MAX_MEMBERS], 0);
    for entry in sets.iter().step_by(sets.len() / SAMPLE) {
        entry.set.ranks().for_each(|facility| holders[facility] += 1);
        sampled += 1;
    }
    let imbalance = |&facility: &usize| (2 * holders[facility]).abs_diff(sampled);
    let pivot = (0..MAX_MEMBERS).min_by_key(imbalance).expect("some facility");
    let mut front = 0;
    for place in 0..sets.len() {
        let holds = sets[place].set.contains(pivot);
        sets.swap(front, place);
        front += usize::from(holds);
    }
    front
}
