//! Which halves of axes the dynamic programme runs over, and how much memory that takes.

use super::lane::LANES;
use super::shape::{self, Shape};
use crate::Plan;
use crate::search::Stage;

/// The distinct halves of a plan's axes. A half also serves every direction whose stages it starts with.
pub(crate) struct Schedule {
    pub(crate) halves: Vec<Vec<Stage>>,
    /// The half that serves each direction of each axis.
    pub(crate) half_of: Vec<[usize; 2]>,
    /// The first axis of each kind.
    pub(crate) distinct_axes: Vec<usize>,
    /// For each axis, the place of its kind among the distinct ones.
    pub(crate) meeting_of: Vec<usize>,
    /// The largest layer that lies between two gaps.
    pub(super) spare_shape: Shape,
}

impl Schedule {
    pub(super) fn new(plan: &Plan) -> Self {
        let mut wanted: Vec<&[Stage]> =
            plan.axes.iter().flat_map(|axis| [axis.half(0), axis.half(1)]).collect();
        wanted.sort_by_key(|half| std::cmp::Reverse(half.len()));
        let mut halves: Vec<Vec<Stage>> = Vec::new();
        let serving = |halves: &[Vec<Stage>], half| halves.iter().position(|other| other.starts_with(half));
        for half in wanted {
            if serving(&halves, half).is_none() {
                halves.push(half.to_vec());
            }
        }
        let of_axis = |axis: usize| {
            [0, 1].map(|direction| serving(&halves, plan.axes[axis].half(direction)).expect("listed above"))
        };
        let half_of = (0..plan.axes.len()).map(of_axis).collect();

        let (mut distinct_axes, mut meeting_of) = (Vec::<usize>::new(), Vec::new());
        for (index, axis) in plan.axes.iter().enumerate() {
            let is_alike = |&other: &usize| {
                (&plan.axes[other].stages, plan.axes[other].is_mirrored) == (&axis.stages, axis.is_mirrored)
            };
            let kind = distinct_axes.iter().position(is_alike);
            meeting_of.push(kind.unwrap_or(distinct_axes.len()));
            distinct_axes.extend(kind.is_none().then_some(index));
        }
        let between = halves.iter().flat_map(|half| sizes(half)).filter(|(_, stage)| stage.is_none());
        let spare_shape = between.map(|(size, _)| Shape::new(plan.size(), size)).max_by_key(Shape::vectors);
        Self {
            spare_shape: spare_shape.unwrap_or_else(|| Shape::new(0, 0)),
            halves,
            half_of,
            distinct_axes,
            meeting_of,
        }
    }
}

/// The sizes of a half's layers, each with its stage if it lies at a gap.
pub(super) fn sizes(stages: &[Stage]) -> impl Iterator<Item = (usize, Option<&Stage>)> {
    let at = move |size| (size, stages.iter().find(|stage| stage.size == size));
    (stages[0].size..=stages[stages.len() - 1].size).map(at)
}

pub(crate) struct Footprint {
    pub(crate) peak_bytes: u64,
    /// What is still held once all chain costs are known.
    pub(crate) kept_bytes: u64,
    pub(crate) computed_bytes: u64,
}

pub(crate) fn footprint(plan: &Plan) -> Footprint {
    let schedule = Schedule::new(plan);
    let bytes = |shape: &Shape| (shape.vectors() * LANES * plan.lane_width.bytes()) as u64;
    // Ranks of the high parts, and per axis their costs and the least chain through each row.
    let mut kept_bytes = (16 + 24 * plan.axes.len() as u64) << (plan.size() - shape::low_bits(plan.size()));
    let (mut computed_bytes, mut in_a_row, mut spares) = (0, 0, 0);
    for (size, stage) in schedule.halves.iter().flat_map(|half| sizes(half)) {
        let bytes = bytes(&Shape::new(plan.size(), size));
        computed_bytes += bytes;
        kept_bytes += stage.map_or(0, |_| bytes);
        in_a_row = stage.map_or(in_a_row + 1, |_| 0);
        spares = spares.max(in_a_row.min(2));
    }
    Footprint { peak_bytes: kept_bytes + spares * bytes(&schedule.spare_shape), kept_bytes, computed_bytes }
}

impl Plan {
    /// The most bytes that the tables hold at once.
    pub fn table_bytes(&self) -> u64 {
        footprint(self).peak_bytes
    }

    /// The bytes of all the table layers that are computed, to which the time is proportional.
    pub fn computed_bytes(&self) -> u64 {
        footprint(self).computed_bytes
    }
}
