//! All chains of one axis up to an excess, kept in memory while the other axis streams past them.
//!
//! They are listed from the middle outward, one layer at a time, so that each set's successors are
//! listed once however many chains go through it.

mod assembly;
mod head;
mod opening;
mod queue;

use self::assembly::{Assembly, Listed};
pub(super) use self::head::Head;
use self::opening::{Opener, Record};
use self::queue::Queue;
use super::diagram::{Diagram, Link};
use super::flows::Value;
use super::halt::Halt;
use super::jobs::Batches;
use super::probe::MAX_DEPTH;
use super::survey::Survey;
use super::{bulk, middles};

/// What a set takes in the queue and in its index.
const QUEUED_BYTES: u64 = 64;

pub(super) struct Residents {
    /// The middle sets in sorted order, each with the excess of its cheapest chain and with its own place.
    pub(super) middles: Vec<Link>,
    /// For each of them in turn, the list of its successors and that of the opposite set's.
    pub(super) tops: Diagram,
    /// How each of those lists begins, with excesses that are shifted right by `head_shift`.
    pub(super) heads: Vec<Head>,
    pub(super) head_shift: u32,
    /// By layer, the lists of all further successors.
    pub(super) deeper: Vec<Diagram>,
}

impl Residents {
    /// The chains whose value is at most `room` above the axis's `minimum`.
    pub(super) fn new(
        survey: &Survey,
        batches: &Batches,
        minimum: Value,
        room: Value,
        bytes: u64,
    ) -> Result<Self, Halt> {
        let (axis, crew, opener) = (survey.axis, batches.crew(), Opener::new(survey));
        let layers = [axis.middle, axis.across(axis.middle)];
        let mut queues: Vec<Queue> =
            std::iter::repeat_with(Queue::new).take(layers[0].max(layers[1])).collect();

        let sets = middles::candidates(survey, batches, minimum + room, &batches.meter(bytes))?;
        let (results, records) =
            opener.open_middles(&sets, (minimum, room), (batches, &batches.meter(bytes)))?;
        let top_list = |number: usize| {
            let (record, direction) = (records[number / 2], number % 2);
            let words = record.list(&results, direction);
            Listed { words, direction, layers: layers[direction], room: room - record.rank as Value }
        };
        let tops = Assembly { axis, queues: &queues, crew }.diagram(2 * records.len(), &top_list);
        let as_middle = |(record, next): (&Record, u32)| Link::new(record.set, record.rank, next);
        let middles = records.iter().zip(0..).map(as_middle).collect();
        bulk::release(crew, results);
        let head_shift = Head::shift_for(room);
        let deeper = std::iter::repeat_with(Diagram::new).take(queues.len().max(1)).collect();
        let mut residents =
            Self { middles, heads: Head::of_lists(&tops, head_shift, crew), head_shift, tops, deeper };

        while let Some(queue) = queues.pop().filter(|_| !queues.is_empty()) {
            let (layers, sets) = (queues.len(), queue.into_sorted(crew));
            let meter =
                batches.meter(bytes.saturating_sub(residents.bytes() + QUEUED_BYTES * sets.len() as u64));
            let (results, records) = opener.open_queued(&sets, layers, (batches, &meter))?;
            let list = |number: usize| {
                let (record, set) = (records[number], &sets[records[number].item(&results)]);
                Listed {
                    words: record.list(&results, 0),
                    direction: set.direction.into(),
                    layers,
                    room: set.room,
                }
            };
            residents.deeper[layers - 1] =
                Assembly { axis, queues: &queues, crew }.diagram(sets.len(), &list);
            bulk::release(crew, results);
        }
        Ok(residents)
    }

    /// Where the lists of a half with this many layers are, from the outermost inward.
    #[inline(always)]
    pub(super) fn diagrams(&self, layers: usize) -> [&Diagram; MAX_DEPTH] {
        [&self.tops, &self.deeper[layers.saturating_sub(2)], &self.deeper[layers.saturating_sub(3)]]
    }

    pub(super) fn bytes(&self) -> u64 {
        self.deeper.iter().chain([&self.tops]).map(Diagram::bytes).sum::<u64>()
            + (size_of_val(&self.middles[..]) + size_of_val(&self.heads[..])) as u64
    }
}
