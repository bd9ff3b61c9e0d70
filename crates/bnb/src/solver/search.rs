//! Runs the engine, until the solve ends or has something else to do.

use geoqap_model::Deadline;

use super::prepare::Attempt;
use super::root_bounds;
use super::run::Run;
use super::supervisor::Supervisor;
use crate::engine::{self, Division, Frontier, Rules};
use crate::methods::Context;
use crate::{Status, relative_gap};

/// A root bound may meet a gap limit at once, so it is tried after this many nodes, divided by n².
const GAP_TRIAL_NODES: u64 = 10_000_000;

/// When a search is to break off. Nodes are counted with those of earlier runs.
pub(super) struct Schedule {
    last_node: Option<u64>,
    root_bounds_at_node: Option<u64>,
    root_bounds_at_time: Deadline,
}

impl Schedule {
    pub(super) fn new(Context { problem, settings, .. }: &Context, frontier: &Frontier) -> Self {
        let trial_nodes = GAP_TRIAL_NODES / (problem.size() as u64).pow(2);
        Self {
            last_node: settings.node_limit.map(|limit| frontier.nodes.saturating_add(limit)),
            root_bounds_at_node: settings.gap_limit.map(|_| frontier.nodes + trial_nodes),
            root_bounds_at_time: Deadline::never(),
        }
    }

    /// The root bounds' share is of the time that the preparation has left.
    pub(super) fn set_time(&mut self, context: &Context) {
        self.root_bounds_at_time = root_bounds::deadline_before(&context.settings.deadline);
    }
}

/// Why a search broke off.
pub(super) enum Break {
    End(Status),
    ForRootBounds,
    /// All below the tree's ceiling was searched.
    ForNextRound,
    /// The search has overrun its estimate.
    ForReview,
}

impl Run<'_> {
    pub(super) fn search(&mut self, attempt: &Attempt, schedule: &Schedule) -> Break {
        let (settings, is_early) = (self.context.settings, !self.has_tried_root_bounds);
        let deadline = if is_early { &schedule.root_bounds_at_time } else { &settings.deadline };
        let root_bounds_at = schedule.root_bounds_at_node.filter(|_| is_early);
        let end = [schedule.last_node, root_bounds_at, attempt.review_at].into_iter().flatten().min();
        let status = self.search_until(attempt, deadline, end);
        let gap = relative_gap(self.state.frontier.incumbent.cost, self.state.frontier.lower_bound());
        match status {
            _ if self.is_proved() => Break::End(Status::Optimal),
            Status::Optimal | Status::TimeLimit if settings.gap_limit.is_some_and(|limit| gap <= limit) => {
                Break::End(Status::GapLimit)
            }
            Status::Optimal => Break::ForNextRound,
            Status::NodeLimit if end == schedule.last_node => Break::End(status),
            Status::NodeLimit if end == root_bounds_at => Break::ForRootBounds,
            Status::NodeLimit => Break::ForReview,
            Status::TimeLimit if is_early => Break::ForRootBounds,
            _ => Break::End(status),
        }
    }

    /// Processes get equal shares of the nodes up to `last_node`, so when one has used its share
    /// they start again with new shares.
    fn search_until(&mut self, attempt: &Attempt, deadline: &Deadline, last_node: Option<u64>) -> Status {
        let (rank, size) = (self.cluster.rank() as u64, self.cluster.size() as u64);
        loop {
            let share =
                last_node.map(|last| (last - self.state.frontier.nodes).saturating_sub(rank).div_ceil(size));
            let status = self.run_engine(attempt, deadline, share);
            if status != Status::NodeLimit || Some(self.state.frontier.nodes) >= last_node {
                return status;
            }
        }
    }

    fn run_engine(&mut self, attempt: &Attempt, deadline: &Deadline, node_limit: Option<u64>) -> Status {
        // Threads would only build their stacks, which at the largest sizes delays the stop.
        if let Some(status) = self.cluster.share(Status::of_deadline(deadline)).into_iter().flatten().next() {
            return status;
        }
        let Context { settings, part, .. } = *self.context;
        let rules = Rules {
            threads: self.context.threads(),
            deadline: deadline.clone(),
            node_limit,
            gap_limit: settings.gap_limit,
            awaits_nodes: self.cluster.size() > 1,
            division: self
                .context
                .is_partial()
                .then(|| Division { part, subjects: attempt.tree.dividing_subjects(part.count()) }),
            times_nodes: settings.profile,
        };
        let mut supervisor = Supervisor::new(self, attempt);
        let part = self.cluster.part_of(self.state.frontier.clone());
        let finish = engine::search(&*attempt.tree, part, &rules, |shared| supervisor.tick(shared));
        let (frontier, agreed_stop) = (supervisor.unite(finish.frontier), supervisor.agreed_stop);
        (self.state.frontier, self.state.data) = (frontier, attempt.tree.data());
        self.statistics.add(&finish.statistics);
        self.profile.append(&finish.profile);
        if rules.awaits_nodes { agreed_stop } else { finish.stopped_by.or(agreed_stop) }
            .unwrap_or(Status::Optimal)
    }
}
