//! The short meetings of the processes during a search.
//!
//! In each, everyone tells everyone its state and hands over the nodes that were asked for. No node
//! is ever under way between two meetings, so the global bound, the end of the search and a
//! checkpoint can all be read off a single meeting.

use std::time::Duration;

use geoqap_model::Cost;
use serde::{Deserialize, Serialize};

use super::Cluster;
use crate::Status;
use crate::engine::{Incumbent, OpenNode, SharedState};
use crate::solution::relative_gap;

/// While a process is dry, up to this many meetings follow each other with only a short rest between.
const QUICK_MEETINGS: usize = 8;
const QUICK_REST: Duration = Duration::from_micros(200);

/// What one process says in a meeting.
#[derive(Serialize, Deserialize)]
struct Report {
    bound: Cost,
    nodes: u64,
    is_dry: bool,
    /// A process with no share of a node limit is not fed. It would stop all others at once, and a
    /// slow node would be begun again and again.
    may_search: bool,
    stopped_by: Option<Status>,
    wants_snapshot: bool,
    /// A layout better than any that was shared before.
    found: Option<Incumbent>,
    cutoff: Cost,
    /// Nodes for dry processes, by rank.
    gifts: Vec<(usize, OpenNode)>,
}

/// The state of the whole search, on which all processes agree.
pub(crate) struct Standing {
    pub(crate) bound: Cost,
    pub(crate) nodes: u64,
    pub(crate) wants_snapshot: bool,
    pub(crate) has_ended: bool,
    pub(crate) stopped_by: Option<Status>,
}

/// One process's side of the meetings of a search.
pub(crate) struct Meetings<'a> {
    cluster: &'a dyn Cluster,
    gap_limit: Option<f64>,
    /// The best cost that everyone knows.
    shared_cost: Cost,
    /// The dry processes that this one is to feed.
    to_feed: Vec<usize>,
    count: usize,
}

impl<'a> Meetings<'a> {
    pub(crate) fn new(cluster: &'a dyn Cluster, gap_limit: Option<f64>) -> Self {
        Self { cluster, gap_limit, shared_cost: Cost::MAX, to_feed: Vec::new(), count: 0 }
    }

    /// Holds meetings until no process is dry, or a few have passed.
    pub(crate) fn meet(&mut self, shared: &SharedState<'_>, wants_snapshot: bool) -> Standing {
        let mut meetings_left = QUICK_MEETINGS;
        loop {
            let (standing, is_one_dry) = self.meet_once(shared, wants_snapshot);
            meetings_left -= 1;
            if standing.has_ended || standing.wants_snapshot || !is_one_dry || meetings_left == 0 {
                return standing;
            }
            std::thread::sleep(QUICK_REST);
        }
    }

    fn report(&self, shared: &SharedState<'_>, wants_snapshot: bool) -> Report {
        let gifts: Vec<(usize, OpenNode)> =
            self.to_feed.iter().map_while(|&rank| Some((rank, shared.take()?))).collect();
        // The incumbent is read last, so that it holds whatever the nodes that are gone have found.
        let is_dry = shared.is_dry();
        let bound = gifts.iter().map(|(_, node)| node.bound).fold(shared.lower_bound(), Cost::min);
        // Workers of a cluster wait for more nodes. If they end for no reason they have panicked, and the
        // other processes must not wait for them. Those of a lone process have just finished the tree.
        let of_panic = (self.cluster.size() > 1).then_some(Status::Interrupted);
        Report {
            bound,
            nodes: shared.nodes(),
            is_dry,
            may_search: shared.may_search(),
            stopped_by: shared.has_ended().then(|| shared.stopped_by().or(of_panic)).flatten(),
            wants_snapshot,
            cutoff: shared.cutoff(),
            found: (shared.best_cost() < self.shared_cost).then(|| shared.incumbent()),
            gifts,
        }
    }

    /// Returns the standing, and whether some process is still dry.
    fn meet_once(&mut self, shared: &SharedState<'_>, wants_snapshot: bool) -> (Standing, bool) {
        let (own_rank, mut reports) =
            (self.cluster.rank(), self.cluster.share(self.report(shared, wants_snapshot)));
        for Report { found, cutoff, .. } in &mut reports {
            self.shared_cost = found.iter().map(|found| found.cost).fold(self.shared_cost, Cost::min);
            shared.learn(found.take(), *cutoff);
        }
        for (rank, node) in
            reports.iter_mut().flat_map(|report| std::mem::take(&mut report.gifts)).collect::<Vec<_>>()
        {
            reports[rank].is_dry = false;
            if rank == own_rank {
                shared.give(node);
            }
        }

        // The busy processes take turns, so that one with nothing to spare starves nobody.
        let (mut dry, busy): (Vec<usize>, Vec<usize>) =
            (0..reports.len()).partition(|&rank| reports[rank].is_dry);
        dry.retain(|&rank| reports[rank].may_search);
        self.count += 1;
        let feeders = busy.iter().cycle().skip(self.count / 2 % busy.len().max(1));
        let to_feed: Vec<usize> = dry
            .iter()
            .zip(feeders)
            .filter(|(_, feeder)| **feeder == own_rank)
            .map(|(&rank, _)| rank)
            .collect();
        shared.change_demand(self.to_feed.len(), to_feed.len());
        self.to_feed = to_feed;

        let bound = reports.iter().map(|report| report.bound).fold(self.shared_cost, Cost::min);
        let is_close = self.gap_limit.is_some_and(|limit| relative_gap(self.shared_cost, bound) <= limit);
        let stops = reports.iter().filter_map(|report| report.stopped_by);
        // After these two the search may go on, so any other reason comes first.
        let stopped_by = stops
            .min_by_key(|&status| matches!(status, Status::NodeLimit | Status::EffortLimit))
            .or(is_close.then_some(Status::GapLimit));
        let standing = Standing {
            bound,
            nodes: reports.iter().map(|report| report.nodes).sum(),
            wants_snapshot: reports[0].wants_snapshot,
            has_ended: busy.is_empty() || stopped_by.is_some(),
            stopped_by,
        };
        (standing, !dry.is_empty())
    }
}
