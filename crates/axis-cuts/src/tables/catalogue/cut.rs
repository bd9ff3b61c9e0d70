//! One entry of a catalogue.

use std::cmp::Ordering;

use geoqap_model::Facility;

use crate::Set;

/// The facilities behind a gap, and what choosing them adds to the bound. Cuts sort by that excess.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Zeroable)]
#[repr(C, align(8))]
pub struct Cut {
    /// The facilities.
    pub set: Set<Facility>,
    /// The excess, in the units of [`Catalogue::slack`](crate::Catalogue::slack).
    pub excess: u32,
}

impl Cut {
    /// A filler for buffers.
    pub const NONE: Self = Self { set: Set::EMPTY, excess: 0 };

    #[inline]
    fn key(self) -> u64 {
        u64::from(self.excess) << 32 | self.set.bits()
    }
}

impl Ord for Cut {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Cut {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
