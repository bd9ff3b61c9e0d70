//! The gaps of all axes, linked from the middle outward.

use geoqap_model::Location;

use crate::search::{GapLinks, Mirror};
use crate::{Plan, Set};

/// The number of a gap. It depends on the problem alone, so it may be stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GapId(pub usize);

/// A gap between two lines of locations, facing the nearer end of its axis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gap {
    /// The locations that a cut's facilities go to.
    pub behind: Set<Location>,
    /// The next gap among those locations.
    pub next: Option<GapId>,
    /// For a middle gap, the next gap among the other locations.
    pub opposite: Option<GapId>,
    /// The middle gaps whose cuts must have no more excess than this one's, by symmetry.
    pub no_dearer: Vec<GapId>,
    pub(super) half: usize,
    pub(super) stage: usize,
    /// Whether this is the mirror image of a middle gap, whose chain may not cost more than its own.
    pub(super) mirrors_middle: bool,
}

impl Gap {
    pub(super) fn links(&self, is_middle: bool) -> GapLinks {
        let [next, opposite] = [self.next, self.opposite].map(|gap| gap.map(|gap| gap.0));
        let no_dearer = self.no_dearer.iter().map(|gap| gap.0).collect();
        GapLinks { behind: self.behind.widened(), next, opposite, is_middle, no_dearer }
    }
}

/// All gaps, starting with the middle gap of each axis in turn.
pub(super) fn link(plan: &Plan, half_of: &[[usize; 2]]) -> Vec<Gap> {
    let gap = |axis: usize, direction: usize, stage: usize, next| Gap {
        behind: plan.axes[axis].behind[direction][stage].narrowed(),
        next,
        opposite: None,
        no_dearer: Vec::new(),
        half: half_of[axis][direction],
        stage,
        mirrors_middle: direction == 1
            && stage == plan.axes[axis].middle[0]
            && plan.axes[axis].mirror() == Mirror::AtLine,
    };
    let mut gaps: Vec<Gap> =
        (0..plan.axes.len()).map(|axis| gap(axis, 0, plan.axes[axis].middle[0], None)).collect();
    for axis in 0..plan.axes.len() {
        [gaps[axis].next, gaps[axis].opposite] = [0, 1].map(|direction| {
            (0..plan.axes[axis].middle[direction]).fold(None, |next, stage| {
                gaps.push(gap(axis, direction, stage, next));
                Some(GapId(gaps.len() - 1))
            })
        });
    }
    for &(earlier, later) in &plan.exchangeable {
        gaps[later].no_dearer.push(GapId(earlier));
    }
    gaps
}
