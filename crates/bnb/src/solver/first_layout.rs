//! A layout that keeps the rules. The trees and the heuristic all start from one.

use geoqap_model::{Instance, Layout, NotFound, Problem};

use crate::cluster::Agreement;
use crate::engine::Incumbent;
use crate::error::Failure;
use crate::{Cluster, Settings, SolveError, Status};

/// The limits wait for this many nodes of the search, divided by the locations. Most rules need far fewer.
const LEAST_WORK: u64 = 20_000;

/// `stored` is the layout of the checkpoint to resume. All processes get the same outcome.
pub(super) fn find(
    instance: &Instance,
    problem: &Problem,
    settings: &Settings,
    stored: Option<Layout>,
    cluster: &dyn Cluster,
) -> Result<Layout, SolveError> {
    let found = Agreement::step(cluster, |_| {
        let given = |layout| Some(Incumbent::of_user(instance, problem, layout).ok()?.layout);
        let known =
            stored.iter().chain(&settings.initial).filter(|_| !problem.rules().is_empty()).find_map(given);
        known.map_or_else(|| search(instance, problem, settings), Ok)
    });
    found.map_err(|failure| match failure {
        Failure::Stopped(status) => SolveError::Stopped(status),
        Failure::Refused(error) | Failure::Error(error) => error,
    })
}

fn search(instance: &Instance, problem: &Problem, settings: &Settings) -> Result<Layout, Failure> {
    let wishes = match problem.rules().move_limit() {
        Some((_, from)) if problem.is_swapped() => Layout::new(from.iter().copied(), problem.size()),
        Some((_, from)) => instance.layout(from.iter().copied()).map(|from| problem.problem_layout(&from)),
        None => Ok(problem.complete(problem.free_locations())),
    };
    let (deadline, least_nodes) = (&settings.deadline, LEAST_WORK / problem.size() as u64);
    let should_stop = |nodes| {
        nodes > least_nodes && (deadline.has_passed() || settings.node_limit.is_some_and(|most| nodes > most))
    };
    problem.admitted_near(&wishes.expect("the rule has checked it"), &should_stop).map_err(
        |cause| match cause {
            NotFound::Stopped => Failure::Stopped(Status::of_deadline(deadline).unwrap_or(Status::NodeLimit)),
            NotFound::Impossible => SolveError::NoLayout(conflict(instance, problem, settings)).into(),
        },
    )
}

fn conflict(instance: &Instance, problem: &Problem, settings: &Settings) -> String {
    let (demands, rules) = (instance.rules(), problem.conflicting_rules(&|| settings.deadline.has_passed()));
    let demands: Vec<&str> = rules.iter().map(|&rule| demands[rule].as_str()).collect();
    let given = match (instance.pins(), instance.forbidden()) {
        ([], []) => "",
        (_, []) => "with these pins, ",
        ([], _) => "with these forbidden places, ",
        _ => "with these pins and forbidden places, ",
    };
    match &demands[..] {
        [only] => format!("{given}none keeps the rule that {only}"),
        several => format!("{given}none keeps all of these rules: {}", several.join("; ")),
    }
}
