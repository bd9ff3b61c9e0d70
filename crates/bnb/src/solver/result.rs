//! The solution that a run has come to.

use std::time::Duration;

use super::run::Run;
use crate::context::Context;
use crate::{LayoutList, ListedLayout, Method, Profile, Solution, Status};

fn list(run: &Run) -> Option<LayoutList> {
    let (Context { problem, settings, .. }, frontier) = (run.context, &run.state.frontier);
    let initial = settings.initial.as_ref().map(|layout| problem.problem_layout(layout));
    let listed = |_: &_, layout| {
        let layout = problem.instance_layout(&layout);
        ListedLayout { objective: run.instance.stated_cost(&layout), layout }
    };
    let start = initial.as_ref().unwrap_or(&frontier.incumbent.layout);
    Some(frontier.list.as_ref()?.as_whole().to_list(run.searched(), start, listed))
}

pub(super) fn solution(run: Run, status: Status, elapsed: Duration) -> Solution {
    let (Context { problem, settings, resources, .. }, frontier) = (run.context, &run.state.frontier);
    let (list, bound) = (list(&run), run.whole_bound());
    let first = list.as_ref().map(|list| list.layouts[0].layout.clone());
    let layout = first.unwrap_or_else(|| problem.instance_layout(&frontier.incumbent.layout));
    let batches = resources.crew.work();
    let profile = Profile {
        serial: elapsed.saturating_sub(batches.elapsed + run.statistics.elapsed),
        parallel: batches.total + run.profile.parallel,
        critical_path: batches.critical_path + run.profile.critical_path,
        ..run.profile
    };
    Solution {
        status,
        objective: run.instance.cost(&layout),
        layout,
        bound: problem.instance_cost(bound),
        bound_source: run.bound_source.filter(|source| source.1 >= bound).map_or("search", |source| source.0),
        part: settings.part.map(|part| (part, problem.instance_cost(frontier.lower_bound()))),
        // A resumed search keeps its own method while only the heuristic runs.
        method: if settings.method == Method::Heuristic { settings.method } else { run.state.method },
        method_details: run.method_details,
        nodes: frontier.nodes,
        elapsed,
        peak_memory: crate::memory::peak(),
        statistics: run.statistics,
        profile: settings.profile.then_some(profile),
        list,
    }
}
