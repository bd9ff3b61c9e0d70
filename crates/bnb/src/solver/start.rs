//! Where a solve starts from: a checkpoint, the user's layout, and the heuristic's.

use geoqap_model::{Instance, Part, Problem};

use super::run::Run;
use crate::checkpoint::{self, SearchState};
use crate::cluster::Agreement;
use crate::engine::{Frontier, Incumbent};
use crate::error::Failure;
use crate::methods::Context;
use crate::{Cluster, Method, Settings, SolveError, heuristic};

/// The first incumbent's largest share of the time, and its share if only the heuristic follows.
const FIRST_SHARE: f64 = 0.25;
const BRIEF_SHARE: f64 = 0.02;

/// What the checkpoint to resume was made with: its normal form if that is not `problem`, and its part.
pub(super) fn stored_form(
    instance: &Instance,
    problem: &Problem,
    settings: &Settings,
    cluster: &dyn Cluster,
) -> Result<(Option<Problem>, Option<Part>), SolveError> {
    let path = settings.resume.as_deref().filter(|_| cluster.rank() == 0);
    let (orientation, part) =
        path.and_then(|path| checkpoint::form(path, instance, problem)).unwrap_or_default();
    match Agreement::new(cluster).gather((orientation, part.map(|part| part.to_string()))) {
        Ok(forms) => {
            let (orientation, part) = &forms[0];
            let problem = orientation.map(|is_swapped| Problem::literal(instance, is_swapped));
            Ok((problem, part.as_ref().and_then(|part| part.parse().ok())))
        }
        Err(Failure::Refused(error) | Failure::Error(error)) => Err(error),
        Err(Failure::Stopped(_)) => unreachable!("no process has looked at its deadline"),
    }
}

impl Run<'_> {
    pub(super) fn start(&mut self) -> Result<(), Failure> {
        let saved = Agreement::step(self.cluster, |agreement| {
            self.require_one_instance(agreement)?;
            self.checkpoints.load()?.map(|saved| resumed(self.context, saved)).transpose()
        })?;
        if let Some(saved) = self.cluster.broadcast(saved) {
            self.state = saved;
        }
        let (instance, rank) = (self.instance, self.cluster.rank());
        self.together(|step| Ok(find_incumbent(step.context, instance, step.frontier, rank)?))
    }

    fn require_one_instance(&self, agreement: &Agreement) -> Result<(), Failure> {
        if self.cluster.size() > 1 {
            let own = self.checkpoints.fingerprint();
            if agreement.gather(own.to_owned())?.iter().any(|other| other != own) {
                return Err(SolveError::Cluster("the processes have read different instances".into()).into());
            }
        }
        Ok(())
    }
}

/// A saved search, for the method that was asked for.
fn resumed(context: &Context, saved: SearchState) -> Result<SearchState, Failure> {
    let (old, new) = (saved.method, context.settings.method);
    let tree_of = |name| context.method(name).map(|method| method.tree());
    let has_begun = saved.frontier.has_begun(context.is_partial());
    if old == Method::Heuristic && !has_begun {
        Ok(SearchState { method: new, data: None, ..saved })
    } else if tree_of(old).is_none() {
        Err(context.cannot_resume(format!("{old} is not a method with a tree")))
    } else if [Method::Auto, Method::Heuristic, old].contains(&new) {
        Ok(saved)
    } else if tree_of(new) == tree_of(old) || !has_begun {
        Ok(SearchState { method: new, data: None, ..saved })
    } else {
        Err(context
            .cannot_resume(format!("it was made by the method {old}, whose tree is not that of {new}")))
    }
}

/// Offers the frontier the user's layout and, if the search has not begun, the heuristic's.
pub(super) fn find_incumbent(
    context: &Context,
    instance: &Instance,
    frontier: &mut Frontier,
    rank: usize,
) -> Result<(), SolveError> {
    if let Some(layout) = &context.settings.initial {
        frontier.offer(Incumbent::of_user(instance, context.problem, layout).map_err(SolveError::Initial)?);
    }
    if frontier.nodes == 0 {
        run_heuristic(context, frontier, rank);
    }
    Ok(())
}

/// Each process searches with a seed of its own.
pub(super) fn run_heuristic(context: &Context, frontier: &mut Frontier, rank: usize) {
    let Context { problem, settings, .. } = context;
    if settings.heuristic && !frontier.open.is_empty() {
        let (seed, effort) = (settings.seed.wrapping_add(rank as u64), heuristic::first_effort(problem));
        let share = if settings.method == Method::Heuristic { BRIEF_SHARE } else { FIRST_SHARE };
        frontier.offer(heuristic::search(context, frontier, seed, effort, &settings.deadline.share(share)));
        tracing::info!(cost = problem.instance_cost(frontier.incumbent.cost), "first incumbent");
    }
}
