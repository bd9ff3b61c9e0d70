//! Lays out a piece, facility by facility, below a ceiling.
//!
//! A node's bound is the cost of its placed facilities, the least costs of the pieces that are left, and for each of
//! their facilities the least that its flows with the placed ones can cost. No flow is in two of these.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicUsize};

use geoqap_model::{Cost, Deadline, Executor};

use super::board::{Bits, Board, MAX_LOCATIONS};
use super::graph::{Graph, set_of};

/// Threads share out the nodes at this depth. Each of them visits all nodes above it.
const SHARED_DEPTH: usize = 9;
const NODES_PER_CHECK: u64 = 1 << 12;
const NONE: Cost = Cost::MAX / 4;

/// Flows with earlier facilities, each with that one's depth.
struct Ties {
    flows: Vec<(Cost, usize)>,
    /// The least that all but the first can cost.
    others: Cost,
}

struct Level {
    own: Ties,
    /// Those of the later facilities with the ones up to this.
    open: Vec<Ties>,
    /// The least that all after it adds.
    least: Cost,
}

pub(super) struct Search<'a> {
    board: &'a Board,
    levels: Vec<Level>,
}

/// A partial layout that a search has come to.
pub(super) struct Partial<'a> {
    pub(super) cells: &'a [usize],
    pub(super) shifts: Bits,
    pub(super) bound: Cost,
}

/// What becomes of such a layout.
pub(super) enum Reply {
    Skip,
    /// Only lower bounds than its own matter from now on.
    Lower,
}

/// One pass over a search's tree.
pub(super) struct Pass<'a> {
    pub(super) ceiling: Cost,
    /// The pass ends once its ceiling has come down to this.
    pub(super) floor: Cost,
    pub(super) nodes: u64,
    pub(super) deadline: &'a Deadline,
    /// Is told of each layout of `depth` facilities, or of all if they are fewer. The pass goes no deeper.
    pub(super) judge: &'a (dyn Fn(&Partial) -> Reply + Sync),
    pub(super) depth: usize,
}

impl<'a> Pass<'a> {
    /// Looks for whole layouts with these costs.
    pub(super) fn new(
        costs: Range<Cost>,
        nodes: u64,
        deadline: &'a Deadline,
        judge: &'a (dyn Fn(&Partial) -> Reply + Sync),
    ) -> Self {
        Self { ceiling: costs.end, floor: costs.start, nodes, deadline, judge, depth: usize::MAX }
    }
}

/// How a pass ended.
pub(super) struct Passed {
    /// The ceiling by then, unless the nodes or the time ran out.
    pub(super) ceiling: Option<Cost>,
    pub(super) nodes: u64,
}

impl<'a> Search<'a> {
    /// `least` has a lower bound for the flows within each tail of the order. Flows with other facilities are left out.
    pub(super) fn new(
        board: &'a Board,
        graph: &Graph,
        order: &[usize],
        least: impl Fn(Bits) -> Cost,
    ) -> Self {
        let (mut depths, mut placed, all) = ([0; MAX_LOCATIONS], 0, set_of(order.iter().copied()));
        order.iter().enumerate().for_each(|(depth, &facility)| depths[facility] = depth);
        let ties = |facility: usize, placed: Bits| {
            let mut flows: Vec<_> =
                graph.flows(facility, placed).map(|(flow, other)| (flow, depths[other])).collect();
            flows.sort_unstable_by(|a, b| b.cmp(a));
            Ties { others: flows.iter().skip(1).map(|flow| flow.0 * board.shortest).sum(), flows }
        };
        let level = |(depth, &facility): (usize, &usize)| {
            let own = ties(facility, placed);
            placed |= 1 << facility;
            let later =
                order[depth + 1..].iter().filter(|&&later| graph.flows(later, placed).next().is_some());
            let open: Vec<Ties> = later.map(|&later| ties(later, placed)).collect();
            let flows = open.iter().map(|ties| ties.others + ties.flows[0].0 * board.shortest);
            Level { least: least(all & !placed) + flows.sum::<Cost>(), own, open }
        };
        Self { board, levels: order.iter().enumerate().map(level).collect() }
    }

    /// The number of facilities.
    pub(super) fn depth(&self) -> usize {
        self.levels.len()
    }

    /// The bound of the root.
    pub(super) fn first_bound(&self) -> Cost {
        self.levels.first().map_or(0, |level| level.least)
    }

    /// What it costs to stretch the lightest flow.
    pub(super) fn least_step(&self) -> Cost {
        let lightest = self.levels.iter().filter_map(|level| level.own.flows.last()).min();
        lightest.map_or(1, |flow| flow.0 * self.board.shortest).max(1)
    }

    pub(super) fn run(&self, pass: &Pass, executor: &Executor) -> Passed {
        let (ceiling, claims) = (AtomicI64::new(pass.ceiling), AtomicUsize::new(0));
        let walk = |_| {
            let mut walker = Walker {
                shared: Some((&ceiling, &claims)),
                shared_depth: SHARED_DEPTH.min(pass.depth).min(self.depth()),
                claim: claims.fetch_add(1, Relaxed),
                allowance: pass.nodes / executor.threads() as u64,
                ..Walker::new(self, pass)
            };
            (walker.descend(0, 0, Bits::MAX, Bits::MAX).is_some(), walker.nodes)
        };
        let walks = executor.run((0..executor.threads()).collect(), walk);
        let ceiling = ceiling.into_inner();
        assert!(
            ceiling >= pass.floor,
            "a layout of a piece costs {ceiling}, less than its bound {}",
            pass.floor
        );
        let is_over = ceiling == pass.floor || walks.iter().all(|walk| walk.0);
        Passed { ceiling: is_over.then_some(ceiling), nodes: walks.iter().map(|walk| walk.1).sum() }
    }

    /// Does the part of a pass below any node that is given by its cells, and returns the nodes.
    pub(super) fn below<'s>(&'s self, pass: &'s Pass) -> impl FnMut(&[usize]) -> u64 + 's {
        let (mut walker, board) = (Walker::new(self, pass), self.board);
        move |cells| {
            let (mut cost, mut shifts, mut turns) = (0, Bits::MAX, Bits::MAX);
            for (depth, &cell) in cells.iter().enumerate() {
                let flows = self.levels[depth].own.flows.iter();
                cost +=
                    flows.map(|&(flow, other)| flow * board.distances[(cell, cells[other])]).sum::<Cost>();
                (shifts, turns) =
                    (shifts & std::mem::take(&mut walker.open[cell]), turns & board.keepers[cell]);
                walker.cells[depth] = cell;
            }
            walker.descend(cells.len(), cost, shifts, turns);
            cells.iter().for_each(|&cell| walker.open[cell] = board.shifts[cell]);
            std::mem::take(&mut walker.nodes)
        }
    }
}

struct Walker<'a> {
    search: &'a Search<'a>,
    pass: &'a Pass<'a>,
    /// The ceiling of all threads, and the number of nodes at the shared depth that they have claimed.
    shared: Option<(&'a AtomicI64, &'a AtomicUsize)>,
    shared_depth: usize,
    ceiling: Cost,
    claim: usize,
    seen: usize,
    nodes: u64,
    allowance: u64,
    cells: Vec<usize>,
    /// The board's shifts of each cell, or none if it is taken.
    open: Vec<Bits>,
    children: Vec<Vec<(Cost, usize)>>,
}

impl<'a> Walker<'a> {
    /// One that is on its own.
    fn new(search: &'a Search, pass: &'a Pass) -> Self {
        Self {
            search,
            pass,
            shared: None,
            shared_depth: 0,
            ceiling: pass.ceiling,
            claim: 0,
            seen: 0,
            nodes: 0,
            allowance: pass.nodes,
            cells: vec![0; search.depth()],
            open: search.board.shifts.clone(),
            children: vec![Vec::new(); search.depth()],
        }
    }

    /// `turns` are the symmetries that keep the cells so far. `None` ends the pass.
    fn descend(&mut self, depth: usize, cost: Cost, shifts: Bits, turns: Bits) -> Option<()> {
        let (board, level) = (self.search.board, &self.search.levels[depth]);
        // All threads must come to the same nodes at the shared depth.
        let ceiling =
            |walker: &Self| if depth < walker.shared_depth { walker.pass.ceiling } else { walker.ceiling };
        let mut children = std::mem::take(&mut self.children[depth]);
        self.list(depth, shifts, ceiling(self) - cost - level.least, &mut children);
        for &(adds, cell) in &children {
            if cost + adds + level.least >= ceiling(self) {
                break;
            } else if depth > 0 && turns & board.lowerers[cell] != 0 {
                continue;
            }
            self.count()?;
            let (cost, shifts) = (cost + adds, shifts & std::mem::take(&mut self.open[cell]));
            self.cells[depth] = cell;
            let mut bound = cost + level.least;
            for ties in &level.open {
                let least = ties.others + ties.flows[0].0 * board.shortest;
                bound += self.cheapest(ties, shifts, ceiling(self) - bound + least) - least;
                if bound >= ceiling(self) {
                    break;
                }
            }
            if bound < ceiling(self) && self.is_own(depth + 1) && self.goes_on(depth + 1, shifts, bound)? {
                self.descend(depth + 1, cost, shifts, turns & board.keepers[cell])?;
            }
            self.open[cell] = board.shifts[cell];
        }
        self.children[depth] = children;
        Some(())
    }

    #[inline(always)]
    fn count(&mut self) -> Option<()> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(NODES_PER_CHECK) {
            self.ceiling = self.shared.map_or(self.ceiling, |shared| shared.0.load(Relaxed));
            (self.ceiling > self.pass.floor && !self.pass.deadline.has_passed()).then_some(())?;
        }
        (self.nodes <= self.allowance).then_some(())
    }

    #[inline(always)]
    fn is_own(&mut self, placed: usize) -> bool {
        let Some((_, claims)) = self.shared.filter(|_| placed == self.shared_depth) else { return true };
        if self.claim < self.seen {
            self.claim = claims.fetch_add(1, Relaxed);
        }
        self.seen += 1;
        self.claim + 1 == self.seen
    }

    #[inline(always)]
    fn goes_on(&mut self, placed: usize, shifts: Bits, bound: Cost) -> Option<bool> {
        if placed < self.cells.len() && placed != self.pass.depth {
            return Some(true);
        }
        match (self.pass.judge)(&Partial { cells: &self.cells[..placed], shifts, bound }) {
            Reply::Skip => Some(false),
            Reply::Lower => {
                self.ceiling =
                    self.shared.map_or(bound, |shared| shared.0.fetch_min(bound, Relaxed).min(bound));
                (self.ceiling > self.pass.floor).then_some(false)
            }
        }
    }

    /// The cells where the facility at `depth` adds less than `limit`, cheapest first.
    #[inline(always)]
    fn list(&self, depth: usize, shifts: Bits, limit: Cost, children: &mut Vec<(Cost, usize)>) {
        let (board, ties) = (self.search.board, &self.search.levels[depth].own);
        children.clear();
        if depth == 0 {
            children.extend(board.starts.iter().map(|&cell| (0, cell)));
        } else if ties.flows.is_empty() {
            let around = board.around[self.cells[depth - 1]].iter();
            children.extend(around.filter(|it| self.open[it.1] & shifts != 0).map(|it| (0, it.1)));
        } else {
            self.scan(ties, shifts, limit, |cost, cell| {
                children.push((cost, cell));
                limit
            });
            if ties.flows.len() > 1 {
                children.sort_by_key(|child| child.0);
            }
        }
    }

    /// The least that these flows cost on a free cell, or no less than `limit`.
    #[inline(always)]
    fn cheapest(&self, ties: &Ties, shifts: Bits, limit: Cost) -> Cost {
        let mut least = NONE;
        self.scan(ties, shifts, limit, |cost, _| {
            least = cost;
            cost
        });
        least
    }

    /// Offers the free cells on which the flows cost less than the limit, which each offer may lower.
    #[inline(always)]
    fn scan(&self, ties: &Ties, shifts: Bits, mut limit: Cost, mut offer: impl FnMut(Cost, usize) -> Cost) {
        let (board, (heaviest, anchor)) = (self.search.board, ties.flows[0]);
        for &(distance, cell) in &board.around[self.cells[anchor]] {
            if heaviest * distance + ties.others >= limit {
                break;
            } else if self.open[cell] & shifts != 0 {
                let others = ties.flows[1..]
                    .iter()
                    .map(|&(flow, other)| flow * board.distances[(cell, self.cells[other])]);
                let cost = heaviest * distance + others.sum::<Cost>();
                if cost < limit {
                    limit = offer(cost, cell);
                }
            }
        }
    }
}
