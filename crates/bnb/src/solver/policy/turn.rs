//! The steps of a race.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Status;
use crate::effort::Effort;

/// What all processes do next.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Turn {
    /// Builds a runner's tree or its next round, unless that takes more than `limit`.
    Prepare {
        runner: usize,
        limit: Effort,
        drops_others: bool,
    },
    Sample {
        runner: usize,
        effort: Effort,
    },
    /// If it `leads`, the checkpoint and the result are this runner's from now on.
    Search {
        runner: usize,
        effort: Effort,
        time: Option<Duration>,
        sampling: Effort,
        leads: bool,
    },
    /// The best bound that a runner has without a search.
    OwnBound {
        runner: usize,
        time: Duration,
    },
    Heuristic {
        effort: Effort,
        time: Option<Duration>,
    },
    /// By its place in the table.
    QuickBound(usize),
    TunedBounds(Option<Duration>),
    /// The tuned bounds, and then those of the methods.
    ClosingBounds,
    End(Status),
}
