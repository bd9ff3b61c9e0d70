//! What the calling thread does while the workers search: cluster meetings, progress and checkpoints.

use std::time::Instant;

use geoqap_model::Cost;

use super::prepare::Attempt;
use super::run::Run;
use super::time_left::TimeLeft;
use crate::cluster::Meetings;
use crate::engine::{Frontier, SharedState};
use crate::{Phase, Status};

pub(super) struct Supervisor<'a> {
    run: &'a Run<'a>,
    attempt: &'a Attempt<'a>,
    meetings: Meetings<'a>,
    /// The bound at the start, which may lie above the tree's ceiling.
    first_bound: Cost,
    saved: Instant,
    /// If not, the open share of the tree is judged by `auto`'s estimate of its nodes.
    tree_tells_share: bool,
    time_left: TimeLeft,
    pub(super) agreed_stop: Option<Status>,
}

impl<'a> Supervisor<'a> {
    pub(super) fn new(run: &'a Run<'a>, attempt: &'a Attempt<'a>) -> Self {
        let frontier = &run.state.frontier;
        let told = attempt.told_share(frontier);
        Self {
            run,
            attempt,
            meetings: Meetings::new(run.cluster, run.context.settings.gap_limit),
            first_bound: frontier.open_bound(),
            saved: Instant::now(),
            tree_tells_share: told.is_some(),
            time_left: TimeLeft::new(told.or(attempt.expected_share(frontier.nodes)).unwrap_or(0.0)),
            agreed_stop: None,
        }
    }

    /// Returns whether the search goes on.
    pub(super) fn tick(&mut self, shared: &SharedState) -> bool {
        let (run, settings) = (self.run, self.run.context.settings);
        let wants_checkpoint =
            settings.checkpoint.is_some() && self.saved.elapsed() >= settings.checkpoint_every;
        let wants_share = self.tree_tells_share && self.time_left.is_stale();
        let standing = self.meetings.meet(shared, wants_checkpoint || wants_share);
        let mut open_share = self.attempt.expected_share(standing.nodes).filter(|_| !self.tree_tells_share);
        if standing.wants_snapshot {
            let frontier = self.unite(shared.frontier());
            open_share = open_share.or_else(|| self.attempt.told_share(&frontier));
            if wants_checkpoint {
                let data = self.attempt.tree.data();
                run.checkpoints.save(
                    run.state.method,
                    run.state.tree_hash.as_deref(),
                    data.as_ref(),
                    &frontier,
                );
                self.saved = Instant::now();
            }
        }
        if let Some(share) = open_share {
            self.time_left.record(share);
        }
        let bound = standing.bound.max(self.first_bound).min(shared.best_cost());
        run.context.report(
            Phase::Search,
            shared.best_cost(),
            bound,
            standing.nodes,
            self.time_left.estimate(),
        );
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

impl Attempt<'_> {
    fn told_share(&self, frontier: &Frontier) -> Option<f64> {
        let ceiling = self.tree.ceiling().unwrap_or(Cost::MAX);
        let open: Vec<_> = frontier.open.iter().filter(|node| node.bound < ceiling).cloned().collect();
        self.tree.share_of(&open)
    }

    fn expected_share(&self, nodes: u64) -> Option<f64> {
        self.expected
            .map(|(work, first_node)| 1.0 - nodes.saturating_sub(first_node) as f64 / work.nodes.max(1.0))
    }
}
