//! Tests several sets against quotas at once: eight with vectors, and otherwise one by one.
//!
//! Nothing here may use a closure: it would be compiled without the processor's features.

use crate::search::{Facilities, ListedCut, Quota};
use crate::sweep::halves::Link;

pub(super) const WIDTH: usize = 8;

pub(crate) trait QuotaTest: Copy {
    /// Whether testing [`WIDTH`] sets takes about as long as testing one.
    const IS_WIDE: bool;

    /// A bit for each set that meets all quotas.
    fn sets<const N: usize>(self, sets: &[u64; WIDTH], quotas: &[Quota; N]) -> u32;

    /// A bit for each link that meets all quotas and has an excess below `room`.
    fn links<const N: usize>(self, links: &[Link; WIDTH], quotas: &[Quota; N], room: u32) -> u32;

    /// Asks for memory that will soon be read.
    #[inline(always)]
    fn prefetch(self, _: &[Link]) {}
}

/// Tests all quotas without a branch, since one on each could not be predicted.
#[inline(always)]
pub(super) fn admit<const N: usize>(quotas: &[Quota; N], set: Facilities) -> bool {
    let mut are_met = true;
    for quota in quotas {
        are_met &= quota.admits(set);
    }
    are_met
}

/// The twin that runs anywhere.
#[derive(Clone, Copy)]
pub(crate) struct OneByOne<const IS_WIDE: bool = false>;

impl<const IS_WIDE: bool> QuotaTest for OneByOne<IS_WIDE> {
    const IS_WIDE: bool = IS_WIDE;

    #[inline(always)]
    fn sets<const N: usize>(self, sets: &[u64; WIDTH], quotas: &[Quota; N]) -> u32 {
        let mut admitted = 0;
        for (place, &set) in sets.iter().enumerate() {
            admitted |= u32::from(admit(quotas, Facilities::new(set))) << place;
        }
        admitted
    }

    #[inline(always)]
    fn links<const N: usize>(self, links: &[Link; WIDTH], quotas: &[Quota; N], room: u32) -> u32 {
        let mut admitted = 0;
        for (place, link) in links.iter().enumerate() {
            admitted |= u32::from(admit(quotas, link.set()) & (link.excess < room)) << place;
        }
        admitted
    }
}
