//! Finds the partners of some blocks.

use super::query::{Narrow, OnPartner, Query};
use crate::search::{AxisPlan, Block};
use crate::sweep::anchors::MAX_GROWTH;
use crate::sweep::halves::Link;
use crate::sweep::residents::Residents;
use crate::sweep::runtime::Instructions;

/// The anchor, the lines that it has grown by, and the far half.
pub(crate) const MAX_BLOCKS: usize = MAX_GROWTH + 2;

pub(crate) struct PartnerSearch<'a> {
    pub(crate) residents: &'a Residents,
    pub(crate) axis: &'a AxisPlan,
    pub(crate) has_fillers: bool,
    pub(crate) instructions: Instructions,
}

impl PartnerSearch<'_> {
    /// The least excess of a partner among the `candidates`; or `room`, if that is less.
    #[inline(always)]
    pub(crate) fn least(
        &self,
        candidates: &[Link],
        blocks: &[Block],
        mut room: u32,
        effort: &mut u64,
    ) -> u32 {
        *effort += self.for_each(candidates, blocks, room, None, &mut |partner| {
            room = partner.excess;
            room
        });
        room
    }

    /// Gives `take` each of the sorted `candidates` that has a partner with an excess below `room`.
    /// Returns the work done.
    pub(crate) fn for_each(
        &self,
        candidates: &[Link],
        blocks: &[Block],
        room: u32,
        narrow: Narrow,
        take: OnPartner,
    ) -> u64 {
        // Without fillers, a set's size settles the quota of the last block.
        match (blocks, self.has_fillers) {
            (&[first, _], false) => self.run(candidates, [first], room, narrow, take),
            (&[first, second, _], false) => self.run(candidates, [first, second], room, narrow, take),
            _ => {
                let mut all = [Block::EMPTY; MAX_BLOCKS];
                all[..blocks.len()].copy_from_slice(blocks);
                self.run(candidates, all, room, narrow, take)
            }
        }
    }

    fn run<const N: usize>(
        &self,
        candidates: &[Link],
        blocks: [Block; N],
        room: u32,
        narrow: Narrow,
        take: OnPartner,
    ) -> u64 {
        let narrow = narrow.map(|narrow| narrow as _);
        Query { residents: self.residents, axis: self.axis, candidates, blocks, room, narrow, take }
            .run(self.instructions)
    }
}
