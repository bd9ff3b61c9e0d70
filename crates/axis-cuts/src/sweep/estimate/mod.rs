//! Step 10: what the search of a round will take, from a sample of its nodes.

mod sample;
mod sampler;
mod timed;

pub(super) use self::sample::Sample;
pub(super) use self::timed::timed_estimate;
pub use self::timed::{Estimated, TimedEstimate};
