//! The words that the results of `solve` and `merge` share.

use geoqap_bnb::Status;
use geoqap_model::{Decimal, Layout, Sense};

pub(crate) fn proved(tolerance: Decimal) -> String {
    if tolerance.is_zero() {
        "proved optimal".into()
    } else {
        format!("proved optimal to within {tolerance}")
    }
}

pub(crate) fn reason(status: Status) -> String {
    match status {
        Status::Interrupted => "interrupted".into(),
        limit => format!("stopped at the {}", limit.to_string().replace('_', " ")),
    }
}

/// For a search that has stopped for this `reason`. One with a list may have proved the optimum by then.
pub(crate) fn stopped(is_optimal: bool, tolerance: Decimal, reason: &str) -> String {
    format!(
        "{} ({reason})",
        if is_optimal { proved(tolerance) } else { "best found, not proved optimal".into() }
    )
}

pub(crate) fn bound_name(sense: Sense) -> &'static str {
    if sense == Sense::Maximize { "upper bound" } else { "lower bound" }
}

pub(crate) fn permutation(layout: &Layout) -> String {
    layout.to_numbers().iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
}
