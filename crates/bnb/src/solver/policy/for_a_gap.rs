//! The turns when no proof is in reach: they go to whatever narrows the gap.

use std::mem::replace;
use std::time::Duration;

use super::for_a_proof::prepare;
use super::numbers::*;
use super::standings::{Condition, Record, Standings, least};
use super::turn::Turn;
use crate::Status;
use crate::effort::Effort;

pub(super) struct ForAGap {
    /// What the heuristic takes on its own, without a time limit.
    full_effort: Effort,
    /// Whether the heuristic has had its share, and all the rest.
    has_had_share: bool,
    has_had_rest: bool,
    /// The runners that have given their own bounds.
    bounded: Vec<usize>,
}

impl ForAGap {
    pub(super) fn new(full_effort: Effort) -> Self {
        Self { full_effort, has_had_share: false, has_had_rest: false, bounded: Vec::new() }
    }

    /// The tuned bounds, the heuristic and each untried runner get one turn, and the runner that promises the best
    /// bound gets the rest. `None` if none promises anything.
    pub(super) fn next(
        &mut self,
        standings: &Standings,
        (time, effort): (Duration, Effort),
        limit: Duration,
    ) -> Option<Turn> {
        let records = || standings.records.iter().enumerate();
        // A first sample can be far too high, so the proof is not given up on its word.
        let second_look = (SECOND_LOOK_SHARE * effort).min(MOST_SAMPLE);
        let is_doubtful = |&(_, record): &(usize, &Record)| {
            let is_near = record.full_estimate().is_some_and(|(expected, _)| expected < DOUBT * effort);
            record.is_sampled
                && record.condition == Condition::Ready
                && is_near
                && GROWTH * record.sampling < second_look
        };
        if let Some((runner, _)) =
            records().filter(|(_, record)| record.handicap <= BOUND_HANDICAP).find(is_doubtful)
        {
            return Some(Turn::Sample { runner, effort: second_look });
        }
        let is_brief = |runner: usize| standings.records[runner].step < LAYOUT_SHARE * effort;
        let is_untried = |&(runner, record): &(usize, &Record)| {
            let is_new = record.condition == Condition::Unprepared && record.spent == Effort::ZERO;
            is_new
                && record.handicap <= BOUND_HANDICAP
                && FIRST_BOUND_SHARE * record.step < effort
                && !self.bounded.contains(&runner)
        };
        let untried: Vec<_> =
            records().filter(is_untried).map(|(runner, record)| (runner, record.expected())).collect();
        let rising =
            records().filter(|(_, record)| record.has_tree() && record.reach > Some(standings.bound));
        let best = rising.max_by_key(|(_, record)| record.reach).map(|(runner, _)| runner);
        if !standings.has_tuned_bounds {
            let is_contested = best.is_some() || !untried.is_empty();
            let share = TUNED_SHARES[usize::from(!is_contested)];
            let own = time.mul_f64(share);
            return Some(Turn::TunedBounds(Some(if is_contested { own.min(MAX_CLOSING_TIME) } else { own })));
        }
        // Estimates this far beyond the time left say little, so those that give some hope take turns.
        let is_hopeful = |(_, record): &(usize, &Record)| {
            record.has_tree() && record.full_estimate().is_some() && record.expected() < HOPE * effort
        };
        let hopeful = least(records().filter(is_hopeful).map(|(runner, record)| (runner, record.spent)));
        let next = least(untried.iter().copied()).map(|next| next.0);
        let runner = next.or(best).or(hopeful.map(|hopeful| hopeful.0))?;

        let record = &standings.records[runner];
        if !next.is_some_and(is_brief) && !replace(&mut self.has_had_share, true) {
            return Some(Turn::Heuristic {
                effort: self.full_effort,
                time: Some(limit.mul_f64(LAYOUT_SHARE).min(time.mul_f64(TURN_SHARE))),
            });
        }
        let share = 1.0 / (untried.len() + usize::from(best.is_some())).max(1) as f64;
        let has_own_bound =
            if next.is_some() { record.step > SAFE_SHARE * share * effort } else { best.is_some() };
        Some(if has_own_bound && !self.bounded.contains(&runner) {
            self.bounded.push(runner);
            Turn::OwnBound { runner, time: time.mul_f64(share) }
        } else if record.condition == Condition::Ready {
            let effort = if best.is_some() { effort } else { (GROWTH * record.spent).max(SHORT_SEARCH) };
            Turn::Search { runner, effort, time: None, sampling: Effort::ZERO, leads: true }
        } else {
            prepare(standings, runner, Effort::ZERO)
        })
    }

    /// A brief look for a bound, if there was none, and then the heuristic to the end.
    pub(super) fn without_a_tree(&mut self, standings: &Standings) -> Turn {
        let time = standings.left.map(|left| left.0);
        if !standings.has_tuned_bounds {
            Turn::TunedBounds(Some(
                time.map_or(MAX_BRIEF_TIME, |time| time.mul_f64(BRIEF_SHARE).min(MAX_BRIEF_TIME)),
            ))
        } else if !replace(&mut self.has_had_rest, true) {
            Turn::Heuristic {
                effort: if time.is_some() { Effort::ENDLESS } else { self.full_effort },
                time: None,
            }
        } else {
            Turn::End(if time.is_some() { Status::TimeLimit } else { Status::EffortLimit })
        }
    }
}
