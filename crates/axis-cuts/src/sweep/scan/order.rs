//! The order of the facilities in a scan of a whole gap.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::convex_bound::ConvexBound;
use crate::search::Facilities;
use crate::sweep::values::Flows;

/// The order in which the scans of a whole gap decide the facilities, fillers aside.
pub(crate) struct ScanOrder {
    pub(crate) facilities: Vec<usize>,
    /// By the number of facilities decided.
    convex_bounds: Vec<OnceLock<ConvexBound>>,
}

impl ScanOrder {
    /// The most uneven flows come first, since they weaken the bound most. But the very first
    /// facility has no twin, if possible, so that it can be the pivot of the mirror rules.
    pub(crate) fn new(flows: &Flows, twins: &[Facilities]) -> Self {
        let mut facilities: Vec<usize> = (flows.all - flows.fillers).ranks().collect();
        let unevenness = |&facility: &usize| {
            let weights = flows.weights[facility].iter().map(|&weight| i128::from(weight));
            Reverse(
                flows.size() as i128 * weights.clone().map(|weight| weight * weight).sum::<i128>()
                    - weights.sum::<i128>().pow(2),
            )
        };
        facilities.sort_by_cached_key(unevenness);
        if let Some(single) =
            facilities.iter().position(|&facility| twins.iter().all(|class| !class.contains(facility)))
        {
            facilities[..=single].rotate_right(1);
        }
        Self { convex_bounds: facilities.iter().map(|_| OnceLock::new()).collect(), facilities }
    }

    /// The convex bound for the facilities after the first `decided`.
    pub(crate) fn convex_bound(&self, flows: &Flows, decided: usize) -> &ConvexBound {
        self.convex_bounds[decided].get_or_init(|| ConvexBound::new(flows, &self.facilities[decided..]))
    }

    /// The first facility, unless it has a twin.
    pub(crate) fn first_without_twin(&self, twins: &[Facilities]) -> Facilities {
        twins.iter().fold(Facilities::of(self.facilities.first().copied()), |first, &class| first - class)
    }
}
