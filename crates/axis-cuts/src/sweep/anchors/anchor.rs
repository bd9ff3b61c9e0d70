//! An anchor, and the partial chains that grow from it.

use super::axis::{Axis, LowestValues};
use super::segment::Segment;
use crate::search::Facilities;
use crate::sweep::halves::Half;
use crate::sweep::values::{Value, Valued};

/// An anchor and the cuts after it. The anchor's set is the *near* half, and the rest beyond the last cut is
/// the *far* half.
#[derive(Clone, Copy)]
pub(crate) struct PartialChain {
    pub(crate) far: Facilities,
    pub(crate) far_layers: usize,
    /// The number of cuts after the anchor.
    pub(crate) growth: usize,
    /// The least value of all but the far half.
    pub(crate) spent: Value,
}

pub(crate) struct Anchor<'a> {
    pub(crate) axis: &'a Axis,
    pub(crate) segment: Segment,
    pub(crate) set: Facilities,
    pub(crate) value: Value,
    /// A chain with a set below these has another anchor.
    lowest: LowestValues,
}

impl<'a> Anchor<'a> {
    #[inline(always)]
    pub(crate) fn new(axis: &'a Axis, segment: Segment, Valued { value, set }: Valued) -> Self {
        Self { axis, segment, set, value, lowest: axis.lowest_values(Some((segment, value))) }
    }

    #[inline(always)]
    fn half(&self, direction: usize, within: Facilities, layers: usize) -> Half<'_> {
        Half { side: self.axis.side(direction), lowest: &self.lowest[direction], within, layers }
    }

    #[inline(always)]
    pub(crate) fn near(&self) -> Half<'_> {
        self.half(self.segment.direction, self.set, self.segment.layer)
    }

    #[inline(always)]
    pub(crate) fn far(&self, chain: &PartialChain) -> Half<'_> {
        self.half(1 - self.segment.direction, chain.far, chain.far_layers)
    }
}
