//! Orders in which to place the facilities. These are only guesses: samples of their trees choose among them.

use fastrand::Rng;

use super::board::MAX_LOCATIONS;
use super::graph::{Graph, members};

/// What a flow counts for, in steps that it stays open, if it is not the heaviest that leads to its facility.
const LOOSE_STEP: f64 = 4.0;
/// The same for all flows of a facility that has none with an earlier one, and so may stand anywhere.
const UNTIED_STEP: f64 = 8.0;
/// A variant may be this much looser than its original.
const TOLERANCE: f64 = 1.1;
/// The changes that are tried for a fresh order, for each facility; and at most for a variant.
const CHANGES: usize = 70;
const MAX_TRIES: usize = 1000;

/// The facilities that have a flow.
#[derive(Clone)]
pub(super) struct Order {
    pub(super) facilities: Vec<usize>,
    looseness: f64,
}

impl Order {
    /// From a random facility, it goes on to the one with the heaviest flows to those before it. Annealing then tightens that.
    pub(super) fn new(graph: &Graph, rng: &mut Rng) -> Self {
        let (mut left, mut facilities) = (graph.linked(), Vec::new());
        let mut pulls: Vec<f64> = (0..MAX_LOCATIONS).map(|_| 1e-9 * rng.f64()).collect();
        while let Some(next) = members(left).max_by(|&a, &b| pulls[a].total_cmp(&pulls[b])) {
            left &= !(1 << next);
            facilities.push(next);
            graph.flows(next, left).for_each(|(flow, other)| pulls[other] += (flow as f64).sqrt());
        }
        let mut order = Self::of(graph, facilities);
        let size = order.facilities.len();
        let (changes, temperature) = (CHANGES * size, order.looseness / (4 * size) as f64);
        for change in 0..changes {
            let (other, left) = (order.changed(graph, rng), 1.0 - change as f64 / changes as f64);
            if other.looseness < order.looseness - temperature * left * left * rng.f64().ln() {
                order = other;
            }
        }
        order
    }

    /// An order that differs a little, and is not much looser.
    pub(super) fn variant(&self, graph: &Graph, rng: &mut Rng) -> Self {
        let is_fit = |other: &Self| {
            other.looseness <= TOLERANCE * self.looseness && other.facilities != self.facilities
        };
        (0..MAX_TRIES).map(|_| self.changed(graph, rng)).find(is_fit).unwrap_or_else(|| self.clone())
    }

    /// Reverses a stretch of it, or moves a few facilities from one end of the stretch to the other.
    fn changed(&self, graph: &Graph, rng: &mut Rng) -> Self {
        let mut facilities = self.facilities.clone();
        let [a, b] = [(); 2].map(|()| rng.usize(..=facilities.len()));
        let stretch = &mut facilities[a.min(b)..a.max(b)];
        let few = rng.usize(1..7).saturating_sub(2).max(1).min(stretch.len());
        match rng.u8(..5) {
            0 => stretch.reverse(),
            1 | 2 => stretch.rotate_left(few),
            _ => stretch.rotate_right(few),
        }
        Self::of(graph, facilities)
    }

    /// A flow that stays open for long is bounded weakly, and a facility that hangs by a light one has many cells to try.
    fn of(graph: &Graph, facilities: Vec<usize>) -> Self {
        let (mut ranks, mut placed, mut looseness) = ([0; MAX_LOCATIONS], 0, 0.0);
        for (rank, &facility) in facilities.iter().enumerate() {
            let mut heaviest = 0.0;
            for (flow, other) in graph.flows(facility, placed) {
                let weight = (flow as f64).sqrt();
                looseness += weight * ((rank - ranks[other]) as f64 + LOOSE_STEP);
                heaviest = weight.max(heaviest);
            }
            looseness -= LOOSE_STEP * heaviest;
            if heaviest == 0.0 && rank > 0 {
                let later = graph.flows(facility, !placed).map(|flow| (flow.0 as f64).sqrt());
                looseness += UNTIED_STEP * later.sum::<f64>();
            }
            (ranks[facility], placed) = (rank, placed | 1 << facility);
        }
        Self { facilities, looseness }
    }
}
