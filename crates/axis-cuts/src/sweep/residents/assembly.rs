//! Turns the lists that jobs have written into a diagram, on all threads.

use geoqap_model::Executor;

use super::queue::Queue;
use crate::sweep::anchors::Axis;
use crate::sweep::halves::{Diagram, Link};
use crate::sweep::runtime::{split_into, tasks_for};
use crate::sweep::values::{Value, Valued, excess_over};

const LINKS_PER_TASK: usize = 16_384;

/// The successors of a half with this direction and these layers, as far as `room` beyond the cheapest.
pub(super) struct Listed<'a> {
    pub(crate) words: &'a [u64],
    pub(crate) direction: usize,
    pub(crate) layers: usize,
    pub(crate) room: Value,
}

pub(super) struct Assembly<'a> {
    pub(crate) axis: &'a Axis,
    /// By layer.
    pub(crate) queues: &'a [Queue],
    pub(crate) executor: &'a Executor,
}

impl Assembly<'_> {
    /// The diagram of `count` lists. Their sets are queued in turn.
    pub(crate) fn diagram<'w>(&self, count: usize, list: &(dyn Fn(usize) -> Listed<'w> + Sync)) -> Diagram {
        let (mut starts, per_task) = (vec![0_u32; count + 1], count / tasks_for(count) + 1);
        self.executor.run(starts[1..].chunks_mut(per_task).enumerate().collect(), |(task, lengths)| {
            for (length, number) in lengths.iter_mut().zip(task * per_task..) {
                *length = Valued::read(list(number).words).len() as u32;
            }
        });
        let (mut total, mut firsts) = (0, vec![0]);
        for number in 1..=count {
            total += starts[number];
            starts[number] = total;
            if (total - starts[firsts[firsts.len() - 1]]) as usize >= LINKS_PER_TASK || number == count {
                firsts.push(number);
            }
        }
        let mut links = bytemuck::zeroed_vec(total as usize);
        let length = |first: usize, end: usize| (starts[end] - starts[first]) as usize;
        let rooms = split_into(&mut links, firsts.windows(2).map(|task| length(task[0], task[1])));
        self.executor.run(firsts.windows(2).zip(rooms).collect(), |(task, room)| {
            let numbers = task[0]..task[1];
            let rooms = split_into(room, numbers.clone().map(|number| length(number, number + 1)));
            numbers.zip(rooms).for_each(|(number, links)| self.write(list(number), links));
        });
        Diagram::of(links, starts)
    }

    fn write(&self, Listed { words, direction, layers, room }: Listed, links: &mut [Link]) {
        let least = Valued::read(words).next().map_or(0, |first| first.value);
        let side = direction.min(self.axis.sides.len() - 1);
        for (link, Valued { value: key, set }) in links.iter_mut().zip(Valued::read(words)) {
            let excess = excess_over(least, key);
            let value = || key + self.axis.sides[side].prices[layers].of(set);
            let next = if layers > 1 {
                self.queues[layers - 1].add(set, side as u8, room - excess as Value, value)
            } else {
                0
            };
            *link = Link::new(set, excess, next);
        }
    }
}
