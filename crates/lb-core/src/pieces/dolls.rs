//! The least costs of the pieces of one order, from the smallest to the whole problem.

use std::ops::Range;

use geoqap_model::{Cost, Deadline, Executor};

use super::board::Board;
use super::forest::Forest;
use super::halves::Halves;
use super::search::{Partial, Pass, Passed, Reply, Search};

/// The whole problem gets this many times as much as a piece.
const WHOLE_SHARE: u64 = 32;
/// Shorter passes are not worth other threads, or two halves.
const LONG_PASS: u64 = 30_000;

/// What the work on a piece may take.
#[derive(Clone, Copy)]
pub(super) struct Means<'a> {
    pub(super) board: &'a Board,
    pub(super) executor: &'a Executor,
    pub(super) memory: u64,
    pub(super) deadline: &'a Deadline,
    pub(super) nodes: u64,
    /// No bound needs to pass this.
    pub(super) cutoff: Cost,
    /// Is given each layout of the whole problem, and the order that its cells go by.
    pub(super) keep: &'a (dyn Fn(&Partial, &[usize]) + Sync),
}

pub(super) struct Dolls {
    forest: Forest,
    /// A lower bound for each piece and, last, for the whole problem; and whether a layout meets it.
    least: Vec<Cost>,
    is_exact: Vec<bool>,
    /// The nodes of the whole problem's last finished pass, and the rank at which its halves met.
    pub(super) last_pass: u64,
    middle: usize,
}

impl Dolls {
    pub(super) fn new(forest: Forest) -> Self {
        let count = forest.order.len() + 1;
        Self { forest, least: vec![0; count], is_exact: vec![false; count], last_pass: 0, middle: 0 }
    }

    fn whole(&self) -> usize {
        self.forest.order.len()
    }

    pub(super) fn bound(&self) -> Cost {
        self.least[self.whole()]
    }

    #[cfg(test)]
    pub(super) fn least(&self) -> &[Cost] {
        &self.least
    }

    pub(super) fn is_done(&self) -> bool {
        self.is_exact[self.whole()]
    }

    /// Works on each piece that is not solved. One that runs out of nodes keeps the bound that it has reached, and the
    /// larger ones go on from that. Returns the nodes.
    pub(super) fn advance(&mut self, means: Means) -> u64 {
        let (whole, mut nodes) = (self.whole(), 0);
        for piece in (0..whole).rev() {
            let ranks = piece..self.forest.ends[piece];
            if !self.is_exact[piece] {
                // The largest piece may be the whole, and is then searched only as that.
                let allowance = if ranks.len() == whole { 0 } else { means.nodes };
                nodes += self.solve(piece, ranks, Means { nodes: allowance, ..means });
            }
        }
        nodes + self.solve(whole, 0..whole, Means { nodes: WHOLE_SHARE * means.nodes, ..means })
    }

    /// Raises a piece's bound by passes with rising ceilings, until one has a layout. Returns the nodes.
    fn solve(&mut self, piece: usize, ranks: Range<usize>, means: Means) -> u64 {
        let search = Search::new(means.board, &self.forest, &self.least, ranks.clone());
        let mut least = self.least[piece].max(search.first_bound());
        let lightest =
            self.forest.earlier[ranks.clone()].iter().flatten().map(|flow| flow.0).min().unwrap_or(1);
        let (mut step, mut spent, mut last) = ((lightest * means.board.shortest).max(1), 0, 0);
        let mut is_exact = ranks.is_empty();
        while !is_exact && least < means.cutoff && spent < means.nodes {
            let (ceiling, means) =
                (least.saturating_add(step).min(means.cutoff), Means { nodes: means.nodes - spent, ..means });
            let passed = self.pass(&search, piece == self.whole(), least..ceiling, means);
            spent += passed.nodes;
            let Some(reached) = passed.ceiling else { break };
            assert!(reached >= least, "a layout of a piece costs {reached}, less than its bound {least}");
            (least, is_exact) = (reached, reached < ceiling);
            // The passes should grow fast enough for the last to take most of the time.
            if passed.nodes <= 2 * std::mem::replace(&mut last, passed.nodes) {
                step = step.saturating_mul(2);
            }
        }
        tracing::debug!(piece, size = ranks.len(), least, is_exact, nodes = spent);
        (self.least[piece], self.is_exact[piece]) = (least, is_exact);
        if piece == self.whole() && last > 0 {
            self.last_pass = last;
        }
        spent
    }

    /// Looks for the cheapest layout with one of these costs.
    fn pass(&mut self, search: &Search, is_whole: bool, costs: Range<Cost>, means: Means) -> Passed {
        let Means { board, executor, deadline, nodes, memory, .. } = means;
        let keep = |partial: &Partial| {
            if is_whole {
                (means.keep)(partial, &self.forest.order);
            }
            Reply::Lower
        };
        let plain =
            Pass { ceiling: costs.end, floor: costs.start, nodes, deadline, judge: &keep, depth: usize::MAX };
        let brief = search.run(&Pass { nodes: nodes.min(LONG_PASS), ..plain }, &Executor::new(1));
        if brief.ceiling.is_some() || nodes <= LONG_PASS {
            return brief;
        }
        let halves = Halves { board, forest: &self.forest, least: &self.least, executor, memory };
        let long = is_whole.then(|| halves.meet(search, &plain, &mut self.middle)).flatten();
        let long = long.unwrap_or_else(|| search.run(&plain, executor));
        Passed { nodes: brief.nodes + long.nodes, ..long }
    }
}
