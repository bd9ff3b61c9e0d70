//! The one value that stealing, checkpoints and clusters all move.

use geoqap_model::Cost;
use serde::{Deserialize, Serialize};

/// One step down a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "(u32, u32, u64)", into = "(u32, u32, u64)")]
pub(crate) struct Decision {
    /// What the parent branched on.
    pub(crate) subject: u32,
    /// Orders siblings, before `value` does, in trees whose order is stable. Otherwise zero.
    pub(crate) rank: u32,
    /// What was chosen.
    pub(crate) value: u64,
}

impl From<(u32, u32, u64)> for Decision {
    fn from((subject, rank, value): (u32, u32, u64)) -> Self {
        Self { subject, rank, value }
    }
}

impl From<Decision> for (u32, u32, u64) {
    fn from(decision: Decision) -> Self {
        (decision.subject, decision.rank, decision.value)
    }
}

const LATER_SLICES: Decision = Decision { subject: u32::MAX, rank: 0, value: 0 };

/// A subtree that is still to be searched, or a run of sibling subtrees.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct OpenNode {
    /// No layout in here costs less.
    pub(crate) bound: Cost,
    /// The decisions from the root.
    pub(crate) path: Vec<Decision>,
    /// If given, the siblings after the path's last decision belong here too, up to and with this one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) through: Option<Decision>,
}

impl OpenNode {
    pub(crate) fn root(bound: Cost) -> Self {
        Self { bound, path: Vec::new(), through: None }
    }

    /// Stands for the [later slices](super::Tree::has_later_slices) of a tree. It has a path, as no other tree can take it.
    pub(crate) fn later_slices(bound: Cost) -> Self {
        Self { bound, path: vec![LATER_SLICES], through: None }
    }

    pub(crate) fn is_later_slices(&self) -> bool {
        self.path == [LATER_SLICES]
    }
}
