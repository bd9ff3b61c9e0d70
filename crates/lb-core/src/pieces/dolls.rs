//! The least costs of pieces. They hold whatever order they were found in, so all orders share them.

use std::collections::HashMap;

use geoqap_model::{Cost, Deadline, Executor};

use super::board::{Bits, Board};
use super::graph::{Graph, set_of};
use super::order::Order;
use super::search::{Pass, Reply, Search};

#[derive(Clone)]
pub(super) struct Dolls<'a> {
    board: &'a Board,
    graph: &'a Graph<'a>,
    known: Known,
}

pub(super) type Known = HashMap<Bits, Least>;

/// A lower bound for a piece.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Least {
    cost: Cost,
    /// The nodes that it was allowed, or the most there are if a layout meets the bound.
    nodes: u64,
}

impl<'a> Dolls<'a> {
    pub(super) fn new(board: &'a Board, graph: &'a Graph, known: Known) -> Self {
        Self { board, graph, known }
    }

    pub(super) fn into_known(self) -> Known {
        self.known
    }

    /// Keeps the higher bound for each piece.
    pub(super) fn learn(&mut self, other: Known) {
        for (piece, least) in other {
            let own = self.known.entry(piece).or_default();
            *own = least.max(*own);
        }
    }

    /// A lower bound for the flows within a set. No flow joins its pieces, so their least costs add up.
    pub(super) fn least(&self, set: Bits) -> Cost {
        self.graph.pieces(set).filter_map(|piece| self.known.get(&piece)).map(|least| least.cost).sum()
    }

    pub(super) fn search(&self, order: &Order) -> Search<'a> {
        self.search_of(&order.facilities)
    }

    fn search_of(&self, facilities: &[usize]) -> Search<'a> {
        Search::new(self.board, self.graph, facilities, |set| self.least(set))
    }

    /// Works on the pieces that the tails of an order fall into, the smallest first. One that runs out of `nodes` keeps
    /// the bound that it has reached, and the larger ones go on from that. Returns the nodes of all.
    pub(super) fn solve_tails(&mut self, order: &Order, nodes: u64, deadline: &Deadline) -> u64 {
        let (order, mut spent) = (&order.facilities, 0);
        for rank in (1..order.len()).rev() {
            let (first, tail) = (order[rank], &order[rank..]);
            let piece = self.graph.piece(set_of(tail.iter().copied()), first);
            let flows = self.graph.flows(first, piece).map(|flow| flow.0 * self.board.shortest);
            let mut least = self.known.get(&piece).copied().unwrap_or_default();
            least.cost = least.cost.max(self.least(piece & !(1 << first)) + flows.sum::<Cost>());
            if least.nodes < nodes {
                let own: Vec<usize> = tail.iter().copied().filter(|other| piece >> other & 1 == 1).collect();
                least.nodes = nodes;
                spent += raise(&self.search_of(&own), &mut least, deadline);
            }
            self.known.insert(piece, least);
        }
        spent
    }
}

/// Raises a piece's bound by passes with rising ceilings, until one has a layout. Returns the nodes.
fn raise(search: &Search, least: &mut Least, deadline: &Deadline) -> u64 {
    let (mut step, mut spent, mut last, alone) = (search.least_step(), 0, 0, &Executor::new(1));
    while spent < least.nodes {
        let (ceiling, nodes) = (least.cost.saturating_add(step), least.nodes - spent);
        let passed = search.run(&Pass::new(least.cost..ceiling, nodes, deadline, &|_| Reply::Lower), alone);
        spent += passed.nodes;
        let Some(reached) = passed.ceiling else { break };
        least.cost = reached;
        if reached < ceiling {
            least.nodes = u64::MAX;
            break;
        }
        // The passes should grow fast enough for the last to take most of the time.
        if passed.nodes <= 2 * std::mem::replace(&mut last, passed.nodes) {
            step = step.saturating_mul(2);
        }
    }
    spent
}
