//! Bounds without a search, to report with a search that will not finish.

use std::time::Duration;

use geoqap_lb_core::best_by_deadline;
use geoqap_model::Deadline;

use super::run::Run;
use crate::Phase;

/// The last part of a time limit goes to root bounds, if the search has not finished by then.
const TIME_SHARE: u32 = 5;
const MAX_TIME: Duration = Duration::from_secs(5);
/// What root bounds get after an interrupt, or when the time is up before they were computed.
const GRACE: Duration = Duration::from_millis(50);

/// The deadline that leaves the root bounds their part of the time.
pub(super) fn deadline_before(deadline: &Deadline) -> Deadline {
    deadline.leaving(deadline.remaining().map_or(MAX_TIME, |left| (left / TIME_SHARE).min(MAX_TIME)))
}

impl Run<'_> {
    /// The methods' own root bounds take much memory, so they are tried only if there is room.
    pub(super) fn try_root_bounds(&mut self, has_room: bool) {
        self.root_bounds_until(&self.context.settings.deadline.within(MAX_TIME), has_room);
    }

    pub(super) fn root_bounds_until(&mut self, limit: &Deadline, has_room: bool) {
        self.has_tried_root_bounds = true;
        let (known, context, frontier) = (self.whole_bound(), self.context, &mut self.state.frontier);
        context.report_at(Phase::RootBounds, frontier);
        let is_late = limit.has_passed() || limit.remaining().is_some_and(|left| left < GRACE);
        let deadline = if is_late { &Deadline::never().within(GRACE) } else { limit };
        let methods = if has_room { context.methods } else { &[] };
        let mut bounds: Vec<_> =
            methods.iter().filter_map(|method| method.root_bound(context, &deadline.share(0.7))).collect();
        bounds.extend(best_by_deadline(context.problem, frontier.incumbent.cost, deadline));
        let best = bounds.into_iter().max_by_key(|&(_, bound)| bound);
        if let Some((name, bound)) = best.filter(|&(_, bound)| bound > known) {
            tracing::info!(name, bound = context.problem.instance_cost(bound), "root bound");
            self.bound_source = Some((name, bound));
            frontier.raise(bound);
        }
        self.share_frontier();
    }
}
