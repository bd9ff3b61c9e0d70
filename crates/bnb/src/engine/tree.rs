//! All that the engine knows of a search tree.

use std::ops::Range;

use geoqap_model::{Cost, Layout, Problem};

use super::{Decision, Incumbent, OpenNode, Walk};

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

    /// The share of the tree's work that lies in these nodes, if it can tell. The root's is 1.
    fn share_of(&self, _open: &[OpenNode]) -> Option<f64> {
        None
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

/// What became of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visit {
    /// It has this many children, which are now the deepest on the stack.
    Branched(usize),
    /// It was bounded, and holds no layout cheaper than the cutoff.
    Pruned,
    /// It mirrors a sibling or is another part's, and was not bounded.
    Skipped,
    /// Its parent's bound for it reaches the cutoff, and so does that for each later sibling.
    RestPruned,
    /// There is no memory to bound it.
    OutOfMemory,
    /// Its bounding was broken off, because [`Tally::should_pause`] or to publish a rising bound.
    ///
    /// The node stays open, with this bound if that is higher than it had. Unless the search ends
    /// or the cutoff closes the node, it is this stack's next visit, so the stack can keep its
    /// partial work until [`Stack::forget`].
    Unfinished(Option<Cost>),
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

    /// Drops the partial work of an unfinished visit: the search starts from the root again.
    fn forget(&mut self) {}
}

/// What the engine would like a visit that is under way to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    GoOn,
    Pause,
    Stop,
}

/// What passes between the engine and a tree during one stretch of search.
pub(crate) struct Tally<'a> {
    /// Only layouts cheaper than this matter.
    pub(crate) cutoff: Cost,
    /// Whether the cutoff stays as it is when a layout is found.
    pub(crate) keeps_cutoff: bool,
    /// The layouts below the cutoff that were found during the stretch.
    pub(crate) found: Vec<Incumbent>,
    /// The nodes bounded during the stretch.
    pub(crate) nodes: u64,
    /// A count of the work done, in rough nanoseconds. Unlike a clock, it is the same in every run.
    pub(crate) effort: u64,
    request: &'a dyn Fn(&Tally) -> Request,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(cutoff: Cost, request: &'a dyn Fn(&Tally) -> Request) -> Self {
        Self { cutoff, keeps_cutoff: false, found: Vec::new(), nodes: 0, effort: 0, request }
    }

    /// Whether a slow visit should return [`Visit::Unfinished`] now: for a limit, a checkpoint, a
    /// better cutoff or an idle thread. It reads a few atomics and the clock; ask every few milliseconds, with
    /// `effort` up to date.
    pub(crate) fn should_pause(&self) -> bool {
        (self.request)(self) != Request::GoOn
    }

    /// Whether the search is ending. A visit that cannot keep its partial work asks only this, or
    /// frequent pauses would keep it from ever finishing.
    pub(crate) fn should_stop(&self) -> bool {
        (self.request)(self) == Request::Stop
    }

    /// Takes note of a layout.
    pub(crate) fn offer(&mut self, found: Incumbent) {
        if found.cost < self.cutoff {
            self.cutoff = if self.keeps_cutoff { self.cutoff } else { found.cost };
            self.found.push(found);
        }
    }

    /// Takes note of the layout at a leaf, which the tree has given this `bound`.
    ///
    /// # Panics
    /// If the layout refutes the tree, which may then have pruned a better one.
    pub(crate) fn offer_leaf(&mut self, problem: &Problem, layout: Layout, bound: Cost) {
        assert!(problem.admits(&layout), "a leaf uses no forbidden place");
        let leaf = Incumbent::new(problem, layout);
        assert!(
            leaf.cost >= bound.min(self.cutoff),
            "a leaf costs {}, less than its bound {bound}",
            leaf.cost
        );
        self.offer(leaf);
    }
}
