//! Builds the tiers and the trees of a list.

use std::ops::Range;

use geoqap_model::Executor;

use super::bit_slices::{RUN, append_slices};
use super::query::{List, Node, Tree};
use crate::search::{Facilities, MAX_MEMBERS};
use crate::sweep::values::{Value, Valued};

const TIER_GROWTH: usize = 3;
/// The facility to split on is chosen from about this many sets.
const SAMPLE: usize = 128;

impl List {
    /// A list of these sorted sets that answers queries. No tree has more than `tree_length` of them.
    pub(crate) fn indexed(
        sets: Vec<Valued>,
        reach: Value,
        facilities: usize,
        tree_length: usize,
        executor: &Executor,
    ) -> Self {
        let ends = std::iter::successors(Some(RUN), |end| Some(end * TIER_GROWTH));
        let ends = ends.take_while(|&end| end < sets.len()).chain([sets.len()]);
        let tiers: Vec<Range<usize>> =
            ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect();
        let least_of = |tier: &Range<usize>| sets.get(tier.start).map_or(Value::MAX, |first| first.value);

        let mut arranged = executor.run(tiers.clone(), |tier| sets[tier].to_vec());
        let mut parts: Vec<(Value, &mut [Valued])> =
            tiers.iter().map(least_of).zip(arranged.iter_mut().map(Vec::as_mut_slice)).collect();
        while parts.iter().any(|(_, sets)| sets.len() > tree_length) {
            parts = executor
                .run(parts, |part| halve_if_longer(part, tree_length))
                .into_iter()
                .flatten()
                .collect();
        }
        let trees = executor.run(parts, |(tier_least, sets)| Tree::new(sets, tier_least, facilities));
        let tiers = tiers.iter().map(|tier| (least_of(tier), tier.end)).collect();
        Self { tiers, trees, ..Self::unindexed(sets, reach) }
    }
}

fn halve_if_longer(
    (tier_least, sets): (Value, &mut [Valued]),
    tree_length: usize,
) -> Vec<(Value, &mut [Valued])> {
    if sets.len() <= tree_length {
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
            append_slices(&mut self.slices, sets, facilities);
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
    let divider = (0..MAX_MEMBERS).min_by_key(imbalance).expect("some facility");
    let mut front = 0;
    for place in 0..sets.len() {
        let holds = sets[place].set.contains(divider);
        sets.swap(front, place);
        front += usize::from(holds);
    }
    front
}
