//! Step 6: the root bound, which is the sum of each axis's cheapest chain.

mod listing;
mod minimum;
mod plan;
mod setup;

pub use self::plan::SweepPlan;
pub(super) use self::setup::Setup;
