//! A list as its user gets it.

use geoqap_model::{Decimal, Layout};

/// The layouts that [`best`](crate::Settings::best) and [`within`](crate::Settings::within) ask for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LayoutList {
    /// The best first. Each later one is turned so that it differs least from that.
    pub layouts: Vec<ListedLayout>,
    /// Whether it is proved that none is missing. If not, they are the best found.
    pub is_complete: bool,
    /// Whether more than [`MAX_LISTED`](crate::MAX_LISTED) layouts had to be kept, so that the list ends early.
    pub is_capped: bool,
}

/// One layout of a [`LayoutList`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListedLayout {
    /// A layout of the instance.
    pub layout: Layout,
    /// Its [stated cost](geoqap_model::Instance::stated_cost).
    pub objective: Decimal,
}
