//! Step 5: every cheap chain of an axis is reached from one of few sets, its anchor.

mod anchor;
mod axis;
mod branches;
mod context;
mod finder;
mod growth;
mod layer_scan;
mod mirror;
mod own;
mod segment;

pub(super) use self::anchor::Anchor;
pub(super) use self::axis::{Axis, LowestValues};
pub(super) use self::branches::Branch;
pub(super) use self::context::AxisContext;
pub(super) use self::finder::AnchorFinder;
pub(super) use self::growth::{Expansion, Extent, Grower};
pub(super) use self::layer_scan::LayerScan;
pub(super) use self::own::OwnAnchors;
pub(super) use self::segment::{MAX_GROWTH, Segment};
