//! Rules: hard conditions on the places of several facilities together.

mod moves;
mod rule;
mod search;
mod set;
mod spacing;

pub(crate) use self::rule::Rule;
pub use self::search::NotFound;
pub(crate) use self::search::Search;
pub use self::set::Rules;
