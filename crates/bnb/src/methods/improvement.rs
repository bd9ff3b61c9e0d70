//! The heuristic as a step that all processes take together.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, ScopedJoinHandle};
use std::time::Duration;

use geoqap_model::Deadline;

use super::Preparation;
use crate::effort::Effort;
use crate::engine::Incumbent;
use crate::error::Failure;
use crate::heuristic;

/// How often the processes tell each other whether they are done, or have to stop.
const TICK: Duration = Duration::from_millis(5);

impl Preparation<'_, '_> {
    /// Spends about `effort` on the heuristic, among all processes. Afterwards they have one incumbent.
    pub(crate) fn improve_incumbent(&mut self, effort: Effort) -> Result<(), Failure> {
        let (settings, processes) = (self.context.settings, self.agreement.cluster.size());
        if !settings.heuristic {
            return self.share_layouts(vec![self.frontier.incumbent.clone()]);
        }
        self.spend(effort);
        self.run_heuristic(effort / processes as f64, &settings.deadline.share(0.5))
    }

    /// Each process searches on its own with `effort`, until `deadline`, or until one of them is
    /// interrupted or has a layout that ends the solve. Afterwards they have one incumbent.
    pub(crate) fn run_heuristic(&mut self, effort: Effort, deadline: &Deadline) -> Result<(), Failure> {
        let (context, cluster, frontier) = (self.context, self.agreement.cluster, &*self.frontier);
        // Another effort or another incumbent leads to other starts.
        let seed = (context.settings.seed ^ effort.as_nanos().to_bits() ^ (self.cutoff() as u64) << 16)
            .wrapping_add(cluster.rank() as u64);
        let search = |deadline: &Deadline| {
            if deadline.has_passed() || frontier.open.is_empty() {
                return vec![frontier.incumbent.clone()];
            }
            heuristic::search(context, frontier, seed, effort, deadline)
        };
        if cluster.size() == 1 {
            let found = search(deadline);
            return self.share_layouts(found);
        }

        // Only the calling thread may talk to the other processes, so the search runs on another.
        let (stop, target) = (Arc::new(AtomicBool::new(false)), heuristic::target(context, frontier));
        let own_deadline = deadline.clone().or_interrupt(Arc::clone(&stop));
        let (found, outcome) = thread::scope(|scope| {
            let (mut running, mut found) = (Some(scope.spawn(|| search(&own_deadline))), None);
            let join = |running: ScopedJoinHandle<Vec<Incumbent>>| {
                running.join().unwrap_or_else(|panic| resume_unwind(panic))
            };
            let outcome = loop {
                found = found.or_else(|| running.take_if(|running| running.is_finished()).map(join));
                let is_over = deadline.is_interrupted() || found.iter().any(|found| found[0].cost <= target);
                match self.agreement.gather([found.is_some(), is_over]) {
                    Ok(all) if all.iter().any(|own| !own[0]) && all.iter().all(|own| !own[1]) => {
                        thread::sleep(TICK)
                    }
                    outcome => break outcome,
                }
            };
            stop.store(true, Relaxed);
            (found.or_else(|| running.map(join)), outcome)
        });
        let found = found.unwrap_or_default();
        let outcome = outcome.and_then(|_| self.share_layouts(found.clone()));
        // A step that fails keeps this process's own layouts.
        found.into_iter().for_each(|found| self.frontier.offer(found));
        outcome
    }

    /// Offers the layouts of all processes, in the same order on each.
    fn share_layouts(&mut self, own: Vec<Incumbent>) -> Result<(), Failure> {
        self.agreement.gather(own)?.into_iter().flatten().for_each(|found| self.frontier.offer(found));
        Ok(())
    }
}
