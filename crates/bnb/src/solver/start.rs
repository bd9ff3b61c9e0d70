//! Where a solve starts from: a checkpoint, the user's layout, and the heuristic's.

use geoqap_model::{Instance, Layout, Location, Problem};

use super::policy;
use super::run::Run;
use crate::checkpoint::{self, Form, SearchState};
use crate::cluster::Agreement;
use crate::context::Context;
use crate::engine::{Frontier, Incumbent};
use crate::error::Failure;
use crate::list::Rule;
use crate::{Cluster, Method, Settings, SolveError, heuristic};

/// What the checkpoint to resume was made with: its normal form if that is not `problem`, its layout, and the settings with
/// its part and its list, unless they name their own.
pub(super) fn stored_form(
    instance: &Instance,
    problem: &Problem,
    settings: &Settings,
    cluster: &dyn Cluster,
) -> Result<(Option<Problem>, Option<Layout>, Settings), SolveError> {
    let path = settings.resume.as_deref().filter(|_| cluster.rank() == 0);
    let own = path.and_then(|path| checkpoint::form(path, instance, problem)).unwrap_or_default();
    let Form { orientation, places, part, list } = match Agreement::new(cluster).gather(own) {
        Ok(mut forms) => forms.swap_remove(0),
        Err(Failure::Refused(error) | Failure::Error(error)) => return Err(error),
        Err(Failure::Stopped(_)) => unreachable!("no process has looked at its deadline"),
    };
    let mut settings = settings.clone();
    settings.part = settings.part.or(part.and_then(|part| part.parse().ok()));
    if let Some(Rule { best, within, differ }) = settings.list_rule().or(list) {
        (settings.best, settings.within, settings.differ) = (best, within, differ);
    }
    let layout = places.and_then(|places| instance.layout(places.into_iter().map(Location)).ok());
    Ok((orientation.map(|is_swapped| Problem::literal(instance, is_swapped)), layout, settings))
}

pub(super) fn start(run: &mut Run) -> Result<(), Failure> {
    let saved = Agreement::step(run.cluster, |agreement| {
        require_one_instance(run, agreement)?;
        run.checkpoints.load()?.map(|saved| resumed(run, saved)).transpose()
    })?;
    if let Some(saved) = run.cluster.broadcast(saved) {
        run.state = saved;
    }
    let (instance, rank, nodes) = (run.instance, run.cluster.rank(), run.state.frontier.nodes);
    run.last_node = run.context.settings.node_limit.map(|limit| nodes.saturating_add(limit));
    begin_list(run.context, instance, &mut run.state.frontier);
    run.together(|step| Ok(find_incumbent(step.context, instance, step.frontier, rank)?))
}

fn require_one_instance(run: &Run, agreement: &Agreement) -> Result<(), Failure> {
    if run.cluster.size() > 1 {
        let own = run.checkpoints.fingerprint();
        if agreement.gather(own.to_owned())?.iter().any(|other| other != own) {
            return Err(SolveError::Cluster("the processes have read different instances".into()).into());
        }
    }
    Ok(())
}

/// A saved search, for the method that was asked for.
fn resumed(run: &Run, saved: SearchState) -> Result<SearchState, Failure> {
    let context = run.context;
    let (old, new) = (saved.method, context.settings.method);
    let tree_of = |name| run.method(name).map(|method| method.tree());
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

/// Gives a search the list that the settings ask for, unless it has it. What it has proved stays its bound.
fn begin_list(context: &Context, instance: &Instance, frontier: &mut Frontier) {
    if let Some(rule) = context.settings.list_rule().filter(|_| frontier.list.is_none()) {
        frontier.reopen(Vec::new());
        frontier.list = Some(heuristic::empty_list(rule, instance, context.problem, context.is_partial()));
        frontier.offer(frontier.incumbent.clone());
    }
}

/// Offers the frontier the user's layout and, if the search has not begun, the heuristic's.
fn find_incumbent(
    context: &Context,
    instance: &Instance,
    frontier: &mut Frontier,
    rank: usize,
) -> Result<(), SolveError> {
    if let Some(layout) = &context.settings.initial {
        frontier.offer(Incumbent::of_user(instance, context.problem, layout).map_err(SolveError::Initial)?);
    }
    if frontier.nodes == 0 || frontier.list.is_some() && !frontier.has_paths() {
        run_heuristic(context, frontier, rank);
    }
    Ok(())
}

/// Each process searches with a seed of its own.
pub(super) fn run_heuristic(context: &Context, frontier: &mut Frontier, rank: usize) {
    let Context { problem, settings, .. } = context;
    if settings.heuristic && !frontier.open.is_empty() {
        let (seed, effort) = (settings.seed.wrapping_add(rank as u64), heuristic::first_effort(problem));
        let found = heuristic::search(
            context,
            frontier,
            seed,
            effort,
            &settings.deadline.share(policy::first_share(settings)),
        );
        found.into_iter().for_each(|found| frontier.offer(found));
        tracing::info!(cost = problem.instance_cost(frontier.incumbent.cost), "first incumbent");
    }
}
