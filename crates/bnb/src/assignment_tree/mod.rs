//! The assignment tree: each level fixes one facility to one location.

mod branching;
mod decisions;
mod dividing;
#[cfg(test)]
pub(crate) mod following;
mod narrowing;
mod stack;
mod symmetry;
mod tree;

use geoqap_model::{Cost, Location};
use geoqap_node_bound::Branch;

pub(crate) use self::decisions::{branch_of, cell_of, decision_of};
pub(crate) use self::narrowing::Narrowing;
use self::stack::AssignmentStack;
pub(crate) use self::symmetry::Remaining;
pub(crate) use self::tree::AssignmentTree;
use crate::engine::{Fit, OpenNode, Tree, Walk, Walker};

impl Tree for AssignmentTree<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        Box::new(Walker::new(AssignmentStack::new(self)))
    }

    fn bytes(&self, threads: usize) -> u64 {
        threads as u64 * self.bound.path(0).full_bytes()
    }

    fn dividing_subjects(&self, parts: u32) -> Vec<u32> {
        let (free, locations) = self.free_at_root();
        let subject = |facility| decision_of(Branch::Facility(facility), facility, Location(0)).subject;
        dividing::facilities(self.problem, (free, locations.len()), parts).into_iter().map(subject).collect()
    }

    /// A decision names its child, so a child that is missing was pruned.
    fn fit(&self, node: &OpenNode, _: Cost) -> Fit {
        let free = self.free_at_root();
        let (mut facilities, mut locations) = (free.0.to_vec(), free.1.to_vec());
        let is_full = facilities.len() == locations.len();
        let is_a_path = node.path.iter().all(|decision| {
            let (facility, location) = cell_of(*decision);
            (is_full || matches!(branch_of(decision.subject), Branch::Facility(_)))
                && decision.rank == 0
                && take(&mut facilities, facility)
                && take(&mut locations, location)
        });
        if node.through.is_none() && is_a_path { Fit::Same } else { Fit::Foreign }
    }
}

fn take<T: PartialEq>(free: &mut Vec<T>, wanted: T) -> bool {
    free.extract_if(.., |item| *item == wanted).next().is_some()
}
