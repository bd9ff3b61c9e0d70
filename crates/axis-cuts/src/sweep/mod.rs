//! The sweep: the cut method without tables of 2ⁿ entries.
//!
//! It finds the same chains as the tables do, from short sorted lists and from scans. From the
//! bottom up:
//!
//! | Modules | What they do |
//! |---|---|
//! | `scan`, `scan_order`, `gap_scan`, `relaxation` | find the sets of a gap up to a value |
//! | `list`, `listing` | keep the cheapest of them, to be looked up by inclusion |
//! | `half` | finds the chains inside one set |
//! | `pricing`, `axis`, `anchors`, `stem` | reach every cheap chain of an axis from one of few sets |
//! | `survey`, `middles`, `residents` | prove an axis's minimum, and keep its cheapest chains |
//! | `sieve`, `probe`, `partners`, `growing`, `pairing`, `path` | stream the other axis's chains past those |
//! | `setup`, `roots`, `round`, `api` | put these together, for all layouts below a ceiling |
//! | `share`, `sample`, `appraisal` | divide a round among parts, and estimate it |

mod anchors;
mod api;
mod appraisal;
mod axis;
mod bit_slices;
mod bulk;
mod diagram;
mod flows;
mod gap_cost;
mod gap_scan;
mod growing;
mod half;
mod halt;
mod jobs;
mod list;
mod listing;
mod memory;
mod middles;
mod pairing;
mod partners;
mod pass;
mod path;
mod plan;
mod prices;
mod pricing;
mod probe;
mod relaxation;
mod residents;
mod roots;
mod round;
mod sample;
mod scan;
mod scan_order;
mod setup;
mod share;
mod side;
mod sieve;
mod stem;
mod survey;
mod swaps;
#[cfg(test)]
mod tests;

pub use self::api::{Forecast, Sweep};
pub use self::appraisal::{Appraisal, Estimated};
pub use self::jobs::{Job, Jobs};
pub use self::plan::SweepPlan;
