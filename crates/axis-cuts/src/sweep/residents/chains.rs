//! The residents of one axis.
//!
//! They are listed from the middle outward, one layer at a time, so that each set's successors are
//! listed once however many chains go through it.

use super::assembly::{Assembly, Listed};
use super::first_links::FirstLinks;
use super::middles::Candidate;
use super::queue::Queue;
use super::successors::{Record, SuccessorLister};
use crate::sweep::anchors::AxisContext;
use crate::sweep::halves::{Diagram, Link};
use crate::sweep::runtime::{Batches, Halt, free_results};
use crate::sweep::values::Value;

/// What a set takes in the queue and in its index.
const QUEUED_BYTES: u64 = 64;

pub(crate) struct Residents {
    /// The middle sets in sorted order, each with the excess of its cheapest chain and with its own place.
    pub(crate) middles: Vec<Link>,
    /// For each of them in turn, the list of its successors and that of the opposite set's.
    pub(crate) tops: Diagram,
    /// How each of those lists begins, with excesses that are shifted right by `first_link_shift`.
    pub(crate) first_links: Vec<FirstLinks>,
    pub(crate) first_link_shift: u32,
    /// By layer, the lists of all further successors.
    pub(crate) deeper: Vec<Diagram>,
}

impl Residents {
    /// The chains whose value is at most `room` above the axis's `minimum`, and whose middle is one of the `sets`.
    pub(crate) fn new(
        context: &AxisContext,
        batches: &Batches,
        sets: &[Candidate],
        (minimum, room): (Value, Value),
        bytes: u64,
    ) -> Result<Self, Halt> {
        let (axis, executor, lister) = (context.axis, batches.crew(), SuccessorLister::new(context));
        let layers = [axis.middle, axis.across(axis.middle)];
        let mut queues: Vec<Queue> =
            std::iter::repeat_with(Queue::new).take(layers[0].max(layers[1])).collect();

        let (results, records) =
            lister.of_middles(sets, (minimum, room), (batches, &batches.meter(bytes)))?;
        let top_list = |number: usize| {
            let (record, direction) = (records[number / 2], number % 2);
            let words = record.list(&results, direction);
            Listed { words, direction, layers: layers[direction], room: room - record.rank as Value }
        };
        let tops = Assembly { axis, queues: &queues, executor }.diagram(2 * records.len(), &top_list);
        let as_middle = |(record, next): (&Record, u32)| Link::new(record.set, record.rank, next);
        let middles = records.iter().zip(0..).map(as_middle).collect();
        free_results(executor, results);
        let first_link_shift = FirstLinks::shift_for(room);
        let deeper = std::iter::repeat_with(Diagram::new).take(queues.len().max(1)).collect();
        let mut residents = Self {
            middles,
            first_links: FirstLinks::of_lists(&tops, first_link_shift, executor),
            first_link_shift,
            tops,
            deeper,
        };

        while let Some(queue) = queues.pop().filter(|_| !queues.is_empty()) {
            let (layers, sets) = (queues.len(), queue.into_sorted(executor));
            let meter =
                batches.meter(bytes.saturating_sub(residents.bytes() + QUEUED_BYTES * sets.len() as u64));
            let (results, records) = lister.of_queued(&sets, layers, (batches, &meter))?;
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
                Assembly { axis, queues: &queues, executor }.diagram(sets.len(), &list);
            free_results(executor, results);
        }
        Ok(residents)
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.deeper.iter().chain([&self.tops]).map(Diagram::bytes).sum::<u64>()
            + (size_of_val(&self.middles[..]) + size_of_val(&self.first_links[..])) as u64
    }
}
