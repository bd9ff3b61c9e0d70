//! The bound `pieces`, for sparse flows: the paper's idea, with the instance's own subgraphs for its graphs.
//!
//! The least cost of a *piece* of the flows, anywhere on the locations, comes from a search that the smaller pieces
//! inside it bound. This is Russian doll search (Verfaillie, Lemaître and Schiex 1996). The last piece is the whole
//! problem. `docs/internals/pieces.md` explains the steps.

mod board;
mod dolls;
mod forest;
mod halves;
mod search;
mod shapes;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::sync::Mutex;

use geoqap_model::{
    Cost, Deadline, Executor, Instance, Layout, Location, MAX_COST, Matrix, Problem, Symmetries,
};

use self::board::{Board, MAX_LOCATIONS};
use self::dolls::{Dolls, Means};
use self::forest::Forest;
use self::search::Partial;

/// Rough nanoseconds for a node.
const NODE_EFFORT: f64 = 40.0;
/// Orders differ in their work by large factors, which is hard to foresee. So each step takes the best so many further,
/// with so many nodes for each piece.
const FIRST_STEPS: [(usize, u64); 5] = [(1, 2_000), (1, 8_000), (12, 8_000), (4, 32_000), (2, 128_000)];
/// From there on, the best order gets this many times as much in each step.
const GROWTH: u64 = 3;

/// Why a problem has no [`Pieces`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("needs symmetric distances, no negative flow or distance, and at most {MAX_LOCATIONS} locations")]
#[non_exhaustive]
pub struct NoPieces;

/// The least costs of a problem's pieces, as far as they are known. They ignore pins, forbidden places and rules.
pub struct Pieces<'a> {
    problem: &'a Problem,
    board: Board,
    /// What the linear term costs at least.
    linear: Cost,
    /// The best first.
    orders: Vec<Dolls>,
    steps: usize,
    best: Mutex<Option<(Cost, Layout)>>,
}

impl<'a> Pieces<'a> {
    /// Whether [`new`](Self::new) takes a problem. This is quick.
    pub fn check(problem: &Problem) -> Result<&Matrix, NoPieces> {
        let is_positive = |matrix: &Matrix| matrix.entries().iter().all(|&entry| entry >= 0);
        let fits = problem.size() <= MAX_LOCATIONS && is_positive(problem.distances());
        problem.weights().filter(|weights| fits && is_positive(weights)).ok_or(NoPieces)
    }

    /// Solves no piece yet.
    pub fn new(problem: &'a Problem) -> Result<Self, NoPieces> {
        Self::check(problem)?;
        let bare =
            Instance::new(Matrix::filled(1, 1, 0), problem.distances().clone()).map_err(|_| NoPieces)?;
        let board = Board::new(problem, &Symmetries::of(&Problem::new(&bare)));
        let linear =
            (0..problem.size()).filter_map(|facility| problem.linear().row(facility).iter().min()).sum();
        Ok(Self { problem, board, linear, orders: Vec::new(), steps: 0, best: Mutex::default() })
    }

    /// The lower bound so far.
    pub fn bound(&self) -> Cost {
        self.problem.round_up(self.linear + self.orders.first().map_or(0, Dolls::bound))
    }

    /// Whether more work cannot raise it.
    pub fn is_done(&self) -> bool {
        self.orders.iter().any(Dolls::is_done)
    }

    /// The cheapest layout that has turned up, whatever pins or rules it breaks.
    pub fn layout(&self) -> Option<Layout> {
        self.best.lock().expect("no holder panics").as_ref().map(|best| best.1.clone())
    }

    fn next_step(&self) -> (usize, u64) {
        let later = (self.steps + 1).saturating_sub(FIRST_STEPS.len()).min(20) as u32;
        FIRST_STEPS
            .get(self.steps)
            .copied()
            .unwrap_or((1, FIRST_STEPS[FIRST_STEPS.len() - 1].1 * GROWTH.pow(later)))
    }

    /// Takes a step that is longer than all before it. No bound needs to pass `cutoff`. Returns its rough nanoseconds.
    pub fn advance(&mut self, cutoff: Cost, executor: &Executor, memory: u64, deadline: &Deadline) -> f64 {
        let ((count, nodes), mut orders, mut spent) = (self.next_step(), std::mem::take(&mut self.orders), 0);
        let (weights, cutoff) =
            (self.problem.weights().expect("it was checked"), cutoff.min(2 * MAX_COST) - self.linear);
        let keep = &|partial: &Partial, order: &[usize]| self.keep(partial, order);
        let means = Means { board: &self.board, executor, memory, deadline, nodes, cutoff, keep };
        orders.truncate(count);
        for number in 0..count {
            if orders.iter().any(|order| order.is_done() || order.bound() >= cutoff)
                || number > 0 && deadline.has_passed()
            {
                break;
            } else if number == orders.len() {
                orders.push(Dolls::new(Forest::new(weights, number as u64)));
            }
            spent += orders[number].advance(means);
        }
        orders.sort_by_key(|order| (Reverse(order.bound()), order.last_pass));
        (self.orders, self.steps) = (orders, self.steps + 1);
        NODE_EFFORT * spent as f64
    }

    fn keep(&self, Partial { cells, shifts, bound }: &Partial, order: &[usize]) {
        let (size, shift) = (self.problem.size(), shifts.trailing_zeros() as usize);
        let taken: Vec<usize> = cells.iter().map(|&cell| self.board.location(shift, cell)).collect();
        let mut spare = (0..size).filter(|location| !taken.contains(location));
        let place = |facility| order.iter().position(|&own| own == facility).map(|rank| taken[rank]);
        let places = (0..size).filter_map(|facility| place(facility).or_else(|| spare.next())).map(Location);
        let (layout, mut best) =
            (Layout::new(places, size).expect("a cell each"), self.best.lock().expect("no holder panics"));
        if best.as_ref().is_none_or(|best| *bound < best.0) {
            *best = Some((*bound, layout));
        }
    }
}
