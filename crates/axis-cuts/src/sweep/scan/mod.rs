//! Step 2: the scan finds all sets of a gap between two given sets, up to a value.

mod convex_bound;
mod form;
mod heads;
mod kernel;
mod kernel_run;
mod lanes;
mod order;
mod request;
mod scanner;
mod subsets;
#[cfg(test)]
mod tests;

pub(super) use self::convex_bound::Point;
pub(super) use self::order::ScanOrder;
pub(super) use self::request::{OnSet, Scan};
pub(super) use self::scanner::Scanner;
pub(super) use self::subsets::{choices, scan_effort};
