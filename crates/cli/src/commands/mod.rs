//! One module per command: its arguments, and a `run` that prints its result.

pub(crate) mod bound;
pub(crate) mod check;
pub(crate) mod check_certificate;
pub(crate) mod completions;
pub(crate) mod generate;
pub(crate) mod info;
pub(crate) mod manual;
pub(crate) mod merge;
pub(crate) mod solve;
