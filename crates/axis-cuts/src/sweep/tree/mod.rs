//! Step 9: a round is the tree of all layouts below a ceiling.

mod definition;
mod pairing;
mod pass;
mod path;
mod roots;
mod round;
mod slices;

pub(super) use self::definition::definition_of;
pub(super) use self::pass::Pass;
#[cfg(test)]
pub(super) use self::pass::gap_of;
pub(super) use self::path::SweepPath;
pub(super) use self::roots::Root;
pub(super) use self::round::Round;
pub use self::slices::{Position, WHOLE_ROUND};
