//! The segments of an axis: the gaps near each end count as one, and each gap between them is one too.

use crate::search::AxisPlan;

/// The gaps with less than this percentage of the facilities behind them form an end.
const END_PERCENT: usize = 41;
/// The weight of a segment, and what each further gap in it adds.
const SEGMENT_WEIGHT: i64 = 10;
const WEIGHT_PER_FURTHER_GAP: i64 = 6;
/// Growth lists each order of reaching a set anew, so it must not go on for long.
pub(crate) const MAX_GROWTH: usize = 2;

/// A segment is known by its innermost gap, seen from the nearer end of the axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Segment {
    pub(crate) direction: usize,
    pub(crate) layer: usize,
    /// Whether it is an end, whose sets are valued together with the cheapest chain inside them.
    pub(crate) is_end: bool,
    pub(crate) weight: i64,
    /// The cuts that an anchor here always grows by: those that leave at least half of the facilities.
    pub(crate) least_growth: usize,
    /// The cuts that it grows by at most, while its far half is too wide.
    pub(crate) most_growth: usize,
}

/// The number of layers in the end of one direction.
pub(super) fn end_layers(plan: &AxisPlan, direction: usize, facilities: usize) -> usize {
    plan.stages[direction].partition_point(|stage| 100 * stage.size < END_PERCENT * facilities)
}

/// Each gap is in one of them. The middle gap counts for direction 0.
pub(super) fn segments_of(plan: &AxisPlan, facilities: usize) -> Vec<Segment> {
    let segment = |direction: usize, layer: usize| {
        let (is_end, far_layers) =
            (layer < end_layers(plan, direction, facilities), plan.stages[0].len() - 1 - layer);
        let far_gaps = plan.stages[1 - direction][..far_layers].iter().rev();
        let least_growth = far_gaps.take(MAX_GROWTH).take_while(|stage| 2 * stage.size >= facilities).count();
        Segment {
            direction,
            layer,
            is_end,
            weight: SEGMENT_WEIGHT + if is_end { WEIGHT_PER_FURTHER_GAP * layer as i64 } else { 0 },
            least_growth,
            most_growth: far_layers.saturating_sub(1).clamp(least_growth, MAX_GROWTH),
        }
    };
    let layers = |direction: usize| {
        end_layers(plan, direction, facilities).saturating_sub(1)..plan.middle[direction] + 1 - direction
    };
    (0..2).flat_map(|direction| layers(direction).map(move |layer| segment(direction, layer))).collect()
}
