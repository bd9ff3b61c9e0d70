//! Blocks, and the quotas that make a cut compatible with them.

use geoqap_axis_cuts::{Cut, Set};
use geoqap_model::{Facility, Location};

/// Facilities that the fixed cuts send to equally many locations, in an order still open.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub(super) facilities: Set<Facility>,
    pub(super) locations: Set<Location>,
}

impl Block {
    /// Whether a gap with these locations behind it runs through the block.
    #[inline(always)]
    pub(super) fn is_split_by(self, behind: Set<Location>) -> bool {
        !(self.locations & behind).is_empty() && !(self.locations - behind).is_empty()
    }

    #[inline(always)]
    pub(super) fn within(self, other: Self) -> Self {
        Self { facilities: self.facilities & other.facilities, locations: self.locations & other.locations }
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        Self { facilities: self.facilities - other.facilities, locations: self.locations - other.locations }
    }

    /// What the block demands of the cuts of a gap with these locations behind it.
    #[inline(always)]
    pub(super) fn quota(self, behind: Set<Location>) -> Quota {
        Quota { among: self.facilities, count: (self.locations & behind).len() }
    }
}

/// A compatible cut takes exactly `count` of these facilities.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quota {
    pub(super) among: Set<Facility>,
    pub(super) count: u32,
}

impl Quota {
    #[inline(always)]
    fn admits(self, cut: &Cut) -> bool {
        (cut.set & self.among).len() == self.count
    }
}

/// The place of the first cut that meets all quotas, if its excess is below `limit`.
#[inline(always)]
pub(super) fn first_compatible(cuts: &[Cut], quotas: &[Quota], limit: u32) -> Option<usize> {
    for (place, cut) in cuts.iter().enumerate() {
        if cut.excess >= limit {
            break;
        }
        if quotas.iter().all(|quota| quota.admits(cut)) {
            return Some(place);
        }
    }
    None
}

/// A list of cuts whose memory is reused from node to node.
#[derive(Default)]
pub(super) struct CutList {
    room: Vec<Cut>,
    length: usize,
}

impl CutList {
    #[inline(always)]
    pub(super) fn cuts(&self) -> &[Cut] {
        &self.room[..self.length]
    }

    /// Becomes the cuts that meet all quotas and have an excess below `limit`.
    /// Each cut is written and then kept or not, since a branch on it could not be predicted.
    #[inline(always)]
    pub(super) fn filter(&mut self, cuts: &[Cut], quotas: &[Quota], limit: u32) {
        if self.room.len() < cuts.len() {
            self.room = bytemuck::zeroed_vec(cuts.len());
        }
        let room = &mut self.room[..cuts.len()];
        let (&first, others) = quotas.split_first().unwrap_or((&Quota { among: Set::EMPTY, count: 0 }, &[]));
        let mut length = 0;
        for cut in cuts {
            if cut.excess >= limit {
                break;
            }
            room[length] = *cut;
            length += usize::from(first.admits(cut));
        }
        for quota in others {
            for place in 0..std::mem::take(&mut length) {
                let cut = room[place];
                room[length] = cut;
                length += usize::from(quota.admits(&cut));
            }
        }
        self.length = length;
    }

    /// Drops the cuts with an excess of `limit` or more.
    #[inline(always)]
    pub(super) fn shorten(&mut self, limit: u32) {
        self.length = self.cuts().partition_point(|cut| cut.excess < limit);
    }
}
