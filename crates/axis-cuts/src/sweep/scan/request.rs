//! What a scan is asked for.

use crate::search::Facilities;
use crate::sweep::values::{Flows, GapCost, Prices, Value, Valued};

/// Takes a set that was found, and returns the limit from then on, which may only fall.
pub(crate) type OnSet<'a> = &'a mut dyn FnMut(Valued) -> Value;

/// The sets that hold all of `inside` and some of `free`, valued by `gap` less `discount`.
/// Fillers may only be free, and only the first of them.
#[derive(Clone, Copy)]
pub(crate) struct Scan<'a> {
    pub(crate) flows: &'a Flows,
    pub(crate) gap: &'a GapCost,
    pub(crate) discount: &'a Prices,
    pub(crate) inside: Facilities,
    pub(crate) free: Facilities,
}
