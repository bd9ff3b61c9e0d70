//! Blocks, and the quotas that make a cut compatible with them.

use super::set::{Facilities, Locations};

/// Facilities that the fixed cuts send to some locations, in an order still open.
///
/// A search may leave out one class of twins, its *fillers*. They take whatever locations stay vacant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub(crate) facilities: Facilities,
    pub(crate) locations: Locations,
}

impl Block {
    pub(crate) const EMPTY: Self = Self { facilities: Facilities::EMPTY, locations: Locations::EMPTY };

    /// Whether a gap with these locations behind it runs through the block.
    #[inline(always)]
    pub(super) fn is_split_by(self, behind: Locations) -> bool {
        !(self.locations & behind).is_empty() && !(self.locations - behind).is_empty()
    }

    #[inline(always)]
    pub(crate) fn within(self, other: Self) -> Self {
        Self { facilities: self.facilities & other.facilities, locations: self.locations & other.locations }
    }

    #[inline(always)]
    pub(crate) fn without(self, other: Self) -> Self {
        Self { facilities: self.facilities - other.facilities, locations: self.locations - other.locations }
    }

    #[inline(always)]
    pub(crate) fn vacancies(self) -> u32 {
        self.locations.len() - self.facilities.len()
    }

    /// What the block demands of the cuts of a gap with these locations behind it.
    #[inline(always)]
    pub(crate) fn quota(self, behind: Locations) -> Quota {
        Quota { among: self.facilities, most: (self.locations & behind).len(), spare: self.vacancies() }
    }
}

/// A compatible cut takes `most` of these facilities, or up to `spare` fewer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub(crate) among: Facilities,
    pub(crate) most: u32,
    pub(crate) spare: u32,
}

impl Quota {
    /// The quota that every cut meets.
    pub(super) const NONE: Self = Self { among: Facilities::EMPTY, most: 0, spare: 0 };

    #[inline(always)]
    pub(crate) fn admits(self, set: Facilities) -> bool {
        self.most.wrapping_sub((set & self.among).len()) <= self.spare
    }

    #[inline(always)]
    pub(super) fn among(self, set: Facilities) -> Self {
        Self { among: self.among & set, ..self }
    }
}
