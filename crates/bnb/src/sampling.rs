//! Estimates a tree's work from a small sample of its nodes (Knuth 1975; Chen 1992).
//!
//! The sample goes down one depth at a time. Where a depth has too many nodes, some are kept at
//! random and stand for the others. Nodes with a wide gap are kept more often, since the work is there.

use fastrand::Rng;
use geoqap_model::Deadline;
use serde::{Deserialize, Serialize};

use crate::engine::{Frontier, OpenNode, Request, Stretch, Tally, Tree, Walk};

/// The work below a node is taken to grow with this power of its gap.
const GAP_POWER: i32 = 3;
/// A run of siblings is cut into this many pieces at a time, each half as long as the last.
const PIECES: usize = 16;
const FIRST_WIDTH: usize = 2;

/// The work that a tree is expected to take, in rough nanoseconds on one thread.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Work {
    pub(crate) effort: f64,
    pub(crate) nodes: f64,
    /// False if the sample never reached the leaves, so that the work is only known to be larger.
    pub(crate) is_complete: bool,
}

/// What an estimate may cost.
pub(crate) struct Budget<'a> {
    /// A tree that takes more than this is of no interest.
    pub(crate) ceiling: f64,
    /// The most effort to spend, and the largest share of the estimate itself.
    pub(crate) effort: u64,
    pub(crate) share: f64,
    pub(crate) deadline: &'a Deadline,
}

impl Budget<'_> {
    fn request(&self, tally: &Tally) -> Request {
        if tally.effort > self.effort || self.deadline.has_passed() { Request::Stop } else { Request::GoOn }
    }
}

/// Samples the work below the nodes `start`, ever more widely while the budget lasts. Better layouts
/// that turn up go to `frontier`.
pub(crate) fn estimate(
    tree: &dyn Tree,
    start: &[OpenNode],
    frontier: &mut Frontier,
    seed: u64,
    budget: &Budget<'_>,
) -> Work {
    let request = |tally: &Tally| budget.request(tally);
    let mut sampler = Sampler {
        walker: tree.walker(),
        tally: Tally::new(frontier.cutoff(), &request),
        rng: Rng::with_seed(seed),
        budget,
    };
    sampler.tally.keeps_cutoff = frontier.list.is_some();
    let mut work = sampler.pass(start, FIRST_WIDTH);
    let mut width = FIRST_WIDTH;
    // A pass three times as wide costs about twice as much as all before it.
    while work.is_complete
        && (width as f64) < work.nodes
        && 3.0 * (sampler.tally.effort as f64) < (budget.share * work.effort).min(budget.effort as f64)
    {
        width *= 3;
        let wider = sampler.pass(start, width);
        if wider.is_complete || wider.effort > budget.ceiling {
            let blend = |wider: f64, earlier: f64| (3.0 * wider + earlier) / 4.0;
            work = Work {
                effort: blend(wider.effort, work.effort),
                nodes: blend(wider.nodes, work.nodes),
                ..wider
            };
        } else {
            // Out of time, so further passes would cost nothing and only widen without end.
            break;
        }
    }
    sampler.tally.found.into_iter().for_each(|found| frontier.offer(found));
    work
}

struct Sampler<'a> {
    walker: Box<dyn Walk + 'a>,
    tally: Tally<'a>,
    rng: Rng,
    budget: &'a Budget<'a>,
}

impl Sampler<'_> {
    fn pass(&mut self, start: &[OpenNode], width: usize) -> Work {
        let mut work = Work { effort: 0.0, nodes: 0.0, is_complete: false };
        let mut open: Vec<_> = start.iter().map(|node| (node.clone(), 1.0)).collect();
        while let Some(depth) = open.iter().map(|(node, _)| node.path.len()).min() {
            let level = open.extract_if(.., |(node, _)| node.path.len() == depth).collect();
            for (node, weight) in self.thin(level, width) {
                let Some((effort, nodes, rest)) = self.expand(node) else { return work };
                work.effort += weight * effort as f64;
                work.nodes += weight * nodes as f64;
                open.extend(rest.into_iter().map(|node| (node, weight)));
            }
            if work.effort > 2.0 * self.budget.ceiling {
                return work;
            }
        }
        Work { is_complete: true, ..work }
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
            let effort = self.tally.effort + 1;
            stretch = self.walker.walk(&mut self.tally, effort, u64::MAX);
        }
        stretch
    }

    /// Bounds a node, or the first of a run. Returns the effort without that of getting there, the
    /// nodes bounded, and what is left; or `None` if the budget ran out.
    fn expand(&mut self, node: OpenNode) -> Option<(u64, u64, Vec<OpenNode>)> {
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
