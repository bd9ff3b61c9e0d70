//! How an assignment is written as a decision. Checkpoints hold these.

use geoqap_model::{Facility, Location};
use geoqap_node_bound::Branch;

use crate::engine::Decision;

pub(crate) fn cell_of(decision: Decision) -> (Facility, Location) {
    match branch_of(decision.subject) {
        Branch::Facility(facility) => (facility, Location(decision.value as usize)),
        Branch::Location(location) => (Facility(decision.value as usize), location),
    }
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
