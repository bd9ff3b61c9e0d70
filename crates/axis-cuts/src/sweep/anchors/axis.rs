//! An axis with its prices, and the rule that gives each of its chains an anchor.
//!
//! A chain's value is a constant, plus the value of its set at each segment, plus prices that are never
//! negative. Its *anchor* is the set that is closest to its segment's least value, in proportion to the
//! segments' weights. The other sets are then at least as far from theirs, so an anchor has only its
//! weight's share of the room.

use super::mirror::MirrorRules;
use super::segment::{Segment, end_layers, segments_of};
use crate::search::{AxisPlan, Facilities, MAX_MEMBERS};
use crate::sweep::halves::Side;
use crate::sweep::list::List;
use crate::sweep::values::{Flows, PriceTable, Value};

/// By direction and layer, the lowest value that a set may have.
pub(crate) type LowestValues = [[Value; MAX_MEMBERS]; 2];

pub(crate) struct Axis {
    /// One for each [direction that differs](MirrorRules::directions).
    pub(crate) sides: Vec<Side>,
    pub(crate) gaps: usize,
    /// The layer of the middle gap in direction 0.
    pub(crate) middle: usize,
    pub(crate) segments: Vec<Segment>,
    /// The sum of all prices.
    pub(crate) constant: Value,
    pub(crate) mirror: MirrorRules,
}

impl Axis {
    /// `pivot` is a facility without a twin, if there is one.
    pub(crate) fn new(flows: &Flows, plan: &AxisPlan, pivot: Facilities, prices: &PriceTable) -> Self {
        let (size, mirror) = (flows.size(), MirrorRules::new(plan, pivot));
        let mut sides = vec![Side::new(flows, &plan.stages[0], prices.iter(), end_layers(plan, 0, size))];
        if mirror.directions() == 2 {
            sides.push(Side::new(flows, &plan.stages[1], prices.iter().rev(), end_layers(plan, 1, size)));
        }
        Self {
            sides,
            gaps: plan.stages[0].len(),
            middle: plan.middle[0],
            segments: segments_of(plan, size),
            constant: prices.iter().flatten().sum(),
            mirror,
        }
    }

    #[inline(always)]
    pub(crate) fn side(&self, direction: usize) -> &Side {
        &self.sides[direction.min(self.sides.len() - 1)]
    }

    /// The same gap's layer in the other direction.
    #[inline(always)]
    pub(crate) fn across(&self, layer: usize) -> usize {
        self.gaps - 1 - layer
    }

    /// The layer of the middle gap in a direction.
    pub(crate) fn middle_layer(&self, direction: usize) -> usize {
        if direction == 0 { self.middle } else { self.across(self.middle) }
    }

    /// The segments where anchors are looked for.
    pub(crate) fn searched_segments(&self) -> impl Iterator<Item = Segment> {
        self.segments.iter().copied().filter(|segment| segment.direction < self.mirror.directions())
    }

    /// The directions and layers that have lists of their own, from each end to the middle.
    pub(crate) fn listed_layers(&self) -> Vec<(usize, usize)> {
        let layers = [self.middle + 1, self.across(self.middle)];
        (0..self.sides.len())
            .flat_map(|direction| (0..layers[direction]).map(move |layer| (direction, layer)))
            .collect()
    }

    #[inline(always)]
    pub(crate) fn list(&self, segment: Segment) -> &List {
        &self.side(segment.direction).lists[segment.layer]
    }

    /// The lowest value at `segment` of the chains whose anchor is at `anchor` and has this `value`. Of sets
    /// that are equally close, the one nearer to an end is the anchor, so such a segment's is strictly higher.
    #[inline(always)]
    pub(crate) fn lowest_value(&self, segment: Segment, anchor: Segment, value: Value) -> Value {
        let scaled = i64::from(value - self.list(anchor).least) * segment.weight;
        let rise = (scaled + anchor.weight - i64::from(segment.layer >= anchor.layer)) / anchor.weight;
        self.list(segment).least + rise as Value
    }

    /// Those of all layers: for the chains with this anchor, or else for all chains.
    #[inline(always)]
    pub(crate) fn lowest_values(&self, anchor: Option<(Segment, Value)>) -> LowestValues {
        let mut lowest = [[0; MAX_MEMBERS]; 2];
        for (direction, lowest) in lowest.iter_mut().enumerate() {
            lowest
                .iter_mut()
                .zip(&self.side(direction).lists)
                .for_each(|(lowest, list)| *lowest = list.least);
        }
        for &segment in &self.segments {
            let value = match anchor {
                Some((anchor, value)) => self.lowest_value(segment, anchor, value),
                None => self.list(segment).least,
            };
            lowest[segment.direction][segment.layer] = value;
            if !segment.is_end {
                lowest[1 - segment.direction][self.across(segment.layer)] = value;
            }
        }
        lowest
    }

    /// A lower bound on the chains with this anchor.
    #[inline(always)]
    pub(crate) fn anchor_bound(&self, anchor: Segment, value: Value) -> Value {
        self.segments
            .iter()
            .fold(self.constant, |sum, &segment| sum + self.lowest_value(segment, anchor, value))
    }

    /// A lower bound on all chains.
    pub(crate) fn base(&self) -> Value {
        self.segments.iter().fold(self.constant, |sum, &segment| sum + self.list(segment).least)
    }

    /// The highest value of an anchor at this segment, in a chain of at most `limit`.
    pub(super) fn highest_anchor(&self, anchor: Segment, limit: Value) -> Value {
        let least = self.list(anchor).least;
        let mut value = least + self.weighted(anchor, (limit - self.base()).max(0));
        while value >= least && self.anchor_bound(anchor, value) > limit {
            value -= 1;
        }
        value
    }

    /// The part of `room` that is in proportion to a segment's weight.
    pub(crate) fn weighted(&self, segment: Segment, room: Value) -> Value {
        let all: i64 = self.segments.iter().map(|segment| segment.weight).sum();
        (i64::from(room) * segment.weight / all) as Value
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.sides.iter().flat_map(|side| &side.lists).map(List::bytes).sum()
    }
}
