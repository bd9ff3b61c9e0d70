//! A solve from start to end: incumbent, tree, search, report.

mod estimates;
mod first_layout;
mod pace;
mod part;
mod policy;
mod prepare;
mod race;
mod result;
mod root_bounds;
mod run;
mod runner;
mod search;
mod start;
mod steps;
mod supervisor;
#[cfg(test)]
mod tests;

use std::time::Instant;

use geoqap_model::{Instance, Problem};

pub use self::estimates::{Estimate, Estimates, estimate};

use self::run::Run;
use crate::checkpoint::Checkpoints;
use crate::cluster::Alone;
use crate::context::Context;
use crate::methods::{ExactMethod, METHODS};
use crate::{Cluster, Progress, Settings, Solution, SolveError};

/// Finds the best layout of an instance and proves it so, unless a limit comes first.
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Solution, SolveError> {
    Solver::new(instance, settings).run()
}

/// A [`solve`] that reports its progress, or runs on several processes.
pub struct Solver<'a> {
    instance: &'a Instance,
    problem: Option<&'a Problem>,
    settings: &'a Settings,
    observer: &'a (dyn Fn(&Progress) + Sync),
    cluster: &'a dyn Cluster,
    methods: &'a [&'a dyn ExactMethod],
}

impl<'a> Solver<'a> {
    /// A solve on this process alone, which reports no progress.
    pub fn new(instance: &'a Instance, settings: &'a Settings) -> Self {
        Self { instance, problem: None, settings, observer: &|_| {}, cluster: &Alone, methods: METHODS }
    }

    /// Calls `observer` often, from any thread.
    #[must_use]
    pub fn on_progress(self, observer: &'a (dyn Fn(&Progress) + Sync)) -> Self {
        Self { observer, ..self }
    }

    /// Shares the search with other processes, which all get the result.
    #[must_use]
    pub fn in_cluster(self, cluster: &'a dyn Cluster) -> Self {
        Self { cluster, ..self }
    }

    /// Saves building the normal form again. `problem` must be [`Problem::new`] of the same instance.
    #[must_use]
    pub fn with_problem(self, problem: &'a Problem) -> Self {
        Self { problem: Some(problem), ..self }
    }

    /// Solves.
    pub fn run(self) -> Result<Solution, SolveError> {
        let started = Instant::now();
        let Self { instance, settings, observer, cluster, methods, .. } = self;
        let problem = match self.problem {
            Some(problem) => problem,
            None => &Problem::new(instance),
        };
        let (stored, layout, ref settings) = start::stored_form(instance, problem, settings, cluster)?;
        let problem = stored.as_ref().unwrap_or(problem);
        let first = first_layout::find(instance, problem, settings, layout, cluster)?;
        let context = Context::new(problem, settings, cluster.local_size(), observer);
        let checkpoints = Checkpoints::new(instance, problem, settings, cluster.rank());
        let mut run = Run::new(instance, &context, methods, &checkpoints, cluster, first);
        let status = steps::solve(&mut run)?;
        Ok(result::solution(run, status, started.elapsed()))
    }
}
