//! Estimates a tree's work from a small sample of its nodes (Knuth 1975; Chen 1992).
//!
//! The sample goes down one depth at a time. Where a depth has too many nodes, some are kept at
//! random and stand for the others. Nodes with a wide gap are kept more often, since the work is there.

use fastrand::Rng;
use geoqap_model::Cost;
use geoqap_node_bound::has_sparse_flows;

use crate::context::Context;
use crate::effort::{Effort, WorkEstimate};
use crate::engine::{Frontier, OpenNode, Request, Stretch, Tally, Tree, Walk};

/// The work below a node is taken to grow with this power of its gap.
const GAP_POWER: i32 = 3;
/// A run of siblings is cut into this many pieces at a time, each half as long as the last.
const PIECES: usize = 16;
const FIRST_WIDTH: usize = 2;
/// A sample takes no more than this share of the time of the search that it finds, or of its budget if that is more.
const MAX_SHARE: f64 = 0.1;
/// A pass ends at this much work, which is far beyond any machine.
const MAX_WORK: Effort = Effort::seconds(1e30);
/// An estimate is seldom further off than the first factor, plus the second over the root of its width.
const ERRORS: (f64, f64) = (1.5, 12.0);
/// With sparse flows, most samples miss the few nodes that hold most of the work. The factors for the estimate, and for its error.
const SPARSE_FACTORS: (f64, f64) = (1.8, 1.5);

/// Samples the work below the open nodes, ever more widely while the `budget` lasts. Returns the estimate, and
/// the effort that it took. Better layouts that turn up go to `frontier`, and so does the root's bound.
pub(crate) fn estimate(
    context: &Context,
    tree: &dyn Tree,
    frontier: &mut Frontier,
    seed: u64,
    budget: Effort,
) -> (WorkEstimate, Effort) {
    let (deadline, threads) = (&context.settings.deadline, context.threads() as f64);
    let request = |tally: &Tally| {
        if tally.effort > budget || deadline.has_passed() { Request::Stop } else { Request::GoOn }
    };
    let is_whole = frontier.open.len() == 1;
    let tally = Tally::new(frontier.cutoff(), &request);
    let mut sampler = Sampler { walker: tree.walker(), tally, rng: Rng::with_seed(seed), root_bound: None };
    sampler.tally.keeps_cutoff = frontier.list.is_some();
    let (mut work, mut width) = (sampler.pass(&frontier.open, FIRST_WIDTH), FIRST_WIDTH);
    // A pass three times as wide costs about twice as much as all before it.
    while work.error.is_some()
        && (width as f64) < work.nodes
        && 3.0 * sampler.tally.effort < budget.min(MAX_SHARE * budget.max(work.effort / threads))
    {
        width *= 3;
        let wider = sampler.pass(&frontier.open, width);
        if wider.error.is_none() {
            break;
        }
        let (effort, nodes) =
            (0.75 * wider.effort + 0.25 * work.effort, 0.75 * wider.nodes + 0.25 * work.nodes);
        work = WorkEstimate { effort, nodes, ..wider };
    }
    sampler.tally.found.into_iter().for_each(|found| frontier.offer(found));
    // Beside other nodes, a root stands only for the layouts above a ceiling. And a list has to know that the search
    // itself has come to each layout below the bound.
    if let Some(bound) = sampler.root_bound.filter(|_| is_whole && frontier.list.is_none()) {
        frontier.raise_open(bound.min(tree.ceiling().unwrap_or(bound)));
    }
    if let Some(error) = work.error.filter(|_| has_sparse_flows(context.problem)) {
        let (factor, error) = (SPARSE_FACTORS.0, Some(SPARSE_FACTORS.1 * error));
        work = WorkEstimate { effort: factor * work.effort, nodes: factor * work.nodes, error };
    }
    (work, sampler.tally.effort)
}

struct Sampler<'a> {
    walker: Box<dyn Walk + 'a>,
    tally: Tally<'a>,
    rng: Rng,
    /// The least bound of the root's children, once it has been bounded.
    root_bound: Option<Cost>,
}

impl Sampler<'_> {
    fn pass(&mut self, start: &[OpenNode], width: usize) -> WorkEstimate {
        let mut work = WorkEstimate { effort: Effort::ZERO, nodes: 0.0, error: None };
        // Once the budget has run out, each node that waits is taken to cost as much as the last.
        let mut last = Effort::ZERO;
        let mut open: Vec<_> = start.iter().map(|node| (node.clone(), 1.0)).collect();
        while let Some(depth) = open.iter().map(|(node, _)| node.path.len()).min() {
            let level = open.extract_if(.., |(node, _)| node.path.len() == depth).collect();
            let level = self.thin(level, width);
            let waiting: f64 = level.iter().map(|(_, weight)| weight).sum();
            let least = work.effort + waiting * last;
            for (node, weight) in level {
                let Some((effort, nodes, rest)) = self.expand(node) else {
                    return WorkEstimate { effort: work.effort.max(least), ..work };
                };
                last = effort;
                if depth == 0 {
                    self.root_bound =
                        Some(rest.iter().map(|node| node.bound).fold(self.tally.cutoff, Cost::min));
                }
                work.effort += weight * effort;
                work.nodes += weight * nodes as f64;
                open.extend(rest.into_iter().map(|node| (node, weight)));
            }
            if work.effort > MAX_WORK {
                return work;
            }
        }
        WorkEstimate { error: Some(ERRORS.0 + ERRORS.1 / (width as f64).sqrt()), ..work }
    }

    /// Keeps about `width` nodes, and divides each one's weight by its chance to be kept.
    fn thin(&mut self, mut nodes: Vec<(OpenNode, f64)>, width: usize) -> Vec<(OpenNode, f64)> {
        let cutoff = self.tally.cutoff;
        nodes.retain(|(node, _)| node.bound < cutoff);
        if nodes.len() <= width {
            return nodes;
        }
        let importance =
            |node: &OpenNode, weight: f64| weight * ((cutoff - node.bound) as f64).powi(GAP_POWER);
        let total: f64 = nodes.iter().map(|(node, weight)| importance(node, *weight)).sum();
        let mut credit = self.rng.f64();
        nodes.retain_mut(|(node, weight)| {
            let chance = (width as f64 * importance(node, *weight) / total).min(1.0);
            *weight /= chance;
            credit = credit.fract() + chance;
            credit >= 1.0
        });
        nodes
    }

    /// One visit to its end, unless the budget runs out.
    fn visit(&mut self) -> Stretch {
        let mut stretch = Stretch::Paused;
        while stretch == Stretch::Paused && !self.tally.should_stop() {
            let effort = self.tally.effort + 1.into();
            stretch = self.walker.walk(&mut self.tally, effort, u64::MAX);
        }
        stretch
    }

    /// Bounds a node, or the first of a run. Returns the effort without that of getting there, the
    /// nodes bounded, and what is left; or `None` if the budget ran out.
    fn expand(&mut self, node: OpenNode) -> Option<(Effort, u64, Vec<OpenNode>)> {
        let (steps, nodes) = (node.path.len() + 1, self.tally.nodes);
        self.walker.enter(node);
        let mut on_arrival = self.tally.effort;
        // Siblings that are skipped as mirror images say nothing of the rest, so the walk goes past them.
        for step in 1.. {
            on_arrival = if step <= steps { self.tally.effort } else { on_arrival };
            match self.visit() {
                Stretch::Unfinished if self.tally.nodes > nodes => break,
                Stretch::Unfinished => {}
                Stretch::Finished => {
                    return Some((self.tally.effort - on_arrival, self.tally.nodes - nodes, Vec::new()));
                }
                Stretch::Paused | Stretch::OutOfMemory => return None,
            }
        }
        let mut rest: Vec<OpenNode> =
            std::iter::from_fn(|| self.walker.split(self.tally.cutoff)).take(PIECES).collect();
        rest.extend(self.walker.open_nodes(self.tally.cutoff));
        Some((self.tally.effort - on_arrival, self.tally.nodes - nodes, rest))
    }
}

#[cfg(test)]
mod tests {
    use geoqap_model::Problem;
    use geoqap_node_bound::Strength;
    use geoqap_testkit::{Shape, best_completion, plain_instance};

    use super::*;
    use crate::assignment_tree::AssignmentTree;
    use crate::{Settings, heuristic};

    #[test]
    fn a_sample_raises_the_bound_only_from_a_root_that_stands_for_everything() {
        for seed in 0..10 {
            let (problem, settings) =
                (Problem::new(&plain_instance(seed, 7, Shape::Grid)), Settings::default());
            let (context, tree) = (
                Context::new(&problem, &settings, 1, &|_| {}),
                AssignmentTree::new(&problem, Strength::Glb, 1 << 20),
            );
            let mut whole = heuristic::first_frontier(&problem, problem.feasible_layout());
            let (mut begun, first) = (whole.clone(), whole.lower_bound());
            let child = OpenNode { path: vec![(0, 0, 0).into()], ..OpenNode::root(first) };
            begun.open = vec![child, OpenNode::root(begun.cutoff() - 1)];
            for frontier in [&mut whole, &mut begun] {
                estimate(&context, &tree, frontier, seed, Effort::millis(1.0));
            }
            assert!((first + 1..=best_completion(&problem, &[])).contains(&whole.lower_bound()));
            assert_eq!(begun.lower_bound(), first);
        }
    }
}
