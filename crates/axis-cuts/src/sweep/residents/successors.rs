//! Lists the successors of many sets, in jobs.
//!
//! For each set a job writes its place among them with its excess, and then its lists. A list is its
//! length in words and its sets.

use geoqap_model::vectorized;

use super::middles::Candidate;
use super::queue::Queued;
use crate::search::Facilities;
use crate::sweep::anchors::{AxisContext, LowestValues};
use crate::sweep::halves::{Half, HalfSolver};
use crate::sweep::runtime::{Batches, Halt, MemoryMeter, job_count, pack, sorted_results, unpack};
use crate::sweep::values::{Value, Valued, excess_over};

/// Rough nanoseconds to turn each word of a result into links.
const WORD_EFFORT: u64 = 12;

/// Where the lists of one set are among the results. Records sort as the lists are to be numbered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub(super) struct Record {
    /// The excess of a middle set, and the number of any other.
    pub(crate) rank: u32,
    pub(crate) set: Facilities,
    job: u32,
    start: u32,
}

impl Record {
    /// The set's place among those whose successors were listed.
    pub(crate) fn item(self, results: &[Vec<u64>]) -> usize {
        unpack(results[self.job as usize][self.start as usize])[0] as usize
    }

    pub(crate) fn list(self, results: &[Vec<u64>], number: usize) -> &[u64] {
        let words = &results[self.job as usize][self.start as usize + 1..];
        let words = (0..number).fold(words, |words, _| &words[1 + words[0] as usize..]);
        &words[1..][..words[0] as usize]
    }
}

/// The results of the jobs, and their sorted records.
type Written = (Vec<Vec<u64>>, Vec<Record>);
type WriteLists<'a> = &'a (dyn Fn(usize, &mut [HalfSolver; 2], &mut Vec<u64>) -> Result<(), Halt> + Sync);

pub(super) struct SuccessorLister<'a> {
    context: AxisContext<'a>,
    lowest: LowestValues,
}

impl<'a> SuccessorLister<'a> {
    pub(crate) fn new(context: &AxisContext<'a>) -> Self {
        Self { context: *context, lowest: context.axis.lowest_values(None) }
    }

    /// Both lists of each of the sets that is the middle of a chain up to `room` above the `minimum`.
    pub(crate) fn of_middles(
        &self,
        sets: &[Candidate],
        (minimum, room): (Value, Value),
        means: (&Batches, &MemoryMeter),
    ) -> Result<Written, Halt> {
        let write: WriteLists = &|item, solvers, words| {
            let halves = self.halves(sets[item].set);
            if let Some(value) = self.solve_middle(halves, minimum + room, solvers)? {
                words.push(pack(item as u32, excess_over(minimum, value)));
                solvers
                    .iter()
                    .zip(halves)
                    .for_each(|(solver, half)| write_list(solver.successors(&half), words));
            }
            Ok(())
        };
        self.run(sets.len(), means, write, (2, &|item, excess| (excess, sets[item].set)))
    }

    pub(crate) fn of_queued(
        &self,
        sets: &[Queued],
        layers: usize,
        means: (&Batches, &MemoryMeter),
    ) -> Result<Written, Halt> {
        let write: WriteLists = &|item, [solver, _], words| {
            let Queued { set, direction, value, room, .. } = sets[item];
            let half = self.half(direction.into(), set, layers);
            solver.solve_again(half, value - half.own_gap(self.context.flows), room)?;
            words.push(item as u64);
            write_list(solver.successors(&half), words);
            Ok(())
        };
        self.run(sets.len(), means, write, (1, &|item, _| (sets[item].number, sets[item].set)))
    }

    /// Each item has this many `lists`, and `key` gives its record's rank and set from its place and excess.
    fn run(
        &self,
        items: usize,
        (batches, meter): (&Batches, &MemoryMeter),
        write: WriteLists,
        (lists, key): (usize, &(dyn Fn(usize, u32) -> (u32, Facilities) + Sync)),
    ) -> Result<Written, Halt> {
        let (AxisContext { flows, thresholds, .. }, count) =
            (self.context, job_count(items / 4).max(items.min(1)));
        let results = batches.run(count, &|job, deadline, words| {
            let mut solvers = [(); 2].map(|()| HalfSolver::new(flows, thresholds, deadline));
            for item in (job..items).step_by(count) {
                let before = words.len();
                write(item, &mut solvers, words)?;
                meter.add(size_of_val(&words[before..]) as u64)?;
            }
            Ok(solvers.iter().map(|solver| solver.scanner.effort).sum::<u64>()
                + WORD_EFFORT * words.len() as u64)
        })?;
        meter.check(&results)?;
        let records = sorted_results(batches.crew(), &results, &|job, words, records| {
            let mut start = 0;
            while let Some([item, excess]) = words.get(start).copied().map(unpack) {
                let (rank, set) = key(item as usize, excess);
                records.push(Record { rank, set, job: job as u32, start: start as u32 });
                start = (0..lists).fold(start + 1, |list, _| list + 1 + words[list] as usize);
            }
        });
        Ok((results, records))
    }

    fn half(&self, direction: usize, within: Facilities, layers: usize) -> Half<'_> {
        Half { side: self.context.axis.side(direction), lowest: &self.lowest[direction], within, layers }
    }

    fn halves(&self, middle: Facilities) -> [Half<'_>; 2] {
        let AxisContext { flows, axis, .. } = self.context;
        [self.half(0, middle, axis.middle), self.half(1, flows.opposite(middle), axis.across(axis.middle))]
    }

    /// Solves both halves of a middle set. Returns the value of its cheapest chain that the mirror rules keep,
    /// if that is at most `limit`.
    fn solve_middle(
        &self,
        [near, far]: [Half; 2],
        limit: Value,
        [inner, outer]: &mut [HalfSolver; 2],
    ) -> Result<Option<Value>, Halt> {
        let AxisContext { flows, axis, .. } = self.context;
        let (gap, room) = (near.own_gap(flows), limit - axis.constant);
        let near_room = (room - far.lower_bound(far.layers)).min(axis.mirror.most_for_first_side(room));
        let least = vectorized(
            #[inline(always)]
            || inner.least(near, near_room - gap),
        );
        let Some(near_value) = least? else { return Ok(None) };
        let far_values = (axis.mirror.least_for_second_side(gap + near_value), room - gap - near_value);
        let Some(far_value) = outer.solve_some(far, far_values, usize::MAX)? else { return Ok(None) };
        let value = axis.constant + gap + near_value + far_value;
        inner.solve_again(near, near_value, limit - value)?;
        Ok(Some(value))
    }
}

fn write_list(successors: &[Valued], words: &mut Vec<u64>) {
    words.push(2 * successors.len() as u64);
    words.extend(successors.iter().flat_map(|entry| entry.words()));
}
