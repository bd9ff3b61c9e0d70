//! The steps of a solve.

use std::time::Duration;

use geoqap_model::{Cost, Instance};

use super::search::{Break, Schedule};
use super::start;
use crate::checkpoint::{Checkpoints, SearchState};
use crate::cluster::Agreement;
use crate::error::Failure;
use crate::methods::{Context, Preparation};
use crate::{
    Cluster, LayoutList, ListedLayout, Method, Profile, SearchStatistics, Solution, SolveError, Status,
    heuristic,
};

/// A solve under way. Between its steps, all processes of a cluster hold the same state.
pub(super) struct Run<'a> {
    pub(super) instance: &'a Instance,
    pub(super) context: &'a Context<'a>,
    pub(super) checkpoints: &'a Checkpoints<'a>,
    pub(super) cluster: &'a dyn Cluster,
    pub(super) state: SearchState,
    pub(super) method_details: String,
    /// The root bound that last raised the frontier, with its value.
    pub(super) bound_source: Option<(&'static str, Cost)>,
    pub(super) has_tried_root_bounds: bool,
    pub(super) has_shared_time: bool,
    /// The methods that `auto` has left, each with the effort that it had had by then.
    pub(super) overrun: Vec<(Method, f64)>,
    pub(super) statistics: SearchStatistics,
    pub(super) profile: Profile,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        context: &'a Context<'a>,
        checkpoints: &'a Checkpoints<'a>,
        cluster: &'a dyn Cluster,
    ) -> Self {
        let frontier = heuristic::first_frontier(context.problem);
        Self {
            instance,
            context,
            checkpoints,
            cluster,
            state: SearchState { method: context.settings.method, data: None, tree_hash: None, frontier },
            method_details: String::new(),
            bound_source: None,
            has_tried_root_bounds: false,
            has_shared_time: false,
            overrun: Vec::new(),
            statistics: SearchStatistics::default(),
            profile: Profile::default(),
        }
    }

    /// Says how the solve ended.
    pub(super) fn solve(&mut self) -> Result<Status, SolveError> {
        let stopped_by = match self.prove() {
            Ok(status) | Err(Failure::Stopped(status)) => status,
            Err(Failure::Refused(error) | Failure::Error(error)) => return Err(error),
        };
        self.save();
        // The tree is gone by now, so the root bounds have all the memory.
        let is_open = self.state.frontier.lower_bound() < self.state.frontier.incumbent.cost;
        if !self.has_tried_root_bounds && is_open && stopped_by != Status::GapLimit {
            self.try_root_bounds(true);
            self.save();
        }
        Ok(match self.is_proved() {
            true if self.searched() < self.state.frontier.cutoff() => Status::PartDone,
            true => Status::Optimal,
            false => stopped_by,
        })
    }

    /// A list of layouts that differ can take several passes over the tree.
    fn prove(&mut self) -> Result<Status, Failure> {
        self.start()?;
        let mut schedule = Schedule::new(self.context, &self.state.frontier);
        loop {
            let outcome = self.search_pass(&mut schedule);
            if let Err(Failure::Refused(_) | Failure::Error(_)) = outcome {
                return outcome;
            }
            if let Some(missed) =
                self.state.frontier.list.as_ref().and_then(|list| list.missed(self.searched()))
            {
                let layout = self.context.problem.instance_layout(&missed.layout);
                return Err(SolveError::Missed(self.instance.stated_cost(&layout)).into());
            }
            if self.context.is_partial() || !self.state.frontier.begin_pass() {
                return outcome;
            }
            tracing::info!("the list needs dearer layouts, so the search begins again");
            if self.state.method == Method::Heuristic {
                self.state.method = self.context.settings.method;
            }
            let rank = self.cluster.rank();
            self.together(|step| {
                start::run_heuristic(step.context, step.frontier, rank);
                Ok(())
            })?;
        }
    }

    fn search_pass(&mut self, schedule: &mut Schedule) -> Result<Status, Failure> {
        if self.context.settings.method == Method::Heuristic {
            return self.search_without_proof();
        }
        let mut attempt = self.prepare()?;
        schedule.set_time(self.context);
        loop {
            self.save();
            match self.search(&attempt, schedule) {
                Break::End(status) => return Ok(status),
                Break::ForRootBounds => self.try_root_bounds(!attempt.tree.fills_memory()),
                Break::ForNextRound => attempt = self.next_round(attempt)?,
                Break::ForReview => attempt = self.review(attempt)?,
            }
        }
    }

    pub(super) fn is_proved(&self) -> bool {
        self.state.frontier.open.is_empty()
    }

    /// All that costs less has been searched, in this part and in the others.
    fn searched(&self) -> Cost {
        let frontier = &self.state.frontier;
        if self.context.is_partial() { frontier.whole_bound() } else { frontier.open_bound() }
    }

    /// No layout costs less, in this part or in another.
    pub(super) fn whole_bound(&self) -> Cost {
        self.searched().min(self.state.frontier.incumbent.cost)
    }

    fn save(&self) {
        let SearchState { method, data, tree_hash, frontier } = &self.state;
        self.checkpoints.save(*method, tree_hash.as_deref(), data.as_ref(), frontier);
    }

    /// Does `work` on every process. It fails on all if it fails on one. Afterwards, unless that was
    /// by an error, all have process 0's open nodes and the best incumbent.
    pub(super) fn together<T>(
        &mut self,
        work: impl FnOnce(&mut Preparation<'a, '_>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (context, checkpoints, SearchState { method, data, tree_hash, frontier }) =
            (self.context, self.checkpoints, &mut self.state);
        let outcome = Agreement::step(self.cluster, |agreement| {
            let save = &|data: Option<&_>, frontier: &_| {
                checkpoints.save(*method, tree_hash.as_deref(), data, frontier)
            };
            work(&mut Preparation { context, frontier, stored: data, agreement, save })
        });
        if !matches!(outcome, Err(Failure::Error(_))) {
            self.share_frontier();
        }
        outcome
    }

    pub(super) fn share_frontier(&mut self) {
        self.state.frontier = self.cluster.unite(self.cluster.part_of(self.state.frontier.clone()));
    }

    fn list(&self) -> Option<LayoutList> {
        let (Context { problem, settings, .. }, frontier) = (self.context, &self.state.frontier);
        let initial = settings.initial.as_ref().map(|layout| problem.problem_layout(layout));
        let listed = |_: &_, layout| {
            let layout = problem.instance_layout(&layout);
            ListedLayout { objective: self.instance.stated_cost(&layout), layout }
        };
        let start = initial.as_ref().unwrap_or(&frontier.incumbent.layout);
        Some(frontier.list.as_ref()?.as_whole().to_list(self.searched(), start, listed))
    }

    pub(super) fn into_solution(self, status: Status, elapsed: Duration) -> Solution {
        let (Context { problem, settings, resources, .. }, frontier) = (self.context, &self.state.frontier);
        let (list, bound) = (self.list(), self.whole_bound());
        let first = list.as_ref().map(|list| list.layouts[0].layout.clone());
        let layout = first.unwrap_or_else(|| problem.instance_layout(&frontier.incumbent.layout));
        let batches = resources.crew.work();
        let profile = Profile {
            serial: elapsed.saturating_sub(batches.elapsed + self.statistics.elapsed),
            parallel: batches.total + self.profile.parallel,
            critical_path: batches.critical_path + self.profile.critical_path,
            ..self.profile
        };
        Solution {
            status,
            objective: self.instance.cost(&layout),
            layout,
            bound: problem.instance_cost(bound),
            bound_source: self
                .bound_source
                .filter(|source| source.1 >= bound)
                .map_or("search", |source| source.0),
            part: settings.part.map(|part| (part, problem.instance_cost(frontier.lower_bound()))),
            // A resumed search keeps its own method while only the heuristic runs.
            method: if settings.method == Method::Heuristic { settings.method } else { self.state.method },
            method_details: self.method_details,
            nodes: frontier.nodes,
            elapsed,
            peak_memory: crate::memory::peak(),
            statistics: self.statistics,
            profile: settings.profile.then_some(profile),
            list,
        }
    }
}
