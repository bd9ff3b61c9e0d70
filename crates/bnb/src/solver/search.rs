//! Runs the engine for one turn.

use std::time::Duration;

use geoqap_model::Deadline;

use super::run::Run;
use super::supervisor::Supervisor;
use crate::Status;
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::{self, Division, Rules};
use crate::methods::Prepared;

/// How long a turn lasts, and what to report meanwhile.
pub(super) struct Search<'s> {
    pub(super) tree: &'s dyn Prepared,
    pub(super) effort: Effort,
    pub(super) deadline: &'s Deadline,
    /// How long the proof is expected to take from now, and the factor by which that may be off.
    pub(super) time_left: Option<(Duration, f64)>,
}

impl Search<'_> {
    /// Returns why it stopped, which is [`Status::Optimal`] if the tree has no node left, and the effort spent.
    ///
    /// Processes get equal shares of the node limit, so when one has used its share they start again with new shares.
    pub(super) fn run(&self, run: &mut Run) -> (Status, Effort) {
        let (rank, size, mut spent) = (run.cluster.rank() as u64, run.cluster.size() as u64, Effort::ZERO);
        loop {
            let share = run
                .last_node
                .map(|last| (last - run.state.frontier.nodes).saturating_sub(rank).div_ceil(size));
            let (status, effort) = self.run_engine(run, share);
            spent += run.cluster.share(effort).into_iter().sum();
            if status != Status::NodeLimit || Some(run.state.frontier.nodes) >= run.last_node {
                return (status, spent);
            }
        }
    }

    fn run_engine(&self, run: &mut Run, node_limit: Option<u64>) -> (Status, Effort) {
        // Threads would only build their stacks, which at the largest sizes delays the stop.
        if let Some(status) =
            run.cluster.share(Status::of_deadline(self.deadline)).into_iter().flatten().next()
        {
            return (status, Effort::ZERO);
        }
        let Context { settings, part, .. } = *run.context;
        let rules = Rules {
            threads: run.context.threads(),
            deadline: self.deadline.clone(),
            node_limit,
            thread_effort: Some(self.effort / run.workers()),
            gap_limit: settings.gap_limit,
            awaits_nodes: run.cluster.size() > 1,
            division: run
                .context
                .is_partial()
                .then(|| Division { part, subjects: self.tree.dividing_subjects(part.count()) }),
            times_nodes: settings.profile,
        };
        let mut supervisor = Supervisor::new(run, self.tree, self.time_left);
        let part = run.cluster.part_of(run.state.frontier.clone());
        let finish = engine::search(self.tree, part, &rules, |shared| supervisor.tick(shared));
        let (frontier, agreed_stop) = (supervisor.unite(finish.frontier), supervisor.agreed_stop);
        self.tree.pause(&frontier);
        (run.state.frontier, run.state.data) = (frontier, self.tree.data());
        run.statistics.add(&finish.statistics);
        run.profile.append(&finish.profile);
        let stopped_by = if rules.awaits_nodes { agreed_stop } else { finish.stopped_by.or(agreed_stop) };
        (stopped_by.unwrap_or(Status::Optimal), finish.effort)
    }
}
