//! The first links of a list in 64 bytes, which settle most probes without a branch.

use geoqap_model::Crew;

use crate::search::Quota;
use crate::sweep::bulk;
use crate::sweep::diagram::{Diagram, Link};
use crate::sweep::flows::Value;
use crate::sweep::sieve::Sieve;

const LINKS: usize = 6;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(in crate::sweep) struct Head {
    sets: [u64; LINKS],
    /// Theirs, and those of the next links. A link that is missing has the highest.
    excesses: [u16; 8],
}

impl Head {
    /// What makes every excess up to `room` fit.
    pub(super) fn shift_for(room: Value) -> u32 {
        (Value::BITS - room.leading_zeros()).saturating_sub(u16::BITS - 1)
    }

    pub(super) fn of_lists(diagram: &Diagram, shift: u32, crew: &Crew) -> Vec<Self> {
        let mut heads = bytemuck::zeroed_vec(diagram.lists() as usize);
        let per_task = heads.len() / bulk::tasks_for(heads.len()) + 1;
        crew.run(heads.chunks_mut(per_task).enumerate().collect(), |(task, heads)| {
            for (head, number) in heads.iter_mut().zip(task * per_task..) {
                *head = Self::new(diagram.list(number as u32), shift);
            }
        });
        heads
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

    /// A lower bound on the shifted excess of the links that meet these quotas.
    #[inline(always)]
    pub(in crate::sweep) fn bound<const N: usize>(&self, sieve: impl Sieve, quotas: &[Quota; N]) -> u32 {
        // The sieve also reads the excesses as sets, but the first of those counts as admitted anyway.
        let admitted = sieve.sets(bytemuck::cast_ref(self), quotas) | 1 << LINKS;
        self.excesses[(admitted.trailing_zeros() as usize).min(LINKS)].into()
    }
}
