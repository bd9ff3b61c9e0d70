//! One axis streamed past the residents of the other.

use crate::search::{Block, Facilities, GapLinks, Locations, MAX_MEMBERS, Plan};
use crate::sweep::anchors::AnchorFinder;
use crate::sweep::bound::Setup;
use crate::sweep::halves::Link;
use crate::sweep::partners::PartnerSearch;
use crate::sweep::residents::Residents;
use crate::sweep::runtime::{Batches, Halt};

/// The number of a gap as seen from one end. It is stored in checkpoints.
#[inline(always)]
pub(super) fn gap_number(axis: usize, direction: usize, layer: usize) -> usize {
    (2 * axis + direction) * MAX_MEMBERS + layer
}

/// The axis, the direction and the layer of a gap's number.
#[inline(always)]
pub(crate) fn gap_of(number: usize) -> (usize, usize, usize) {
    (number / MAX_MEMBERS / 2, number / MAX_MEMBERS % 2, number % MAX_MEMBERS)
}

pub(crate) struct Pass {
    /// The number of the axis that streams.
    pub(crate) streamed: usize,
    pub(crate) residents: Residents,
    pub(crate) gaps: Vec<GapLinks>,
}

impl Pass {
    pub(crate) fn new(plan: &Plan, streamed: usize, residents: Residents) -> Self {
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

    /// The anchors of the chains within `slack`, as far as they fall to this sweep.
    pub(crate) fn anchors<'a>(
        &self,
        setup: &'a Setup,
        slack: u32,
        batches: &Batches,
    ) -> Result<AnchorFinder<'a>, Halt> {
        let own = setup.own_anchors(self.streamed).expect("a pass of this part");
        AnchorFinder::new(&setup.context(self.streamed), setup.limit(self.streamed, slack), own, batches)
    }

    #[inline(always)]
    pub(crate) fn partner_search<'a>(&'a self, setup: &'a Setup) -> PartnerSearch<'a> {
        PartnerSearch {
            residents: &self.residents,
            axis: &setup.plan.axes[1 - self.streamed],
            has_fillers: !setup.flows.fillers.is_empty(),
            instructions: setup.thresholds.instructions,
        }
    }

    #[inline(always)]
    pub(crate) fn all_residents(&self) -> &[Link] {
        &self.residents.middles
    }

    /// The number of the residents' middle gap.
    #[inline(always)]
    pub(crate) fn middle_gap(&self, setup: &Setup) -> usize {
        gap_number(1 - self.streamed, 0, setup.plan.axes[1 - self.streamed].middle[0])
    }

    /// The blocks on either side of a cut, without the fillers.
    #[inline(always)]
    pub(crate) fn blocks(&self, setup: &Setup, gap: usize, set: Facilities) -> [Block; 2] {
        let behind = Block { facilities: set, locations: self.gaps[gap].behind };
        [setup.everything().within(behind), setup.everything().without(behind)]
    }
}
