//! What a proof would take, before it is started.

use std::time::{Duration, Instant};

use geoqap_model::{Cost, Instance, Layout, Problem};

use super::pace::Pace;
use super::policy::{Condition, OVERRUN};
use super::run::Run;
use super::runner::Runner;
use super::{first_layout, start};
use crate::checkpoint::Checkpoints;
use crate::cluster::Alone;
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::OpenNode;
use crate::error::Failure;
use crate::methods::{ExactMethod, METHODS};
use crate::{Method, Settings, SolveError, Status, heuristic};

const SAMPLING: Effort = Effort::millis(300.0);
/// Rounds are built until the next would take longer than a sample, and this share of the proof.
const ENOUGH: f64 = 0.05;
/// With more free facilities, only a trivial instance can be proved, and a brief look shows that.
const MAX_PROMISING_SIZE: usize = 64;
const BRIEF_LOOK: Duration = Duration::from_millis(400);

/// What one method is expected to need. It is for the layout that turned up, and a better one makes the proof shorter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The method.
    pub method: Method,
    /// The seconds on the threads of the settings, if they could be estimated.
    pub seconds: Option<f64>,
    /// The least and the most seconds that are likely, unless the seconds are only a lower limit.
    pub range: Option<(f64, f64)>,
    /// The nodes, if they could be estimated.
    pub nodes: Option<f64>,
    /// Whether sampling gave up early, so that the seconds and nodes are only lower limits.
    pub is_lower_limit: bool,
    /// Whether there would be an estimate if the deadline had left more time. The seconds are then those of the preparation.
    pub is_out_of_time: bool,
    /// The most bytes of memory, apart from caches, if the method can take the instance at all.
    pub memory: Option<u64>,
    /// Why the method cannot take or cannot finish the instance.
    pub obstacle: Option<String>,
}

/// A good layout, and what each method would need to prove it optimal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimates {
    /// The best layout that turned up.
    pub layout: Layout,
    /// Its cost.
    pub objective: Cost,
    /// One for each method. [`Method::Moves`], [`Method::Line`] and [`Method::Pieces`] have one only where they apply.
    pub estimates: Vec<Estimate>,
}

/// Prepares and samples each method's tree, the quickest first, as far as the deadline allows.
pub fn estimate(instance: &Instance, settings: &Settings) -> Result<Estimates, SolveError> {
    estimates_of(METHODS, instance, settings)
}

pub(super) fn estimates_of(
    methods: &[&dyn ExactMethod],
    instance: &Instance,
    settings: &Settings,
) -> Result<Estimates, SolveError> {
    let problem = Problem::new(instance);
    let mut settings = Settings { part: None, checkpoint: None, resume: None, ..settings.clone() };
    let first = first_layout::find(instance, &problem, &settings, None, &Alone)?;
    let is_brief = heuristic::free_counts(&problem)[0] > MAX_PROMISING_SIZE;
    if is_brief {
        settings.deadline = settings.deadline.within(BRIEF_LOOK);
    }
    let context = Context::new(&problem, &settings, 1, &|_| {});
    let checkpoints = Checkpoints::new(instance, &problem, &settings, 0);
    let run = &mut Run::new(instance, &context, methods, &checkpoints, &Alone, first);
    if let Err(Failure::Refused(error) | Failure::Error(error)) = start::start(run) {
        return Err(error);
    }
    let is_meant = |method: &&&dyn ExactMethod| !method.is_special() || method.needs(&context).is_ok();
    let mut trials: Vec<Trial> =
        methods.iter().filter(is_meant).map(|&method| Trial::new(method, run)).collect();
    let bound = run.state.frontier.open_bound();
    let price = |trial: &&mut Trial| (trial.runner.record.spent + trial.runner.record.step).as_nanos() as u64;
    while let Some(trial) = trials.iter_mut().filter(|trial| trial.wants_turn(&context)).min_by_key(price) {
        // Each is estimated as if it ran alone, without the others' bounds.
        run.state.frontier.open = vec![OpenNode::root(bound)];
        trial.runner.swap(run);
        trial.take_turn(run);
        trial.runner.swap(run);
    }
    // A later deadline would not make a brief look any longer.
    trials.iter_mut().for_each(|trial| trial.is_done |= is_brief);
    let layout = problem.instance_layout(&run.state.frontier.incumbent.layout);
    let estimates = trials.iter().map(|trial| trial.estimate(&context)).collect();
    Ok(Estimates { objective: instance.cost(&layout), layout, estimates })
}

/// A method that is being estimated.
struct Trial<'a> {
    runner: Runner<'a>,
    pace: Pace,
    /// The effort of its preparations so far.
    prepared: Effort,
    bytes: Option<u64>,
    is_done: bool,
    obstacle: Option<String>,
}

impl<'a> Trial<'a> {
    fn new(method: &'a dyn ExactMethod, run: &Run) -> Self {
        let needs = method.needs(run.context);
        let (bytes, obstacle) = (needs.as_ref().ok().map(|needs| needs.bytes), needs.clone().err());
        let (runner, pace) =
            (Runner::new(method, needs.ok().map(|needs| (needs, 1.0))), Pace::new(run.workers()));
        Self { runner, pace, prepared: Effort::ZERO, bytes, is_done: obstacle.is_some(), obstacle }
    }

    fn wants_turn(&self, context: &Context) -> bool {
        let deadline = &context.settings.deadline;
        let has_time = deadline.remaining().is_none_or(|left| self.pace.time(self.runner.record.step) < left);
        !self.is_done && has_time && !deadline.has_passed()
    }

    fn take_turn(&mut self, run: &mut Run<'a>) {
        if let Err(failure) = self.advance(run) {
            self.is_done = !matches!(failure, Failure::Stopped(Status::TimeLimit | Status::Interrupted));
            self.runner.record.step = if self.is_done { Effort::ZERO } else { Effort::ENDLESS };
            self.obstacle = match failure {
                Failure::Refused(cause) | Failure::Error(cause) => Some(cause.to_string()),
                Failure::Stopped(Status::MemoryLimit) => {
                    Some("it does not fit within the memory limit".into())
                }
                Failure::Stopped(_) => None,
            };
        }
        if self.is_done {
            self.runner.tree = None;
        }
    }

    /// Builds the tree or its next round, and searches neither.
    fn advance(&mut self, run: &mut Run<'a>) -> Result<(), Failure> {
        let (runner, started) = (&mut self.runner, Instant::now());
        let spent = runner.prepare(run, (OVERRUN * runner.record.step).max(runner.record.spent))?;
        let Some(tree) = runner.tree.as_ref().filter(|_| runner.record.condition == Condition::Ready) else {
            return Ok(());
        };
        (self.bytes, self.obstacle) =
            (Some(tree.last_bytes(run.context, &run.state.frontier)), tree.obstacle());
        self.prepared += spent;
        if runner.record.is_sampled {
            let (started, budget) = (Instant::now(), run.workers() * SAMPLING);
            let spent = runner.sample(run, budget)?;
            self.pace.record(spent, started.elapsed());
            self.is_done =
                !run.context.settings.deadline.has_passed() || runner.record.full_estimate().is_some();
            return Ok(());
        }
        self.pace.record(spent, started.elapsed());
        // The rounds of a special method are its whole work, and on other instances they would never end.
        self.is_done = tree.ceiling().is_none() || runner.method.is_special();
        if !self.is_done {
            runner.searched(run, Status::Optimal, Effort::ZERO);
            self.is_done = runner
                .record
                .full_estimate()
                .is_some_and(|(effort, _)| runner.record.step > SAMPLING.max(ENOUGH * effort));
        }
        Ok(())
    }

    fn estimate(&self, context: &Context) -> Estimate {
        let work = self.runner.record.estimate;
        let error = work.and_then(|work| work.error).filter(|_| self.obstacle.is_none());
        let prepared = self.pace.seconds(self.prepared.max(self.runner.first_step));
        let search = work.map_or(0.0, |work| self.pace.seconds(work.effort));
        Estimate {
            method: self.runner.method.name(),
            seconds: self.bytes.map(|_| prepared + search),
            range: error.map(|error| (prepared + search / error, prepared + search * error)),
            nodes: work.map(|work| work.nodes),
            is_lower_limit: error.is_none(),
            is_out_of_time: error.is_none() && !self.is_done,
            memory: self.bytes.map(|bytes| context.process_bytes(bytes)),
            obstacle: self.obstacle.clone(),
        }
    }
}
