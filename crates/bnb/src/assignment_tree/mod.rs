//! The assignment tree: each level fixes one facility to one location.

mod branching;
mod dividing;
#[cfg(test)]
pub(crate) mod following;
mod stack;
mod symmetry;

use std::sync::OnceLock;

use geoqap_model::{Cost, Facility, Location, Problem, Symmetries};
use geoqap_node_bound::{Branch, NodeBound, Strength};

use self::stack::AssignmentStack;
pub(crate) use self::symmetry::Remaining;
use crate::engine::{Decision, Fit, OpenNode, Tree, Walk, Walker};

pub(crate) struct AssignmentTree<'a> {
    problem: &'a Problem,
    pub(crate) bound: NodeBound<'a>,
    symmetries: Symmetries,
    /// The facilities and locations that the root leaves to be decided.
    free: OnceLock<(Vec<Facility>, Vec<Location>)>,
    bytes_per_thread: u64,
    /// Trial children are too dear when each is tuned.
    looks_ahead: bool,
}

impl<'a> AssignmentTree<'a> {
    pub(crate) fn new(problem: &'a Problem, strength: Strength, bytes_per_thread: u64) -> Self {
        Self {
            problem,
            bound: NodeBound::new(problem, strength),
            symmetries: Symmetries::of(problem),
            free: OnceLock::new(),
            bytes_per_thread,
            looks_ahead: strength == Strength::Glb,
        }
    }

    fn free(&self) -> &(Vec<Facility>, Vec<Location>) {
        self.free.get_or_init(|| {
            let root = self.bound.path(0);
            (root.free(0).0.to_vec(), root.free(0).1.to_vec())
        })
    }
}

impl Tree for AssignmentTree<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        Box::new(Walker::new(AssignmentStack::new(self)))
    }

    fn bytes(&self, threads: usize) -> u64 {
        threads as u64 * self.bound.path(0).full_bytes()
    }

    fn dividing_subjects(&self, parts: u32) -> Vec<u32> {
        let (free, locations) = self.free();
        let subject = |facility| decision_of(Branch::Facility(facility), facility, Location(0)).subject;
        dividing::facilities(self.problem, (free, locations.len()), parts).into_iter().map(subject).collect()
    }

    /// A decision names its child, so a child that is missing was pruned.
    fn fit(&self, node: &OpenNode, _: Cost) -> Fit {
        let (mut facilities, mut locations) = self.free().clone();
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

fn cell_of(decision: Decision) -> (Facility, Location) {
    match branch_of(decision.subject) {
        Branch::Facility(facility) => (facility, Location(decision.value as usize)),
        Branch::Location(location) => (Facility(decision.value as usize), location),
    }
}

fn take<T: PartialEq>(free: &mut Vec<T>, wanted: T) -> bool {
    free.extract_if(.., |item| *item == wanted).next().is_some()
}

/// Even subjects are facilities, and odd ones locations. The value is the other half of the pair.
pub(crate) fn decision_of(branch: Branch, facility: Facility, location: Location) -> Decision {
    let (subject, value) = match branch {
        Branch::Facility(_) => (2 * facility.0, location.0),
        Branch::Location(_) => (2 * location.0 + 1, facility.0),
    };
    Decision { subject: subject as u32, rank: 0, value: value as u64 }
}

pub(crate) fn branch_of(subject: u32) -> Branch {
    let index = subject as usize / 2;
    if subject.is_multiple_of(2) {
        Branch::Facility(Facility(index))
    } else {
        Branch::Location(Location(index))
    }
}
