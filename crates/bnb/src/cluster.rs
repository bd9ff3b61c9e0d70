//! Several processes on one search.
//!
//! The processes meet in short *rounds*. In each, everyone tells everyone its state and hands over
//! the nodes that were asked for. No node is ever under way between two rounds, so the global
//! bound, the end of the search and a checkpoint can all be read off a single round.

use std::time::Duration;

use geoqap_model::Cost;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Status;
use crate::engine::{Board, Frontier, Incumbent, OpenNode};
use crate::solution::relative_gap;

/// While a process is dry, up to this many rounds follow each other with only a short rest between.
const QUICK_ROUNDS: usize = 8;
const QUICK_REST: Duration = Duration::from_micros(200);

/// The link between processes that solve one instance together, each with the same settings.
pub trait Cluster {
    /// This process's number, from zero. Process 0 reads and writes the checkpoints.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn size(&self) -> usize;

    /// How many of them share this machine's memory.
    fn local_size(&self) -> usize;

    /// Sends `message` to all processes, and returns all their messages in the order of their ranks.
    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>>;
}

/// A process on its own.
pub(crate) struct Alone;

impl Cluster for Alone {
    fn rank(&self) -> usize {
        0
    }

    fn size(&self) -> usize {
        1
    }

    fn local_size(&self) -> usize {
        1
    }

    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>> {
        vec![message.to_vec()]
    }
}

impl dyn Cluster + '_ {
    /// Every process's value, in the order of their ranks.
    pub(crate) fn share<T: Serialize + DeserializeOwned>(&self, value: T) -> Vec<T> {
        if self.size() == 1 {
            return vec![value];
        }
        let messages = self.all_gather(&serde_json::to_vec(&value).expect("plain data"));
        messages
            .iter()
            .map(|message| serde_json::from_slice(message).expect("all ranks run the same release"))
            .collect()
    }

    /// The whole search, from each process's part of it.
    pub(crate) fn unite(&self, part: Frontier) -> Frontier {
        let united = self.share(part).into_iter().reduce(|mut whole, mut part| {
            whole.nodes += part.nodes;
            whole.open.append(&mut part.open);
            whole.offer(part.incumbent);
            whole
        });
        united.expect("at least this process")
    }

    /// This process's part of a search that all have a copy of: process 0 starts with all nodes.
    pub(crate) fn part_of(&self, whole: Frontier) -> Frontier {
        if self.rank() == 0 { whole } else { Frontier { open: Vec::new(), nodes: 0, ..whole } }
    }
}

/// What one process says in a round.
#[derive(Serialize, Deserialize)]
struct Report {
    bound: Cost,
    nodes: u64,
    is_dry: bool,
    stopped_by: Option<Status>,
    wants_checkpoint: bool,
    /// A layout better than any that was shared before.
    found: Option<Incumbent>,
    /// Nodes for dry processes, by rank.
    gifts: Vec<(usize, OpenNode)>,
}

/// The state of the whole search, on which all processes agree.
pub(crate) struct Standing {
    pub(crate) bound: Cost,
    pub(crate) nodes: u64,
    pub(crate) wants_checkpoint: bool,
    pub(crate) has_ended: bool,
    pub(crate) stopped_by: Option<Status>,
}

/// One process's side of the rounds of a search.
pub(crate) struct Rounds<'a> {
    cluster: &'a dyn Cluster,
    gap_limit: Option<f64>,
    /// The best cost that everyone knows.
    shared_cost: Cost,
    /// The dry processes that this one is to feed.
    to_feed: Vec<usize>,
    count: usize,
}

impl<'a> Rounds<'a> {
    pub(crate) fn new(cluster: &'a dyn Cluster, gap_limit: Option<f64>) -> Self {
        Self { cluster, gap_limit, shared_cost: Cost::MAX, to_feed: Vec::new(), count: 0 }
    }

    /// Holds rounds until no process is dry, or a few have passed.
    pub(crate) fn meet(&mut self, board: &Board<'_>, wants_checkpoint: bool) -> Standing {
        let mut rounds_left = QUICK_ROUNDS;
        loop {
            let (standing, is_one_dry) = self.round(board, wants_checkpoint);
            rounds_left -= 1;
            if standing.has_ended || standing.wants_checkpoint || !is_one_dry || rounds_left == 0 {
                return standing;
            }
            std::thread::sleep(QUICK_REST);
        }
    }

    fn report(&self, board: &Board<'_>, wants_checkpoint: bool) -> Report {
        let gifts: Vec<(usize, OpenNode)> =
            self.to_feed.iter().map_while(|&rank| Some((rank, board.take()?))).collect();
        // The incumbent is read last, so that it holds whatever the nodes that are gone have found.
        let is_dry = board.is_dry();
        let bound = gifts.iter().map(|(_, node)| node.bound).fold(board.lower_bound(), Cost::min);
        Report {
            bound,
            nodes: board.nodes(),
            is_dry,
            // Workers that end for no reason have panicked, and the others must not wait for them.
            stopped_by: board.has_ended().then(|| board.stopped_by().unwrap_or(Status::Interrupted)),
            wants_checkpoint,
            found: (board.cutoff() < self.shared_cost).then(|| board.incumbent()),
            gifts,
        }
    }

    /// Returns the standing, and whether some process is still dry.
    fn round(&mut self, board: &Board<'_>, wants_checkpoint: bool) -> (Standing, bool) {
        let (own_rank, mut reports) =
            (self.cluster.rank(), self.cluster.share(self.report(board, wants_checkpoint)));
        for found in reports.iter_mut().filter_map(|report| report.found.take()) {
            self.shared_cost = self.shared_cost.min(found.cost);
            board.offer(found);
        }
        for (rank, node) in
            reports.iter_mut().flat_map(|report| std::mem::take(&mut report.gifts)).collect::<Vec<_>>()
        {
            reports[rank].is_dry = false;
            if rank == own_rank {
                board.give(node);
            }
        }

        // The busy processes take turns, so that one with nothing to spare starves nobody.
        let (dry, busy): (Vec<usize>, Vec<usize>) =
            (0..reports.len()).partition(|&rank| reports[rank].is_dry);
        self.count += 1;
        let feeders = busy.iter().cycle().skip(self.count / 2 % busy.len().max(1));
        let to_feed: Vec<usize> = dry
            .iter()
            .zip(feeders)
            .filter(|(_, feeder)| **feeder == own_rank)
            .map(|(&rank, _)| rank)
            .collect();
        board.change_demand(self.to_feed.len(), to_feed.len());
        self.to_feed = to_feed;

        let bound = reports.iter().map(|report| report.bound).fold(self.shared_cost, Cost::min);
        let is_close = self.gap_limit.is_some_and(|limit| relative_gap(self.shared_cost, bound) <= limit);
        let stops = reports.iter().filter_map(|report| report.stopped_by);
        // A node limit may be only one process's share of it, so any other reason comes first.
        let stopped_by =
            stops.min_by_key(|&status| status == Status::NodeLimit).or(is_close.then_some(Status::GapLimit));
        let standing = Standing {
            bound,
            nodes: reports.iter().map(|report| report.nodes).sum(),
            wants_checkpoint: reports[0].wants_checkpoint,
            has_ended: busy.is_empty() || stopped_by.is_some(),
            stopped_by,
        };
        (standing, !dry.is_empty())
    }
}
