//! One thread's path through the assignment tree.

use std::ops::Range;

use geoqap_model::{Cost, Facility, Location};
use geoqap_node_bound::{Branch, Cell, NodePath, Verdict};

use super::symmetry::Remaining;
use super::{AssignmentTree, Narrowing, branch_of, decision_of};
use crate::engine::{Decision, Stack, Tally, Visit};

pub(super) struct Node<'a> {
    branch: Branch,
    /// Sorted by bound.
    pub(super) children: Vec<Cell>,
    /// The child that the next node down is.
    taken: usize,
    pub(super) symmetries: Remaining<'a>,
}

pub(super) struct AssignmentStack<'a> {
    pub(super) tree: &'a AssignmentTree<'a>,
    pub(super) path: NodePath<'a>,
    pub(super) nodes: Vec<Node<'a>>,
    /// How many of them, from the root down, are still as they were bounded, and the cutoff then.
    intact: (usize, Cost),
    /// The widest gap among the root's children.
    pub(super) root_gap: f64,
    // Buffers.
    pub(super) ranking: Vec<(f64, Branch)>,
    excluded: Vec<(Facility, Location)>,
    narrowing: Option<(Narrowing<'a>, Vec<Cell>)>,
}

impl<'a> AssignmentStack<'a> {
    pub(super) fn new(tree: &'a AssignmentTree<'a>) -> Self {
        Self {
            tree,
            path: tree.bound.path(tree.bytes_per_thread),
            nodes: Vec::new(),
            intact: (0, Cost::MAX),
            root_gap: 0.0,
            ranking: Vec::new(),
            excluded: Vec::new(),
            narrowing: Narrowing::new(tree.problem).map(|narrowing| (narrowing, Vec::new())),
        }
    }

    #[cold]
    fn deepen(&mut self) {
        let free = self.path.free(0);
        let symmetries = Remaining::at_root(&self.tree.symmetries, free);
        self.nodes.push(Node {
            branch: branch_of(0),
            children: Vec::with_capacity(free.1.len()),
            taken: 0,
            symmetries,
        });
    }

    /// The node at `depth` again, if bounding it would give the same. Samples and steals often go down the same way.
    #[inline(always)]
    fn revisit(&mut self, depth: usize, subject: Option<u32>, tally: &mut Tally) -> Option<Visit> {
        let (branch, node) = (branch_of(subject?), self.nodes.get(depth)?);
        (depth < self.intact.0 && tally.cutoff == self.intact.1 && node.branch == branch).then(|| {
            tally.spend(1);
            Visit::Branched(node.children.len())
        })
    }

    /// Acts on the verdict for the node at `depth`, which has none if it was stopped.
    #[inline(always)]
    fn conclude(
        &mut self,
        depth: usize,
        verdict: Option<Verdict>,
        subject: Option<u32>,
        tally: &mut Tally,
    ) -> Visit {
        tally.spend(self.path.take_effort().max(1));
        self.intact.0 = self.intact.0.min(depth);
        let Some(verdict) = verdict else { return Visit::Unfinished(None) };
        let suggestion = match verdict {
            Verdict::Open(branch) => branch,
            Verdict::OutOfMemory => return Visit::OutOfMemory,
            Verdict::Pruned => return Visit::Pruned,
            Verdict::Solved => {
                self.offer_completions(depth, tally);
                return Visit::Pruned;
            }
        };
        if depth == self.nodes.len() {
            self.deepen();
        }
        if let [.., parent, node] = &mut self.nodes[..=depth] {
            node.symmetries.descend(&parent.symmetries, parent.children[parent.taken].location);
        }
        let branch = self.choose_branch(depth, suggestion, subject.map(branch_of), tally);
        tally.spend(self.path.take_effort());
        let Some(branch) = branch else { return Visit::Unfinished(None) };
        self.list_children(depth, branch, tally.cutoff);
        if depth == 0 || self.intact == (depth, tally.cutoff) {
            self.intact = (depth + 1, tally.cutoff);
        }
        let children = &mut self.nodes[depth].children;
        children.sort_unstable_by_key(|cell| cell.bound);
        Visit::Branched(children.len())
    }

    #[inline(always)]
    pub(super) fn list_children(&mut self, depth: usize, branch: Branch, cutoff: Cost) {
        let node = &mut self.nodes[depth];
        node.branch = branch;
        node.children.clear();
        self.path.cells(depth, branch, cutoff, &mut node.children);
        node.symmetries.drop_images(branch, self.path.free(depth), &mut node.children);
    }

    /// Excludes what the rules close in the child that the node at `depth` has taken. False if that is all.
    fn narrow(&mut self, depth: usize, tally: &mut Tally) -> bool {
        let Some((narrowing, cells)) = &mut self.narrowing else { return true };
        let (ruled, parent) = (self.tree.problem.rules().facilities(), &self.nodes[depth]);
        // Any other facility takes one location from them, which seldom closes more.
        if ruled.binary_search(&parent.children[parent.taken].facility).is_err() {
            return true;
        }
        for &facility in self.path.free(depth).0.iter().filter(|free| ruled.binary_search(free).is_ok()) {
            self.path.cells(depth, Branch::Facility(facility), tally.cutoff, cells);
        }
        narrowing.open.clear();
        narrowing.open.extend(cells.drain(..).map(|cell| (cell.facility, cell.location)));
        let taken = self.nodes[..=depth].iter().map(|node| node.children[node.taken]);
        let is_possible =
            narrowing.exclude(taken.map(|cell| (cell.facility, cell.location)), &mut self.excluded);
        tally.spend(narrowing.effort());
        is_possible
    }

    /// A solved node has one facility left, or two on two locations. A list needs its dearer layouts too, and
    /// so do rules, which the cheapest may break.
    #[cold]
    fn offer_completions(&self, depth: usize, tally: &mut Tally) {
        let (problem, best) = (self.tree.problem, self.path.completion(depth));
        let taken = self.nodes[..depth].iter().map(|node| node.children[node.taken]);
        let layout_with = |mut placed: Vec<(Facility, Location)>| {
            placed.extend(taken.clone().map(|cell| (cell.facility, cell.location)));
            let mut spare = problem
                .free_locations()
                .into_iter()
                .filter(|&location| placed.iter().all(|cell| cell.1 != location));
            let place = |facility| {
                placed.iter().find(|cell| cell.0 == facility).map(|cell| cell.1).or_else(|| spare.next())
            };
            problem.complete(problem.free_facilities().into_iter().filter_map(place))
        };
        let bound = taken.clone().map(|cell| cell.bound).max().unwrap_or(Cost::MIN);
        tally.offer_leaf(problem, layout_with(best.clone()), bound);
        let wants_all = tally.keeps_cutoff || !problem.rules().is_empty();
        let Some(&(first, its_place)) = best.first().filter(|_| wants_all) else { return };
        let mut cells = Vec::new();
        self.path.cells(depth, Branch::Facility(first), tally.cutoff, &mut cells);
        for cell in cells.into_iter().filter(|cell| cell.location != its_place) {
            let second = best.get(1).map(|second| (second.0, its_place));
            let layout = layout_with([(first, cell.location)].into_iter().chain(second).collect());
            if problem.admits(&layout) {
                tally.offer_leaf(problem, layout, Cost::MIN);
            }
        }
    }
}

impl Stack for AssignmentStack<'_> {
    const HAS_STABLE_ORDER: bool = false;

    fn visit_root(&mut self, subject: Option<u32>, tally: &mut Tally) -> Visit {
        if let Some(visit) = self.revisit(0, subject, tally) {
            return visit;
        }
        let verdict = self.path.bound_unless(None, &[], tally.cutoff, &|| tally.should_stop());
        self.conclude(0, verdict, subject, tally)
    }

    #[inline(always)]
    fn visit(&mut self, depth: usize, child: usize, subject: Option<u32>, tally: &mut Tally) -> Visit {
        if self.nodes[depth].taken == child
            && let Some(visit) = self.revisit(depth + 1, subject, tally)
        {
            return visit;
        }
        let parent = &mut self.nodes[depth];
        let cell = parent.children[child];
        if cell.bound >= tally.cutoff {
            return Visit::RestPruned;
        }
        parent.taken = child;
        parent.symmetries.exclusions(
            parent.branch,
            (cell.facility, cell.location),
            self.path.free(depth),
            &mut self.excluded,
        );
        let verdict = if self.narrow(depth, tally) {
            self.path.bound_unless(Some((depth, cell)), &self.excluded, tally.cutoff, &|| tally.should_stop())
        } else {
            Some(Verdict::Pruned)
        };
        self.conclude(depth + 1, verdict, subject, tally)
    }

    fn decision(&self, depth: usize, child: usize) -> Decision {
        let node = &self.nodes[depth];
        decision_of(node.branch, node.children[child].facility, node.children[child].location)
    }

    fn child_bound(&self, depth: usize, child: usize) -> Cost {
        self.nodes[depth].children[child].bound
    }

    fn locate(&self, depth: usize, first: Decision, _: Decision) -> Range<usize> {
        let place = (0..self.nodes[depth].children.len()).find(|&child| self.decision(depth, child) == first);
        place.map_or(0..0, |place| place..place + 1)
    }
}
