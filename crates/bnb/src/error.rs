//! Why a solve cannot start.

use std::path::PathBuf;

use geoqap_model::Decimal;

use crate::Status;

/// Why a solve gave no result. A limit is no error once there is a layout: see [`Status`](crate::Status).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The method that was asked for cannot take the instance; the text says why.
    #[error("{0}")]
    Method(String),
    /// The initial layout is not one of the instance; the text says why.
    #[error("the initial layout is not valid: {0}")]
    Initial(String),
    /// The checkpoint cannot be resumed. It was left untouched.
    #[error("{}: cannot resume: {cause}", .path.display())]
    Checkpoint {
        /// The checkpoint's file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// Another process of the cluster cannot take part; the text says which and why.
    #[error("{0}")]
    Cluster(String),
    /// A heuristic has found a layout for the list that the search has passed over, so its proof is void.
    #[error(
        "the search has missed a layout that costs {0}: its checkpoint was altered, or geoqap has a fault"
    )]
    Missed(Decimal),
    /// It is proved that no layout keeps the rules; the text names some that are in conflict.
    #[error("no layout is left: {0}")]
    NoLayout(String),
    /// This limit, or the interrupt, came before any layout that keeps the rules. There may be one all the same.
    #[error("the search was stopped before it found a layout that keeps the rules")]
    Stopped(Status),
}

/// Why a step before the search gave no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// A limit came first. The solve still reports its layout and its bound.
    Stopped(Status),
    /// The method cannot take the problem, here or on another process. `auto` goes on with another.
    Refused(SolveError),
    Error(SolveError),
}

impl Failure {
    pub(crate) fn refusal(cause: impl ToString) -> Self {
        Self::Refused(SolveError::Method(cause.to_string()))
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        Self::Error(error)
    }
}
