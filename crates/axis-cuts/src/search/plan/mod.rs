//! A problem restated as chains of cuts, before any chain is costed.

mod lane_width;
mod linear;
mod stage;
mod symmetry;

use geoqap_model::{Axis, Choices, Cost, Facility, Location, Matrix, Problem, Rules, Symmetries};
use num_integer::Integer;

pub(crate) use lane_width::LaneWidth;
pub(crate) use stage::Stage;
pub(crate) use symmetry::Mirror;

use super::resources::Refusal;
use super::set::{Facilities, Locations, MAX_FACILITIES};

/// One axis: its gaps as seen from either end.
#[derive(Clone, Debug)]
pub(crate) struct AxisPlan {
    /// The stages of each direction, from its end of the axis to the other.
    pub(crate) stages: [Vec<Stage>; 2],
    /// The locations behind each stage's gap.
    pub(crate) behind: [Vec<Locations>; 2],
    /// In each direction, the stage of the middle gap, where the two halves meet.
    pub(crate) middle: [usize; 2],
    /// Whether only one of each chain and its mirror image needs to be searched.
    pub(crate) is_mirrored: bool,
}

impl AxisPlan {
    /// Points the axis so that direction 0 reaches the middle gap with the smaller set.
    fn new(mut stages: [Vec<Stage>; 2], mut behind: [Vec<Locations>; 2], size: usize) -> Self {
        let middle_of = |stages: &[Stage]| (0..stages.len()).rfind(|&stage| 2 * stages[stage].size <= size);
        let merit = |stages| (middle_of(stages).map(|middle| stages[middle].size), stages);
        if merit(&stages[1]) > merit(&stages[0]) {
            stages.reverse();
            behind.reverse();
        }
        let middle = middle_of(&stages[0]).expect("one side of a gap holds at most half");
        Self { middle: [middle, stages[0].len() - 1 - middle], stages, behind, is_mirrored: false }
    }

    /// The stages from one end of the axis to its middle gap.
    pub(crate) fn half(&self, direction: usize) -> &[Stage] {
        &self.stages[direction][..=self.middle[direction]]
    }

    pub(crate) fn middle_stage(&self) -> &Stage {
        &self.stages[0][self.middle[0]]
    }
}

/// A problem as chains of cuts. It also says which tables that needs, and what they will cost.
///
/// A layout costs `constant + unit · Σ stage costs + remainder`, where no term of the sum is negative.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) facilities: Vec<Facility>,
    pub(crate) locations: Vec<Location>,
    /// W among the free facilities, divided by its common divisor.
    pub(crate) weights: Matrix,
    pub(crate) axes: Vec<AxisPlan>,
    pub(crate) constant: Cost,
    pub(crate) unit: Cost,
    pub(crate) step: Cost,
    /// The part of the linear term that is no sum over axes, if there is one.
    pub(crate) remainder: Option<Matrix>,
    /// The locations that each facility may take, if any is forbidden.
    pub(super) allowed: Option<Vec<Locations>>,
    /// The problem's rules, and the choices that they start from.
    pub(super) rules: Rules,
    pub(super) choices: Choices,
    /// The classes of interchangeable facilities that have several members.
    pub(crate) twins: Vec<Facilities>,
    /// Pairs of axes that a symmetry exchanges.
    pub(crate) exchangeable: Vec<(usize, usize)>,
    pub(crate) lane_width: LaneWidth,
}

impl Plan {
    /// Plans the tables of a problem, which takes no time or memory to speak of.
    pub fn new(problem: &Problem) -> Result<Self, Refusal> {
        let plan = Self::with_at_most(problem, MAX_FACILITIES)?;
        Ok(Self { lane_width: LaneWidth::proved_for(&plan.axes, &plan.weights), ..plan })
    }

    /// The plan of a problem with at most `most` free locations, in the widest lanes.
    pub(crate) fn with_at_most(problem: &Problem, most: usize) -> Result<Self, Refusal> {
        let refusal = Refusal::NotRectilinear(problem.geometry().kind());
        let parts = problem.geometry().rectilinear_part().zip(problem.weights());
        let ((geometry, offset), all_weights) = parts.ok_or(refusal)?;
        let (facilities, locations) = (problem.free_facilities(), problem.free_locations());
        let size = facilities.len();
        if size > most {
            return Err(Refusal::TooLarge(size));
        }
        // No cut parts two locations on one point, so it must not matter who gets which.
        let symmetries = Symmetries::of(problem);
        let are_unlike = |a: Location, b: Location| {
            geometry.axes().iter().all(|axis| axis.line_of(a) == axis.line_of(b))
                && symmetries.first_location_twin(a) != symmetries.first_location_twin(b)
        };
        if locations.iter().any(|&a| locations.iter().any(|&b| are_unlike(a, b))) {
            return Err(Refusal::UnlikeSharedPlaces);
        }
        let weights = Matrix::from_fn(size, size, |i, j| all_weights[(facilities[i].0, facilities[j].0)]);
        let weight_unit = weights.common_divisor();
        let weights = weights.map(|weight| weight / weight_unit.max(1));

        let linear = linear::split_by_axis(problem, geometry.axes(), all_weights, &facilities, &locations);
        let mut constant =
            linear.constant + offset * linear::weight_of_moving_pairs(all_weights, &facilities);
        let mut axes = Vec::new();
        for (axis, on_line) in geometry.axes().iter().zip(&linear.on_line) {
            let (stages, behind) = gaps_of(axis, on_line, &locations, &weights, weight_unit, &mut constant);
            if !stages[0].is_empty() {
                axes.push((stages, behind));
            }
        }
        let all_stages = axes.iter().flat_map(|(stages, _)| stages.iter().flatten());
        let unit = all_stages.fold(0, |unit, stage| unit.gcd(&stage.common_divisor())).max(1);
        let in_units = |(stages, behind): ([Vec<Stage>; 2], _)| {
            AxisPlan::new(
                stages.map(|side| side.iter().map(|stage| stage.divided_by(unit)).collect()),
                behind,
                size,
            )
        };
        let axes: Vec<AxisPlan> = axes.into_iter().map(in_units).collect();

        let mut plan = Self {
            lane_width: LaneWidth::Bits64,
            allowed: allowed_locations(problem, &facilities, &locations),
            rules: problem.rules().clone(),
            choices: problem.choices().clone(),
            facilities,
            locations,
            weights,
            axes,
            constant,
            unit,
            step: problem.step(),
            remainder: linear.remainder,
            twins: Vec::new(),
            exchangeable: Vec::new(),
        };
        plan.adopt_symmetries(&symmetries);
        Ok(plan)
    }

    /// The number of free facilities, which is also that of the free locations.
    pub(crate) fn size(&self) -> usize {
        self.facilities.len()
    }

    /// Adds an axis with one gap that has nothing behind it and costs nothing.
    pub(crate) fn add_empty_axis(&mut self) {
        let size = self.size();
        let stage = Stage::new(0, 0, vec![0; size], &self.weights);
        let behind = [vec![Locations::EMPTY], vec![Locations::first(size)]];
        self.axes.push(AxisPlan::new([vec![stage.clone()], vec![stage.reversed()]], behind, size));
    }

    /// The least that the remainder costs when `facilities` go to `locations`: each takes its cheapest.
    pub(crate) fn least_remainder(&self, facilities: Facilities, locations: Locations) -> Cost {
        let Some(remainder) = &self.remainder else { return 0 };
        let cheapest = |facility: usize| {
            let allowed = self.allowed.as_ref().map_or(locations, |allowed| allowed[facility] & locations);
            allowed.ranks().map(|location| remainder[(facility, location)]).min()
        };
        facilities.ranks().filter_map(cheapest).sum()
    }

    /// The whole units between `base` and the dearest cost that a layout below `cutoff` can have; `None` if that is
    /// less than `base`. Costs are multiples of the step, and a cutoff need not be.
    pub(crate) fn units_below(&self, cutoff: Cost, base: Cost) -> Option<u64> {
        let dearest = cutoff.saturating_sub(1).div_euclid(self.step).saturating_mul(self.step);
        u64::try_from(dearest.saturating_sub(base)).ok().map(|room| room / self.unit as u64)
    }

    /// Numbers that stand for all in it that stored paths depend on: the gaps, the unit and the symmetries.
    pub(crate) fn definition(&self) -> Vec<i64> {
        let mut numbers = vec![self.unit];
        for axis in &self.axes {
            numbers.extend([axis.middle[0] as i64, axis.is_mirrored.into()]);
            numbers.extend(axis.behind[0].iter().map(|behind| behind.bits() as i64));
        }
        numbers.extend(self.exchangeable.iter().flat_map(|&(a, b)| [a as i64, b as i64]));
        numbers.extend(self.twins.iter().map(|class| class.bits() as i64));
        numbers
    }

    /// The bits in one table entry: 16, 32 or 64.
    pub fn lane_bits(&self) -> u32 {
        8 * self.lane_width.bytes() as u32
    }
}

/// The free locations that each free facility may take, if any is forbidden.
fn allowed_locations(
    problem: &Problem,
    facilities: &[Facility],
    locations: &[Location],
) -> Option<Vec<Locations>> {
    let of_facility = |&facility: &Facility| {
        Locations::of((0..locations.len()).filter(|&rank| problem.is_allowed(facility, locations[rank])))
    };
    problem.has_forbidden().then(|| facilities.iter().map(of_facility).collect())
}

/// The stages of an axis in both directions, and the locations behind each.
/// What every layout pays on this axis is added to `constant`.
fn gaps_of(
    axis: &Axis,
    on_line: &Matrix,
    locations: &[Location],
    weights: &Matrix,
    weight_unit: i64,
    constant: &mut Cost,
) -> ([Vec<Stage>; 2], [Vec<Locations>; 2]) {
    let size = locations.len();
    let mut lines: Vec<usize> = locations.iter().map(|&location| axis.line_of(location)).collect();
    lines.sort_unstable();
    lines.dedup();
    // Each facility starts on the last line, and pays the difference for each gap it lies behind.
    *constant += lines.last().map_or(0, |&last| (0..size).map(|facility| on_line[(facility, last)]).sum());

    let (mut stages, mut behind): ([Vec<Stage>; 2], [Vec<Locations>; 2]) = Default::default();
    for pair in lines.windows(2) {
        let near = Locations::of((0..size).filter(|&rank| axis.line_of(locations[rank]) <= pair[0]));
        let width = (axis.positions()[pair[1]] - axis.positions()[pair[0]]) * weight_unit;
        let linear = (0..size).map(|facility| on_line[(facility, pair[0])] - on_line[(facility, pair[1])]);
        let stage = Stage::new(near.len() as usize, width, linear.collect(), weights);
        *constant -= stage.offset;
        stages[1].insert(0, stage.reversed());
        behind[1].insert(0, Locations::first(size) - near);
        stages[0].push(stage);
        behind[0].push(near);
    }
    (stages, behind)
}
