//! A solve from start to end: incumbent, tree, search, report.

mod choice;
mod legs;
mod outlook;
mod start;
mod workshop;

use std::time::Instant;

use geoqap_axis_cuts::Refusal;
use geoqap_model::{Instance, Problem};

pub use self::outlook::{Estimate, Outlook, outlook};

use self::workshop::{Ready, Workshop};
use crate::checkpoint::{self, Checkpoints};
use crate::cluster::Alone;
use crate::engine::Frontier;
use crate::{Cluster, Method, Profile, Progress, SearchStatistics, Settings, Solution, SolveError, Status};

/// Finds the best layout of an instance and proves it so, unless a limit comes first.
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Solution, SolveError> {
    Solver::new(instance, settings).run()
}

/// A [`solve`] that reports its progress, or runs on several processes.
pub struct Solver<'a> {
    instance: &'a Instance,
    settings: &'a Settings,
    observer: &'a (dyn Fn(&Progress) + Sync),
    cluster: &'a dyn Cluster,
}

impl<'a> Solver<'a> {
    /// A solve on this process alone, which reports no progress.
    pub fn new(instance: &'a Instance, settings: &'a Settings) -> Self {
        Self { instance, settings, observer: &|_| {}, cluster: &Alone }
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

    /// Solves.
    pub fn run(self) -> Result<Solution, SolveError> {
        let started = Instant::now();
        let problem = Problem::new(self.instance);
        let mut run = Run {
            workshop: Workshop::new(&problem, self.settings, self.cluster.local_size(), self.observer),
            checkpoints: Checkpoints { instance: self.instance, problem: &problem },
            cluster: self.cluster,
            method: self.settings.method,
            frontier: start::first_frontier(&problem),
            bound_source: None,
            has_tried_root_bounds: false,
            statistics: SearchStatistics::default(),
            profile: Profile::default(),
        };
        let start = run.start(self.instance);
        run.agree(start)?;
        let ready = run.prepare()?;
        run.begin_checkpoints();
        let stopped_by = match &ready {
            Ok(ready) => run.search(&*ready.tree),
            Err(status) => *status,
        };
        // The tables may be large, and the root bounds need no tree.
        let method_details = ready.map(|ready| ready.details).unwrap_or_default();
        let status = run.conclude(stopped_by);

        let (layout, bound) =
            (problem.instance_layout(&run.frontier.incumbent.layout), run.frontier.lower_bound());
        let (elapsed, batches) = (started.elapsed(), run.workshop.resources.crew.work());
        let profile = Profile {
            serial: elapsed.saturating_sub(batches.elapsed + run.statistics.elapsed),
            parallel: batches.total + run.profile.parallel,
            critical_path: batches.critical_path + run.profile.critical_path,
            ..run.profile
        };
        Ok(Solution {
            status,
            objective: self.instance.cost(&layout),
            layout,
            bound: problem.instance_cost(bound),
            bound_source: run
                .bound_source
                .filter(|source| source.1 >= bound)
                .map_or("search", |source| source.0),
            method: run.method,
            method_details,
            nodes: run.frontier.nodes,
            elapsed,
            peak_memory: crate::memory::peak(),
            statistics: run.statistics,
            profile: self.settings.profile.then_some(profile),
        })
    }
}

/// The state of a solve. Between its steps, all processes of a cluster hold the same frontier.
struct Run<'a> {
    workshop: Workshop<'a>,
    checkpoints: Checkpoints<'a>,
    cluster: &'a dyn Cluster,
    method: Method,
    frontier: Frontier,
    /// The root bound that last raised the frontier, with its value.
    bound_source: Option<(&'static str, geoqap_model::Cost)>,
    has_tried_root_bounds: bool,
    statistics: SearchStatistics,
    profile: Profile,
}

impl<'a> Run<'a> {
    /// Loads any checkpoint, and finds an incumbent. Each process searches with a seed of its own.
    fn start(&mut self, instance: &Instance) -> Result<(), SolveError> {
        let settings = self.workshop.settings;
        if self.cluster.size() > 1
            && self.cluster.share(self.checkpoints.fingerprint()).windows(2).any(|pair| pair[0] != pair[1])
        {
            return Err(SolveError::Cluster("the processes have read different instances".into()));
        }
        if let Some(path) = settings.resume.as_ref().filter(|_| self.cluster.rank() == 0) {
            let (saved, frontier) = self.checkpoints.load(path)?;
            let has_paths = frontier.open.iter().any(|node| !node.path.is_empty());
            if self.method == Method::Auto {
                self.method = saved;
            } else if has_paths && (saved == Method::Cuts) != (self.method == Method::Cuts) {
                let cause =
                    format!("it was made by the method {saved}, whose tree is not that of {}", self.method);
                return Err(SolveError::Checkpoint { path: path.clone(), cause });
            }
            self.frontier = frontier;
        }
        self.workshop.find_incumbent(
            instance,
            &mut self.frontier,
            settings.seed.wrapping_add(self.cluster.rank() as u64),
        )
    }

    /// Fails on all processes if one has failed. Otherwise all take over process 0's method and
    /// open nodes, and the best incumbent.
    fn agree<T>(&mut self, outcome: Result<T, SolveError>) -> Result<T, SolveError> {
        let mut states = self.cluster.share((self.method, outcome.as_ref().err().map(ToString::to_string)));
        let outcome = outcome?;
        if let Some((rank, cause)) =
            states.iter_mut().enumerate().find_map(|(rank, state)| Some((rank, state.1.take()?)))
        {
            return Err(SolveError::Cluster(format!("process {rank}: {cause}")));
        }
        self.method = states[0].0;
        self.share_frontier();
        Ok(outcome)
    }

    fn share_frontier(&mut self) {
        self.frontier = self.cluster.unite(self.cluster.part_of(self.frontier.clone()));
    }

    /// The tree to search, or else why the solve is over already.
    fn prepare(&mut self) -> Result<Result<Ready<'a>, Status>, SolveError> {
        let mut chosen = None;
        if self.method == Method::Auto {
            self.method = chosen.insert(self.workshop.choose(&mut self.frontier)).method;
            self.agree(Ok(()))?;
        }
        let ready = chosen
            .filter(|ready| ready.method == self.method)
            .map_or_else(|| self.build(), |ready| Ok(Some(ready)));
        let ready = self.agree(ready)?;
        tracing::info!(method = %self.method, "ready to search");
        let own_stop = ready
            .is_none()
            .then(|| Status::of_deadline(&self.workshop.settings.deadline).unwrap_or(Status::Optimal));
        let stop = self.cluster.share(own_stop).into_iter().flatten().next();
        Ok(ready.filter(|_| stop.is_none()).ok_or(stop.unwrap_or(Status::Optimal)))
    }

    /// The tree of the method, unless the deadline passes first or nothing is left to search.
    fn build(&mut self) -> Result<Option<Ready<'a>>, SolveError> {
        let ready = match self.method {
            Method::Auto => unreachable!("a method was chosen"),
            Method::Lb | Method::Glb => self.workshop.assignment_tree(self.method),
            Method::Cuts => {
                let plan = self.workshop.plan().map_err(|refusal| SolveError::Method(refusal.to_string()))?;
                match (!self.frontier.open.is_empty())
                    .then(|| self.workshop.cut_tree(plan, &mut self.frontier))
                {
                    Some(Ok(ready)) => ready,
                    None | Some(Err(Refusal::Stopped)) => return Ok(None),
                    Some(Err(refusal)) => return Err(SolveError::Method(refusal.to_string())),
                }
            }
        };
        match &self.workshop.settings.resume {
            Some(path) if !ready.tree.accepts(&self.frontier.open) => Err(SolveError::Checkpoint {
                path: path.clone(),
                cause: "it holds a node that is not in this instance's tree".into(),
            }),
            _ => Ok(Some(ready)),
        }
    }

    /// Saves a first checkpoint, so that there is one to resume whenever the search is killed.
    fn begin_checkpoints(&self) {
        let Settings { checkpoint, resume, .. } = self.workshop.settings;
        if let Some(path) = checkpoint.as_ref().filter(|_| self.cluster.rank() == 0) {
            if resume.as_ref().is_none_or(|resumed| resumed.canonicalize().ok() != path.canonicalize().ok()) {
                checkpoint::keep_previous(path);
            }
            self.save(&self.frontier);
        }
    }

    fn save(&self, frontier: &Frontier) {
        if let Some(path) = self.workshop.settings.checkpoint.as_ref().filter(|_| self.cluster.rank() == 0) {
            self.checkpoints.save(path, self.method, frontier);
        }
    }
}
