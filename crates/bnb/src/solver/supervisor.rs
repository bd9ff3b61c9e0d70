//! What the calling thread does while the workers search: cluster meetings, progress and checkpoints.

use std::time::{Duration, Instant};

use geoqap_model::Cost;

use super::run::Run;
use crate::cluster::Meetings;
use crate::engine::{Frontier, SharedState};
use crate::methods::Prepared;
use crate::{Phase, Progress, Status};

pub(super) struct Supervisor<'a> {
    run: &'a Run<'a>,
    tree: &'a dyn Prepared,
    meetings: Meetings<'a>,
    /// The bound at the start, which may lie above the tree's ceiling.
    first_bound: Cost,
    started: Instant,
    saved: Instant,
    /// The estimate at the start, and its error.
    time_left: Option<(Duration, f64)>,
    pub(super) agreed_stop: Option<Status>,
}

impl<'a> Supervisor<'a> {
    pub(super) fn new(run: &'a Run<'a>, tree: &'a dyn Prepared, time_left: Option<(Duration, f64)>) -> Self {
        Self {
            run,
            tree,
            meetings: Meetings::new(run.cluster, run.context.settings.gap_limit),
            first_bound: run.state.frontier.open_bound(),
            started: Instant::now(),
            saved: Instant::now(),
            time_left,
            agreed_stop: None,
        }
    }

    /// Returns whether the search goes on.
    pub(super) fn tick(&mut self, shared: &SharedState) -> bool {
        let (run, settings) = (self.run, self.run.context.settings);
        let wants_checkpoint =
            settings.checkpoint.is_some() && self.saved.elapsed() >= settings.checkpoint_every;
        let standing = self.meetings.meet(shared, wants_checkpoint);
        if standing.wants_snapshot {
            run.save_as(self.tree.data().as_ref(), &self.unite(shared.frontier()));
            self.saved = Instant::now();
        }
        let (objective, nodes, method) = (shared.best_cost(), standing.nodes, Some(run.state.method));
        let bound = standing.bound.max(self.first_bound).min(objective);
        let progress =
            Progress { objective, bound, nodes, method, ..run.state.frontier.progress(Phase::Search) };
        run.context.report(progress.expecting(self.time_left, self.started.elapsed()));
        self.agreed_stop = standing.stopped_by;
        !standing.has_ended
    }

    /// The whole search, from this process's part of it.
    pub(super) fn unite(&self, part: Frontier) -> Frontier {
        let mut whole = self.run.cluster.unite(part);
        whole.raise_open(self.first_bound);
        whole
    }
}
