//! The sweep as the engine's tree: one round after another, until no slack is left.

use std::time::Instant;

use geoqap_axis_cuts::{Refusal, Sweep};
use geoqap_model::{Cost, Deadline, Problem};
use serde::{Deserialize, Serialize};

use super::history::History;
use super::jobs::SharedJobs;
use crate::checkpoint::TreeData;
use crate::engine::{Fit, OpenNode, Tree, Walk};
use crate::error::Failure;
use crate::methods::{Context, Preparation, Prepared};
use crate::{Status, cut_tree, relative_gap};

/// The share of a proof's expected effort that goes to the incumbent first. A layout that is 5% of
/// the slack too dear doubles the proof.
const HEURISTIC_SHARE: f64 = 0.03;
/// Rounds further ahead than this many times the next one are too uncertain to count for that.
const HEURISTIC_HORIZON: f64 = 40.0;
/// A proof that is expected to take more of the time that is left may not end in it.
const TIGHT_SHARE: f64 = 0.2;
/// Shorter rounds say too little of the machine's speed.
const MIN_TIMED_EFFORT: f64 = 1e8;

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
    #[serde(rename = "ladder")]
    pub(super) history: History,
    pub(super) heuristic_effort: u64,
}

pub(super) struct Rounds<'a> {
    problem: &'a Problem,
    pub(super) sweep: Sweep,
    pub(super) record: Record,
    /// The cutoff when the round was built.
    cutoff: Cost,
    /// The least ceiling that was found not to fit in memory.
    too_high: Cost,
    /// When the round was begun, and whether the time since then tells the machine's speed.
    begun: Option<Instant>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(problem: &'a Problem, sweep: Sweep, record: Record) -> Self {
        Self { problem, sweep, record, cutoff: Cost::MAX, too_high: Cost::MAX, begun: None }
    }

    /// The slack at which the solve ends: with a proof, or at its gap limit.
    pub(super) fn full_slack(&self, preparation: &Preparation) -> Cost {
        let (best, limit) =
            (preparation.frontier.incumbent.cost, preparation.context.settings.gap_limit.unwrap_or(0.0));
        let (mut short, mut enough) =
            (self.record.bound - 1, if limit > 0.0 { best } else { preparation.cutoff() });
        while limit > 0.0 && short + 1 < enough {
            let middle = short.midpoint(enough);
            if relative_gap(best, middle) <= limit { enough = middle } else { short = middle }
        }
        self.problem.round_up(enough) - self.record.bound
    }

    /// The ceiling of the next round: above `covered`, with time for `affordable` effort.
    fn next_ceiling(&self, preparation: &Preparation, covered: Cost, affordable: f64) -> Cost {
        let (Record { bound, history, .. }, full) = (&self.record, self.full_slack(preparation));
        // A round that only the estimate has built is a sure bound, and shows the machine's speed.
        let is_tight = history.predict(full).is_none_or(|whole| whole.effort > TIGHT_SHARE * affordable);
        let repeats = is_tight && affordable.is_finite() && bound + history.slack() > covered;
        let slack =
            if repeats { history.slack() } else { history.next(full, affordable).max(history.slack() + 1) }
                .min(full);
        self.problem.round_up((bound + slack).max(covered + 1))
    }

    /// The ceiling of the next round that an estimate builds.
    pub(super) fn next_for_estimate(&self, preparation: &Preparation) -> Cost {
        let slack = self.record.history.furthest().min(self.full_slack(preparation));
        self.problem.round_up(self.record.bound + slack)
    }

    pub(super) fn build(
        &mut self,
        preparation: &Preparation,
        ceiling: Cost,
        deadline: &Deadline,
    ) -> Result<(), Failure> {
        let jobs = SharedJobs::new(preparation, deadline);
        self.sweep.set_ceiling(ceiling, &jobs).map_err(|refusal| match refusal {
            Refusal::ListsTooLong => Failure::Stopped(Status::MemoryLimit),
            _ => jobs.failure(refusal),
        })?;
        let forecast = self.sweep.forecast();
        tracing::info!(ceiling = self.problem.instance_cost(ceiling), ?forecast, "round");
        self.record.history.record(ceiling - self.record.bound, &forecast);
        Ok(())
    }

    /// Builds the round with this ceiling, or the highest above `covered` that fits in memory.
    pub(super) fn begin(
        &mut self,
        preparation: &Preparation,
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
            match self.build(preparation, ceiling, &preparation.context.settings.deadline) {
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
    fn affordable(&self, Context { settings, resources, .. }: &Context, processes: usize) -> f64 {
        let is_one_of_many = settings.resume.is_some() && settings.checkpoint.is_some();
        let Some(left) = settings.deadline.remaining().filter(|_| !is_one_of_many) else { return f64::MAX };
        let forecast = self.sweep.forecast();
        let effort = forecast.listing + forecast.gathering + forecast.search;
        let timed = self
            .begun
            .filter(|_| effort > MIN_TIMED_EFFORT)
            .map(|begun| effort / begun.elapsed().as_secs_f64());
        left.as_secs_f64() * timed.unwrap_or(5e8 * (resources.crew.threads() * processes) as f64)
    }

    /// Goes on to the next round, with a better incumbent if that is worth looking for.
    pub(super) fn advance(&mut self, preparation: &mut Preparation) -> Result<(), Failure> {
        let affordable = self.affordable(preparation.context, preparation.agreement.cluster.size());
        let affordable = preparation.agreement.gather(affordable.min(u64::MAX as f64) as u64)?[0];
        let affordable = if affordable == u64::MAX { f64::INFINITY } else { affordable as f64 };
        let covered = preparation.frontier.open_bound();
        let effort_at = |slack| self.record.history.predict(slack).map_or(0.0, |round| round.effort);
        let next = effort_at(self.next_ceiling(preparation, covered, affordable) - self.record.bound);
        let deserved = HEURISTIC_SHARE
            * effort_at(self.full_slack(preparation)).min(HEURISTIC_HORIZON * next).min(affordable);
        if deserved > 2.0 * self.record.heuristic_effort as f64 {
            preparation.improve_incumbent(deserved - self.record.heuristic_effort as f64)?;
            self.record.heuristic_effort = deserved as u64;
        }
        if preparation.frontier.open.is_empty() {
            return Err(Failure::Stopped(Status::Optimal));
        }
        self.begin(preparation, covered, self.next_ceiling(preparation, covered, affordable))
    }
}

impl Tree for Rounds<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        cut_tree::walker(self.problem, &self.sweep)
    }

    fn bytes(&self, _: usize) -> u64 {
        self.sweep.bytes(self.sweep.forecast().memory_share)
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

    /// The rounds to come count as open too.
    fn share_of(&self, open: &[OpenNode]) -> Option<f64> {
        let search = self.sweep.forecast().search;
        let effort_of = |node: &OpenNode| match node.path[..] {
            [] => search,
            [first] => self.sweep.effort_between(
                cut_tree::choice_of(first),
                cut_tree::choice_of(node.through.unwrap_or(first)),
            ),
            _ => 0.0,
        };
        let to_come = match self.ceiling() {
            Some(_) => self.record.history.predict(self.cutoff - self.record.bound)?.effort,
            None => 0.0,
        };
        Some((open.iter().map(effort_of).sum::<f64>() + to_come) / (search + to_come + 1.0))
    }
}

impl Prepared for Rounds<'_> {
    fn details(&self) -> String {
        "anchored chains streamed past resident ones".into()
    }

    fn data(&self) -> Option<TreeData> {
        Some(serde_json::to_value(&self.record).expect("plain data"))
    }

    fn raise_ceiling(&mut self, preparation: &mut Preparation) -> Result<(), Failure> {
        self.advance(preparation)
    }

    fn fills_memory(&self) -> bool {
        true
    }
}
