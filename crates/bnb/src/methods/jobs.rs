//! A batch of independent jobs, shared out among all threads of all processes.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use geoqap_model::Deadline;

use super::Preparation;
use crate::error::Failure;

/// How often the processes tell each other whether they are done, or have to stop.
const TICK: Duration = Duration::from_millis(2);

impl Preparation<'_, '_> {
    /// Runs the jobs `0..count`, each once, and gives every process all results in order.
    ///
    /// A job returns `None` if it gives up because its deadline has passed, which it does as soon
    /// as any process has to stop. Jobs are dealt out in turn, so neighbours should be alike in size.
    pub(crate) fn run_jobs(
        &self,
        count: usize,
        job: impl Fn(usize, &Deadline) -> Option<Vec<u64>> + Sync,
    ) -> Result<Vec<Vec<u64>>, Failure> {
        let (context, cluster) = (self.context, self.agreement.cluster);
        let own_jobs: Vec<usize> = (cluster.rank()..count).step_by(cluster.size()).collect();
        let run_own = |deadline: &Deadline| -> Option<Vec<Vec<u64>>> {
            let unless_late = |index| if deadline.has_passed() { None } else { job(index, deadline) };
            context.resources.crew.run(own_jobs, unless_late).into_iter().collect()
        };
        if cluster.size() == 1 {
            return run_own(&context.settings.deadline).ok_or_else(|| context.stopped());
        }

        // Only the calling thread may talk to the other processes, so the jobs run on another.
        let stop = Arc::new(AtomicBool::new(false));
        let deadline = context.settings.deadline.clone().or_interrupt(Arc::clone(&stop));
        let (is_done, caller) = (AtomicBool::new(false), thread::current());
        let own_results = thread::scope(|scope| {
            let running = scope.spawn(|| {
                let results = run_own(&deadline);
                is_done.store(true, Relaxed);
                caller.unpark();
                results
            });
            let outcome = self.wait_for_all(|| is_done.load(Relaxed) || running.is_finished());
            stop.store(true, Relaxed);
            let results = running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            outcome.map(|()| results)
        })?;
        let own_results = own_results.ok_or_else(|| context.stopped());
        self.agreement.exchange(own_results.as_ref().map(|_| ().into()).map_err(Failure::clone))?;
        let mut parts: Vec<_> = cluster.share_words(own_results?).into_iter().map(Vec::into_iter).collect();
        Ok((0..count)
            .map(|index| parts[index % cluster.size()].next().expect("a result for each job"))
            .collect())
    }

    fn wait_for_all(&self, is_done: impl Fn() -> bool) -> Result<(), Failure> {
        loop {
            let is_late = self.context.settings.deadline.has_passed();
            let own = if is_late { Err(self.context.stopped()) } else { Ok(is_done().into()) };
            if self.agreement.exchange(own)?.iter().all(|is_done| *is_done == true) {
                return Ok(());
            }
            // Once it is done, the exchanges themselves wait for the others.
            if !is_done() {
                thread::park_timeout(TICK);
            }
        }
    }
}
