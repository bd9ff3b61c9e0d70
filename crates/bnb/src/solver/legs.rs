//! Runs the engine, in several legs if root bounds are to be computed on the way.

use std::time::{Duration, Instant};

use geoqap_axis_cuts::Resources;
use geoqap_lb_core::best_affordable;
use geoqap_model::{Cost, Deadline};

use super::Run;
use super::workshop::{Workshop, table_effort};
use crate::cluster::Rounds;
use crate::engine::{self, Board, Rules, Tree};
use crate::{Method, Phase, Status, tuned_cut_bound};

/// The last part of a time limit goes to root bounds, if the search has not finished by then.
const ROOT_BOUND_SHARE: u32 = 5;
const MAX_ROOT_BOUND_TIME: Duration = Duration::from_secs(5);
/// What root bounds get after an interrupt, or when the time is up before they were computed.
const GRACE: Duration = Duration::from_millis(50);
/// A root bound may meet a gap limit at once, so it is tried after this many nodes, divided by n².
const GAP_TRIAL_NODES: u64 = 10_000_000;

/// `cuts-tuned` takes about as long as this many plain sets of tables.
const TUNED_CUT_TABLES: f64 = 4.0;

impl Run<'_> {
    /// Searches until the tree or a limit ends, and says which.
    pub(super) fn search(&mut self, tree: &dyn Tree) -> Status {
        let settings = self.workshop.settings;
        let last_node = settings.node_limit.map(|limit| self.frontier.nodes.saturating_add(limit));
        let deadline = &settings.deadline;
        let early_deadline = deadline
            .remaining()
            .map(|left| deadline.within(left - (left / ROOT_BOUND_SHARE).min(MAX_ROOT_BOUND_TIME)));
        let trial_end = settings
            .gap_limit
            .map(|_| self.frontier.nodes + GAP_TRIAL_NODES / (self.workshop.problem.size() as u64).pow(2));
        let first_end = last_node.into_iter().chain(trial_end).min();
        let status = self.legs(tree, early_deadline.as_ref().unwrap_or(deadline), first_end);
        let was_early =
            status == Status::TimeLimit || (status == Status::NodeLimit && first_end != last_node);
        if !was_early {
            return status;
        }
        // The cut tree's caches may have filled the memory.
        self.try_root_bounds(self.method != Method::Cuts);
        self.legs(tree, deadline, last_node)
    }

    /// Tries the root bounds if that is still to do, saves the search, and says how the solve ended.
    pub(super) fn conclude(&mut self, stopped_by: Status) -> Status {
        self.save(&self.frontier);
        if !self.has_tried_root_bounds && !self.frontier.open.is_empty() && stopped_by != Status::GapLimit {
            self.try_root_bounds(true);
            self.save(&self.frontier);
        }
        match stopped_by {
            _ if self.frontier.open.is_empty() => Status::Optimal,
            // The tree was searched to its end, but it left out what did not fit.
            Status::Optimal => Status::MemoryLimit,
            limit => limit,
        }
    }

    fn try_root_bounds(&mut self, has_room_for_tables: bool) {
        self.has_tried_root_bounds = true;
        self.workshop.announce_at(Phase::RootBounds, &self.frontier);
        let limit = &self.workshop.settings.deadline;
        let is_late = limit.has_passed() || limit.remaining().is_some_and(|left| left < GRACE);
        let deadline =
            &if is_late { Deadline::never().within(GRACE) } else { limit.within(MAX_ROOT_BOUND_TIME) };
        let of_cuts = has_room_for_tables.then(|| self.tuned_cuts(&deadline.share(0.7))).flatten();
        let of_lb_core = best_affordable(self.workshop.problem, self.frontier.incumbent.cost, deadline);
        let best = of_cuts.into_iter().chain(of_lb_core).max_by_key(|&(_, bound)| bound);
        if let Some((name, bound)) = best.filter(|&(_, bound)| bound > self.frontier.lower_bound()) {
            tracing::info!(name, bound = self.workshop.problem.instance_cost(bound), "root bound");
            self.bound_source = Some((name, bound));
            self.frontier.raise(bound);
        }
        self.share_frontier();
    }

    fn tuned_cuts(&self, deadline: &Deadline) -> Option<(&'static str, Cost)> {
        let Workshop { problem, resources, .. } = &self.workshop;
        let effort = TUNED_CUT_TABLES * table_effort(&self.workshop.plan().ok()?);
        if !self.workshop.has_time_for(effort, deadline) {
            return None;
        }
        let resources = Resources::new(resources.crew.threads(), resources.memory, deadline.clone());
        Some(("cuts-tuned", problem.round_up(tuned_cut_bound(problem, &resources).ok()?)))
    }

    /// Searches until the count of nodes reaches `last_node`. Processes get equal shares of the
    /// nodes that are left, so when one has used its share they start again with new shares.
    fn legs(&mut self, tree: &dyn Tree, deadline: &Deadline, last_node: Option<u64>) -> Status {
        let (rank, size) = (self.cluster.rank() as u64, self.cluster.size() as u64);
        loop {
            let share =
                last_node.map(|last| (last - self.frontier.nodes).saturating_sub(rank).div_ceil(size));
            let status = self.leg(tree, deadline, share);
            if status != Status::NodeLimit || Some(self.frontier.nodes) >= last_node {
                return status;
            }
        }
    }

    fn leg(&mut self, tree: &dyn Tree, deadline: &Deadline, node_limit: Option<u64>) -> Status {
        let settings = self.workshop.settings;
        let rules = Rules {
            threads: self.workshop.resources.crew.threads(),
            deadline: deadline.clone(),
            node_limit,
            gap_limit: settings.gap_limit,
            awaits_nodes: self.cluster.size() > 1,
            times_nodes: settings.profile,
        };
        let mut rounds = Rounds::new(self.cluster, settings.gap_limit);
        let (mut saved, mut agreed_stop) = (Instant::now(), None);
        let supervise = |board: &Board<'_>| {
            let wants_checkpoint =
                settings.checkpoint.is_some() && saved.elapsed() >= settings.checkpoint_every;
            let standing = rounds.meet(board, wants_checkpoint);
            self.workshop.announce(Phase::Search, board.cutoff(), standing.bound, standing.nodes);
            if standing.wants_checkpoint {
                self.save(&self.cluster.unite(board.frontier()));
                saved = Instant::now();
            }
            agreed_stop = standing.stopped_by;
            !standing.has_ended
        };
        let finish = engine::search(tree, self.cluster.part_of(self.frontier.clone()), &rules, supervise);
        self.statistics.add(&finish.statistics);
        self.profile.add(&finish.profile);
        self.frontier = self.cluster.unite(finish.frontier);
        if rules.awaits_nodes { agreed_stop } else { finish.stopped_by.or(agreed_stop) }
            .unwrap_or(Status::Optimal)
    }
}
