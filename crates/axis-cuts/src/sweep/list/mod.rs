//! Step 3: a list keeps the cheapest sets of a gap, and finds those inside a given set.

mod bit_slices;
mod index;
mod query;

pub(super) use self::bit_slices::{RUN, Slice, append_slices, places_without};
pub(super) use self::query::List;
