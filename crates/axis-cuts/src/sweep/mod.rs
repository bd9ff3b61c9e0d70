//! The sweep: the cut method without tables of 2ⁿ entries.
//!
//! `docs/internals/sweep.md` defines its terms and proves its rules. Each folder is one step of that page, and
//! imports only the folders above it in this table.
//!
//! | Folder | What it does |
//! |---|---|
//! | `runtime` | runs jobs, within the memory limit |
//! | `values` | gives each set a value at each gap, with prices |
//! | `scan` | finds the sets of a gap up to a value |
//! | `list` | keeps the cheapest of them, to be looked up by inclusion |
//! | `halves` | finds the chains inside one set |
//! | `anchors` | reaches every cheap chain of an axis from one of few sets |
//! | `bound` | proves each axis's minimum |
//! | `residents` | keeps the cheapest chains of one axis |
//! | `partners` | finds those that are compatible with cuts of the other axis |
//! | `tree` | puts these together, for all layouts below a ceiling |
//! | `estimate` | samples that tree |

mod anchors;
mod api;
mod bound;
mod estimate;
mod halves;
mod list;
mod partners;
mod residents;
mod runtime;
mod scan;
#[cfg(test)]
mod tests;
mod tree;
mod values;

pub use self::api::{RoundEstimate, Sweep};
pub use self::bound::SweepPlan;
pub use self::estimate::{Estimated, TimedEstimate};
pub use self::runtime::{Job, Jobs};
pub use self::tree::{Position, WHOLE_ROUND};
