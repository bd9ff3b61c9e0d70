//! A local search for the order with the smallest tree.
//!
//! Orders differ in their work by factors of hundreds, which no rule that we tried could foresee. So samples judge them.

use geoqap_model::{Cost, Deadline};

use super::dolls::Dolls;
use super::graph::Graph;
use super::order::Order;
use super::sample::Sampler;
use super::search::Search;

/// The share of the trials that start afresh.
const FRESH_SHARE: f64 = 0.25;
/// The work of making an order, in nodes: a fresh one, and a variant.
const FRESH_NODES: u64 = 30_000;
const VARIANT_NODES: u64 = 1_000;
/// What each new piece gets. A conflict that raises its cost is mostly local, and soon found.
const PIECE_NODES: u64 = 3_000;
/// A rival gets ever wider samples, by these factors, while its size stays below this share of the best one.
/// Among many rivals some are bound to have a lucky sample, so the last share is well below one.
const ROUNDS: [(f64, f64); 4] = [(0.25, 1.5), (1.0, 1.0), (4.0, 0.7), (8.0, 0.7)];

/// One thread's search.
pub(super) struct Choice<'a> {
    pub(super) graph: &'a Graph<'a>,
    pub(super) dolls: Dolls<'a>,
    pub(super) sampler: Sampler,
    pub(super) order: Order,
    /// The ceiling of the pass that orders are judged by.
    pub(super) ceiling: Cost,
}

impl Choice<'_> {
    /// Works for so many nodes, or as many as the best order's pass has. Returns those.
    pub(super) fn improve(&mut self, nodes: u64, deadline: &Deadline) -> f64 {
        let mut least =
            self.sampler.size(&self.dolls.search(&self.order), self.ceiling, 4 * self.sampler.width);
        while self.sampler.spent < nodes.min(least as u64) && !deadline.has_passed() {
            let rng = &mut self.sampler.rng;
            let (order, work) = if rng.f64() < FRESH_SHARE {
                (Order::new(self.graph, rng), FRESH_NODES)
            } else {
                (self.order.variant(self.graph, rng), VARIANT_NODES)
            };
            self.sampler.spent += work + self.dolls.solve_tails(&order, PIECE_NODES, deadline);
            if let Some(size) = self.size_below(&self.dolls.search(&order), least) {
                (self.order, least) = (order, size);
            }
        }
        least
    }

    fn size_below(&mut self, search: &Search, limit: f64) -> Option<f64> {
        let (mut total, mut factors) = (0.0, 0.0);
        for (factor, share) in ROUNDS {
            let width = (factor * self.sampler.width as f64).ceil() as usize;
            (total, factors) =
                (total + factor * self.sampler.size(search, self.ceiling, width), factors + factor);
            (total / factors < share * limit).then_some(())?;
        }
        Some(total / factors)
    }
}
