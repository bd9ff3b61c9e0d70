//! One thread's path through a tree, and what passes between it and the engine.

use std::ops::Range;

use geoqap_model::{Cost, Layout, Problem};

use super::{Decision, Incumbent};
use crate::effort::Effort;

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
    /// The work done during the stretch.
    pub(crate) effort: Effort,
    request: &'a dyn Fn(&Tally) -> Request,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(cutoff: Cost, request: &'a dyn Fn(&Tally) -> Request) -> Self {
        Self { cutoff, keeps_cutoff: false, found: Vec::new(), nodes: 0, effort: Effort::ZERO, request }
    }

    /// Counts work, in the nanoseconds that the bounds count in.
    #[inline(always)]
    pub(crate) fn spend(&mut self, nanos: u64) {
        self.effort += nanos.into();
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

    /// Takes note of the layout at a leaf, which the tree has given this `bound`. It may break a rule, since
    /// narrowing need not see all that a rule demands.
    ///
    /// # Panics
    /// If the layout refutes the tree, which may then have pruned a better one.
    pub(crate) fn offer_leaf(&mut self, problem: &Problem, layout: Layout, bound: Cost) {
        if !problem.rules().hold(layout.locations()) {
            return;
        }
        let leaf = Incumbent::new(problem, layout);
        assert!(
            leaf.cost >= bound.min(self.cutoff),
            "a leaf costs {}, less than its bound {bound}",
            leaf.cost
        );
        self.offer(leaf);
    }
}
