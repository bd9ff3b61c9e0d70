//! The quadratic cost that the kernel minimises, in 16 bits.

use super::lanes::{LANES, Row};
use crate::search::MAX_MEMBERS;

/// A number for each member.
pub(super) type PerMember = [Row; MAX_MEMBERS / LANES];

/// A subset costs its members' `linear` entries and its pairs' entries. No partial sum may leave 16 bits.
#[derive(bytemuck::Zeroable)]
pub(super) struct Form {
    pub(crate) members: usize,
    pub(crate) chosen: usize,
    pub(crate) head: usize,
    pub(crate) linear: PerMember,
    /// Each member's pairs with the members before it. The other entries mean nothing.
    pub(crate) pairs: [PerMember; MAX_MEMBERS],
    pub(crate) cheapest_pair: i16,
}
