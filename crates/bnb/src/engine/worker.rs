//! One thread's part of a search.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crossbeam::deque::Worker as Deque;

use super::gate::Presence;
use super::{Board, OpenNode, Stretch, Tally, Walk};
use crate::{Profile, SearchStatistics, Status};

/// A worker looks up from its tree after about this many nanoseconds.
const STRETCH_EFFORT: u64 = 40_000;
/// Under a node limit, a worker reserves this many nodes at a time.
const STRETCH_NODES: u64 = 256;
/// A worker reports its rising bound after this many stretches, to keep the ledger's lock idle.
const STRETCHES_PER_REPORT: u64 = 64;

pub(super) struct Worker<'a> {
    board: &'a Board<'a>,
    index: usize,
    deque: Deque<OpenNode>,
    walker: Box<dyn Walk + 'a>,
    statistics: SearchStatistics,
    profile: Profile,
    /// When nodes are timed: for each depth, the time of the nodes from the root down to there.
    path_times: Vec<Duration>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(
        board: &'a Board<'a>,
        index: usize,
        deque: Deque<OpenNode>,
        walker: Box<dyn Walk + 'a>,
    ) -> Self {
        Self {
            board,
            index,
            deque,
            walker,
            statistics: SearchStatistics::default(),
            profile: Profile::default(),
            path_times: Vec::new(),
        }
    }

    pub(super) fn run(mut self, _presence: Presence<'_>) -> (SearchStatistics, Profile) {
        let _stop_on_panic = self.board.stop_on_panic();
        while let Some(node) = self.next_node() {
            let start = Instant::now();
            self.search(node);
            self.statistics.busy += start.elapsed();
        }
        (self.statistics, self.profile)
    }

    fn next_node(&mut self) -> Option<OpenNode> {
        let board = self.board;
        while !board.gate.has_ended() {
            let mut is_own = false;
            if let Some(node) = board.dequeue(self.index, || self.deque.pop().inspect(|_| is_own = true)) {
                self.statistics.steals += u64::from(!is_own && !node.path.is_empty());
                return Some(node);
            }
            let start = Instant::now();
            board.hungry.fetch_add(1, Relaxed);
            board.gate.await_work(|| board.has_queued());
            board.hungry.fetch_sub(1, Relaxed);
            self.statistics.idle += start.elapsed();
        }
        None
    }

    /// Searches a node to its end, or queues what is left of it if the search ends first.
    fn search(&mut self, node: OpenNode) {
        let board = self.board;
        let mut reported = node.bound;
        self.walker.enter(node);
        for stretches in 1_u64.. {
            if board.gate.has_ended() {
                self.walker.open_nodes(board.cutoff()).into_iter().for_each(|node| self.queue(node));
                break;
            }
            if board.gate.is_paused() {
                board.gate.sit_out_pause(self.walker.open_nodes(board.cutoff()));
            }
            match self.stretch() {
                Stretch::Finished => break,
                Stretch::OutOfMemory => board.stop(Status::MemoryLimit),
                Stretch::Unfinished => {}
            }
            if board.is_short_of_work()
                && let Some(node) = self.walker.split(board.cutoff())
            {
                self.queue(node);
            }
            if stretches.is_multiple_of(STRETCHES_PER_REPORT)
                && let Some(bound) = self.walker.least_bound().filter(|&bound| bound > reported)
            {
                board.settle(std::mem::replace(&mut reported, bound), Some(bound));
            }
        }
        board.settle(reported, None);
    }

    fn queue(&self, node: OpenNode) {
        self.board.queue(node, |node| self.deque.push(node));
    }

    /// Walks a short way, and publishes what came of it.
    fn stretch(&mut self) -> Stretch {
        let board = self.board;
        let mut tally = Tally::new(board.cutoff());
        let stretch = match board.rules.node_limit {
            None => self.walk(&mut tally, u64::MAX),
            Some(_) => {
                let reserve = |left: u64| Some(left.saturating_sub(STRETCH_NODES));
                let reserved =
                    board.allowance.fetch_update(Relaxed, Relaxed, reserve).unwrap_or(0).min(STRETCH_NODES);
                let stretch = self.walk(&mut tally, reserved);
                board.allowance.fetch_add(reserved - tally.nodes, Relaxed);
                stretch
            }
        };
        board.counts[self.index].fetch_add(tally.nodes, Relaxed);
        if let Some(found) = tally.found {
            board.offer(found);
        }
        if board.rules.node_limit.is_some() && tally.effort == 0 && stretch == Stretch::Unfinished {
            board.heed_node_limit();
        }
        stretch
    }

    fn walk(&mut self, tally: &mut Tally, nodes: u64) -> Stretch {
        if !self.board.rules.times_nodes {
            return self.walker.walk(tally, STRETCH_EFFORT, nodes);
        }
        // A node can start once its parent is done, so the slowest path from the root is critical.
        let start = Instant::now();
        let stretch = self.walker.walk(tally, 1, nodes);
        let (time, (depth, bound)) = (start.elapsed(), self.walker.last_visit());
        self.path_times.truncate(depth);
        let path_time = self.path_times.last().copied().unwrap_or_default() + time;
        self.path_times.push(path_time);
        self.profile.critical_path = self.profile.critical_path.max(path_time);
        self.profile.parallel += time;
        if tally.nodes > 0 {
            self.profile.count(depth, time, bound.map(|bound| tally.cutoff - bound));
        }
        stretch
    }
}
