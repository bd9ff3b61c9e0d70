//! The work that is left in the DNN tree: a guess from the root's gap, corrected by what the closed part has taken.

use std::sync::Arc;

use geoqap_model::Cost;
use geoqap_node_bound::has_sparse_flows;

use super::position::Position;
use super::tree::{DnnTree, effort_of};
use crate::assignment_tree::branch_of;
use crate::effort::WorkEstimate;
use crate::engine::{Decision, OpenNode};

/// A node of the tree takes about this many of the root's steps, with its certificates.
const STEPS_PER_NODE: f64 = 20.0;
/// The guess counts as much as having searched this share of the tree.
const GUESS_WEIGHT: f64 = 0.3;
/// It is seldom further off than this factor, times this power of its nodes.
const ERROR: f64 = 2.5;
const ERROR_POWER: f64 = 0.1;

impl DnnTree<'_> {
    pub(crate) fn work(&self, open: &[OpenNode], cutoff: Cost) -> WorkEstimate {
        let node_effort = STEPS_PER_NODE * effort_of(self.demands.step_effort);
        let Some(below) = self.root.nodes_below(cutoff) else {
            return WorkEstimate { effort: node_effort, nodes: 1.0, error: None };
        };
        let guess = 1.0 + below / (1 + self.symmetries.permutations().len()) as f64;
        let share: f64 = open.iter().map(|node| self.share_of(&node.path, cutoff)).sum();
        let closed = (self.first_share.get_or_init(|| share) - share).max(0.0);
        let whole = (GUESS_WEIGHT * guess * node_effort + *self.spent.lock()) / (GUESS_WEIGHT + closed);
        let effort = share * whole;
        // With dense flows on a grid, the guess can be too low by orders of magnitude.
        let is_grid = self.problem.geometry().rectilinear_part().is_some();
        let is_known = closed >= GUESS_WEIGHT || !is_grid || has_sparse_flows(self.problem);
        WorkEstimate {
            effort,
            nodes: effort / node_effort,
            error: is_known.then(|| ERROR * guess.powf(ERROR_POWER)),
        }
    }

    /// Each node's share of the tree is divided among its children by the work that it expects of them.
    fn share_of(&self, path: &[Decision], cutoff: Cost) -> f64 {
        let (mut position, mut share) = (Position::root(&self.symmetries, self.cheap.free_at_root()), 1.0);
        let mut node = Arc::clone(&self.root);
        for &decision in path {
            let branching = position.branching(branch_of(decision.subject), &node.prospects(cutoff));
            let Some(child) = branching.place_of(decision) else { return 0.0 };
            share *= branching.children[child].work / branching.work();
            position = position.child(&branching, child).0;
            // Where a node is not at hand, its nearest ancestor judges for it.
            node = self.find(&position.path).unwrap_or(node);
        }
        share
    }
}
