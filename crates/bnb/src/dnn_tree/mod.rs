//! The assignment tree with the DNN bound.
//!
//! Its paths and its symmetry rules are those of the [`AssignmentTree`]. So either can resume the
//! other's checkpoint, and a node can be handed over to the cheaper bound as it is.

mod estimate;
mod handover;
mod position;
mod stack;
#[cfg(test)]
mod tests;
mod tree;

use geoqap_model::Cost;

use self::stack::DnnStack;
pub(crate) use self::tree::{DnnTree, effort_of, layout_near};
use crate::engine::{Fit, OpenNode, Tree, Walk, Walker};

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
