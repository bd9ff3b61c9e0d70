//! All that the engine knows of a search tree.

use std::ops::Range;

use geoqap_model::{Cost, Layout};

use super::{Decision, Incumbent, OpenNode, Walk};

/// A tree whose leaves are layouts. What it does at a node depends only on the node's path and the
/// cutoff, so every number of threads searches the same tree once the incumbent is optimal.
pub(crate) trait Tree: Sync {
    /// A depth-first search of this tree, for one thread.
    fn walker(&self) -> Box<dyn Walk + '_>;

    /// The most memory that a search on `threads` threads needs, caches aside.
    fn bytes(&self, threads: usize) -> u64;

    /// Whether nodes that came from a file are all of this tree.
    fn accepts(&self, nodes: &[OpenNode]) -> bool;

    /// The cost from which the tree leaves layouts out, for lack of memory.
    fn ceiling(&self) -> Option<Cost> {
        None
    }
}

/// What became of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visit {
    /// It has this many children, which are now the deepest on the stack.
    Branched(usize),
    /// It was bounded, and holds no layout cheaper than the cutoff.
    Pruned,
    /// It mirrors a sibling, and was not bounded.
    Skipped,
    /// Its parent's bound for it reaches the cutoff, and so does that for each later sibling.
    RestPruned,
    /// There is no memory to bound it.
    OutOfMemory,
}

/// The nodes from the root down to where one thread is. Each has its children sorted by bound.
///
/// Where `subject` is given, a node must branch on it, because a stored path goes on that way.
pub(crate) trait Stack {
    /// Whether siblings have the same order under every cutoff, so that a run of them can be stored.
    const HAS_STABLE_ORDER: bool;

    /// Bounds the root, which has depth 0.
    fn visit_root(&mut self, subject: Option<u32>, tally: &mut Tally) -> Visit;

    /// Bounds a child of the node at `depth`, and forgets any deeper nodes.
    fn visit(&mut self, depth: usize, child: usize, subject: Option<u32>, tally: &mut Tally) -> Visit;

    /// The decision that leads to a child.
    fn decision(&self, depth: usize, child: usize) -> Decision;

    /// The parent's lower bound for a child, rounded up to an attainable cost.
    fn child_bound(&self, depth: usize, child: usize) -> Cost;

    /// The children from `first` to `last`, as far as they were not pruned.
    fn locate(&self, depth: usize, first: Decision, last: Decision) -> Range<usize>;
}

/// What passes between the engine and a tree during one stretch of search.
#[derive(Debug)]
pub(crate) struct Tally {
    /// Only layouts cheaper than this matter.
    pub(crate) cutoff: Cost,
    /// The best layout found during the stretch.
    pub(crate) found: Option<Incumbent>,
    /// The nodes bounded during the stretch.
    pub(crate) nodes: u64,
    /// A count of the work done, in rough nanoseconds. Unlike a clock, it is the same in every run.
    pub(crate) effort: u64,
}

impl Tally {
    pub(crate) fn new(cutoff: Cost) -> Self {
        Self { cutoff, found: None, nodes: 0, effort: 0 }
    }

    /// Takes note of a leaf.
    pub(crate) fn offer(&mut self, cost: Cost, layout: Layout) {
        if cost < self.cutoff {
            self.cutoff = cost;
            self.found = Some(Incumbent { cost, layout });
        }
    }
}
