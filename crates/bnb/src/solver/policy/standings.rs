//! What the policy knows of the runners.

use std::time::Duration;

use geoqap_model::Cost;

use super::numbers::*;
use crate::effort::{Effort, WorkEstimate};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Condition {
    #[default]
    Unprepared,
    Ready,
    BetweenRounds,
    OutOfMemory,
    Out,
}

/// What is known of one runner.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Record {
    pub(crate) handicap: f64,
    pub(crate) condition: Condition,
    pub(crate) is_resumed: bool,
    /// What it has had, and how much of that went to samples.
    pub(crate) spent: Effort,
    pub(crate) sampling: Effort,
    /// What the preparation that is due should take, and what building its present tree again would.
    pub(crate) step: Effort,
    pub(crate) rebuilding: Effort,
    /// The memory of its tree.
    pub(crate) bytes: u64,
    pub(crate) estimate: Option<WorkEstimate>,
    /// Whether the estimate comes from samples of the tree, and whether it is for a dearer incumbent.
    pub(crate) is_sampled: bool,
    pub(crate) is_stale: bool,
    /// By how much its turns have outlasted its estimates.
    pub(crate) overrun: Effort,
    /// The bound that it expects to prove in the time that is left.
    pub(crate) reach: Option<Cost>,
}

impl Record {
    pub(super) fn has_tree(&self) -> bool {
        matches!(self.condition, Condition::Ready | Condition::BetweenRounds)
    }

    /// Its estimate and that one's error, unless it is only a lower limit.
    pub(crate) fn full_estimate(&self) -> Option<(Effort, f64)> {
        let estimate = self.estimate?;
        Some((estimate.effort.max(self.overrun).max(self.step), estimate.error?))
    }

    /// What it is taken to need until its proof ends.
    pub(super) fn expected(&self) -> Effort {
        let least = self.estimate.map_or(Effort::ZERO, |estimate| estimate.effort);
        let effort = match self.full_estimate() {
            // A narrow sample misses the few nodes that hold most of the work, above all in a tree that is ill suited.
            Some((effort, error)) if self.is_sampled => self.handicap.min(error) * effort,
            Some((effort, _)) => effort,
            None if self.is_sampled && self.estimate.is_some() => {
                least.max(self.handicap.max(UNFINISHED) * self.spent)
            }
            None if self.condition == Condition::Unprepared && self.overrun > Effort::ZERO => {
                self.handicap.max(UNFINISHED) * (self.spent + self.step)
            }
            None => least.max(self.handicap * (self.spent + self.step).max(LEAST_SAMPLE)),
        };
        let factor = if self.is_stale { STALE } else { 1.0 } * if self.is_resumed { RESUMED } else { 1.0 };
        match self.condition {
            Condition::OutOfMemory => OVERFLOW * (self.spent + effort),
            _ => factor * effort,
        }
    }
}

/// How the race stands.
pub(crate) struct Standings<'s> {
    pub(crate) records: &'s [Record],
    pub(crate) bound: Cost,
    pub(crate) has_tuned_bounds: bool,
    /// The time that is left, and the effort that it has room for.
    pub(crate) left: Option<(Duration, Effort)>,
    /// The bytes for all trees together.
    pub(crate) memory: u64,
}

impl Standings<'_> {
    /// The runners that are in the race, and have time to get started.
    pub(super) fn field(&self) -> impl Iterator<Item = (usize, &Record)> {
        let is_too_late = |record: &Record| {
            let is_long = self.left.is_some_and(|left| record.step > left.1);
            record.condition == Condition::Unprepared
                && is_long
                && !record.is_resumed
                && self.records.len() > 1
        };
        self.records
            .iter()
            .enumerate()
            .filter(move |(_, record)| record.condition != Condition::Out && !is_too_late(record))
    }

    /// The runner that is expected to finish first, and with what effort.
    pub(super) fn leader(&self) -> Option<(usize, Effort)> {
        least(self.field().map(|(runner, record)| (runner, record.expected() + self.displaced(runner))))
    }

    /// The effort of the trees that would have to make room for this runner's.
    pub(super) fn displaced(&self, runner: usize) -> Effort {
        let others = || {
            self.records.iter().enumerate().filter(|(other, record)| *other != runner && record.has_tree())
        };
        let (kept, own) = (others().map(|(_, other)| other.bytes).sum::<u64>(), &self.records[runner]);
        let is_full = kept + own.bytes > self.memory
            || kept.min(own.bytes) as f64 > WAITING_MEMORY * self.memory as f64;
        others()
            .filter(|_| is_full && own.condition != Condition::Ready)
            .map(|(_, other)| other.rebuilding)
            .sum()
    }
}

/// The first of the runners with the least effort.
pub(super) fn least(efforts: impl Iterator<Item = (usize, Effort)>) -> Option<(usize, Effort)> {
    efforts.reduce(|best, other| if other.1 < best.1 { other } else { best })
}
