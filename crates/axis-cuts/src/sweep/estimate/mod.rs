//! Step 10: what the search of a round will take, from a sample of its nodes.

mod appraisal;
mod sample;
mod sampler;

pub(super) use self::appraisal::appraise;
pub use self::appraisal::{Appraisal, Estimated};
pub(super) use self::sample::Sample;
