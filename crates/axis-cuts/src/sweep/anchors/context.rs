//! An axis, with all else that its scans need.

use super::axis::Axis;
use super::layer_scan::LayerScan;
use super::own::OwnAnchors;
use crate::search::Facilities;
use crate::sweep::runtime::Thresholds;
use crate::sweep::scan::ScanOrder;
use crate::sweep::values::Flows;

#[derive(Clone, Copy)]
pub(crate) struct AxisContext<'a> {
    pub(crate) flows: &'a Flows,
    pub(crate) order: &'a ScanOrder,
    pub(crate) axis: &'a Axis,
    pub(crate) thresholds: &'a Thresholds,
}

impl<'a> AxisContext<'a> {
    /// The scan of all sets of a layer that the mirror rules keep.
    pub(crate) fn scan(&self, direction: usize, layer: usize) -> LayerScan<'a> {
        let Self { flows, order, axis, thresholds } = *self;
        let kept = if layer == axis.middle { axis.mirror.kept_behind_middle() } else { Facilities::EMPTY };
        LayerScan { flows, order, side: axis.side(direction), layer, kept, own: OwnAnchors::ALL, thresholds }
    }
}
