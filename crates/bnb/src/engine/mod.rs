//! The work-stealing engine. It runs any [`Tree`], and it alone owns the threads, the incumbent,
//! the limits, the statistics and the global lower bound.
//!
//! Each worker searches depth first on its own state. While others are idle, it splits off its
//! shallowest untried work onto its deque, from which they steal. The calling thread supervises.

mod division;
mod frontier;
mod monitor;
mod open_node;
mod rules;
mod shared;
mod stack;
#[cfg(test)]
pub(crate) mod tests;
mod tree;
mod walker;
mod worker;

use std::thread;
use std::time::{Duration, Instant};

use crossbeam::deque::Worker as Deque;

pub(crate) use self::division::Division;
pub(crate) use self::frontier::{Frontier, Incumbent};
pub(crate) use self::open_node::{Decision, OpenNode};
pub(crate) use self::rules::Rules;
pub(crate) use self::shared::SharedState;
pub(crate) use self::stack::{Request, Stack, Tally, Visit};
pub(crate) use self::tree::{Fit, Tree, TreeData};
pub(crate) use self::walker::{Stretch, Walk, Walker};
use self::worker::Worker;
use crate::effort::Effort;
use crate::{Profile, SearchStatistics, Status};

/// How often the supervisor looks at the clock and the interrupt.
const TICK: Duration = Duration::from_millis(5);

/// How a search ended.
pub(crate) struct Finish {
    /// `None` if it ran out of nodes.
    pub(crate) stopped_by: Option<Status>,
    pub(crate) frontier: Frontier,
    pub(crate) effort: Effort,
    pub(crate) statistics: SearchStatistics,
    pub(crate) profile: Profile,
}

/// Searches from `start` until no node is left or a limit is met.
/// Meanwhile `supervise` runs on this thread every few milliseconds, until it returns false.
pub(crate) fn search(
    tree: &dyn Tree,
    start: Frontier,
    rules: &Rules,
    mut supervise: impl FnMut(&SharedState) -> bool,
) -> Finish {
    let deques: Vec<Deque<OpenNode>> = (0..rules.threads).map(|_| Deque::new_lifo()).collect();
    let shared = SharedState::new(start, tree, rules, deques.iter().map(Deque::stealer).collect());
    shared.heed_deadline();
    let (started, mut effort) = (Instant::now(), Effort::ZERO);
    let (mut statistics, mut profile) = (SearchStatistics::default(), Profile::default());
    thread::scope(|scope| {
        // The scope waits for the workers, so they must be stopped if the supervisor panics.
        let _stop_on_panic = shared.stop_on_panic();
        let hire = |(index, deque)| {
            let (shared, presence) = (&shared, shared.monitor.join());
            let work = move || Worker::new(shared, index, deque, tree.walker()).run(presence);
            thread::Builder::new()
                .spawn_scoped(scope, work)
                .inspect_err(|error| tracing::warn!("cannot start a thread: {error}"))
                .ok()
        };
        let workers: Vec<_> = deques.into_iter().enumerate().map_while(hire).collect();
        if workers.is_empty() {
            shared.stop(Status::MemoryLimit);
        }
        loop {
            let has_ended = shared.monitor.wait_for_end(TICK);
            shared.heed_deadline();
            // A supervisor that awaits nodes has others to tell of the end, and says when it is done.
            if (has_ended && !rules.awaits_nodes) || !supervise(&shared) {
                break;
            }
        }
        shared.monitor.end();
        for worker in workers {
            let (its_effort, its_statistics, its_profile) =
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            effort += its_effort;
            statistics.add(&its_statistics);
            profile.add(&its_profile);
        }
    });
    statistics.elapsed = started.elapsed();
    Finish { stopped_by: shared.stopped_by(), frontier: shared.frontier(), effort, statistics, profile }
}
