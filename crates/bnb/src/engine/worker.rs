//! One thread's part of a search.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crossbeam::deque::Worker as Deque;

use super::monitor::Presence;
use super::{OpenNode, Request, SharedState, Stretch, Tally, Walk};
use crate::effort::Effort;
use crate::{Profile, SearchStatistics, Status};

/// A worker looks up from its tree after this much effort.
const STRETCH_EFFORT: Effort = Effort::millis(0.04);
/// Under a node limit, a worker reserves at most this many nodes at a time.
const STRETCH_NODES: u64 = 256;
/// A worker reports its rising bound after this much effort, to keep the ledger's lock idle.
const REPORT_EFFORT: Effort = Effort::millis(2.5);

pub(super) struct Worker<'a> {
    shared: &'a SharedState<'a>,
    index: usize,
    deque: Deque<OpenNode>,
    walker: Box<dyn Walk + 'a>,
    /// False while the walker is known to have nothing to give away.
    may_split: bool,
    /// The nodes to reserve for the next stretch. With slow nodes they are few, so others get some.
    reservation: u64,
    effort: Effort,
    unreported_effort: Effort,
    statistics: SearchStatistics,
    profile: Profile,
    /// When nodes are timed: for each depth, the time of the nodes from the root down to there.
    path_times: Vec<Duration>,
    /// When nodes are timed: the time of the unfinished visits to the node at hand.
    unfinished_time: Duration,
}

impl<'a> Worker<'a> {
    pub(super) fn new(
        shared: &'a SharedState<'a>,
        index: usize,
        deque: Deque<OpenNode>,
        mut walker: Box<dyn Walk + 'a>,
    ) -> Self {
        if let Some(division) = &shared.rules.division {
            walker.keep_to(division.clone());
        }
        Self {
            shared,
            index,
            deque,
            walker,
            may_split: false,
            reservation: 1,
            effort: Effort::ZERO,
            unreported_effort: Effort::ZERO,
            statistics: SearchStatistics::default(),
            profile: Profile::default(),
            path_times: Vec::new(),
            unfinished_time: Duration::ZERO,
        }
    }

    pub(super) fn run(mut self, _presence: Presence<'_>) -> (Effort, SearchStatistics, Profile) {
        let _stop_on_panic = self.shared.stop_on_panic();
        while let Some(node) = self.next_node() {
            let start = Instant::now();
            self.search(node);
            self.statistics.busy += start.elapsed();
        }
        (self.effort, self.statistics, self.profile)
    }

    fn next_node(&mut self) -> Option<OpenNode> {
        let shared = self.shared;
        while !shared.monitor.has_ended() {
            let mut is_own = false;
            if let Some(node) = shared.dequeue(self.index, || self.deque.pop().inspect(|_| is_own = true)) {
                self.statistics.steals += u64::from(!is_own && !node.path.is_empty());
                return Some(node);
            }
            let start = Instant::now();
            shared.hungry.fetch_add(1, Relaxed);
            shared.monitor.await_work(|| shared.has_queued());
            shared.hungry.fetch_sub(1, Relaxed);
            self.statistics.idle += start.elapsed();
        }
        None
    }

    /// Searches a node to its end, or queues what is left of it if the search ends first.
    fn search(&mut self, node: OpenNode) {
        let shared = self.shared;
        let mut reported = node.bound;
        self.walker.enter(node);
        self.may_split = false;
        loop {
            if shared.rules.thread_effort.is_some_and(|limit| self.effort >= limit) {
                shared.stop(Status::EffortLimit);
            }
            if shared.monitor.has_ended() {
                self.walker.open_nodes(shared.cutoff()).into_iter().for_each(|node| self.queue(node));
                break;
            }
            if shared.monitor.is_paused() {
                shared.monitor.sit_out_pause(self.walker.open_nodes(shared.cutoff()));
            }
            match self.stretch() {
                Stretch::Finished => break,
                Stretch::OutOfMemory => shared.stop(Status::MemoryLimit),
                Stretch::Paused => {
                    shared.heed_deadline();
                    self.unreported_effort = REPORT_EFFORT;
                }
                Stretch::Unfinished => {}
            }
            self.may_split = !shared.is_short_of_work()
                || self.walker.split(shared.cutoff()).map(|node| self.queue(node)).is_some();
            if self.unreported_effort >= REPORT_EFFORT {
                self.unreported_effort = Effort::ZERO;
                if let Some(bound) = self.walker.least_bound().filter(|&bound| bound > reported) {
                    shared.settle(std::mem::replace(&mut reported, bound), Some(bound));
                }
            }
        }
        shared.settle(reported, None);
    }

    fn queue(&self, node: OpenNode) {
        self.shared.queue(node, |node| self.deque.push(node));
    }

    /// Walks a short way, and publishes what came of it.
    fn stretch(&mut self) -> Stretch {
        let (shared, may_split) = (self.shared, self.may_split);
        let effort_left = shared.rules.thread_effort.unwrap_or(Effort::ENDLESS) - self.effort;
        let request = |tally: &Tally| {
            let could_share = shared.is_short_of_work() && (may_split || tally.nodes > 0);
            let has_news = shared.cutoff() != tally.cutoff || tally.effort >= effort_left;
            // The supervisor may be waiting for this worker, and not looking at the clock.
            if shared.monitor.has_ended() || shared.rules.deadline.has_passed() {
                Request::Stop
            } else if shared.monitor.is_paused() || has_news || could_share {
                Request::Pause
            } else {
                Request::GoOn
            }
        };
        let mut tally = Tally::new(shared.cutoff(), &request);
        tally.keeps_cutoff = shared.has_list;
        let stretch = match shared.rules.node_limit {
            None => self.walk(&mut tally, u64::MAX),
            Some(_) => {
                let reserve = |left: u64| Some(left.saturating_sub(self.reservation));
                let reserved = shared
                    .allowance
                    .fetch_update(Relaxed, Relaxed, reserve)
                    .unwrap_or(0)
                    .min(self.reservation);
                let stretch = self.walk(&mut tally, reserved);
                shared.allowance.fetch_add(reserved - tally.nodes, Relaxed);
                self.reservation = (2 * tally.nodes).clamp(1, STRETCH_NODES);
                stretch
            }
        };
        shared.counts[self.index].fetch_add(tally.nodes, Relaxed);
        self.effort += tally.effort;
        self.unreported_effort += tally.effort;
        tally.found.drain(..).for_each(|found| shared.offer(found));
        if shared.rules.node_limit.is_some() && tally.effort == Effort::ZERO && stretch == Stretch::Unfinished
        {
            shared.heed_node_limit();
        }
        stretch
    }

    fn walk(&mut self, tally: &mut Tally, nodes: u64) -> Stretch {
        if !self.shared.rules.times_nodes {
            return self.walker.walk(tally, STRETCH_EFFORT, nodes);
        }
        // A node can start once its parent is done, so the slowest path from the root is critical.
        let start = Instant::now();
        let stretch = self.walker.walk(tally, 1.into(), nodes);
        self.unfinished_time += start.elapsed();
        if stretch == Stretch::Paused {
            return stretch;
        }
        let (time, (depth, bound)) = (std::mem::take(&mut self.unfinished_time), self.walker.last_visit());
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
