//! Lists the successors of many sets, in jobs.
//!
//! For each set a job writes its place among them with its excess, and then its lists. A list is its
//! length in words and its sets.

use geoqap_model::vectorized;

use super::queue::Queued;
use crate::set::{Facilities, MAX_MEMBERS};
use crate::sweep::axis::Floors;
use crate::sweep::bulk;
use crate::sweep::flows::Value;
use crate::sweep::gap_cost::Valued;
use crate::sweep::half::{Half, HalfSolver};
use crate::sweep::halt::Halt;
use crate::sweep::jobs::{self, Batches, join, parts};
use crate::sweep::memory::Meter;
use crate::sweep::scan::END;
use crate::sweep::survey::Survey;

/// Rough nanoseconds to turn each word of a result into links.
const WORD_EFFORT: u64 = 12;

/// Where the lists of one set are among the results. Records sort as the lists are to be numbered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub(super) struct Record {
    /// The excess of a middle set, and the number of any other.
    pub(super) rank: u32,
    pub(super) set: Facilities,
    job: u32,
    start: u32,
}

impl Record {
    /// The set's place among those that were opened.
    pub(super) fn item(self, results: &[Vec<u64>]) -> usize {
        parts(results[self.job as usize][self.start as usize])[0] as usize
    }

    pub(super) fn list(self, results: &[Vec<u64>], number: usize) -> &[u64] {
        let words = &results[self.job as usize][self.start as usize + 1..];
        let words = (0..number).fold(words, |words, _| &words[1 + words[0] as usize..]);
        &words[1..][..words[0] as usize]
    }
}

/// The results of the jobs, and their sorted records.
type Opened = (Vec<Vec<u64>>, Vec<Record>);
type Open<'a> = &'a (dyn Fn(usize, &mut [HalfSolver; 2], &mut Vec<u64>) -> Result<(), Halt> + Sync);

pub(super) struct Opener<'a> {
    survey: Survey<'a>,
    floors: Floors,
}

impl<'a> Opener<'a> {
    pub(super) fn new(survey: &Survey<'a>) -> Self {
        let mut floors = [[0; MAX_MEMBERS]; 2];
        survey.axis.set_floors(None, &mut floors);
        Self { survey: *survey, floors }
    }

    /// Both lists of each of the sets that is the middle of a chain up to `room` above the `minimum`.
    pub(super) fn open_middles(
        &self,
        sets: &[Facilities],
        (minimum, room): (Value, Value),
        means: (&Batches, &Meter),
    ) -> Result<Opened, Halt> {
        let open: Open = &|item, solvers, words| {
            let halves = self.halves(sets[item]);
            if let Some(left) = self.solve_middle(halves, minimum + room, solvers)? {
                words.push(join(item as u32, (room - left) as u32));
                solvers
                    .iter()
                    .zip(halves)
                    .for_each(|(solver, half)| write_list(solver.successors(&half), words));
            }
            Ok(())
        };
        self.run(sets.len(), means, open, (2, &|item, excess| (excess, sets[item])))
    }

    pub(super) fn open_queued(
        &self,
        sets: &[Queued],
        layers: usize,
        means: (&Batches, &Meter),
    ) -> Result<Opened, Halt> {
        let open: Open = &|item, [solver, _], words| {
            let Queued { set, direction, value, room, .. } = sets[item];
            let half = self.half(direction.into(), set, layers);
            solver.solve(half, value - self.gap(&half) + room)?;
            words.push(item as u64);
            write_list(solver.successors(&half), words);
            Ok(())
        };
        self.run(sets.len(), means, open, (1, &|item, _| (sets[item].number, sets[item].set)))
    }

    /// Each item has this many `lists`, and `key` gives its record's rank and set from its place and excess.
    fn run(
        &self,
        items: usize,
        (batches, meter): (&Batches, &Meter),
        open: Open,
        (lists, key): (usize, &(dyn Fn(usize, u32) -> (u32, Facilities) + Sync)),
    ) -> Result<Opened, Halt> {
        let (Survey { flows, capacity, .. }, count) =
            (self.survey, jobs::count_for(items / 4).max(items.min(1)));
        let results = batches.run(count, &|job, deadline, words| {
            let mut solvers = [(); 2].map(|()| HalfSolver::new(flows, capacity, deadline));
            for item in (job..items).step_by(count) {
                let before = words.len();
                open(item, &mut solvers, words)?;
                meter.add(size_of_val(&words[before..]) as u64)?;
            }
            Ok(solvers.iter().map(|solver| solver.scanner.effort).sum::<u64>()
                + WORD_EFFORT * words.len() as u64)
        })?;
        meter.check(&results)?;
        let records = bulk::sorted(batches.crew(), &results, &|job, words, records| {
            let mut start = 0;
            while let Some([item, excess]) = words.get(start).copied().map(parts) {
                let (rank, set) = key(item as usize, excess);
                records.push(Record { rank, set, job: job as u32, start: start as u32 });
                start = (0..lists).fold(start + 1, |list, _| list + 1 + words[list] as usize);
            }
        });
        Ok((results, records))
    }

    fn half(&self, direction: usize, within: Facilities, layers: usize) -> Half<'_> {
        Half { side: self.survey.axis.side(direction), floors: &self.floors[direction], within, layers }
    }

    fn halves(&self, middle: Facilities) -> [Half<'_>; 2] {
        let Survey { flows, axis, .. } = self.survey;
        [self.half(0, middle, axis.middle), self.half(1, flows.opposite(middle), axis.across(axis.middle))]
    }

    /// The value of a half's own gap.
    fn gap(&self, half: &Half) -> Value {
        half.side.gaps[half.layers].value(self.survey.flows, half.within)
    }

    /// Solves both halves of a middle set. If it has a chain within `limit`, returns what that leaves.
    fn solve_middle(
        &self,
        [near, far]: [Half; 2],
        limit: Value,
        [inner, outer]: &mut [HalfSolver; 2],
    ) -> Result<Option<Value>, Halt> {
        let axis = self.survey.axis;
        let (gap, room) = (self.gap(&near), limit - axis.constant);
        let near_room = (room - far.floor(far.layers)).min(if axis.has_cheaper_side() {
            room.div_euclid(2)
        } else {
            Value::MAX
        });
        let least = vectorized(
            #[inline(always)]
            || inner.least(near, near_room - gap),
        );
        let Some(near_value) = least? else { return Ok(None) };
        let least = if axis.has_cheaper_side() { gap + near_value } else { END };
        let Some(far_value) = outer.solve_some(far, (least, room - gap - near_value), usize::MAX)? else {
            return Ok(None);
        };
        let left = room - gap - near_value - far_value;
        inner.solve(near, near_value + left)?;
        Ok(Some(left))
    }
}

fn write_list(successors: &[Valued], words: &mut Vec<u64>) {
    words.push(2 * successors.len() as u64);
    words.extend(successors.iter().flat_map(|entry| entry.words()));
}
