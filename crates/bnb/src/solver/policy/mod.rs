//! Who gets the next turn of a race, and for how long. `docs/internals/auto.md` explains these rules.
//!
//! A *runner* is a method in the race. The *leader* is the one that is expected to finish first, and the others are its *rivals*.

mod entry;
mod for_a_gap;
mod for_a_proof;
mod numbers;
mod standings;
mod structure;
#[cfg(test)]
mod tests;
mod turn;

use std::time::Duration;

use geoqap_model::Problem;

pub(super) use self::entry::entries;
use self::for_a_gap::ForAGap;
use self::for_a_proof::ForAProof;
use self::numbers::*;
pub(super) use self::numbers::{MAX_CLOSING_TIME, OVERRUN, QUICK_BOUNDS};
use self::standings::least;
pub(super) use self::standings::{Condition, Record, Standings};
pub(super) use self::turn::Turn;
use crate::effort::Effort;
use crate::{Method, Settings, heuristic};

pub(super) struct Policy<'a> {
    settings: &'a Settings,
    /// The time that was left when the solve began.
    limit: Option<Duration>,
    proof: ForAProof<'a>,
    gap: ForAGap,
}

impl<'a> Policy<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        workers: f64,
        limit: Option<Duration>,
    ) -> Self {
        let (proof, gap) =
            (ForAProof::new(problem, settings, workers), ForAGap::new(heuristic::full_effort(problem)));
        Self { settings, limit, proof, gap }
    }

    pub(super) fn next(&mut self, standings: &Standings) -> Turn {
        let Settings { method, checkpoint, node_limit, heuristic, part, .. } = self.settings;
        // A run with a checkpoint is part of a longer proof, and a limit on the nodes asks for a tree.
        let wants_tree = *method != Method::Auto
            || checkpoint.is_some()
            || part.is_some()
            || node_limit.is_some()
            || !heuristic;
        let turn = match standings.left.zip(self.limit) {
            _ if *method == Method::Heuristic => None,
            None => self.proof.next(standings, None),
            Some(_) if wants_tree && standings.has_tuned_bounds => self.proof.next(standings, None),
            Some(((time, _), limit)) if wants_tree => {
                let time = time.checked_sub(limit.mul_f64(CLOSING_SHARE).min(MAX_CLOSING_TIME));
                time.map_or(Some(Turn::ClosingBounds), |time| self.proof.next(standings, Some(time)))
            }
            Some(((time, effort), limit)) => {
                let is_in_reach = |(leader, expected): (usize, Effort)| {
                    let error =
                        standings.records[leader].full_estimate().map_or(REACH, |full| full.1.max(REACH));
                    expected <= if time > limit / 2 { error } else { 1.0 } * effort
                };
                if standings.leader().is_some_and(is_in_reach) {
                    self.proof
                        .next(standings, (time > limit.mul_f64(LAST_SHARE)).then(|| time.mul_f64(TURN_SHARE)))
                } else {
                    self.gap.next(standings, (time, effort), limit)
                }
            }
        };
        turn.unwrap_or_else(|| self.gap.without_a_tree(standings))
    }
}

/// The first incumbent's largest share of the time.
pub(super) fn first_share(settings: &Settings) -> f64 {
    match settings.method {
        Method::Auto => FIRST_SHARES[0],
        Method::Heuristic => FIRST_SHARES[2],
        _ => FIRST_SHARES[1],
    }
}

/// The leader, if the race for the parts of a proof can end before this turn.
pub(super) fn choice(records: &[Record], turn: Turn) -> Option<usize> {
    let Turn::Search { leads, .. } = turn else { return None };
    let prepared = records.iter().enumerate().filter(|(_, record)| record.has_tree());
    let (leader, expected) = least(prepared.map(|(runner, record)| (runner, record.expected())))?;
    let spent: Effort = records.iter().map(|record| record.spent).sum();
    (leads && spent >= RIVAL_SHARE * expected || spent >= CHOOSING).then_some(leader)
}
