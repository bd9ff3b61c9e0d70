//! Partners: the resident chains that are compatible with the fixed cuts of the streamed axis.
//!
//! Both axes want the same order of the facilities, so most cheap sets of one have no cheap partner.

mod query;

use self::query::Query;
use super::diagram::Link;
use super::residents::Residents;
use super::stem::MAX_GROWTH;
use crate::plan::AxisPlan;
use crate::search::Block;
use crate::set::Facilities;

/// The anchor, the levels that it has grown by, and the far half.
pub(super) const MAX_BLOCKS: usize = MAX_GROWTH + 2;

pub(super) struct Partners<'a> {
    pub(super) residents: &'a Residents,
    pub(super) axis: &'a AxisPlan,
    pub(super) has_fillers: bool,
}

/// Takes a resident middle set, with the least excess of its compatible chains in place of its own.
/// Returns the room from then on.
pub(super) type Take<'a> = &'a mut dyn FnMut(Link) -> u32;

/// Takes a resident middle set and a lower bound on its partners, and returns the room that it has at most.
pub(super) type Narrow<'a> = Option<&'a mut dyn FnMut(Facilities, u32) -> u32>;

impl Partners<'_> {
    /// The least excess of a partner among the `candidates`; or `room`, if that is less.
    #[inline(always)]
    pub(super) fn least(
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
    pub(super) fn for_each(
        &self,
        candidates: &[Link],
        blocks: &[Block],
        room: u32,
        narrow: Narrow,
        take: Take,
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
        take: Take,
    ) -> u64 {
        let narrow = narrow.map(|narrow| narrow as _);
        Query { partners: self, candidates, blocks, room, narrow, take }.run()
    }
}
