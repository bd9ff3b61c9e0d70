//! The words that the results of `solve` and `merge` share.

use geoqap_model::{Decimal, Layout, Sense};

pub(crate) fn proved(tolerance: Decimal) -> String {
    if tolerance.is_zero() {
        "proved optimal".into()
    } else {
        format!("proved optimal to within {tolerance}")
    }
}

pub(crate) fn bound_name(sense: Sense) -> &'static str {
    if sense == Sense::Maximize { "upper bound" } else { "lower bound" }
}

pub(crate) fn permutation(layout: &Layout) -> String {
    layout.to_numbers().iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
}
