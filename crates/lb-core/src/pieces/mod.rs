//! The bound `pieces`, for sparse flows: the paper's idea, with the instance's own subgraphs for its graphs.
//!
//! The least cost of a *piece* of the flows, anywhere on the locations, comes from a search that the smaller pieces
//! inside it bound. This is Russian doll search (Verfaillie, Lemaître and Schiex 1996). The last piece is the whole
//! problem. `docs/internals/pieces.md` explains the steps.

mod board;
mod choice;
mod dolls;
mod graph;
mod order;
mod sample;
mod search;
#[cfg(test)]
mod tests;

use std::sync::Mutex;

use fastrand::Rng;
use geoqap_model::{
    Cost, Deadline, Executor, Instance, Layout, Location, MAX_COST, Matrix, Problem, Symmetries,
};

use self::board::{Board, MAX_LOCATIONS};
use self::choice::Choice;
use self::dolls::{Dolls, Known};
use self::graph::Graph;
use self::order::Order;
use self::sample::Sampler;
use self::search::{Partial, Pass, Reply};

/// Rough nanoseconds for a node.
const NODE_EFFORT: f64 = 45.0;
/// A step plans for a pass of so many nodes: this many at first, and twice as many each time.
const FIRST_NODES: u64 = 30_000;
/// The choice of an order gets as many. It goes by a pass that is this many times as large.
const FORESIGHT: f64 = 5.0;
/// A pass may take this many times as many, unless it is known to be larger. It may then still find a layout soon.
const OVERRUN: u64 = 6;
/// A sample's width is the square root of a step's nodes, divided by this.
const NARROWING: usize = 8;
/// All steps together take about this many times the nodes of the last pass.
const OVERHEAD: f64 = 4.0;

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
    graph: Graph<'a>,
    known: Known,
    order: Order,
    /// The bound for the flows, and whether a layout meets it.
    least: Cost,
    is_done: bool,
    /// What the next step plans for, and the share of its size that the last pass was expected to have.
    nodes: u64,
    accuracy: f64,
    sampler: Sampler,
    best: Mutex<Option<(Cost, Layout)>>,
}

impl<'a> Pieces<'a> {
    /// Whether [`new`](Self::new) takes a problem. This is quick.
    pub fn check(problem: &Problem) -> Result<(), NoPieces> {
        let is_positive = |matrix: &Matrix| matrix.entries().iter().all(|&entry| entry >= 0);
        let fits = problem.size() <= MAX_LOCATIONS && is_positive(problem.distances());
        (fits && problem.weights().is_some_and(is_positive)).then_some(()).ok_or(NoPieces)
    }

    /// Solves no piece yet.
    pub fn new(problem: &'a Problem) -> Result<Self, NoPieces> {
        Self::check(problem)?;
        let bare =
            Instance::new(Matrix::filled(1, 1, 0), problem.distances().clone()).map_err(|_| NoPieces)?;
        let board = Board::new(problem, &Symmetries::of(&Problem::new(&bare)));
        let linear =
            (0..problem.size()).filter_map(|facility| problem.linear().row(facility).iter().min()).sum();
        let (graph, mut rng) = (Graph::new(problem.weights().ok_or(NoPieces)?), Rng::with_seed(0));
        let order = Order::new(&graph, &mut rng);
        Ok(Self {
            problem,
            board,
            linear,
            graph,
            known: Known::new(),
            least: 0,
            is_done: order.facilities.is_empty(),
            order,
            nodes: FIRST_NODES,
            accuracy: 1.0,
            sampler: Sampler { rng, width: 1, spent: 0 },
            best: Mutex::default(),
        })
    }

    /// The lower bound so far.
    pub fn bound(&self) -> Cost {
        self.problem.round_up(self.linear + self.least)
    }

    /// Whether more work cannot raise it.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The cheapest layout that has turned up, whatever pins or rules it breaks.
    pub fn layout(&self) -> Option<Layout> {
        self.best.lock().expect("no holder panics").as_ref().map(|best| best.1.clone())
    }

    /// The rough nanoseconds of the next step.
    pub fn next_effort(&self) -> f64 {
        NODE_EFFORT * OVERHEAD * self.nodes as f64
    }

    /// The rough nanoseconds and the nodes in which the bound would rise to `cost`, in the order that is best so far.
    pub fn work_for(&mut self, cost: Cost) -> (f64, f64) {
        let dolls = Dolls::new(&self.board, &self.graph, self.known.clone());
        let size = self.sampler.size(&dolls.search(&self.order), cost - self.linear, self.sampler.width);
        (NODE_EFFORT * OVERHEAD * size, OVERHEAD * size)
    }

    /// Takes a step that is as long as all before it. No bound needs to pass `cutoff`. Returns its rough nanoseconds.
    pub fn advance(&mut self, cutoff: Cost, executor: &Executor, deadline: &Deadline) -> f64 {
        let cutoff = cutoff.min(2 * MAX_COST) - self.linear;
        self.sampler.width = self.nodes.isqrt() as usize / NARROWING;
        if self.nodes > FIRST_NODES && self.least < cutoff && !self.is_done {
            self.choose_order(cutoff, executor, deadline);
        }
        self.raise(cutoff, executor, deadline);
        self.nodes = (2 * self.nodes).min(1 << 40);
        NODE_EFFORT * std::mem::take(&mut self.sampler.spent) as f64
    }

    /// Each thread searches on its own, and the best order wins.
    fn choose_order(&mut self, cutoff: Cost, executor: &Executor, deadline: &Deadline) {
        let Self { graph, sampler, nodes, .. } = self;
        let mut dolls = Dolls::new(&self.board, graph, std::mem::take(&mut self.known));
        let ceiling =
            sampler.ceiling_for(&dolls.search(&self.order), self.least..cutoff, FORESIGHT * *nodes as f64);
        let choice = |_| {
            let sampler = Sampler { rng: sampler.rng.fork(), width: sampler.width, spent: 0 };
            Choice { graph, dolls: dolls.clone(), sampler, order: self.order.clone(), ceiling }
        };
        let improve = |mut choice: Choice<'_>| {
            let size = choice.improve(*nodes / executor.threads() as u64, deadline);
            (size, choice.order, choice.dolls.into_known(), choice.sampler.spent)
        };
        let mut least = f64::INFINITY;
        for (size, order, known, spent) in
            executor.run((0..executor.threads()).map(choice).collect(), improve)
        {
            dolls.learn(known);
            sampler.spent += spent;
            if size < least {
                (least, self.order) = (size, order);
            }
        }
        self.known = dolls.into_known();
    }

    /// Gives the order's pieces more work, and then searches the whole problem below rising ceilings.
    fn raise(&mut self, cutoff: Cost, executor: &Executor, deadline: &Deadline) {
        let (nodes, mut spent) = (self.nodes, 0);
        let mut dolls = Dolls::new(&self.board, &self.graph, std::mem::take(&mut self.known));
        self.sampler.spent +=
            dolls.solve_tails(&self.order, nodes / (2 * self.problem.size() as u64), deadline);
        let search = dolls.search(&self.order);
        self.least = self.least.max(search.first_bound());
        while !self.is_done && self.least < cutoff && spent < nodes / 2 && !deadline.has_passed() {
            let ceiling = self.sampler.ceiling_for(&search, self.least..cutoff, self.accuracy * nodes as f64);
            let size = self.sampler.size(&search, ceiling, 4 * self.sampler.width);
            let allowed = if size < (OVERRUN * nodes) as f64 { OVERRUN * nodes } else { nodes / 2 };
            let keep = |partial: &Partial| self.keep(partial);
            let passed = search.run(&Pass::new(self.least..ceiling, allowed, deadline, &keep), executor);
            tracing::debug!(ceiling, size, passed.ceiling, passed.nodes);
            spent += passed.nodes;
            let whole = passed.nodes as f64 * if passed.ceiling.is_some() { 1.0 } else { OVERRUN as f64 };
            self.accuracy = ((size + 1.0) / (whole + 1.0)).clamp(0.01, 1.0);
            let Some(reached) = passed.ceiling else { break };
            (self.least, self.is_done) = (reached, reached < ceiling);
        }
        (self.known, self.sampler.spent) = (dolls.into_known(), self.sampler.spent + spent);
    }

    fn keep(&self, Partial { cells, shifts, bound }: &Partial) -> Reply {
        let order = &self.order.facilities;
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
        Reply::Lower
    }
}
