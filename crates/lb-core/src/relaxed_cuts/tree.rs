//! A best-first branch and bound for one gap. On a large one it is stopped early, and its lowest open node is the bound.

use fastrand::Rng;
use geoqap_model::Deadline;

use super::descent::CheapSets;
use super::gap::Gap;
use super::splitting::Splitting;

/// A node branches once a round closes less than this share of its distance to the cheapest set that is known.
const LEAST_GAIN: f64 = 0.06;
/// It first gets this many rounds, as a new one starts below its parent's bound.
const LEAST_ROUNDS: usize = 2;
/// About what a node takes for each squared facility.
pub(super) const BYTES_PER_PAIR: u64 = 80;
/// Below any cost, and far from an overflow.
const NO_BOUND: i128 = -(1 << 100);

struct Node {
    splitting: Splitting,
    /// What the facilities that it has decided cost.
    constant: i128,
    /// Its bound, and the best that its own rounds have given.
    bound: i128,
    own: i128,
    rounds: usize,
}

pub(super) struct Tree {
    /// Each set lies in one of them.
    nodes: Vec<Node>,
    most_nodes: usize,
    /// The cost of some set, roughly.
    pub(super) cheapest: f64,
    rng: Rng,
}

impl Tree {
    pub(super) fn new(gap: Gap, bytes: u64, deadline: &Deadline) -> Self {
        let (count, mut search, mut rng) = (gap.linear.len(), CheapSets::new(&gap), Rng::with_seed(0));
        let cheapest = (0..count)
            .take_while(|&search| search == 0 || !deadline.has_passed())
            .map(|_| search.cheapest(&gap.linear, &mut rng).0)
            .fold(f64::INFINITY, f64::min);
        let root =
            Node { splitting: Splitting::new(gap), constant: 0, bound: NO_BOUND, own: NO_BOUND, rounds: 0 };
        Self {
            nodes: vec![root],
            most_nodes: (bytes / BYTES_PER_PAIR) as usize / count.pow(2),
            cheapest,
            rng,
        }
    }

    pub(super) fn bound(&self) -> i128 {
        self.nodes.iter().map(|node| node.bound).min().expect("some node")
    }

    /// Gives the lowest node a round. Returns whether there is nothing left to gain.
    pub(super) fn advance(&mut self, deadline: &Deadline) -> bool {
        let lowest = (0..self.nodes.len()).min_by_key(|&at| self.nodes[at].bound).expect("some node");
        let (has_room, node) = (self.nodes.len() < self.most_nodes, &mut self.nodes[lowest]);
        if let Some(cost) = node.splitting.gap.only_cost() {
            return std::mem::replace(&mut node.bound, node.constant + cost) == node.bound;
        } else if node.bound as f64 > self.cheapest - 1.0 {
            return true;
        }
        let reached =
            node.splitting.round(&mut self.rng, deadline).map_or(NO_BOUND, |bound| node.constant + bound);
        let gain = (reached - node.own) as f64;
        (node.bound, node.own, node.rounds) =
            (node.bound.max(reached), node.own.max(reached), node.rounds + 1);
        if has_room && node.rounds >= LEAST_ROUNDS && gain < LEAST_GAIN * (self.cheapest - node.own as f64) {
            let parent = self.nodes.swap_remove(lowest);
            let facility = parent.splitting.most_open();
            self.nodes.extend([false, true].map(|is_member| {
                let (splitting, constant) = parent.splitting.given(facility, is_member);
                Node { splitting, constant: parent.constant + constant, own: NO_BOUND, rounds: 0, ..parent }
            }));
        }
        false
    }
}
