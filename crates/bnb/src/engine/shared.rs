//! What the workers and their supervisor share.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::iter;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, AtomicUsize};
use std::time::Duration;

use crossbeam::deque::{Injector, Steal, Stealer};
use crossbeam::utils::CachePadded;
use geoqap_model::Cost;
use parking_lot::Mutex;

use super::monitor::Monitor;
use super::{Frontier, Incumbent, OpenNode, Rules, Tree};
use crate::Status;
use crate::solution::relative_gap;

pub(crate) struct SharedState<'a> {
    pub(super) rules: &'a Rules,
    pub(super) monitor: Monitor,
    /// The frontier that the search began with, less its open nodes, and with the layouts found since.
    found: Mutex<Frontier>,
    /// Its cutoff and its incumbent's cost, for reading without the lock.
    cutoff: CachePadded<AtomicI64>,
    best_cost: AtomicI64,
    pub(super) has_list: bool,
    ceiling: Option<Cost>,
    /// What the tree leaves out. It stays open, for a later slice or round, or a run with more memory.
    left_out: Option<OpenNode>,
    /// How many nodes of each bound are queued or being searched. A node is entered here before its
    /// parent leaves, so the least key is always a true bound, and an empty ledger is the end.
    ledger: Mutex<BTreeMap<Cost, usize>>,
    injector: Injector<OpenNode>,
    stealers: Vec<Stealer<OpenNode>>,
    queued: CachePadded<AtomicUsize>,
    /// Idle workers, and nodes that the supervisor asks for.
    pub(super) hungry: CachePadded<AtomicUsize>,
    /// What is left of the node limit.
    pub(super) allowance: CachePadded<AtomicU64>,
    /// The nodes that each worker has bounded.
    pub(super) counts: Vec<CachePadded<AtomicU64>>,
    earlier_nodes: u64,
    stopped_by: OnceLock<Status>,
    /// Whether a thread has panicked, and taken its open nodes with it.
    has_lost_nodes: AtomicBool,
}

/// Ends the search if it is dropped by a panic, so that no thread waits for the one that died.
pub(super) struct StopOnPanic<'a>(&'a SharedState<'a>);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.has_lost_nodes.store(true, SeqCst);
            self.0.monitor.end();
        }
    }
}

impl<'a> SharedState<'a> {
    pub(super) fn new(
        mut start: Frontier,
        tree: &dyn Tree,
        rules: &'a Rules,
        stealers: Vec<Stealer<OpenNode>>,
    ) -> Self {
        let (ceiling, later) =
            (tree.ceiling(), tree.has_later_slices().then(|| OpenNode::later_slices(start.open_bound())));
        let mut open = std::mem::take(&mut start.open);
        open.retain(|node| later.is_none() || !node.is_later_slices());
        let shared = Self {
            rules,
            monitor: Monitor::default(),
            cutoff: AtomicI64::new(start.cutoff()).into(),
            best_cost: AtomicI64::new(start.incumbent.cost),
            has_list: start.list.is_some(),
            ceiling,
            left_out: later.or(ceiling.map(OpenNode::root)),
            ledger: Mutex::default(),
            injector: Injector::new(),
            counts: stealers.iter().map(|_| CachePadded::default()).collect(),
            stealers,
            queued: CachePadded::default(),
            hungry: CachePadded::default(),
            allowance: AtomicU64::new(rules.node_limit.unwrap_or(0)).into(),
            earlier_nodes: start.nodes,
            found: Mutex::new(start),
            stopped_by: OnceLock::new(),
            has_lost_nodes: AtomicBool::new(false),
        };
        // What lies above the ceiling is not this tree's to search, and comes back in `frontier`.
        open.retain(|node| node.bound < ceiling.unwrap_or(Cost::MAX));
        // The deepest first, as the search that left them would have gone on.
        let mut order = BinaryHeap::new();
        for (place, node) in open.iter().enumerate() {
            order.push((node.path.len(), Reverse((node.bound, place))));
        }
        while let Some((_, Reverse((_, place)))) = order.pop() {
            shared.give(open[place].clone());
        }
        shared.review();
        shared
    }

    /// Only layouts that cost less are looked for.
    pub(crate) fn cutoff(&self) -> Cost {
        self.cutoff.load(SeqCst)
    }

    pub(crate) fn best_cost(&self) -> Cost {
        self.best_cost.load(SeqCst)
    }

    pub(crate) fn incumbent(&self) -> Incumbent {
        self.found.lock().incumbent.clone()
    }

    /// Keeps a layout from the tree, if it is among the best so far.
    pub(super) fn offer(&self, layout: Incumbent) {
        self.update(|found| found.keep(layout, true));
    }

    /// Takes over another process's incumbent, and its cutoff. Its list follows when the frontiers are united.
    pub(crate) fn learn(&self, incumbent: Option<Incumbent>, cutoff: Cost) {
        self.update(|found| {
            incumbent.into_iter().for_each(|incumbent| found.keep(incumbent, false));
            found.list.iter_mut().for_each(|list| list.lower_cutoff(cutoff));
        });
    }

    fn update(&self, change: impl FnOnce(&mut Frontier)) {
        let mut found = self.found.lock();
        change(&mut found);
        if found.incumbent.cost < self.best_cost() {
            tracing::debug!(cost = found.incumbent.cost, "better layout");
            self.best_cost.store(found.incumbent.cost, SeqCst);
        }
        if found.cutoff() < self.cutoff() {
            self.cutoff.store(found.cutoff(), SeqCst);
        }
        drop(found);
        self.review();
    }

    /// No layout that is this process's to find costs less.
    pub(crate) fn lower_bound(&self) -> Cost {
        // The ledger is read first: a node leaves it only after its layouts were offered.
        let least_open = self.ledger.lock().keys().next().copied();
        least_open
            .into_iter()
            .chain(self.left_out.as_ref().map(|node| node.bound))
            .fold(self.best_cost(), Cost::min)
    }

    /// The nodes bounded so far, in this run and those before it.
    pub(crate) fn nodes(&self) -> u64 {
        self.earlier_nodes + self.counts.iter().map(|count| count.load(Relaxed)).sum::<u64>()
    }

    /// Whether no node is queued or being searched.
    pub(crate) fn is_dry(&self) -> bool {
        self.ledger.lock().is_empty()
    }

    pub(crate) fn stop(&self, status: Status) {
        self.stopped_by.get_or_init(|| status);
        self.monitor.end();
    }

    pub(crate) fn stopped_by(&self) -> Option<Status> {
        self.stopped_by.get().copied()
    }

    /// Whether the workers have been told to end, for any reason.
    pub(crate) fn has_ended(&self) -> bool {
        self.monitor.has_ended()
    }

    pub(super) fn heed_deadline(&self) {
        if let Some(status) = Status::of_deadline(&self.rules.deadline) {
            self.stop(status);
        }
    }

    /// Whether the node limit lets this process bound any node at all.
    pub(crate) fn may_search(&self) -> bool {
        self.rules.node_limit != Some(0)
    }

    /// For a worker that got no allowance. Others may still hold some, and give part of it back.
    pub(super) fn heed_node_limit(&self) {
        if Some(self.nodes() - self.earlier_nodes) >= self.rules.node_limit {
            self.stop(Status::NodeLimit);
        } else {
            std::thread::sleep(Duration::from_micros(50));
        }
    }

    pub(super) fn stop_on_panic(&self) -> StopOnPanic<'_> {
        StopOnPanic(self)
    }

    /// Ends the search if it is complete or close enough.
    fn review(&self) {
        if self.rules.awaits_nodes {
            return;
        }
        if self.is_dry() {
            self.monitor.end();
        } else if let Some(limit) = self.rules.gap_limit {
            let bound = self.lower_bound();
            if relative_gap(self.best_cost(), bound) <= limit {
                self.stop(Status::GapLimit);
            }
        }
    }

    /// Replaces a node's entry in the ledger by a higher bound, or by none once it is searched.
    pub(super) fn settle(&self, old: Cost, new: Option<Cost>) {
        let mut ledger = self.ledger.lock();
        if let Some(new) = new {
            *ledger.entry(new).or_default() += 1;
        }
        match ledger.get_mut(&old) {
            Some(count) if *count > 1 => *count -= 1,
            _ => assert_eq!(ledger.remove(&old), Some(1), "every open node is in the ledger"),
        }
        drop(ledger);
        self.review();
    }

    /// Enters a node in the ledger, and queues it by `push`.
    pub(super) fn queue(&self, node: OpenNode, push: impl FnOnce(OpenNode)) {
        *self.ledger.lock().entry(node.bound).or_default() += 1;
        self.queued.fetch_add(1, SeqCst);
        push(node);
        self.monitor.announce_work();
    }

    /// Brings in a node from outside.
    pub(crate) fn give(&self, node: OpenNode) {
        self.queue(node, |node| self.injector.push(node));
    }

    /// Takes a queued node away from this search, if there is one.
    pub(crate) fn take(&self) -> Option<OpenNode> {
        self.dequeue(0, || None).inspect(|node| self.settle(node.bound, None))
    }

    /// Changes how many nodes the workers keep queued for [`take`](Self::take).
    pub(crate) fn change_demand(&self, old: usize, new: usize) {
        self.hungry.fetch_add(new.wrapping_sub(old), Relaxed);
    }

    pub(super) fn has_queued(&self) -> bool {
        self.queued.load(SeqCst) > 0
    }

    pub(super) fn is_short_of_work(&self) -> bool {
        self.hungry.load(Relaxed) > self.queued.load(Relaxed)
    }

    /// A node from `own` deque, or else from outside, or else from the deques from `first` on.
    pub(super) fn dequeue(&self, first: usize, own: impl FnOnce() -> Option<OpenNode>) -> Option<OpenNode> {
        own().or_else(|| self.steal(first)).inspect(|_| _ = self.queued.fetch_sub(1, SeqCst))
    }

    fn steal(&self, first: usize) -> Option<OpenNode> {
        let victims = || self.stealers[first..].iter().chain(&self.stealers[..first]);
        let attempt = || self.injector.steal().or_else(|| victims().map(Stealer::steal).collect());
        iter::repeat_with(attempt).find(|outcome| !outcome.is_retry()).and_then(Steal::success)
    }

    /// A consistent copy of the whole search, taken while the workers pause.
    pub(crate) fn frontier(&self) -> Frontier {
        self.monitor.while_paused(|mut open| {
            let queued: Vec<OpenNode> = iter::from_fn(|| self.steal(0)).collect();
            queued.iter().for_each(|node| self.injector.push(node.clone()));
            open.extend(queued);
            let found = self.found.lock().clone();
            if self.has_lost_nodes.load(SeqCst) {
                open = vec![OpenNode::root(found.root_bound)];
            }
            open.retain(|node| node.bound < self.ceiling.unwrap_or(Cost::MAX));
            open.extend(self.left_out.clone());
            let mut frontier = Frontier { open, nodes: self.nodes(), ..found };
            frontier.drop_closed();
            frontier
        })
    }
}
