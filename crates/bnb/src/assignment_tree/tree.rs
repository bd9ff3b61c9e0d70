//! What all threads share of the assignment tree.

use std::sync::OnceLock;

use geoqap_model::{Facility, Location, Problem, Symmetries};
use geoqap_node_bound::{NodeBound, Strength};

pub(crate) struct AssignmentTree<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) bound: NodeBound<'a>,
    pub(super) symmetries: Symmetries,
    /// The facilities and locations that the root leaves to be decided.
    free: OnceLock<(Vec<Facility>, Vec<Location>)>,
    pub(super) bytes_per_thread: u64,
    /// Trial children are too dear when each is tuned.
    pub(super) looks_ahead: bool,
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

    pub(crate) fn free_at_root(&self) -> (&[Facility], &[Location]) {
        let (facilities, locations) = self.free.get_or_init(|| {
            let root = self.bound.path(0);
            (root.free(0).0.to_vec(), root.free(0).1.to_vec())
        });
        (facilities, locations)
    }
}
