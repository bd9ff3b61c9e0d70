//! The turns while a proof is in reach: nearly all go to the leader.

use std::time::Duration;

use geoqap_model::Problem;

use super::numbers::*;
use super::standings::{Condition, Record, Standings, least};
use super::turn::Turn;
use crate::effort::Effort;
use crate::{Method, Settings, Status, heuristic};

pub(super) struct ForAProof<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    workers: f64,
    /// What the heuristic has had, and how many of the quick bounds were computed.
    heuristic_effort: Effort,
    quick_bounds: usize,
}

impl<'a> ForAProof<'a> {
    pub(super) fn new(problem: &'a Problem, settings: &'a Settings, workers: f64) -> Self {
        Self {
            problem,
            settings,
            workers,
            heuristic_effort: heuristic::first_effort(problem),
            quick_bounds: 0,
        }
    }

    /// A search lasts no longer than `time`. `None` if no runner is left.
    pub(super) fn next(&mut self, standings: &Standings, time: Option<Duration>) -> Option<Turn> {
        let quiet = self.workers * QUIET_SEARCH;
        let is_new = |record: &Record| record.is_resumed && record.spent < quiet + record.rebuilding;
        if let Some((runner, _)) = standings.field().find(|(_, record)| is_new(record)) {
            return Some(self.of_leader(standings, runner, None, time));
        }
        let (leader, expected) = standings.leader()?;
        if let Some(turn) = self.beside_the_trees(standings, expected) {
            return Some(turn);
        }
        // The rivals' shares are of the leader's whole proof, but they do not run far ahead of the leader.
        let own = standings.records[leader];
        let whole = own.spent + expected;
        let shared = whole.min(AHEAD * (own.spent + own.step));
        let rivals = || {
            standings
                .field()
                .filter(|&(runner, record)| runner != leader && record.condition != Condition::OutOfMemory)
        };
        let is_due = |&(runner, record): &(usize, &Record)| {
            let price = record.spent + self.rival_effort(record) + standings.displaced(runner);
            record.full_estimate().is_some() && price <= RIVAL_SHARE * closeness(record, whole) * shared
        };
        Some(match least(rivals().filter(is_due).map(|(runner, record)| (runner, record.expected()))) {
            Some((runner, _)) => self.of_rival(standings, runner, time),
            None => {
                let next = least(rivals().map(|(runner, record)| (runner, record.expected())));
                self.of_leader(standings, leader, next.map(|(runner, _)| &standings.records[runner]), time)
            }
        })
    }

    fn rival_effort(&self, record: &Record) -> Effort {
        match record.condition {
            Condition::Ready if record.is_sampled => {
                let first = (GROWTH * record.spent).min(self.workers * FIRST_SAMPLE);
                (GROWTH * record.sampling).max(first).max(self.workers * LEAST_SAMPLE)
            }
            Condition::Ready => (GROWTH * record.spent).max(self.workers * LEAST_SEARCH),
            _ => record.step,
        }
    }

    /// A rival's turn goes into its estimate, where that is possible.
    fn of_rival(&self, standings: &Standings, runner: usize, time: Option<Duration>) -> Turn {
        let record = &standings.records[runner];
        match self.rival_effort(record) {
            _ if record.condition != Condition::Ready => prepare(standings, runner, Effort::ZERO),
            effort if record.is_sampled => Turn::Sample { runner, effort },
            effort => Turn::Search { runner, effort, time, sampling: Effort::ZERO, leads: false },
        }
    }

    /// `rival` is the next best runner, if the leader has to mind one.
    fn of_leader(
        &self,
        standings: &Standings,
        runner: usize,
        rival: Option<&Record>,
        time: Option<Duration>,
    ) -> Turn {
        let record = &standings.records[runner];
        let has_no_leaf = record.is_sampled && record.full_estimate().is_none();
        match (record.condition, rival) {
            (Condition::OutOfMemory | Condition::Out, _) => Turn::End(Status::MemoryLimit),
            (Condition::Unprepared | Condition::BetweenRounds, None) => {
                prepare(standings, runner, Effort::ENDLESS)
            }
            (Condition::Unprepared | Condition::BetweenRounds, Some(rival)) => {
                let time_share = standings.left.map_or(Effort::ENDLESS, |left| TURN_SHARE * left.1);
                prepare(standings, runner, time_share.min(RIVAL_SHARE * rival.expected()))
            }
            (Condition::Ready, _)
                if has_no_leaf
                    && !is_alone(standings, runner, rival)
                    && record.spent < self.workers * MOST_SAMPLE =>
            {
                Turn::Sample { runner, effort: self.rival_effort(record) }
            }
            (Condition::Ready, _) => {
                let effort = self.search_effort(record, rival, is_alone(standings, runner, rival));
                let closeness = rival.map_or(0.0, |rival| closeness(rival, record.spent + record.expected()));
                let sampling =
                    SAMPLE_SHARE.max(RIVAL_SHARE * closeness) * (record.spent + effort) - record.sampling;
                // A mere lower limit does not take the checkpoint from another method.
                let (sampling, leads) =
                    (sampling.min(self.workers * MOST_SAMPLE), record.full_estimate().is_some());
                Turn::Search { runner, effort, time, sampling, leads }
            }
        }
    }

    /// A turn ends when its estimate has run out, and a long one well before, so that the estimate is corrected.
    fn search_effort(&self, record: &Record, rival: Option<&Record>, is_alone: bool) -> Effort {
        if is_alone && self.settings.profile {
            return Effort::ENDLESS;
        }
        let (quiet, left) =
            (self.workers * QUIET_SEARCH, record.full_estimate().map_or(Effort::ENDLESS, |full| full.0));
        let most = left.min(quiet.max(TURN_SHARE * left)).max(TURN_SHARE * record.spent);
        let short =
            (TURN_SHARE * rival.map_or(Effort::ENDLESS, Record::expected)).min(self.workers * SHORT_SEARCH);
        (GROWTH * record.spent).min(most).max(if is_alone {
            quiet
        } else {
            short.max(self.workers * LEAST_SEARCH)
        })
    }

    /// The root bounds and the heuristic get small shares of what the proof is `expected` to take.
    fn beside_the_trees(&mut self, standings: &Standings, expected: Effort) -> Option<Turn> {
        let (problem, settings) = (self.problem, self.settings);
        let (is_auto, has_gap) = (settings.method == Method::Auto, settings.gap_limit.is_some());
        let spent = self.heuristic_effort + standings.records.iter().map(|record| record.spent).sum();
        // The estimate is that of a whole proof, and these limits may be met much sooner.
        let ahead = if has_gap || settings.node_limit.is_some() { Effort::ZERO } else { expected };
        let whole = spent + standings.left.map_or(ahead, |left| ahead.min(left.1));

        // All threads wait for a root bound.
        let share = if has_gap { GAP_BOUND_SHARE } else { f64::from(is_auto) * BOUND_SHARE };
        let (for_bounds, size) = (share * whole / self.workers, heuristic::free_counts(problem)[1] as f64);
        match QUICK_BOUNDS.get(self.quick_bounds) {
            Some(&(_, effort)) if size.powi(3) * effort < for_bounds => {
                self.quick_bounds += 1;
                return Some(Turn::QuickBound(self.quick_bounds - 1));
            }
            None if !standings.has_tuned_bounds && size.powi(2) * TUNED_BOUNDS < for_bounds => {
                // Under a time limit they would go on for as long as they gain.
                let most = Duration::from_nanos((OVERRUN * for_bounds).as_nanos() as u64);
                return Some(Turn::TunedBounds(
                    standings.left.map(|left| left.0.mul_f64(TURN_SHARE).min(most)),
                ));
            }
            _ => {}
        }
        let deserved =
            (HEURISTIC_SHARE * whole).min(heuristic::full_effort(problem) + HEURISTIC_SHARE * spent);
        (is_auto && settings.heuristic && deserved > GROWTH * self.heuristic_effort).then(|| {
            let effort = deserved - std::mem::replace(&mut self.heuristic_effort, deserved);
            Turn::Heuristic { effort, time: standings.left.map(|left| left.0.mul_f64(LAYOUT_SHARE)) }
        })
    }
}

/// Whether a runner was asked for by name, or has just been resumed.
fn is_alone(standings: &Standings, runner: usize, rival: Option<&Record>) -> bool {
    standings.records.len() == 1 || standings.records[runner].is_resumed && rival.is_none()
}

/// One if a rival may well need no more than the leader's `whole` proof, and less the further it is behind.
fn closeness(rival: &Record, whole: Effort) -> f64 {
    let error = rival.full_estimate().map_or(UNKNOWN_ERROR, |estimate| estimate.1);
    (error * (whole / rival.expected())).min(1.0)
}

/// A preparation that gives up once it has taken far more than it should, and more than can be spared.
pub(super) fn prepare(standings: &Standings, runner: usize, spare: Effort) -> Turn {
    let record = &standings.records[runner];
    let limit = (OVERRUN * record.step).max(GROWTH * record.spent).max(spare);
    Turn::Prepare { runner, limit, drops_others: standings.displaced(runner) > Effort::ZERO }
}
