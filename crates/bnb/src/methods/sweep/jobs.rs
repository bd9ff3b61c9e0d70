//! The sweep's batches of jobs, run by all threads of all processes.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use geoqap_axis_cuts::{Job, Jobs, Refusal};
use geoqap_model::{Deadline, Executor};

use crate::error::Failure;
use crate::methods::Preparation;
use crate::{Phase, Status};

pub(super) struct SharedJobs<'j, 'a, 'p> {
    preparation: &'j Preparation<'a, 'p>,
    /// It may come before the solve's own.
    deadline: &'j Deadline,
    failure: RefCell<Option<Failure>>,
}

impl<'j, 'a, 'p> SharedJobs<'j, 'a, 'p> {
    pub(super) fn new(preparation: &'j Preparation<'a, 'p>, deadline: &'j Deadline) -> Self {
        Self { preparation, deadline, failure: RefCell::new(None) }
    }

    /// Why the sweep gave up, which for a stop may lie with another process.
    pub(super) fn failure(&self, refusal: Refusal) -> Failure {
        self.failure.take().unwrap_or_else(|| match refusal {
            Refusal::TooSlow => Failure::Stopped(Status::EffortLimit),
            _ => Failure::refusal(refusal),
        })
    }
}

impl Jobs for SharedJobs<'_, '_, '_> {
    fn crew(&self) -> &Executor {
        &self.preparation.context.resources.crew
    }

    fn processes(&self) -> usize {
        self.preparation.agreement.cluster.size()
    }

    fn effort_limit(&self) -> u64 {
        self.preparation.limit.as_nanos() as u64
    }

    fn count(&self, effort: u64) {
        self.preparation.spend(effort.into());
    }

    fn run(&self, count: usize, job: Job) -> Option<Vec<Vec<u64>>> {
        let (report, done, own) = (self.preparation.reporter(), AtomicUsize::new(0), self.deadline);
        let processes = self.processes();
        let results = self.preparation.run_jobs(count, |number, deadline| {
            let deadline = deadline.within(own.remaining().unwrap_or(Duration::MAX));
            let words = if deadline.has_passed() { None } else { job(number, &deadline) };
            report(Phase::Preparation((done.fetch_add(processes, Relaxed) as f64 / count as f64).min(1.0)));
            words
        });
        results.map_err(|failure| self.failure.replace(Some(failure))).ok()
    }
}
