//! A pass over a problem with no spare location, in which two halves of the order meet.
//!
//! Most layouts of the first half leave a shape that the second cannot fill, and a search would take long to see that.
//! So all shapes that the second half can take are listed first.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use geoqap_model::{Cost, Executor};

use super::board::Board;
use super::forest::Forest;
use super::search::{Partial, Pass, Passed, Reply, Search};
use super::shapes::Shapes;

/// The second half may take this many times the nodes of the first, or the middle moves on.
const BALANCE: u64 = 2;
/// A pass that looks up shapes takes about this many times as long for each node.
const LOOKUP_FACTOR: u64 = 2;
/// The filter's bytes for each node that may go into it.
const BYTES_PER_NODE: u64 = 4;
const MAX_BYTES: u64 = 1 << 29;

pub(super) struct Halves<'a> {
    pub(super) board: &'a Board,
    pub(super) forest: &'a Forest,
    pub(super) least: &'a [Cost],
    pub(super) executor: &'a Executor,
    pub(super) memory: u64,
}

impl Halves<'_> {
    /// Does what `plain` would, unless there are no such halves. The `middle` goes on from that of the last pass.
    pub(super) fn meet(&self, search: &Search, plain: &Pass, middle: &mut usize) -> Option<Passed> {
        let whole = Some(self.forest.order.len())
            .filter(|&whole| whole == self.board.size() && Shapes::fit(self.board))?;
        let first = (*middle).max(whole / 3);
        let mut middles =
            (first..whole - whole / 6).filter(|&rank| self.forest.ends[rank] == whole).peekable();
        let mut spent = 0;
        loop {
            *middle = middles.next()?;
            let pass = Pass { nodes: plain.nodes.saturating_sub(spent), ..*plain };
            let (head, lowest) = self.first_half(search, &pass, *middle);
            spent += head.nodes;
            if head.ceiling.is_none() || lowest == plain.ceiling {
                return Some(Passed { nodes: spent, ..head });
            }
            let left = plain.nodes.saturating_sub(spent);
            let nodes = if middles.peek().is_some() { left.min(BALANCE * head.nodes) } else { left };
            let shapes = Shapes::new(self.board, (BYTES_PER_NODE * nodes).min(MAX_BYTES).min(self.memory));
            // A node at the middle counts the second half at its least cost, so only the rest is left to spend there.
            let ceiling = plain.ceiling - lowest + self.least[*middle];
            let tail = self.second_half(&Pass { ceiling, nodes, ..*plain }, *middle, &shapes);
            spent += LOOKUP_FACTOR * tail.nodes;
            tracing::debug!(middle, lowest, ceiling = plain.ceiling, head = head.nodes, tail = tail.nodes);
            if tail.ceiling.is_some() {
                let judge = |partial: &Partial| match partial.cells.len() {
                    placed if placed > *middle => (plain.judge)(partial),
                    _ if shapes.completes(partial) => Reply::Descend,
                    _ => Reply::Skip,
                };
                let both = search.run(&Pass { judge: &judge, depth: *middle, ..*plain }, self.executor);
                return Some(Passed { nodes: spent + LOOKUP_FACTOR * both.nodes, ..both });
            } else if nodes == left {
                return Some(Passed { nodes: spent, ..tail });
            }
        }
    }

    /// The pass as far as the middle, and the lowest bound there. A node's bound can be lower than its parent's, so the
    /// ceiling must not fall.
    fn first_half(&self, search: &Search, pass: &Pass, middle: usize) -> (Passed, Cost) {
        let lowest = AtomicI64::new(pass.ceiling);
        let note = |partial: &Partial| {
            if partial.bound < lowest.load(Relaxed) {
                lowest.fetch_min(partial.bound, Relaxed);
            }
            Reply::Skip
        };
        (search.run(&Pass { judge: &note, depth: middle, ..*pass }, self.executor), lowest.into_inner())
    }

    fn second_half(&self, pass: &Pass, middle: usize, shapes: &Shapes) -> Passed {
        let insert = |partial: &Partial| {
            shapes.insert(partial);
            Reply::Skip
        };
        let search = Search::new(self.board, self.forest, self.least, middle..self.forest.order.len());
        search.run(&Pass { floor: Cost::MIN, judge: &insert, ..*pass }, self.executor)
    }
}
