//! All that the engine knows of a search tree.

use geoqap_model::Cost;

use super::{OpenNode, Walk};

/// What defines a tree besides the problem, in a form that only its method knows.
pub(crate) type TreeData = serde_json::Value;

/// A tree whose leaves are layouts. What it does at a node depends only on the node's path and the
/// cutoff, so every number of threads searches the same tree once the incumbent is optimal.
pub(crate) trait Tree: Sync {
    /// A depth-first search of this tree, for one thread.
    fn walker(&self) -> Box<dyn Walk + '_>;

    /// The most memory that a search on `threads` threads needs, caches aside.
    fn bytes(&self, threads: usize) -> u64;

    /// How a node that came from a file fits this tree.
    fn fit(&self, node: &OpenNode, cutoff: Cost) -> Fit;

    /// Numbers that stand for all that its paths depend on besides the problem. Their hash goes into checkpoints.
    /// A tree whose paths name their children outright has none.
    fn definition(&self) -> Vec<i64> {
        Vec::new()
    }

    /// What the first levels branch on if the tree is [divided](super::Division) into this many parts.
    /// It may depend on the problem alone. A tree that holds only its own part has none.
    fn dividing_subjects(&self, _parts: u32) -> Vec<u32> {
        Vec::new()
    }

    /// The cost from which the tree leaves layouts out: for lack of memory, or for a later round.
    fn ceiling(&self) -> Option<Cost> {
        None
    }

    /// Whether it leaves out layouts of any cost, for later trees. Its search then proves no bound.
    fn has_later_slices(&self) -> bool {
        false
    }
}

/// How a stored node fits a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// It stands for the layouts that it stood for when it was stored, as far as they are below the cutoff.
    Same,
    /// That is certain only for this many of its decisions. The node that they lead to must be searched again.
    Until(usize),
    /// It is of another tree.
    Foreign,
    /// There was no time or no memory to tell.
    Unknown,
}
