//! A round whose residents do not fit in memory is searched for one slice of them at a time.
//!
//! A slice is a range of the passes' middle sets, in the order of their keys. That order does not depend on the ceiling.

use std::ops::Range;

use super::roots::AnchorFilter;
use super::round::Round;
use crate::sweep::residents::Candidate;
use crate::sweep::runtime::{Batches, Halt};

/// The axis that streams, and the key of a middle set.
pub type Position = (usize, u64);
/// All residents.
pub const WHOLE_ROUND: Range<Position> = (0, 0)..(2, 0);

/// A slice aims to keep this share of the memory, as it takes more while it is gathered.
const KEPT_SHARE: f64 = 0.38;
/// One that did not fit is tried again at this share of its length. The next may be this many times as long.
const SHRINKING: f64 = 0.4;
const GROWTH: f64 = 2.0;
/// The same where a slice is only tried for its size.
const TRIAL_GROWTH: f64 = 6.0;

/// The sets that may be the middle of a round's residents.
#[derive(Default)]
pub(crate) struct Candidates {
    /// By the axis that streams.
    pub(crate) sets: [Vec<Candidate>; 2],
    /// How many of them the next slice takes, or zero for all.
    length: usize,
}

impl Candidates {
    pub(crate) fn within(&self, streamed: usize, slice: &Range<Position>) -> &[Candidate] {
        let sets = &self.sets[streamed];
        let [start, end] =
            [slice.start, slice.end].map(|at| sets.partition_point(|set| (streamed, set.key) < at));
        &sets[start..end]
    }

    pub(crate) fn count(&self, slice: &Range<Position>) -> usize {
        (0..2).map(|streamed| self.within(streamed, slice).len()).sum()
    }

    /// A slice's share of the round's work, if the passes take equally long.
    pub(crate) fn share(&self, slice: &Range<Position>) -> f64 {
        let passes = || (0..2).filter(|&streamed| !self.sets[streamed].is_empty());
        let of_pass = |streamed| self.within(streamed, slice).len() as f64 / self.sets[streamed].len() as f64;
        passes().map(of_pass).sum::<f64>() / passes().count().max(1) as f64
    }

    /// Where a slice of about the present length ends. It holds at least one key, and unless it is the whole, one pass.
    fn end(&self, start: Position) -> Position {
        let rest = |streamed| Some((streamed, self.within(streamed, &(start..WHOLE_ROUND.end))));
        let mut passes = (0..2).filter_map(rest).filter(|(_, sets)| !sets.is_empty());
        let Some((streamed, sets)) = passes.next().filter(|_| self.length > 0) else {
            return WHOLE_ROUND.end;
        };
        let next = sets.iter().skip(self.length).find(|set| set.key > sets[0].key);
        next.map(|set| (streamed, set.key))
            .or(passes.next().map(|(later, _)| (later, 0)))
            .unwrap_or(WHOLE_ROUND.end)
    }
}

impl Round {
    /// Takes a slice of about the length that fits, which has this share of the others before it. It is not gathered.
    pub(crate) fn choose_slice(&mut self, share: f64, batches: &Batches) -> Result<(), Halt> {
        let of_pass =
            |streamed: usize| self.candidates.sets[streamed].iter().map(move |set| (streamed, set.key));
        let keys = Vec::from_iter(of_pass(0).chain(of_pass(1)));
        let slice_of = |length: usize| {
            let first = (share * keys.len().saturating_sub(length) as f64) as usize;
            let start = keys.get(first).copied().unwrap_or(WHOLE_ROUND.start);
            start
                ..keys
                    .iter()
                    .skip(first + length)
                    .copied()
                    .find(|&key| key > start)
                    .unwrap_or(WHOLE_ROUND.end)
        };
        let (mut length, mut most) = (1, keys.len());
        loop {
            self.slice = slice_of(length);
            let factor = match self.gather_residents(batches) {
                Ok(()) => KEPT_SHARE * self.bytes_for_slice() as f64 / self.bytes().max(1) as f64,
                Err(Halt::OutOfMemory) if length > 1 => {
                    most = (SHRINKING * length as f64) as usize;
                    SHRINKING
                }
                Err(halt) => return Err(halt),
            };
            let next = ((factor.min(TRIAL_GROWTH) * length as f64) as usize).min(most).max(1);
            if next == length || (1.0..GROWTH).contains(&factor) || factor < 1.0 && next < most {
                return Ok(());
            }
            length = next;
        }
    }

    /// Gathers the slice from `start` to `end`, or else as far as fits. Returns the effort of that slice.
    pub(crate) fn gather_slice(
        &mut self,
        start: Position,
        end: Option<Position>,
        only: AnchorFilter,
        batches: &Batches,
    ) -> Result<u64, Halt> {
        loop {
            self.slice = start..end.unwrap_or_else(|| self.candidates.end(start));
            let (length, before) = (self.candidates.count(&self.slice) as f64, batches.effort.get());
            let outcome = self.gather_residents(batches).and_then(|()| self.gather_roots(only, batches));
            let can_shrink = end.is_none() && self.candidates.length != 1;
            let factor = match outcome {
                Ok(()) => GROWTH.min(KEPT_SHARE * self.bytes_for_slice() as f64 / self.bytes().max(1) as f64),
                Err(Halt::OutOfMemory) if can_shrink => SHRINKING,
                Err(halt) => return Err(halt),
            };
            // Equal keys stay together, so a slice can be longer than was asked for.
            let asked = if self.candidates.length > 0 && outcome.is_err() {
                self.candidates.length as f64
            } else {
                length
            };
            self.candidates.length = ((factor * length.min(asked)) as usize).max(1);
            if outcome.is_ok() {
                return Ok(batches.effort.get() - before);
            }
        }
    }
}
