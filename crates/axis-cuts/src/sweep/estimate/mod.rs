//! Step 10: what the search of a round will take, from a sample of its nodes.

mod parts;
mod sample;
mod sampler;
mod timed;

pub(super) use self::parts::estimate_of_parts;
pub(super) use self::sample::Sample;
pub use self::timed::{Estimated, TimedEstimate};
pub(super) use self::timed::{timed, timed_estimate};
