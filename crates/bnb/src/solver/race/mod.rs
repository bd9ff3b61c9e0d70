//! The race: methods, root bounds and the heuristic take the turns that the policy gives them.
//!
//! A method that was asked for is a race of one. Process 0 decides, and all processes take each turn together.

#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use geoqap_model::{Cost, Deadline};

use super::pace::Pace;
use super::policy::{self, Condition, Policy, Record, Standings, Turn};
use super::root_bounds;
use super::run::Run;
use super::runner::Runner;
use super::search::Search;
use crate::effort::Effort;
use crate::error::Failure;
use crate::{Method, Phase, Progress, Status, relative_gap};

pub(super) struct Race<'r, 'a> {
    run: &'r mut Run<'a>,
    runners: Vec<Runner<'a>>,
    /// The runner whose state the run has, and the one that the checkpoint and the result are of.
    current: Option<usize>,
    leader: Option<usize>,
    policy: Policy<'a>,
    pace: Pace,
    /// The cutoff that the estimates are for.
    cutoff: Cost,
}

impl<'r, 'a> Race<'r, 'a> {
    pub(super) fn new(run: &'r mut Run<'a>) -> Result<Self, Failure> {
        let (context, own) = (run.context, run.method(run.state.method));
        let mut runners = Vec::new();
        if context.settings.method == Method::Auto && !context.is_partial() {
            let entries = policy::entries(context, run.methods, &run.state.frontier.incumbent.layout);
            runners
                .extend(run.methods.iter().zip(entries).map(|(&method, entry)| Runner::new(method, entry)));
        } else if context.settings.method != Method::Heuristic {
            runners.extend(own.map(|method| Runner::new(method, None)));
        }
        let leader = runners.iter().position(|runner| runner.method.name() == run.state.method);
        if let Some(leader) = leader {
            let method = runners[leader].method;
            let needs = run.together(|step| method.needs(step.context).map_err(Failure::refusal))?;
            runners[leader] = Runner::new(method, Some((needs, 1.0)));
            runners[leader].inherit();
            runners[leader].record.is_resumed = runners.len() > 1;
        } else if run.state.method == Method::Auto {
            run.state.method = Method::Heuristic;
        }
        let policy = Policy::new(context.problem, context.settings, run.workers(), run.time_limit);
        let (pace, cutoff) = (Pace::new(run.workers()), run.state.frontier.cutoff());
        Ok(Self { run, runners, current: leader, leader, policy, pace, cutoff })
    }

    /// Says how it ended. The run is left with the leader's state.
    pub(super) fn run(mut self) -> Result<Status, Failure> {
        let outcome = self.run_until(|_, _| None);
        if self.run.is_proved() && self.current.is_some() {
            self.leader = self.current;
        }
        self.seat(self.leader);
        match self.leader.map(|leader| &self.runners[leader].tree) {
            Some(Some(tree)) => self.run.method_details = tree.details(),
            Some(None) => {}
            None => self.run.method_details = "memetic search over tabu search".into(),
        }
        outcome
    }

    /// Runs it until a method is clearly ahead.
    pub(super) fn choose(mut self) -> Result<Method, Failure> {
        self.run_until(policy::choice)?;
        Ok(self.runners[self.current.or(self.leader).unwrap_or(0)].method.name())
    }

    fn run_until(&mut self, choice: fn(&[Record], Turn) -> Option<usize>) -> Result<Status, Failure> {
        loop {
            let (frontier, settings) = (&self.run.state.frontier, self.run.context.settings);
            let gap = relative_gap(frontier.incumbent.cost, frontier.lower_bound());
            if self.run.is_proved() {
                return Ok(Status::Optimal);
            } else if settings.gap_limit.is_some_and(|limit| gap <= limit) {
                return Ok(Status::GapLimit);
            }
            self.seat(self.leader);
            let (records, turn) = self.next_turn();
            tracing::debug!(?turn, ?records);
            if let Some(chosen) = choice(&records, turn) {
                self.seat(Some(chosen));
                return Ok(Status::EffortLimit);
            }
            let started = Instant::now();
            match self.take(turn) {
                Ok(Some(effort)) => self.pace.record(effort, started.elapsed()),
                Ok(None) => {}
                Err(failure) => self.retire(failure)?,
            }
        }
    }

    fn next_turn(&mut self) -> (Vec<Record>, Turn) {
        let (cutoff, deadline) = (self.run.state.frontier.cutoff(), &self.run.context.settings.deadline);
        if std::mem::replace(&mut self.cutoff, cutoff) != cutoff && self.runners.len() > 1 {
            for runner in 0..self.runners.len() {
                self.seat(Some(runner));
                self.runners[runner].review(self.run);
            }
            self.seat(self.leader);
        }
        let left = deadline.remaining().map(|time| (time, self.pace.effort(time)));
        let reach = |runner: &Runner| runner.tree.as_ref()?.reach(left?.1, cutoff);
        let records: Vec<_> =
            self.runners.iter().map(|runner| Record { reach: reach(runner), ..runner.record }).collect();
        let (bound, has_tuned_bounds) =
            (self.run.state.frontier.lower_bound(), self.run.has_tried_root_bounds);
        let turn = self.policy.next(&Standings {
            records: &records,
            bound,
            has_tuned_bounds,
            left,
            memory: self.run.context.resources.memory,
        });
        let turns = self.run.cluster.share((Status::of_deadline(deadline), turn));
        (records, turns.iter().find_map(|own| own.0).map_or(turns[0].1, Turn::End))
    }

    /// Gives the run the state of this runner, or of none.
    fn seat(&mut self, runner: Option<usize>) {
        if runner != self.current {
            for runner in [self.current, runner].into_iter().flatten() {
                self.runners[runner].swap(self.run);
            }
            self.current = runner;
        }
        self.run.may_save = self.leader.is_none() || runner == self.leader;
    }

    /// Returns the effort that was counted, if any. The end of the race is a stop.
    fn take(&mut self, turn: Turn) -> Result<Option<Effort>, Failure> {
        let (context, processes) = (self.run.context, self.run.cluster.size() as f64);
        let within = |time: Option<Duration>| context.settings.deadline.within(time.unwrap_or(Duration::MAX));
        match turn {
            Turn::Prepare { runner, limit, drops_others } => {
                let others =
                    self.runners.iter_mut().enumerate().filter(|other| drops_others && other.0 != runner);
                others.for_each(|(_, other)| other.drop_tree());
                self.seat(Some(runner));
                return self.runners[runner].prepare(self.run, limit).map(Some);
            }
            Turn::Sample { runner, effort } => {
                self.seat(Some(runner));
                return self.runners[runner].sample(self.run, effort).map(Some);
            }
            Turn::Search { runner, effort, time, sampling, leads } => {
                if leads || self.leader.is_none() {
                    self.lead(runner);
                }
                self.seat(Some(runner));
                let is_estimated = leads || self.runners[runner].record.is_sampled;
                if self.leader == Some(runner) && is_estimated && context.settings.method == Method::Auto {
                    let progress = self.run.state.frontier.progress(Phase::Forecast);
                    let progress = Progress { method: Some(self.run.state.method), ..progress };
                    context.report(progress.expecting(self.time_left(), Duration::ZERO));
                }
                return self.search(runner, effort, &within(time), sampling).map(Some);
            }
            Turn::OwnBound { runner, time } => {
                if self.runners[runner].tree.is_some() {
                    self.lead(runner);
                }
                let (Runner { method, tree, .. }, deadline) = (&self.runners[runner], within(Some(time)));
                context.report(self.run.state.frontier.progress(Phase::RootBounds));
                let found = match tree {
                    Some(tree) => tree.settle_root(context, self.cutoff, &deadline),
                    None => method.root_bound(context, &deadline),
                };
                root_bounds::adopt(self.run, found);
            }
            Turn::Heuristic { effort, time } => {
                let effort =
                    if context.settings.method == Method::Auto { effort / processes } else { effort };
                self.run.together(|step| step.run_heuristic(effort, &within(time)))?;
            }
            Turn::QuickBound(number) => root_bounds::quick(self.run, policy::QUICK_BOUNDS[number].0),
            Turn::TunedBounds(time) => root_bounds::tuned(self.run, &within(time)),
            Turn::ClosingBounds => {
                let mut trees = self.runners.iter().filter_map(|runner| runner.tree.as_ref());
                root_bounds::closing(self.run, !trees.any(|tree| tree.fills_memory()));
            }
            Turn::End(status) => {
                self.seat(None);
                return Err(Failure::Stopped(status));
            }
        }
        Ok(None)
    }

    fn lead(&mut self, runner: usize) {
        if self.leader.replace(runner) != Some(runner) {
            tracing::info!(method = %self.runners[runner].method.name(), "takes the lead");
        }
    }

    /// The leader's estimate, and its error.
    fn time_left(&self) -> Option<(Duration, f64)> {
        let (effort, error) = self.runners[self.leader?].record.full_estimate()?;
        Some((self.pace.time(effort), error))
    }

    fn search(
        &mut self,
        number: usize,
        effort: Effort,
        deadline: &Deadline,
        sampling: Effort,
    ) -> Result<Effort, Failure> {
        let time_left = self.time_left();
        let (run, runner) = (&mut *self.run, &mut self.runners[number]);
        run.save();
        let tree = runner.tree.as_deref().expect("it is ready");
        let (status, mut spent) = Search { tree, effort, deadline, time_left }.run(run);
        if run.is_proved() {
            return Ok(spent);
        } else if !matches!(status, Status::Optimal | Status::EffortLimit | Status::TimeLimit) {
            return Err(Failure::Stopped(status));
        }
        runner.searched(run, status, spent);
        if run.cluster.broadcast(runner.is_worth_sampling(run, sampling)) {
            spent += runner.sample(run, sampling)?;
        }
        Ok(spent)
    }

    /// A runner that refuses, or has no room or no time, leaves the race. Any other failure ends the race, and so does
    /// that of the only runner, or of one whose stored search would be lost.
    fn retire(&mut self, failure: Failure) -> Result<(), Failure> {
        let can_leave = |&number: &usize| self.runners.len() > 1 && !self.runners[number].record.is_resumed;
        let Some(number) = self.current.filter(can_leave) else { return Err(failure) };
        let runner = &mut self.runners[number];
        runner.record.condition = match &failure {
            Failure::Stopped(Status::MemoryLimit) => Condition::OutOfMemory,
            Failure::Refused(refusal) => {
                tracing::info!("{refusal}");
                Condition::Out
            }
            Failure::Stopped(Status::TimeLimit) => Condition::Out,
            _ => return Err(failure),
        };
        if self.leader == Some(number) {
            self.run.method_details = runner.tree.as_ref().map(|tree| tree.details()).unwrap_or_default();
        }
        runner.tree = None;
        Ok(())
    }
}
