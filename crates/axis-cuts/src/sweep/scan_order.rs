//! The order of the facilities in a scan of a whole gap.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::flows::Flows;
use super::relaxation::Relaxation;
use crate::set::Facilities;

/// The order in which the scans of a whole gap decide the facilities, fillers aside.
pub(super) struct ScanOrder {
    pub(super) facilities: Vec<usize>,
    /// By the number of facilities decided.
    relaxations: Vec<OnceLock<Relaxation>>,
}

impl ScanOrder {
    /// The most uneven flows come first, since they weaken the bound most. But the very first
    /// facility has no twin, if possible, so that the mirror rule can use it.
    pub(super) fn new(flows: &Flows, twins: &[Facilities]) -> Self {
        let mut facilities: Vec<usize> = (flows.all - flows.fillers).ranks().collect();
        let unevenness = |&facility: &usize| {
            let weights = flows.weights[facility].iter().map(|&weight| i128::from(weight));
            Reverse(
                flows.size() as i128 * weights.clone().map(|weight| weight * weight).sum::<i128>()
                    - weights.sum::<i128>().pow(2),
            )
        };
        facilities.sort_by_cached_key(unevenness);
        if let Some(loner) =
            facilities.iter().position(|&facility| twins.iter().all(|class| !class.contains(facility)))
        {
            facilities[..=loner].rotate_right(1);
        }
        Self { relaxations: facilities.iter().map(|_| OnceLock::new()).collect(), facilities }
    }

    /// The convex bound for the facilities after the first `decided`.
    pub(super) fn relaxation(&self, flows: &Flows, decided: usize) -> &Relaxation {
        self.relaxations[decided].get_or_init(|| Relaxation::new(flows, &self.facilities[decided..]))
    }

    /// The first facility, unless it has a twin.
    pub(super) fn loner(&self, twins: &[Facilities]) -> Facilities {
        twins.iter().fold(Facilities::of(self.facilities.first().copied()), |first, &class| first - class)
    }
}
