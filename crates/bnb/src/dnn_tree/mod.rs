//! The assignment tree with the DNN bound.
//!
//! Its paths and its symmetry rules are those of the [`AssignmentTree`]. So either can resume the
//! other's checkpoint, and a node can be handed over to the cheaper bound as it is.

mod handover;
mod position;
mod stack;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Weak};

use geoqap_dnn::{Demands, Node};
use geoqap_lb_core::tabu;
use geoqap_model::{Cost, Deadline, Layout, Problem, Symmetries};
use geoqap_node_bound::Strength;
use parking_lot::Mutex;

use self::stack::DnnStack;
use crate::assignment_tree::AssignmentTree;
use crate::engine::{Decision, Fit, OpenNode, Tree, Walk, Walker};
use crate::methods::Context;
use crate::sampling::Work;

/// Few searches go deeper. Deeper nodes keep no iterate, so that their children start cold.
const MAX_WARM_DEPTH: u64 = 12;
/// The memory of each thread's cheap search.
const HANDOVER_BYTES: u64 = 8 << 20;
/// A node of the tree takes about this many of the root's steps, with its certificates.
const STEPS_PER_NODE: f64 = 34.0;

pub(crate) struct DnnTree<'a> {
    problem: &'a Problem,
    root: Arc<Node<'a>>,
    cheap: AssignmentTree<'a>,
    symmetries: Symmetries,
    demands: Demands,
    /// The deepest nodes that keep their iterates.
    warm_depth: usize,
    /// Whether the cheap tree gets to try nodes.
    hands_over: bool,
    /// Breaks off a step, which on a large instance would delay a stop.
    deadline: Deadline,
    /// The nodes that any thread holds, by their paths. A thief finds its node's ancestors here.
    held: Mutex<Vec<(Vec<Decision>, Weak<Node<'a>>)>>,
}

impl<'a> DnnTree<'a> {
    /// The tree below a `root` that has been bounded.
    pub(crate) fn new(context: &Context<'a>, root: Node<'a>, demands: Demands) -> Self {
        let (problem, threads) = (context.problem, context.threads());
        let spare = context.resources.memory.saturating_sub(Self::bytes_with(demands, threads, 0));
        Self {
            problem,
            root: Arc::new(root),
            cheap: AssignmentTree::new(problem, Strength::Lb, HANDOVER_BYTES),
            symmetries: Symmetries::of(problem),
            demands,
            warm_depth: (spare / (threads as u64 * demands.node_bytes)).min(MAX_WARM_DEPTH) as usize,
            hands_over: true,
            deadline: context.resources.deadline.clone(),
            held: Mutex::default(),
        }
    }

    /// The root, and for each thread the node at hand and its ancestors to this depth.
    pub(crate) fn bytes_with(demands: Demands, threads: usize, warm_depth: usize) -> u64 {
        let per_thread =
            (warm_depth as u64 + 1) * demands.node_bytes + demands.working_bytes + HANDOVER_BYTES;
        demands.node_bytes + threads as u64 * per_thread
    }

    /// A guess at the whole search, from the root's gap and its symmetries.
    pub(crate) fn work(&self, cutoff: Cost) -> Work {
        let below = if self.root.bound() < cutoff { self.root.nodes_below(cutoff) } else { Some(0.0) };
        let nodes = 1.0 + below.unwrap_or(0.0) / (1 + self.symmetries.permutations().len()) as f64;
        Work {
            effort: nodes * STEPS_PER_NODE * self.demands.step_effort as f64,
            nodes,
            is_complete: below.is_some(),
        }
    }

    fn find(&self, path: &[Decision]) -> Option<Arc<Node<'a>>> {
        self.held.lock().iter().filter(|(own, _)| own == path).find_map(|(_, node)| node.upgrade())
    }

    fn hold(&self, path: &[Decision], mut node: Node<'a>) -> Arc<Node<'a>> {
        if path.len() > self.warm_depth {
            node.shed();
        }
        let (node, mut held) = (Arc::new(node), self.held.lock());
        held.retain(|(_, node)| node.strong_count() > 0);
        held.push((path.to_vec(), Arc::downgrade(&node)));
        node
    }
}

/// A short tabu search from the layout that a node's relaxation is nearest to. Where the relaxation
/// is tight, this finds optima that random starts miss.
pub(crate) fn layout_near(node: &Node, problem: &Problem, deadline: &Deadline) -> Layout {
    tabu::search_from(problem, &node.likely_layout(), 2 * problem.size().pow(2), deadline)
}

impl Tree for DnnTree<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        Box::new(Walker::new(DnnStack::new(self)))
    }

    fn bytes(&self, threads: usize) -> u64 {
        Self::bytes_with(self.demands, threads, self.warm_depth)
    }

    fn dividing_subjects(&self, parts: u32) -> Vec<u32> {
        self.cheap.dividing_subjects(parts)
    }

    fn fit(&self, node: &OpenNode, cutoff: Cost) -> Fit {
        self.cheap.fit(node, cutoff)
    }
}
