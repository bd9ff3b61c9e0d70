//! What all threads share of the DNN tree.

use std::sync::{Arc, OnceLock, Weak};

use geoqap_dnn::{Demands, Node};
use geoqap_lb_core::tabu;
use geoqap_model::{Deadline, Problem, Symmetries};
use geoqap_node_bound::Strength;
use parking_lot::Mutex;

use crate::assignment_tree::AssignmentTree;
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::{Decision, Incumbent, OpenNode};

/// Few searches go deeper. Deeper nodes keep no iterate, so that their children start cold.
const MAX_WARM_DEPTH: u64 = 12;
/// The memory of each thread's cheap search.
const HANDOVER_BYTES: u64 = 8 << 20;

/// How far a visit is. It may pause between any two steps.
pub(super) enum Stage<'a> {
    TryingFirst(Node<'a>),
    Bounding(Node<'a>),
    TryingAgain(Arc<Node<'a>>),
    Branching(Arc<Node<'a>>),
}

pub(crate) struct DnnTree<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) root: Arc<Node<'a>>,
    pub(super) cheap: AssignmentTree<'a>,
    pub(super) symmetries: Symmetries,
    pub(super) demands: Demands,
    /// The deepest nodes that keep their iterates.
    pub(super) warm_depth: usize,
    /// Whether the cheap tree gets to try nodes.
    pub(super) hands_over: bool,
    /// Breaks off a step, which on a large instance would delay a stop.
    pub(super) deadline: Deadline,
    /// The nodes that any thread holds, by their paths. A thief finds its node's ancestors here.
    pub(super) held: Mutex<Vec<(Vec<Decision>, Weak<Node<'a>>)>>,
    /// What threads had when their search was stopped, for the next one: the ancestors, and the unfinished visits.
    pub(super) kept: Mutex<Vec<Arc<Node<'a>>>>,
    pub(super) unfinished: Mutex<Vec<(Vec<Decision>, Stage<'a>)>>,
    /// The effort of its searches, and the share of the tree that was open before them.
    pub(super) spent: Mutex<Effort>,
    pub(super) first_share: OnceLock<f64>,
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
            // The ancestors that were kept may stay beside those of a new path.
            warm_depth: (spare / (2 * threads as u64 * demands.node_bytes)).min(MAX_WARM_DEPTH) as usize,
            hands_over: true,
            deadline: context.resources.deadline.clone(),
            held: Mutex::default(),
            kept: Mutex::default(),
            unfinished: Mutex::default(),
            spent: Mutex::default(),
            first_share: OnceLock::new(),
        }
    }

    /// The root, and for each thread the node at hand and its ancestors to this depth.
    pub(crate) fn bytes_with(demands: Demands, threads: usize, warm_depth: usize) -> u64 {
        let per_thread =
            (warm_depth as u64 + 1) * demands.node_bytes + demands.working_bytes + HANDOVER_BYTES;
        demands.node_bytes + threads as u64 * per_thread
    }

    /// Frees what was kept, unless it leads to one of these nodes.
    pub(crate) fn keep_only(&self, open: &[OpenNode]) {
        let is_needed = |path: &[Decision]| open.iter().any(|node| node.path.starts_with(path));
        self.unfinished.lock().retain(|(path, _)| is_needed(path));
        let held = self.held.lock();
        let needed = held.iter().filter(|(path, _)| is_needed(path)).filter_map(|(_, node)| node.upgrade());
        let needed = needed.collect();
        *self.kept.lock() = needed;
    }

    pub(super) fn find(&self, path: &[Decision]) -> Option<Arc<Node<'a>>> {
        self.held.lock().iter().filter(|(own, _)| own == path).find_map(|(_, node)| node.upgrade())
    }

    pub(super) fn hold(&self, path: &[Decision], mut node: Node<'a>) -> Arc<Node<'a>> {
        if path.len() > self.warm_depth {
            node.drop_iterate();
        }
        let (node, mut held) = (Arc::new(node), self.held.lock());
        held.retain(|(_, node)| node.strong_count() > 0);
        held.push((path.to_vec(), Arc::downgrade(&node)));
        node
    }
}

/// The bound counts its matrix products at the best speed of one thread. Beside other threads they take twice as long.
pub(crate) fn effort_of(nanos: u64) -> Effort {
    2.0 * Effort::from(nanos)
}

/// A short tabu search from the layout that a node's relaxation is nearest to. Where the relaxation
/// is tight, this finds optima that random starts miss. `None` if the rules are in the way.
pub(crate) fn layout_near(node: &Node, problem: &Problem, deadline: &Deadline) -> Option<Incumbent> {
    let start = Some(problem.repair(&node.likely_layout())).filter(|start| problem.admits(start))?;
    Some(Incumbent::new(problem, tabu::search_from(problem, &start, 2 * problem.size().pow(2), deadline)))
}
