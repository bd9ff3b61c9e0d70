//! The size of a pass, from a sample of each of its levels (Chen 1992).

use std::ops::Range;
use std::sync::Mutex;

use fastrand::Rng;
use geoqap_model::{Cost, Deadline};

use super::search::{Partial, Pass, Reply, Search};

/// A sample takes this much longer for each node that it keeps, in nodes.
const KEEPING_NODES: u64 = 6;
/// A node with no room below the ceiling is still this likely to be kept, beside one with all the room.
const LEAST_ROOM: f64 = 0.3;

pub(super) struct Sampler {
    pub(super) rng: Rng,
    /// The nodes that it keeps on each level.
    pub(super) width: usize,
    /// Its work so far, in nodes.
    pub(super) spent: u64,
}

struct Node {
    cells: Vec<usize>,
    bound: Cost,
    /// How many nodes it stands for.
    count: f64,
}

impl Sampler {
    /// The nodes of a pass with this ceiling. It is right on average, but more often too low than too high.
    pub(super) fn size(&mut self, search: &Search, ceiling: Cost, width: usize) -> f64 {
        let (mut level, mut size) = (vec![Node { cells: Vec::new(), bound: 0, count: 1.0 }], 0.0);
        let (children, deadline) = (Mutex::new(Vec::new()), &Deadline::never());
        let collect = |&Partial { cells, bound, .. }: &Partial| {
            children.lock().expect("no holder panics").push(Node {
                cells: cells.to_vec(),
                bound,
                count: 1.0,
            });
            Reply::Skip
        };
        for depth in 1..=search.depth() {
            let pass = Pass { depth, ..Pass::new(Cost::MIN..ceiling, u64::MAX, deadline, &collect) };
            let (mut below, mut next) = (search.below(&pass), Vec::new());
            for Node { cells, count, .. } in level {
                let nodes = below(&cells);
                (size, self.spent) = (size + count * nodes as f64, self.spent + nodes + KEEPING_NODES);
                next.extend(
                    children.lock().expect("no holder panics").drain(..).map(|child| Node { count, ..child }),
                );
            }
            thin(&mut next, ceiling, width, &mut self.rng);
            level = next;
        }
        size
    }

    /// About the highest ceiling whose pass takes no more than `nodes`. It is at least one step above the start of `costs`.
    pub(super) fn ceiling_for(&mut self, search: &Search, costs: Range<Cost>, nodes: f64) -> Cost {
        let mut step = search.least_step();
        let (mut low, mut high) = ((costs.start + step).min(costs.end), costs.end + 1);
        while low + 1 < high {
            let middle = low.saturating_add(step).min(low.midpoint(high));
            if self.size(search, middle, self.width) <= nodes {
                (low, step) = (middle, step.saturating_mul(2));
            } else {
                high = middle;
            }
        }
        low
    }
}

/// Keeps about `width` nodes. One with more room below the ceiling has a larger subtree, and is the likelier to stay.
fn thin(level: &mut Vec<Node>, ceiling: Cost, width: usize, rng: &mut Rng) {
    if level.len() <= width {
        return;
    }
    level.sort_by_key(|node| node.bound);
    let least_room = LEAST_ROOM * (ceiling - level[0].bound) as f64;
    let weight = |node: &Node| node.count * (least_room + (ceiling - node.bound) as f64);
    let (unit, mut due) = (level.iter().map(weight).sum::<f64>() / width as f64, rng.f64());
    level.retain_mut(|node| {
        let chance = (weight(node) / unit).min(1.0);
        let stays = due + chance >= 1.0;
        (node.count, due) = (node.count / chance, due + chance - f64::from(stays));
        stays
    });
}
