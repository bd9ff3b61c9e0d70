//! A node's place in the assignment tree, and the choice of its branch.

use geoqap_dnn::Prospect;
use geoqap_model::{Facility, Location, Symmetries};
use geoqap_node_bound::Branch;

use crate::assignment_tree::{Remaining, decision_of};
use crate::engine::Decision;

/// What a path has decided and what it has left, whatever the bound has ruled out besides.
#[derive(Clone)]
pub(super) struct Position<'a> {
    pub(super) path: Vec<Decision>,
    /// Those that cost nothing anywhere are left out.
    facilities: Vec<Facility>,
    locations: Vec<Location>,
    symmetries: Remaining<'a>,
}

/// A node's children, sorted by bound.
pub(super) struct Branching {
    pub(super) branch: Branch,
    pub(super) children: Vec<Prospect>,
}

impl Branching {
    /// In nodes that are pruned at once.
    pub(super) fn work(&self) -> f64 {
        self.children.iter().map(|child| child.work).sum()
    }

    pub(super) fn place_of(&self, decision: Decision) -> Option<usize> {
        (0..self.children.len()).find(|&child| self.decision(child) == decision)
    }

    pub(super) fn decision(&self, child: usize) -> Decision {
        decision_of(self.branch, self.children[child].facility, self.children[child].location)
    }
}

impl<'a> Position<'a> {
    pub(super) fn root(symmetries: &'a Symmetries, free: (&[Facility], &[Location])) -> Self {
        let (facilities, locations) = (free.0.to_vec(), free.1.to_vec());
        Self { path: Vec::new(), facilities, locations, symmetries: Remaining::at_root(symmetries, free) }
    }

    fn free(&self) -> (&[Facility], &[Location]) {
        (&self.facilities, &self.locations)
    }

    pub(super) fn is_free(&self, facility: Facility) -> bool {
        self.facilities.contains(&facility)
    }

    /// A child's position, and the cells that symmetry takes from it.
    pub(super) fn child(&self, branching: &Branching, child: usize) -> (Self, Vec<(Facility, Location)>) {
        let Prospect { facility, location, .. } = branching.children[child];
        let (mut below, mut excluded) = (self.clone(), Vec::new());
        self.symmetries.exclusions(branching.branch, (facility, location), self.free(), &mut excluded);
        below.path.push(branching.decision(child));
        below.facilities.retain(|&free| free != facility);
        below.locations.retain(|&free| free != location);
        below.symmetries.descend(&self.symmetries, location);
        (below, excluded)
    }

    pub(super) fn branching(&self, branch: Branch, prospects: &[Prospect]) -> Branching {
        let is_child = |cell: &&Prospect| {
            (branch == Branch::Facility(cell.facility) || branch == Branch::Location(cell.location))
                && !self.symmetries.is_image(branch, self.free(), (cell.facility, cell.location))
        };
        let mut children: Vec<Prospect> = prospects.iter().filter(is_child).copied().collect();
        children.sort_by(|a, b| a.bound.cmp(&b.bound).then(b.work.total_cmp(&a.work)));
        Branching { branch, children }
    }

    /// The branch with the least work, or `None` if every facility that costs anything has its place.
    /// Places that only the bound has settled come first: they take no work, and help a handover.
    pub(super) fn best_branching(&self, prospects: &[Prospect]) -> Option<Branching> {
        let own = || prospects.iter().filter(|cell| self.is_free(cell.facility));
        own().find(|cell| cell.is_open)?;
        if let Some(settled) = own().find(|cell| !cell.is_open) {
            return Some(self.branching(Branch::Facility(settled.facility), prospects));
        }
        let is_full = self.facilities.len() == self.locations.len();
        let of_locations =
            self.locations.iter().filter(|_| is_full).map(|&location| Branch::Location(location));
        let branches = self.facilities.iter().map(|&facility| Branch::Facility(facility)).chain(of_locations);
        branches.map(|branch| self.branching(branch, prospects)).min_by(|a, b| a.work().total_cmp(&b.work()))
    }
}
