//! What a solve is asked to do.

use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use geoqap_model::{Deadline, Layout, Part};
use serde::{Deserialize, Serialize};

use crate::list::{Rule, Within};

/// The tree and the bound that prove optimality.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// A race, in which the method that is on course to finish first gets nearly all the time. If none will
    /// by the deadline, the time goes to the heuristic and to the best bounds.
    #[default]
    Auto,
    /// The cut tree, for rectilinear distances.
    Cuts,
    /// The assignment tree with reduced LB.
    Lb,
    /// The assignment tree with the Gilmore-Lawler bound.
    Glb,
    /// The cut method without its tables, for two rectilinear axes and up to 64 free locations.
    Sweep,
    /// No tree: the heuristic and quick root bounds, until the deadline or, without one, for a while
    /// that grows with the size.
    Heuristic,
    /// The assignment tree with the doubly nonnegative bound, for up to 64 free locations.
    Dnn,
    /// The move tree, for an instance with a [limit on the moves](geoqap_model::Instance::with_max_moves).
    Moves,
    /// The cut method for one axis with room to spare.
    Line,
    /// The least costs of ever larger parts of the flows, for flows that are nearly a tree.
    Pieces,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// The settings of a solve. Start from the default and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Default: [`Method::Auto`].
    pub method: Method,
    /// Default: one for each core. Zero counts as one.
    pub threads: usize,
    /// Seeds the heuristic and the estimates. One thread and one seed always give the same run.
    pub seed: u64,
    /// The time limit and the interrupt. Default: never.
    pub deadline: Deadline,
    /// The most nodes to bound in this run.
    pub node_limit: Option<u64>,
    /// Stops once the [gap](crate::Solution::gap) is at most this many percent.
    pub gap_limit: Option<f64>,
    /// The most bytes for the whole process. Default: see [`memory_limit`](crate::memory_limit).
    pub memory_limit: Option<u64>,
    /// A layout to start from.
    pub initial: Option<Layout>,
    /// Whether the heuristic looks for incumbents beside a tree. Default: true.
    pub heuristic: bool,
    /// Where to save the search: at intervals, and when it ends for any reason.
    pub checkpoint: Option<PathBuf>,
    /// Default: one minute.
    pub checkpoint_every: Duration,
    /// A checkpoint to go on from.
    pub resume: Option<PathBuf>,
    /// Searches only this part of the proof. [`merge`](crate::merge) joins the parts' checkpoints.
    /// Default: the part of the checkpoint to resume, if it is one's, and otherwise the whole proof.
    pub part: Option<Part>,
    /// Times every node for the [`Profile`](crate::Profile), which slows the search. Default: false.
    pub profile: bool,
    /// Lists this many of the best layouts in [`Solution::list`](crate::Solution::list). Those that a symmetry
    /// turns into each other count once. Zero counts as one. Default: what the checkpoint to resume lists.
    pub best: Option<usize>,
    /// Lists the layouts that are this close to the optimum: all, or no more than [`best`](Self::best).
    pub within: Option<Within>,
    /// Each listed layout is the best that moves at least this many facilities from every earlier one, however
    /// those are turned. Default: 1.
    pub differ: usize,
}

impl Settings {
    pub(crate) fn list_rule(&self) -> Option<Rule> {
        let Self { best, within, differ, .. } = *self;
        (best.is_some() || within.is_some()).then_some(Rule { best, within, differ: differ.max(1) })
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            threads: std::thread::available_parallelism().map_or(1, NonZero::get),
            seed: 0,
            deadline: Deadline::never(),
            node_limit: None,
            gap_limit: None,
            memory_limit: None,
            initial: None,
            heuristic: true,
            checkpoint: None,
            checkpoint_every: Duration::from_secs(60),
            resume: None,
            part: None,
            profile: false,
            best: None,
            within: None,
            differ: 1,
        }
    }
}
