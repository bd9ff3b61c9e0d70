//! One axis streamed past the residents of the other.

use super::anchors::Anchors;
use super::axis::Axis;
use super::diagram::Link;
use super::flows::Value;
use super::halt::Halt;
use super::jobs::Batches;
use super::partners::Partners;
use super::residents::Residents;
use super::setup::Setup;
use crate::Plan;
use crate::search::{Block, GapLinks};
use crate::set::{Facilities, Locations, MAX_MEMBERS};

/// The number of a gap as seen from one end. It is stored in checkpoints.
#[inline(always)]
pub(super) fn gap_number(axis: usize, direction: usize, layer: usize) -> usize {
    (2 * axis + direction) * MAX_MEMBERS + layer
}

/// The axis, the direction and the layer of a gap's number.
#[inline(always)]
pub(super) fn gap_of(number: usize) -> (usize, usize, usize) {
    (number / MAX_MEMBERS / 2, number / MAX_MEMBERS % 2, number % MAX_MEMBERS)
}

pub(super) struct Pass {
    /// The number of the axis that streams.
    pub(super) streamed: usize,
    pub(super) residents: Residents,
    pub(super) gaps: Vec<GapLinks>,
}

impl Pass {
    pub(super) fn new(plan: &Plan, streamed: usize, residents: Residents) -> Self {
        let links = |number| {
            let (axis, direction, layer) = gap_of(number);
            let before = |direction, layer: usize| {
                layer.checked_sub(1).map(|layer| gap_number(axis, direction, layer))
            };
            let middle = plan.axes[axis].middle;
            let is_middle = axis != streamed && (direction, layer) == (0, middle[0]);
            GapLinks {
                behind: plan.axes[axis].behind[direction].get(layer).copied().unwrap_or(Locations::EMPTY),
                next: before(direction, layer),
                opposite: before(1, middle[1]).filter(|_| is_middle),
                is_middle,
                no_dearer: Vec::new(),
            }
        };
        Self { streamed, residents, gaps: (0..gap_number(2, 0, 0)).map(links).collect() }
    }

    #[inline(always)]
    pub(super) fn axis<'a>(&self, setup: &'a Setup) -> (&'a Axis, Value) {
        setup.axis(self.streamed)
    }

    /// The anchors of the chains within `slack`, as far as they fall to this sweep.
    pub(super) fn anchors<'a>(
        &self,
        setup: &'a Setup,
        slack: u32,
        batches: &Batches,
    ) -> Result<Anchors<'a>, Halt> {
        let ((survey, minimum), share) = (setup.survey(self.streamed), setup.share(self.streamed));
        Anchors::new(&survey, minimum + slack as Value - 1, share.expect("a pass of this part"), batches)
    }

    #[inline(always)]
    pub(super) fn partners<'a>(&'a self, setup: &'a Setup) -> Partners<'a> {
        let axis = &setup.plan.axes[1 - self.streamed];
        Partners { residents: &self.residents, axis, has_fillers: !setup.flows.fillers.is_empty() }
    }

    #[inline(always)]
    pub(super) fn all_residents(&self) -> &[Link] {
        &self.residents.middles
    }

    /// The number of the residents' middle gap.
    #[inline(always)]
    pub(super) fn middle_gap(&self, setup: &Setup) -> usize {
        gap_number(1 - self.streamed, 0, setup.plan.axes[1 - self.streamed].middle[0])
    }

    /// The blocks on either side of a cut, without the fillers.
    #[inline(always)]
    pub(super) fn blocks(&self, setup: &Setup, gap: usize, set: Facilities) -> [Block; 2] {
        let behind = Block { facilities: set, locations: self.gaps[gap].behind };
        [setup.everything().within(behind), setup.everything().without(behind)]
    }
}

/// The residents' room for a slack. One of a layout's two axes has an excess below this.
#[inline(always)]
pub(super) fn resident_room(slack: u32) -> u32 {
    slack.div_ceil(2)
}
