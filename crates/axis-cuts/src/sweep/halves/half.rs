//! A half: a set, and the gaps between it and an end of the axis.

use super::side::Side;
use crate::search::Facilities;
use crate::sweep::scan::scan_effort;
use crate::sweep::values::{Flows, Value};

/// What the layers inside it add to the effort of a layer's scan, as a factor.
const INNER_LAYERS_FACTOR: u64 = 4;

/// A set, and the `layers` gaps inside it. Its value is that of its cheapest chain, with the
/// prices of all its members.
#[derive(Clone, Copy)]
pub(crate) struct Half<'a> {
    pub(crate) side: &'a Side,
    /// By layer. Sets below these are left out: in the end's layers by the value of their
    /// cheapest chain, and in the others by that of their gap alone.
    pub(crate) lowest: &'a [Value],
    pub(crate) within: Facilities,
    pub(crate) layers: usize,
}

impl Half<'_> {
    /// The value of the gap that its own set lies behind.
    pub(crate) fn own_gap(&self, flows: &Flows) -> Value {
        self.side.gaps[self.layers].value(flows, self.within)
    }

    /// The sum of the lowest values of the layers from `first` on.
    #[inline(always)]
    pub(super) fn lowest_from(&self, first: usize, layers: usize) -> Value {
        self.lowest[first..layers].iter().sum()
    }

    /// The effort of finding a layer's sets inside `within` by scans. A list has to be faster than that.
    #[inline(always)]
    pub(super) fn scan_effort(&self, layer: usize, within: Facilities) -> u64 {
        let has_inner_layers = (1..self.side.end_layers).contains(&layer);
        scan_effort(within.len(), self.side.gaps[layer].size)
            * if has_inner_layers { INNER_LAYERS_FACTOR } else { 1 }
    }

    /// No chain of its first `layers` layers has a lower value.
    #[inline(always)]
    pub(crate) fn lower_bound(&self, layers: usize) -> Value {
        self.lowest_from(layers.min(self.side.end_layers).saturating_sub(1), layers)
    }
}
