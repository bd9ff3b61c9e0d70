//! What a proof would take, before it is started.

use std::time::Duration;

use geoqap_model::{Cost, Instance, Layout, Problem};

use super::assessment::assess;
use super::start::{begin_list, find_incumbent};
use crate::engine::Frontier;
use crate::error::Failure;
use crate::methods::{Context, ExactMethod, ExpectedProof, METHODS};
use crate::sampling::Budget;
use crate::{Method, Settings, SolveError, heuristic};

const SAMPLING_EFFORT: u64 = 300_000_000;
/// With more free facilities, only a trivial instance can be proved, and a brief look shows that.
const MAX_PROMISING_SIZE: usize = 64;
const BRIEF_LOOK: Duration = Duration::from_millis(400);

/// What one method is expected to need. Times are good to a small factor, given an optimal incumbent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The method.
    pub method: Method,
    /// The seconds on the threads of the settings, if they could be estimated.
    pub seconds: Option<f64>,
    /// The nodes, if they could be estimated.
    pub nodes: Option<f64>,
    /// Whether sampling gave up early, so that the seconds and nodes are only lower limits.
    pub is_lower_limit: bool,
    /// The most bytes of memory, apart from caches, if the method can take the instance at all.
    pub memory: Option<u64>,
    /// Why the method cannot take or cannot finish the instance.
    pub obstacle: Option<String>,
}

/// A good layout, and what each method would need to prove it optimal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outlook {
    /// The best layout that turned up.
    pub layout: Layout,
    /// Its cost.
    pub objective: Cost,
    /// One for each method.
    pub estimates: Vec<Estimate>,
}

/// Samples each method's tree. The cut method's tables are built for that, if the deadline allows.
pub fn outlook(instance: &Instance, settings: &Settings) -> Result<Outlook, SolveError> {
    outlook_of(METHODS, instance, settings)
}

pub(super) fn outlook_of(
    methods: &[&dyn ExactMethod],
    instance: &Instance,
    settings: &Settings,
) -> Result<Outlook, SolveError> {
    let problem = Problem::new(instance);
    let mut settings = settings.clone();
    if heuristic::free_counts(&problem)[0] > MAX_PROMISING_SIZE {
        settings.deadline = settings.deadline.within(BRIEF_LOOK);
    }
    settings.part = None;
    let context = Context::new(&problem, &settings, methods, 1, &|_| {});
    let mut frontier = heuristic::first_frontier(&problem);
    begin_list(&context, instance, &mut frontier);
    find_incumbent(&context, instance, &mut frontier, 0)?;
    let estimates = methods.iter().map(|&method| estimate(&context, method, &mut frontier)).collect();
    let layout = problem.instance_layout(&frontier.incumbent.layout);
    Ok(Outlook { objective: instance.cost(&layout), layout, estimates })
}

fn estimate<'a>(context: &'a Context<'a>, method: &'a dyn ExactMethod, frontier: &mut Frontier) -> Estimate {
    let unknown = Estimate {
        method: method.name(),
        seconds: None,
        nodes: None,
        is_lower_limit: true,
        memory: None,
        obstacle: None,
    };
    let needs = match method.needs(context) {
        Ok(needs) => needs,
        Err(refusal) => return Estimate { obstacle: Some(refusal), ..unknown },
    };
    let unsampled = Estimate {
        seconds: Some(context.seconds(needs.effort)),
        memory: Some(context.process_bytes(needs.bytes)),
        ..unknown
    };
    let deadline = &context.settings.deadline;
    if !context.has_time_for(needs.effort, deadline) {
        return unsampled;
    }
    let budget = Budget { ceiling: f64::INFINITY, effort: SAMPLING_EFFORT, share: f64::INFINITY, deadline };
    let assessment = match assess(context, method, frontier, &budget) {
        Ok(assessment) => assessment,
        Err(Failure::Stopped(_)) => return unsampled,
        Err(Failure::Refused(cause) | Failure::Error(cause)) => {
            return Estimate { obstacle: Some(cause.to_string()), ..unsampled };
        }
    };
    let ExpectedProof { work, bytes, .. } = assessment.forecast;
    let preparation = if assessment.tree.is_some() { needs.effort } else { 0.0 };
    let obstacle = assessment.tree.and_then(|tree| tree.obstacle());
    Estimate {
        method: method.name(),
        seconds: Some(context.seconds(preparation + work.effort)),
        nodes: Some(work.nodes),
        is_lower_limit: !work.is_complete || obstacle.is_some(),
        memory: Some(context.process_bytes(bytes)),
        obstacle,
    }
}
