//! The assignment tree: each level fixes one facility to one location.

mod branching;
mod dividing;
mod stack;
mod symmetry;

use geoqap_model::{Facility, Location, Problem, Symmetries};
use geoqap_node_bound::{Branch, NodeBound, Strength};

use self::stack::AssignmentStack;
pub(crate) use self::symmetry::Remaining;
use crate::engine::{Decision, OpenNode, Tree, Walk, Walker};

pub(crate) struct AssignmentTree<'a> {
    problem: &'a Problem,
    pub(crate) bound: NodeBound<'a>,
    symmetries: Symmetries,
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
            bytes_per_thread,
            looks_ahead: strength == Strength::Glb,
        }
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
        let root = self.bound.path(0);
        let (free, locations) = root.free(0);
        let subject = |facility| decision_of(Branch::Facility(facility), facility, Location(0)).subject;
        dividing::facilities(self.problem, (free, locations.len()), parts).into_iter().map(subject).collect()
    }

    fn accepts(&self, nodes: &[OpenNode]) -> bool {
        let root = self.bound.path(0);
        let (facilities, locations) = root.free(0);
        let is_a_path = |node: &OpenNode| {
            let (mut facilities, mut locations) = (facilities.to_vec(), locations.to_vec());
            let is_full = facilities.len() == locations.len();
            node.path.iter().all(|decision| {
                let (facility, location) = match branch_of(decision.subject) {
                    Branch::Facility(facility) => (facility, Location(decision.value as usize)),
                    Branch::Location(location) if is_full => (Facility(decision.value as usize), location),
                    Branch::Location(_) => return false,
                };
                decision.rank == 0 && take(&mut facilities, facility) && take(&mut locations, location)
            })
        };
        nodes.iter().all(|node| node.through.is_none() && is_a_path(node))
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
