//! The first links of a list in 64 bytes, which rule out most partners without a branch.

use geoqap_model::Executor;

use crate::sweep::halves::{Diagram, Link};
use crate::sweep::runtime::tasks_for;
use crate::sweep::values::Value;

pub(crate) const FIRST_LINKS: usize = 6;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct FirstLinks {
    sets: [u64; FIRST_LINKS],
    /// Theirs, and those of the next links. A link that is missing has the highest.
    pub(crate) excesses: [u16; 8],
}

impl FirstLinks {
    /// What makes every excess up to `room` fit.
    pub(crate) fn shift_for(room: Value) -> u32 {
        (Value::BITS - room.leading_zeros()).saturating_sub(u16::BITS - 1)
    }

    pub(crate) fn of_lists(diagram: &Diagram, shift: u32, executor: &Executor) -> Vec<Self> {
        let mut first_links = bytemuck::zeroed_vec(diagram.lists() as usize);
        let per_task = first_links.len() / tasks_for(first_links.len()) + 1;
        executor.run(first_links.chunks_mut(per_task).enumerate().collect(), |(task, first_links)| {
            for (first, number) in first_links.iter_mut().zip(task * per_task..) {
                *first = Self::new(diagram.list(number as u32), shift);
            }
        });
        first_links
    }

    /// A half without layers has an empty list, and costs nothing.
    fn new(links: &[Link], shift: u32) -> Self {
        let missing = if links.is_empty() { 0 } else { u16::MAX };
        Self {
            sets: std::array::from_fn(|place| links.get(place).map_or(0, |link| link.members)),
            excesses: std::array::from_fn(|place| {
                links.get(place).map_or(missing, |link| (link.excess >> shift) as u16)
            }),
        }
    }
}
