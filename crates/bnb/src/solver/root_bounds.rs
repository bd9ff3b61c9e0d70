//! Bounds without a search.

use std::time::Duration;

use geoqap_axis_cuts::{Refusal, Resources, SweepPlan};
use geoqap_lb_core::{Method as RootBound, best_on_threads, relaxed_cut_bound};
use geoqap_model::{Cost, Deadline};

use super::policy::{self, MAX_CLOSING_TIME};
use super::run::Run;
use crate::Phase;
use crate::context::Context;
use crate::effort::Effort;

/// What root bounds get after an interrupt, or when the time is up before they were computed.
const GRACE: Duration = Duration::from_millis(50);
/// From this effort for each cubed location on, the relaxed cut bound is ahead of the tuned ones on dense flows. They then
/// keep only this share of the time.
const RELAXED_CUTS: Effort = Effort::millis(0.01);
const TUNED_SHARE: f64 = 0.15;

/// One bound that takes no time to speak of.
pub(super) fn quick(run: &mut Run, bound: RootBound) {
    let found = bound.bound(run.context.problem, &Default::default(), &run.context.settings.deadline).ok();
    adopt(run, found.map(|found| (bound.name(), found.rounded())));
}

/// The best of those that need no memory to speak of.
pub(super) fn tuned(run: &mut Run, deadline: &Deadline) {
    let (context, frontier) = (run.context, &run.state.frontier);
    context.report(frontier.progress(Phase::RootBounds));
    let is_late = deadline.has_passed() || deadline.remaining().is_some_and(|left| left < GRACE);
    let deadline = if is_late { &Deadline::never().within(GRACE) } else { deadline };
    let (Context { problem, resources, .. }, incumbent) = (context, frontier.incumbent.cost);
    let relaxes_cuts = matches!(SweepPlan::new(problem), Err(Refusal::TooLargeToSweep(_)))
        && deadline.remaining().is_some()
        && context.has_time_for((problem.size() as f64).powi(3) * RELAXED_CUTS, deadline);
    let own = deadline.share(if relaxes_cuts { TUNED_SHARE } else { 1.0 });
    let mut found = best_on_threads(problem, incumbent, &resources.crew, &own);
    if let Some((_, known)) = found.filter(|found| relaxes_cuts && found.1 < incumbent) {
        let resources = Resources::new(context.threads(), resources.memory, deadline.clone());
        let of_cuts = match relaxed_cut_bound(problem, known, &resources) {
            Some(bound) => Some(("cuts", problem.round_up(bound))),
            None => best_on_threads(problem, incumbent, &resources.crew, deadline),
        };
        found = of_cuts.filter(|of_cuts| of_cuts.1 > known).or(found);
    }
    run.has_tried_root_bounds = true;
    adopt(run, found);
}

/// For a search that will not finish: the tuned bounds and then, if there is room, those of the methods that suit it.
pub(super) fn closing(run: &mut Run, has_room: bool) {
    let (context, deadline) = (run.context, run.context.settings.deadline.within(MAX_CLOSING_TIME));
    tuned(run, &deadline);
    let mut bounds = Vec::new();
    if has_room && !run.is_proved() && !deadline.has_passed() {
        let entries = policy::entries(context, run.methods, &run.state.frontier.incumbent.layout);
        let suited = run.methods.iter().zip(entries).filter(|(_, entry)| entry.is_some());
        bounds.extend(suited.filter_map(|(method, _)| method.root_bound(context, &deadline)));
    }
    adopt(run, bounds.into_iter().max_by_key(|&(_, bound)| bound));
}

/// Raises the frontier to a named bound. All processes call it, and get that of process 0.
pub(super) fn adopt(run: &mut Run, found: Option<(&'static str, Cost)>) {
    if let Some((name, bound)) = found.filter(|&(_, bound)| bound > run.whole_bound()) {
        tracing::info!(name, bound = run.context.problem.instance_cost(bound), "root bound");
        run.bound_source = Some((name, bound));
        run.state.frontier.raise(bound);
    }
    run.share_frontier();
}
