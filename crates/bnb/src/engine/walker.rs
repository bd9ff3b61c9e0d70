//! Depth-first search on one thread, which can give away or write down what it has left.

use std::ops::Range;

use geoqap_model::Cost;

use super::{Division, OpenNode, Stack, Tally, Visit};
use crate::effort::Effort;

/// How a stretch of search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stretch {
    Unfinished,
    /// In the middle of a visit.
    Paused,
    Finished,
    OutOfMemory,
}

/// A [`Walker`], whatever its tree.
pub(crate) trait Walk {
    /// From now on, skips the nodes of other parts.
    fn keep_to(&mut self, division: Division);

    /// Starts on a node, and forgets any earlier one.
    fn enter(&mut self, node: OpenNode);

    /// Searches until the tally reaches `effort` or `nodes`.
    fn walk(&mut self, tally: &mut Tally, effort: Effort, nodes: u64) -> Stretch;

    /// Gives away some of the shallowest work, unless that would leave nothing.
    fn split(&mut self, cutoff: Cost) -> Option<OpenNode>;

    /// All that is left to search.
    fn open_nodes(&self, cutoff: Cost) -> Vec<OpenNode>;

    /// The least bound of all that is left.
    fn least_bound(&self) -> Option<Cost>;

    /// The depth of the node that was visited last and, if it has children, the least of their bounds.
    fn last_visit(&self) -> (usize, Option<Cost>);
}

pub(crate) struct Walker<S> {
    stack: S,
    /// For each node on the stack, the children not yet visited.
    /// The child that the next node came from is the one just before them.
    untried: Vec<Range<usize>>,
    /// The node that was entered, until its path has been followed from the root.
    entering: Option<OpenNode>,
    /// The bound of the node that was entered, which holds for all below it.
    entered_bound: Cost,
    /// The bound that unfinished visits have proved for the next child.
    raised: Cost,
    last_depth: usize,
    division: Division,
}

impl<S: Stack> Walker<S> {
    pub(crate) fn new(stack: S) -> Self {
        Self {
            stack,
            untried: Vec::new(),
            entering: None,
            entered_bound: Cost::MIN,
            raised: Cost::MIN,
            last_depth: 0,
            division: Division::NONE,
        }
    }

    /// Visits one node. Nodes on the way to the entered one were counted before, and are not again.
    #[inline(always)]
    fn step(&mut self, tally: &mut Tally) -> Stretch {
        let depth = self.untried.len();
        let onward = self.entering.as_ref().and_then(|node| node.path.get(depth).copied());
        let subject = onward.map(|decision| decision.subject).or(self.division.subjects.get(depth).copied());
        let visit = match self.untried.last() {
            Some(_) if depth == self.division.subjects.len() && !self.owns_next() => Visit::Skipped,
            Some(children) => self.stack.visit(depth - 1, children.start, subject, tally),
            None => self.stack.visit_root(subject, tally),
        };
        self.last_depth = depth;
        tally.nodes += u64::from(onward.is_none() && matches!(visit, Visit::Branched(_) | Visit::Pruned));
        match (visit, self.untried.last_mut()) {
            (Visit::OutOfMemory, _) => return Stretch::OutOfMemory,
            (Visit::Unfinished(bound), _) => return self.pause(bound.unwrap_or(Cost::MIN)),
            (Visit::RestPruned, Some(children)) => children.start = children.end,
            (_, Some(children)) => children.start += 1,
            (_, None) => {}
        }
        self.raised = Cost::MIN;
        if let Visit::Branched(children) = visit {
            self.untried.push(0..children);
        }
        if let Some(node) = self.entering.take()
            && let (Some(first), Visit::Branched(_)) = (onward, visit)
        {
            let has_arrived = depth + 1 == node.path.len();
            let last = node.through.filter(|_| has_arrived).unwrap_or(first);
            self.untried[depth] = self.stack.locate(depth, first, last);
            self.entering = (!has_arrived).then_some(node);
        }
        while self.untried.pop_if(|children| children.start >= children.end).is_some() {}
        if self.untried.is_empty() {
            self.entering = None;
            return Stretch::Finished;
        }
        Stretch::Unfinished
    }

    /// Whether the next child, which lies where the tree is divided, is this part's own.
    #[cold]
    fn owns_next(&self) -> bool {
        let next = &self.untried[self.untried.len() - 1];
        self.division.owns(
            self.open_node(self.untried.len() - 1, next.start..next.start + 1)
                .path
                .iter()
                .map(|decision| decision.value),
        )
    }

    #[cold]
    fn pause(&mut self, bound: Cost) -> Stretch {
        match &mut self.entering {
            // The node at hand is the entered one, or above it.
            Some(node) => {
                self.entered_bound = self.entered_bound.max(bound);
                node.bound = self.entered_bound;
            }
            None => self.raised = self.raised.max(bound),
        }
        Stretch::Paused
    }

    /// Whether unfinished visits have raised this child's bound, which its siblings do not share.
    fn is_raised(&self, depth: usize, child: usize) -> bool {
        self.raised > Cost::MIN && depth + 1 == self.untried.len() && child == self.untried[depth].start
    }

    fn bound_of(&self, depth: usize, child: usize) -> Cost {
        let bound = self.entered_bound.max(self.stack.child_bound(depth, child));
        if self.is_raised(depth, child) { bound.max(self.raised) } else { bound }
    }

    /// The untried children at a depth whose bounds are below the cutoff.
    fn live(&self, depth: usize, cutoff: Cost) -> Range<usize> {
        let Range { start, mut end } = self.untried[depth];
        let mut known_live = start;
        while known_live < end {
            let middle = known_live.midpoint(end);
            if self.stack.child_bound(depth, middle) < cutoff {
                known_live = middle + 1
            } else {
                end = middle
            }
        }
        start..end
    }

    fn open_node(&self, depth: usize, children: Range<usize>) -> OpenNode {
        let taken = (0..depth).map(|above| self.stack.decision(above, self.untried[above].start - 1));
        OpenNode {
            bound: self.bound_of(depth, children.start),
            path: taken.chain([self.stack.decision(depth, children.start)]).collect(),
            through: (children.len() > 1).then(|| self.stack.decision(depth, children.end - 1)),
        }
    }
}

impl<S: Stack> Walk for Walker<S> {
    fn keep_to(&mut self, division: Division) {
        self.division = division;
    }

    fn enter(&mut self, node: OpenNode) {
        self.untried.clear();
        self.stack.forget();
        (self.entered_bound, self.raised) = (node.bound, Cost::MIN);
        self.entering = Some(node);
    }

    fn walk(&mut self, tally: &mut Tally, effort: Effort, nodes: u64) -> Stretch {
        geoqap_model::vectorized(
            #[inline(always)]
            || {
                while tally.effort < effort && tally.nodes < nodes {
                    let stretch =
                        if self.entered_bound < tally.cutoff { self.step(tally) } else { Stretch::Finished };
                    if stretch != Stretch::Unfinished {
                        return stretch;
                    }
                }
                Stretch::Unfinished
            },
        )
    }

    fn split(&mut self, cutoff: Cost) -> Option<OpenNode> {
        let depths = if self.entering.is_some() { 0 } else { self.untried.len() };
        let (depth, live) =
            (0..depths).map(|depth| (depth, self.live(depth, cutoff))).find(|(depth, live)| {
                let must_keep = usize::from(depth + 1 == depths);
                live.len() > must_keep
            })?;
        if !S::HAS_STABLE_ORDER {
            self.untried[depth].end = live.end - 1;
            return Some(self.open_node(depth, live.end - 1..live.end));
        }
        let middle = live.start.midpoint(live.end);
        self.untried[depth].end = middle;
        Some(self.open_node(depth, middle..live.end))
    }

    fn open_nodes(&self, cutoff: Cost) -> Vec<OpenNode> {
        if let Some(node) = &self.entering {
            return vec![node.clone()];
        }
        let mut open = Vec::new();
        for depth in 0..self.untried.len() {
            let Range { mut start, end } = self.live(depth, cutoff);
            while start < end {
                let next = if S::HAS_STABLE_ORDER && !self.is_raised(depth, start) { end } else { start + 1 };
                open.push(self.open_node(depth, start..next));
                start = next;
            }
        }
        open
    }

    fn least_bound(&self) -> Option<Cost> {
        if self.entering.is_some() {
            return Some(self.entered_bound);
        }
        // Siblings are sorted by bound, but the first one's may have been raised since.
        let least_at =
            |depth: usize| self.untried[depth].clone().take(2).map(|child| self.bound_of(depth, child)).min();
        (0..self.untried.len()).filter_map(least_at).min()
    }

    fn last_visit(&self) -> (usize, Option<Cost>) {
        let has_children = self.untried.len() > self.last_depth;
        (
            self.last_depth,
            has_children.then(|| self.stack.child_bound(self.last_depth, 0).max(self.entered_bound)),
        )
    }
}
