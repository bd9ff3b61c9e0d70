//! One method in a race: its tree, its open nodes, and what its turns have shown.

use std::cell::Cell;
use std::mem::swap;

use geoqap_model::Cost;

use super::policy::{Condition, Record};
use super::prepare::prepare;
use super::run::Run;
use crate::effort::{Effort, WorkEstimate};
use crate::engine::{OpenNode, TreeData};
use crate::error::Failure;
use crate::methods::{ExactMethod, Needs, Prepared};
use crate::{Method, Status, sampling};

pub(super) struct Runner<'a> {
    pub(super) method: &'a dyn ExactMethod,
    pub(super) record: Record,
    pub(super) tree: Option<Box<dyn Prepared + 'a>>,
    /// Its part of the run's state, while the run has another's. Otherwise, that of no runner.
    waiting: OwnState,
    /// What its first preparation took.
    pub(super) first_step: Effort,
    /// The effort of the samples behind its estimate, and the cutoff that they were for.
    sampled: (Effort, Cost),
}

/// The part of a search's state that belongs to one tree.
struct OwnState {
    method: Method,
    data: Option<TreeData>,
    tree_hash: Option<String>,
    open: Vec<OpenNode>,
}

impl<'a> Runner<'a> {
    /// With what it needs and its handicap, if it enters.
    pub(super) fn new(method: &'a dyn ExactMethod, entry: Option<(Needs, f64)>) -> Self {
        let condition = if entry.is_some() { Condition::Unprepared } else { Condition::Out };
        let (Needs { effort, bytes }, handicap) = entry.unwrap_or_default();
        let record = Record { handicap, condition, step: effort, bytes, ..Record::default() };
        let waiting = OwnState {
            method: method.name(),
            data: None,
            tree_hash: None,
            open: vec![OpenNode::root(Cost::MIN)],
        };
        Self { method, record, tree: None, waiting, first_step: effort, sampled: (Effort::ZERO, Cost::MAX) }
    }

    /// Exchanges its part of the state with the run's. The incumbent, any list, the bound and the count are common to all.
    pub(super) fn swap(&mut self, run: &mut Run) {
        let (state, OwnState { method, data, tree_hash, open }) = (&mut run.state, &mut self.waiting);
        let bound = state.frontier.open_bound();
        swap(&mut state.method, method);
        swap(&mut state.data, data);
        swap(&mut state.tree_hash, tree_hash);
        swap(&mut state.frontier.open, open);
        state.frontier.raise_open(bound);
    }

    /// Takes the run's state, which came from a checkpoint or from an earlier pass, as its own.
    pub(super) fn inherit(&mut self) {
        self.waiting.method = Method::Heuristic;
    }

    pub(super) fn drop_tree(&mut self) {
        if self.tree.take().is_some() {
            self.record.step = self.record.rebuilding;
            self.record.condition = Condition::Unprepared;
        }
    }

    /// Returns the effort that was counted. The run has this runner's state, here and below.
    pub(super) fn prepare(&mut self, run: &mut Run<'a>, limit: Effort) -> Result<Effort, Failure> {
        let (spent, is_first) = (Cell::default(), self.tree.is_none());
        let outcome = prepare(run, self.method, &mut self.tree, limit, &spent);
        let (record, counted) = (&mut self.record, spent.get());
        if outcome == Err(Failure::Stopped(Status::EffortLimit)) {
            (record.spent, record.step) = (record.spent + limit, limit);
            record.overrun += limit;
            return Ok(limit);
        }
        outcome?;
        // Not all of a preparation is counted.
        let spent = if is_first { counted.max(self.first_step) } else { counted };
        record.rebuilding = if is_first { spent } else { self.first_step + spent };
        (record.condition, record.spent, record.step) =
            (Condition::Ready, record.spent + spent, Effort::ZERO);
        self.review(run);
        Ok(counted)
    }

    /// One thread samples while the others wait, so that costs the effort of all.
    pub(super) fn sample(&mut self, run: &mut Run<'a>, effort: Effort) -> Result<Effort, Failure> {
        let (tree, budget) = (self.tree.as_deref().expect("it is ready"), effort / run.workers());
        let (earlier, cutoff) = self.sampled;
        let seed = run.context.settings.seed ^ self.record.spent.as_nanos().to_bits();
        let (new, taken) =
            run.together(|step| Ok(sampling::estimate(step.context, tree, step.frontier, seed, budget)))?;
        let old = self.record.estimate.filter(|_| cutoff == run.state.frontier.cutoff());
        self.record.estimate = Some(match old {
            Some(old) if old.error.is_some() && new.error.is_some() && old.effort > Effort::ZERO => {
                // A geometric mean, since one sample in many is far too high.
                let share = earlier / (taken + earlier);
                let factor = (old.effort / new.effort.max(1.into())).powf(share);
                let (effort, nodes) = (factor * new.effort, factor * new.nodes);
                WorkEstimate { effort, nodes, ..new }
            }
            Some(old) if new.error.is_none() && (old.error.is_some() || old.effort > new.effort) => old,
            _ => new,
        });
        self.sampled = (taken, run.state.frontier.cutoff());
        // A sample may overrun its budget by a node. One that needs less is charged in full, so that it is not repeated.
        let taken = run.workers() * taken;
        self.record.spent += effort.max(taken);
        self.record.sampling += effort.max(taken);
        self.review(run);
        Ok(taken)
    }

    /// Whether a sample of this effort could improve on the estimate.
    pub(super) fn is_worth_sampling(&self, run: &Run, effort: Effort) -> bool {
        self.record.is_sampled
            && self.record.condition == Condition::Ready
            && effort / run.workers() > self.sampled.0
    }

    /// Takes note of a search that has stopped for this reason, after this effort.
    pub(super) fn searched(&mut self, run: &Run, status: Status, effort: Effort) {
        let record = &mut self.record;
        record.spent += effort;
        if let Some(estimate) = record.estimate.as_mut().filter(|estimate| estimate.error.is_some()) {
            record.overrun += effort - estimate.effort;
            estimate.nodes *= (estimate.effort - effort) / estimate.effort.max(1.into());
            estimate.effort = estimate.effort - effort;
        }
        if status == Status::Optimal {
            record.condition = Condition::BetweenRounds;
        }
        self.review(run);
    }

    /// Asks the tree what it can tell without a sample.
    pub(super) fn review(&mut self, run: &Run) {
        let (Some(tree), record) = (&self.tree, &mut self.record) else { return };
        let (context, frontier) = (run.context, &run.state.frontier);
        let own = tree.estimate(context, frontier);
        (record.is_sampled, record.estimate) = (own.is_none(), own.or(record.estimate));
        record.is_stale =
            record.is_sampled && record.estimate.is_some() && self.sampled.1 > frontier.cutoff();
        record.bytes = tree.bytes(context.threads());
        if record.condition == Condition::BetweenRounds {
            record.step = record.step.max(tree.next_round(context, frontier));
        }
    }
}
