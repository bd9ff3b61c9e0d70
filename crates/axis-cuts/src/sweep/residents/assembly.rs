//! Turns the lists that jobs have written into a diagram, on all threads.

use geoqap_model::Crew;

use super::queue::Queue;
use crate::sweep::axis::Axis;
use crate::sweep::bulk;
use crate::sweep::diagram::{Diagram, Link};
use crate::sweep::flows::Value;
use crate::sweep::gap_cost::Valued;

const LINKS_PER_TASK: usize = 16_384;

/// The successors of a half with this direction and these layers, as far as `room` beyond the cheapest.
pub(super) struct Listed<'a> {
    pub(super) words: &'a [u64],
    pub(super) direction: usize,
    pub(super) layers: usize,
    pub(super) room: Value,
}

pub(super) struct Assembly<'a> {
    pub(super) axis: &'a Axis,
    /// By layer.
    pub(super) queues: &'a [Queue],
    pub(super) crew: &'a Crew,
}

impl Assembly<'_> {
    /// The diagram of `count` lists. Their sets are queued in turn.
    pub(super) fn diagram<'w>(&self, count: usize, list: &(dyn Fn(usize) -> Listed<'w> + Sync)) -> Diagram {
        let (mut starts, per_task) = (vec![0_u32; count + 1], count / bulk::tasks_for(count) + 1);
        self.crew.run(starts[1..].chunks_mut(per_task).enumerate().collect(), |(task, lengths)| {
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
        let rooms = bulk::cut(&mut links, firsts.windows(2).map(|task| length(task[0], task[1])));
        self.crew.run(firsts.windows(2).zip(rooms).collect(), |(task, room)| {
            let numbers = task[0]..task[1];
            let rooms = bulk::cut(room, numbers.clone().map(|number| length(number, number + 1)));
            numbers.zip(rooms).for_each(|(number, links)| self.write(list(number), links));
        });
        Diagram::of(links, starts)
    }

    fn write(&self, Listed { words, direction, layers, room }: Listed, links: &mut [Link]) {
        let least = Valued::read(words).next().map_or(0, |first| first.value);
        let side = direction.min(self.axis.sides.len() - 1);
        for (link, Valued { value: key, set }) in links.iter_mut().zip(Valued::read(words)) {
            let value = || key + self.axis.sides[side].prices[layers].of(set);
            let next = if layers > 1 {
                self.queues[layers - 1].add(set, side as u8, room - (key - least), value)
            } else {
                0
            };
            *link = Link::new(set, (key - least) as u32, next);
        }
    }
}
