//! Which symmetries the cut search breaks.
//!
//! Three rules hold together, because each can be met without undoing the earlier ones:
//!
//! 1. *Mirrors.* Going through the axes in order, a mirrored axis is turned so that its cheaper or
//!    earlier side comes first, by a symmetry that turns no earlier mirrored axis.
//! 2. *Exchanges.* Of two exchangeable axes, the earlier has the middle cut with no more excess.
//!    Both are mirrored or neither is, so the exchange keeps rule 1.
//! 3. *Twins.* Interchangeable facilities in one block go behind a new cut in the order of their
//!    numbers. Rules 1 and 2 compare only what exchanging twins leaves alone.

use geoqap_model::{Facility, Location, Symmetries};

use super::{AxisPlan, Plan};
use crate::search::set::{Facilities, Locations};

/// Where a symmetry takes an axis: onto which axis, and in which of its directions.
type Image = (usize, usize);

/// Where an axis is its own mirror image.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mirror {
    None,
    /// The middle gap is its own image.
    AtGap,
    /// The image of the middle gap is the next one.
    AtLine,
}

impl AxisPlan {
    pub(crate) fn mirror(&self) -> Mirror {
        match (self.is_mirrored, self.middle[0] == self.middle[1]) {
            (false, _) => Mirror::None,
            (true, true) => Mirror::AtGap,
            (true, false) => Mirror::AtLine,
        }
    }
}

impl Plan {
    pub(super) fn adopt_symmetries(&mut self, symmetries: &Symmetries) {
        let class_of = |&first: &Facility| {
            Facilities::of(
                (0..self.size())
                    .filter(|&rank| symmetries.first_facility_twin(self.facilities[rank]) == first),
            )
        };
        self.twins = self.facilities.iter().map(class_of).filter(|class| class.len() > 1).collect();

        let moves: Vec<Vec<Image>> =
            symmetries.permutations().iter().filter_map(|to| self.images(to)).collect();
        let axes = 0..self.axes.len();
        for axis in axes.clone() {
            let suits = |other: usize, (onto, direction): Image| {
                let must_stay = other < axis && self.axes[other].is_mirrored;
                onto == other && if other == axis { direction == 1 } else { !must_stay || direction == 0 }
            };
            let is_mirrored =
                moves.iter().any(|images| axes.clone().all(|other| suits(other, images[other])));
            self.axes[axis].is_mirrored = is_mirrored;
        }
        for (a, b) in axes.clone().flat_map(|b| (0..b).map(move |a| (a, b))) {
            let partner = |axis| {
                if axis == a {
                    b
                } else if axis == b {
                    a
                } else {
                    axis
                }
            };
            let exchange: Vec<Image> = axes.clone().map(|axis| (partner(axis), 0)).collect();
            if self.axes[a].is_mirrored == self.axes[b].is_mirrored && moves.contains(&exchange) {
                self.exchangeable.push((a, b));
            }
        }
    }

    /// The image of each axis under a permutation of the locations, if each has one with the same costs.
    fn images(&self, permutation: &[Location]) -> Option<Vec<Image>> {
        let rank_of_image = |rank: usize| {
            self.locations.partition_point(|&other| other < permutation[self.locations[rank].0])
        };
        let image_of = |axis: &AxisPlan| {
            let moved: Vec<Locations> =
                axis.behind[0].iter().map(|set| Locations::of(set.ranks().map(rank_of_image))).collect();
            let mut candidates = (0..self.axes.len()).flat_map(|onto| [(onto, 0), (onto, 1)]);
            candidates.find(|&(onto, direction)| {
                self.axes[onto].behind[direction] == moved
                    && self.axes[onto].stages[direction] == axis.stages[0]
            })
        };
        self.axes.iter().map(image_of).collect()
    }

    /// The set with the same number of each class of twins, but their earliest members.
    #[inline]
    pub(crate) fn with_earliest_twins(&self, set: Facilities) -> Facilities {
        let earliest = |class: Facilities| class.earliest((set & class).len());
        self.twins.iter().fold(set, |set, &class| (set - class) | earliest(class))
    }
}
