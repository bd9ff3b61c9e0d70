//! Sorted lists of cuts, and how they are filtered.

use super::block::Quota;
use super::set::Facilities;

/// An entry of a sorted list: the facilities behind a gap, and what choosing them adds to the bound.
pub(crate) trait ListedCut: Copy + bytemuck::Zeroable {
    fn set(self) -> Facilities;
    fn excess(self) -> u32;
}

/// The place of the first cut that meets all quotas, if its excess is below `limit`.
#[inline(always)]
pub(super) fn first_compatible<C: ListedCut>(cuts: &[C], quotas: &[Quota], limit: u32) -> Option<usize> {
    for (place, cut) in cuts.iter().enumerate() {
        if cut.excess() >= limit {
            break;
        }
        if quotas.iter().all(|quota| quota.admits(cut.set())) {
            return Some(place);
        }
    }
    None
}

/// A list of cuts whose memory is reused from node to node.
pub(super) struct CutList<C> {
    room: Vec<C>,
    length: usize,
}

impl<C: ListedCut> CutList<C> {
    pub(super) fn new() -> Self {
        Self { room: Vec::new(), length: 0 }
    }

    #[inline(always)]
    pub(super) fn cuts(&self) -> &[C] {
        &self.room[..self.length]
    }

    /// Becomes the cuts that meet all quotas and have an excess below `limit`.
    /// Each cut is written and then kept or not, since a branch on it could not be predicted.
    #[inline(always)]
    pub(super) fn filter(&mut self, cuts: &[C], quotas: &[Quota], limit: u32) {
        if self.room.len() < cuts.len() {
            self.room = bytemuck::zeroed_vec(cuts.len());
        }
        let room = &mut self.room[..cuts.len()];
        let (&first, others) = quotas.split_first().unwrap_or((&Quota::NONE, &[]));
        let mut length = 0;
        for cut in cuts {
            if cut.excess() >= limit {
                break;
            }
            room[length] = *cut;
            length += usize::from(first.admits(cut.set()));
        }
        for quota in others {
            for place in 0..std::mem::take(&mut length) {
                let cut = room[place];
                room[length] = cut;
                length += usize::from(quota.admits(cut.set()));
            }
        }
        self.length = length;
    }

    pub(super) fn sort(&mut self) {
        self.room[..self.length].sort_unstable_by_key(|cut| (cut.excess(), cut.set()));
    }

    /// Drops the cuts with an excess of `limit` or more.
    #[inline(always)]
    pub(super) fn shorten(&mut self, limit: u32) {
        self.length = self.cuts().partition_point(|cut| cut.excess() < limit);
    }
}
