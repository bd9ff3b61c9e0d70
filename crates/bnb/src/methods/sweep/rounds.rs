//! The sweep as the engine's tree: one round after another, until no slack is left.

use std::time::Instant;

use geoqap_axis_cuts::{Position, Refusal, Sweep, WHOLE_ROUND};
use geoqap_model::{Cost, Problem};
use geoqap_node_bound::has_sparse_flows;
use serde::{Deserialize, Serialize};

use super::history::History;
use super::jobs::SharedJobs;
use crate::context::Context;
use crate::effort::{Effort, WorkEstimate};
use crate::engine::{Fit, Frontier, OpenNode, Tree, TreeData, Walk};
use crate::error::Failure;
use crate::methods::{Preparation, Prepared};
use crate::{Status, cut_tree, relative_gap};

/// The share of a proof's expected effort that goes to the incumbent first. A layout that is 5% of
/// the slack too dear doubles the proof.
const HEURISTIC_SHARE: f64 = 0.03;
/// Rounds further ahead than this many times the next one are too uncertain to count for that.
const HEURISTIC_HORIZON: f64 = 40.0;
/// Shorter rounds say too little of the machine's speed.
const MIN_TIMED_EFFORT: Effort = Effort::millis(100.0);
/// Without an estimate, building a round is taken to need this many times as much as the last.
const EARLY_GROWTH: f64 = 3.0;
/// The estimate of a round that was built is seldom further off than this factor. That of a later round is
/// further off by this power of the growth up to it.
const ERROR: f64 = 1.7;
const ERROR_POWER: f64 = 0.15;
/// With dense flows, a later round takes about this many times what the early ones suggest.
const DENSE_FACTOR: f64 = 2.0;

/// What a checkpoint holds besides the open nodes.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) prices: Vec<Vec<Vec<i32>>>,
    /// The sum of the axis minima.
    pub(super) bound: Cost,
    /// That of the round that the open nodes belong to.
    pub(super) ceiling: Option<Cost>,
    /// The hash of that round's anchors and their ranks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) anchors: Option<String>,
    /// Where the slice of the open nodes starts and, once it is built, where it ends. Before it, all layouts below the
    /// ceiling have been searched. `None` for a whole round.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) slice: Option<(Position, Option<Position>)>,
    /// Whether parts divide the residents. Those of earlier releases do not.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) deals_residents: bool,
    #[serde(rename = "ladder")]
    pub(super) history: History,
    pub(super) heuristic_effort: u64,
}

pub(super) struct Rounds<'a> {
    problem: &'a Problem,
    sweep: Sweep,
    pub(super) record: Record,
    /// What a later round is expected to take, as a multiple of what the history suggests.
    factor: f64,
    /// The cutoff when the round was built.
    cutoff: Cost,
    /// The least ceiling that was found not to fit in memory.
    too_high: Cost,
    /// When the round was begun, and whether the time since then tells the machine's speed.
    begun: Option<Instant>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(problem: &'a Problem, sweep: Sweep, record: Record) -> Self {
        let factor = if has_sparse_flows(problem) { 1.0 } else { DENSE_FACTOR };
        Self { problem, sweep, record, factor, cutoff: Cost::MAX, too_high: Cost::MAX, begun: None }
    }

    /// The slack at which the solve ends: with a proof, or at its gap limit.
    fn full_slack(&self, context: &Context, frontier: &Frontier) -> Cost {
        let (best, limit) = (frontier.incumbent.cost, context.settings.gap_limit.unwrap_or(0.0));
        let (mut short, mut enough) =
            (self.record.bound - 1, if limit > 0.0 { best } else { frontier.cutoff() });
        while limit > 0.0 && short + 1 < enough {
            let middle = short.midpoint(enough);
            if relative_gap(best, middle) <= limit { enough = middle } else { short = middle }
        }
        self.problem.round_up(enough) - self.record.bound
    }

    /// The slack of the next round, with time for `affordable` effort. It may lie below a bound that another method
    /// has proved: such a round has nothing to search, but a leap past it could take any time at all.
    fn next_slack(&self, full: Cost, affordable: Effort) -> Cost {
        let Record { bound, history, .. } = &self.record;
        self.problem
            .round_up(bound + history.next(full, affordable / self.factor).max(history.slack() + 1).min(full))
            - bound
    }

    /// What building the round at hand took.
    fn building(&self) -> Effort {
        let round = self.sweep.estimate();
        Effort::nanos(round.listing + round.gathering)
    }

    /// Open nodes need the slice that they were made in. If that no longer fits, it is searched again in smaller ones.
    fn build(&mut self, preparation: &mut Preparation, ceiling: Cost) -> Result<(), Failure> {
        let (start, end) = self.record.slice.unwrap_or((WHOLE_ROUND.start, Some(WHOLE_ROUND.end)));
        let end = end.filter(|_| preparation.frontier.has_paths());
        let jobs = SharedJobs::new(preparation, &preparation.context.settings.deadline);
        let slice = match self.sweep.set_slice(ceiling, start, end, &jobs) {
            Ok(slice) => slice,
            Err(Refusal::ListsTooLong) if end.is_some() => {
                preparation.frontier.restart();
                return self.build(preparation, ceiling);
            }
            Err(Refusal::ListsTooLong) => return Err(Failure::Stopped(Status::MemoryLimit)),
            Err(refusal) => return Err(jobs.failure(refusal)),
        };
        let estimate = self.sweep.estimate();
        tracing::info!(ceiling = self.problem.instance_cost(ceiling), ?estimate, "round");
        self.record.history.record(ceiling - self.record.bound, &estimate);
        self.record.slice = (slice != WHOLE_ROUND).then_some((slice.start, Some(slice.end)));
        Ok(())
    }

    /// Builds the round with this ceiling, or the highest above `covered` that fits in memory.
    pub(super) fn begin(
        &mut self,
        preparation: &mut Preparation,
        covered: Cost,
        mut ceiling: Cost,
    ) -> Result<(), Failure> {
        loop {
            if ceiling >= self.too_high && preparation.cutoff() < self.too_high {
                ceiling = preparation.cutoff();
            } else if ceiling >= self.too_high {
                ceiling = self.problem.round_up(covered.midpoint(self.too_high));
                // Closing in on the limit would repeat the longest round for little gain.
                if ceiling >= self.too_high || 20 * (ceiling - covered) <= covered - self.record.bound {
                    return Err(Failure::Stopped(Status::MemoryLimit));
                }
            }
            self.begun = Some(Instant::now());
            match self.build(preparation, ceiling) {
                Err(Failure::Stopped(Status::MemoryLimit)) => self.too_high = ceiling,
                Err(failure) => return Err(failure),
                Ok(()) => break,
            }
        }
        let anchors = Some(format!("{:016x}", cut_tree::hash_of_root(&self.sweep, ceiling)));
        let goes_on = self.record.ceiling == Some(ceiling) && preparation.frontier.has_paths();
        if goes_on && self.record.anchors.is_some() && self.record.anchors != anchors {
            return Err(preparation.context.of_another_tree());
        }
        (self.record.ceiling, self.record.anchors, self.cutoff) =
            (Some(ceiling), anchors, preparation.cutoff());
        Ok(())
    }

    /// The effort that there is time for. A run that goes on from a checkpoint to another is part
    /// of a longer proof, so its own limit does not count.
    fn affordable(&self, Context { settings, resources, .. }: &Context, processes: usize) -> Effort {
        let is_one_of_many = settings.resume.is_some() && settings.checkpoint.is_some();
        let Some(left) = settings.deadline.remaining().filter(|_| !is_one_of_many) else {
            return Effort::ENDLESS;
        };
        let round = self.sweep.estimate();
        let effort = self.building() / round.all_slices + Effort::nanos(round.search);
        let timed = self
            .begun
            .filter(|_| effort > MIN_TIMED_EFFORT)
            .map(|begun| effort / begun.elapsed().as_secs_f64());
        left.as_secs_f64()
            * timed.unwrap_or(Effort::seconds(0.5 * (resources.crew.threads() * processes) as f64))
    }

    /// Goes on to the next slice, if the round has one that is still open.
    fn next_slice(&mut self, preparation: &mut Preparation) -> Option<Result<(), Failure>> {
        let (covered, (start, end)) = (preparation.frontier.open_bound(), self.record.slice?);
        let ceiling = self.record.ceiling?.min(preparation.cutoff());
        (self.has_later_slices() && covered < ceiling).then(|| {
            preparation.frontier.restart();
            (self.record.slice, self.record.ceiling) = (Some((end.unwrap_or(start), None)), Some(ceiling));
            preparation.store(&self.record);
            self.begin(preparation, covered, ceiling)
        })
    }

    /// Goes on to the next round, with a better incumbent if that is worth looking for.
    pub(super) fn advance(&mut self, preparation: &mut Preparation) -> Result<(), Failure> {
        let context = preparation.context;
        let affordable =
            preparation.agreement.gather(self.affordable(context, preparation.agreement.cluster.size()))?[0];
        // Any paths are those of a round that a higher bound has closed.
        preparation.frontier.restart();
        self.record.slice = None;
        let full = self.full_slack(context, preparation.frontier);
        let effort_at =
            |slack| self.record.history.estimate(slack).map_or(Effort::ZERO, |round| round.effort);
        let next = effort_at(self.next_slack(full, affordable));
        let deserved = HEURISTIC_SHARE * effort_at(full).min(HEURISTIC_HORIZON * next).min(affordable);
        let given = Effort::from(self.record.heuristic_effort);
        if deserved > 2.0 * given {
            preparation.improve_incumbent(deserved - given)?;
            self.record.heuristic_effort = deserved.as_nanos() as u64;
        }
        if preparation.frontier.open.is_empty() {
            return Err(Failure::Stopped(Status::Optimal));
        }
        let slack = self.next_slack(self.full_slack(context, preparation.frontier), affordable);
        self.begin(preparation, preparation.frontier.open_bound(), self.record.bound + slack)
    }
}

impl Tree for Rounds<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        cut_tree::walker(self.problem, &self.sweep)
    }

    fn bytes(&self, _: usize) -> u64 {
        self.sweep.bytes(self.sweep.estimate().memory_share)
    }

    fn fit(&self, node: &OpenNode, cutoff: Cost) -> Fit {
        cut_tree::fit(&self.sweep, node, cutoff)
    }

    fn definition(&self) -> Vec<i64> {
        self.sweep.definition()
    }

    fn ceiling(&self) -> Option<Cost> {
        self.record.ceiling.filter(|&ceiling| ceiling < self.cutoff)
    }

    fn has_later_slices(&self) -> bool {
        self.record.slice.is_some_and(|(_, end)| end != Some(WHOLE_ROUND.end))
    }
}

impl Prepared for Rounds<'_> {
    fn details(&self) -> String {
        "anchored chains streamed past resident ones".into()
    }

    /// What is open of the round at hand, and the last round.
    fn estimate(&self, context: &Context, frontier: &Frontier) -> Option<WorkEstimate> {
        let (round, ceiling) = (self.sweep.estimate(), self.record.ceiling.unwrap_or(Cost::MIN));
        let effort_of = |node: &OpenNode| match node.path[..] {
            [] => round.search,
            _ if node.is_later_slices() => 0.0,
            [first] => self.sweep.effort_between(
                cut_tree::choice_of(first),
                cut_tree::choice_of(node.through.unwrap_or(first)),
            ),
            _ => 0.0,
        };
        let open: f64 = frontier.open.iter().filter(|node| node.bound < ceiling).map(effort_of).sum();
        let (whole, later) = (round.all_slices, round.later_slices);
        let effort = Effort::nanos(open + later * (round.search + round.gathering / whole));
        let nodes = round.nodes * (open / round.search.max(1.0) + later);
        let full = self.full_slack(context, frontier);
        if self.record.bound + full <= ceiling {
            return Some(WorkEstimate { effort, nodes, error: Some(ERROR) });
        }
        let Some(last) = self.record.history.estimate(full) else {
            return Some(WorkEstimate { effort, nodes, error: None });
        };
        let growth = last.effort / (self.building() + Effort::nanos(whole * round.search + 1.0));
        let error = Some(ERROR * growth.max(1.0).powf(ERROR_POWER));
        let factor = self.factor;
        Some(WorkEstimate {
            effort: effort + factor * last.effort,
            nodes: nodes + factor * last.nodes,
            error,
        })
    }

    fn last_bytes(&self, context: &Context, frontier: &Frontier) -> u64 {
        let last = self.record.history.estimate(self.full_slack(context, frontier));
        self.sweep.bytes(last.map_or(0.0, |last| last.memory_share)).max(self.bytes(1))
    }

    fn next_round(&self, context: &Context, frontier: &Frontier) -> Effort {
        if self.has_later_slices() {
            return self.building() / self.sweep.estimate().all_slices;
        }
        let slack = self.next_slack(self.full_slack(context, frontier), self.affordable(context, 1));
        self.record.history.estimate(slack).map_or(EARLY_GROWTH * self.building(), |round| round.building)
    }

    fn reach(&self, effort: Effort, cutoff: Cost) -> Option<Cost> {
        let Record { bound, history, .. } = &self.record;
        let is_known = history.estimate(history.furthest()).is_some();
        Some(
            bound
                + if is_known {
                    history.highest_within(effort / self.factor, cutoff - bound)
                } else {
                    history.furthest()
                },
        )
    }

    fn data(&self) -> Option<TreeData> {
        Some(serde_json::to_value(&self.record).expect("plain data"))
    }

    fn raise_ceiling(&mut self, preparation: &mut Preparation) -> Result<(), Failure> {
        self.next_slice(preparation).unwrap_or_else(|| self.advance(preparation))
    }

    fn fills_memory(&self) -> bool {
        true
    }
}
