//! Lists of the best layouts: what is asked for, which layouts count as one, and what a search keeps.

mod alternatives;
mod likeness;
mod listed;
mod rule;
mod shortlist;

pub(crate) use self::alternatives::alternatives;
pub(crate) use self::likeness::Likeness;
pub use self::listed::{LayoutList, ListedLayout};
pub use self::rule::{MAX_LISTED, ParseWithinError, Within};
pub(crate) use self::rule::{Range, Rule};
pub(crate) use self::shortlist::{Entry, Shortlist};
