//! How a call ends.

use std::{fmt, io};

use geoqap_model::Instance;
use serde::Serialize;

use super::Drawing;

/// The result of a [`Call`](super::Call).
#[non_exhaustive]
pub struct Answer {
    /// What `--json` prints, on one line. Where it names facilities and locations that have no names, they
    /// count from zero; `permutation` counts from one as ever.
    pub json: String,
    /// The names of the facilities and of the locations, where they have any.
    pub names: [Option<Vec<String>>; 2],
    /// The layout, if the command was `solve` and it has found one.
    pub drawing: Option<Drawing>,
}

impl Answer {
    pub(crate) fn new(result: &impl Serialize, instance: &Instance) -> anyhow::Result<Self> {
        Ok(Self {
            json: serde_json::to_string(result)?,
            names: [instance.facility_names(), instance.location_names()].map(|names| names.map(Vec::from)),
            drawing: None,
        })
    }
}

/// Why a [`Call`](super::Call) has no answer, in the words of the command line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallError {
    /// The arguments or the input are bad.
    Input(String),
    /// A file cannot be written.
    Output(String),
}

impl fmt::Display for CallError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Input(message) | Self::Output(message)) = self;
        formatter.write_str(message)
    }
}

impl std::error::Error for CallError {}

impl From<anyhow::Error> for CallError {
    fn from(error: anyhow::Error) -> Self {
        let is_output = error.chain().any(|cause| cause.is::<io::Error>());
        (if is_output { Self::Output } else { Self::Input })(format!("{error:#}"))
    }
}

impl From<clap::Error> for CallError {
    fn from(error: clap::Error) -> Self {
        // The later paragraphs give the command line's usage.
        let text = error.to_string();
        let cause = text.trim_start_matches("error:").split("\n\n").next().unwrap_or_default();
        Self::Input(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    }
}
