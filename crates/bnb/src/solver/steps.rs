//! The steps of a solve.

use super::race::Race;
use super::run::Run;
use super::{part, root_bounds, start};
use crate::error::Failure;
use crate::{Method, SolveError, Status};

/// Says how the solve ended.
pub(super) fn solve(run: &mut Run) -> Result<Status, SolveError> {
    let stopped_by = match prove(run) {
        Ok(status) | Err(Failure::Stopped(status)) => status,
        Err(Failure::Refused(error) | Failure::Error(error)) => return Err(error),
    };
    run.save();
    // The trees are gone by now, so the root bounds have all the memory.
    let is_open = run.state.frontier.lower_bound() < run.state.frontier.incumbent.cost;
    if !run.has_tried_root_bounds && is_open && stopped_by != Status::GapLimit {
        root_bounds::closing(run, true);
        run.save();
    }
    Ok(match run.is_proved() {
        true if run.searched() < run.state.frontier.cutoff() => Status::PartDone,
        true => Status::Optimal,
        false => stopped_by,
    })
}

/// A list of layouts that differ can take several passes over the tree.
fn prove(run: &mut Run) -> Result<Status, Failure> {
    start::start(run)?;
    if run.state.method == Method::Auto && run.context.is_partial() {
        // Any method can go on from there, if the time is up before the choice is made.
        run.state.method = Method::Heuristic;
        run.state.method = part::common_choice(run)?;
    }
    loop {
        let outcome = Race::new(run).and_then(Race::run);
        if let Err(Failure::Refused(_) | Failure::Error(_)) = outcome {
            return outcome;
        }
        if let Some(missed) = run.state.frontier.list.as_ref().and_then(|list| list.missed(run.searched())) {
            let layout = run.context.problem.instance_layout(&missed.layout);
            return Err(SolveError::Missed(run.instance.stated_cost(&layout)).into());
        }
        if run.context.is_partial() || !run.state.frontier.begin_pass() {
            return outcome;
        }
        tracing::info!("the list needs dearer layouts, so the search begins again");
        if run.state.method == Method::Heuristic {
            run.state.method = run.context.settings.method;
        }
        let rank = run.cluster.rank();
        run.together(|step| {
            start::run_heuristic(step.context, step.frontier, rank);
            Ok(())
        })?;
    }
}
