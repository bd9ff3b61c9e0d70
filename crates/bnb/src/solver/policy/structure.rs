//! What kind of instance it is, as far as that tells which methods suit it. All of it is quick to find.

use geoqap_lb_core::Heuristic;
use geoqap_model::{Deadline, Executor, Instance, Layout, Location, Matrix, Problem};
use geoqap_node_bound::{NodeBound, Strength};

use crate::heuristic;

/// The nanoseconds in which the cheapest order along one axis is looked for.
const AXIS_EFFORT: f64 = 3e6;

pub(super) struct Structure<'a> {
    problem: &'a Problem,
    /// A good layout.
    layout: &'a Layout,
    /// The free ones.
    pub(super) facilities: usize,
    /// With how many others a facility has a flow, if uneven flows count for fewer: (Σ|w|)² / (facilities · Σw²).
    pub(super) partners: f64,
    /// The share of the free locations that will hold a facility.
    pub(super) filling: f64,
    /// The share of the facilities that may move.
    pub(super) moving: f64,
    /// Whether it has no linear term, no forbidden places and no rules.
    pub(super) is_plain: bool,
    /// Whether most locations have a neighbour at the same distance.
    pub(super) is_lattice: bool,
    /// Whether LB's nodes are stronger than GLB's. Triangles make some flows negative, and those meet the
    /// farthest locations. With many empty places that costs more than it gains.
    pub(super) suits_lb: bool,
}

impl<'a> Structure<'a> {
    pub(super) fn of(problem: &'a Problem, layout: &'a Layout) -> Self {
        let ([facilities, locations], flows) = (heuristic::free_counts(problem), problem.flows());
        let (mut sum, mut squares, mut linked) = (0.0, 0.0, 0.0);
        for i in 0..problem.size() {
            let weights =
                (0..problem.size()).map(|j| flows[(i, j)].abs() as f64 + flows[(j, i)].abs() as f64);
            let row =
                weights.fold((0.0, 0.0), |(sum, squares), weight| (sum + weight, squares + weight * weight));
            (sum, squares, linked) = (sum + row.0, squares + row.1, linked + f64::from(row.0 > 0.0));
        }
        let nearest = |from: usize| {
            let others = problem.distances().row(from).iter().enumerate().filter(|other| other.0 != from);
            others.map(|other| *other.1).min()
        };
        let (nearest, bound): (Vec<_>, _) =
            ((0..problem.size()).map(nearest).collect(), NodeBound::new(problem, Strength::Lb));
        let least = nearest.iter().min();
        Self {
            is_lattice: 2 * nearest.iter().filter(|&own| Some(own) == least).count() > nearest.len(),
            suits_lb: bound.has_edges() || bound.is_tuned() && locations < 2 * facilities,
            problem,
            layout,
            facilities,
            partners: sum * sum / f64::max(linked * squares, 1.0),
            filling: facilities as f64 / locations.max(1) as f64,
            moving: problem
                .rules()
                .move_limit()
                .map_or(1.0, |(most, homes)| most as f64 / homes.len() as f64),
            is_plain: !problem.has_forbidden()
                && problem.rules().is_empty()
                && problem.linear().entries().iter().all(|&cost| cost == 0),
        }
    }

    /// About the gap of the cut bound, as a share of what the layout saves over a random one. Pins and the linear
    /// term are left out.
    pub(super) fn cut_gap(&self) -> f64 {
        let (flows, size) = (self.problem.flows(), self.problem.size());
        let total = |matrix: &Matrix| matrix.entries().iter().map(|&entry| entry as f64).sum::<f64>();
        let (mut gap, mut saving) = (0.0, 0.0);
        for axis in self.problem.geometry().rectilinear_part().map_or(&[][..], |(shape, _)| shape.axes()) {
            let along = |at| axis.coordinate(Location(at));
            let distances = Matrix::from_fn(size, size, |from, to| (along(from) - along(to)).abs());
            let mean = total(flows) * total(&distances) / (size * (size - 1)) as f64;
            let Ok(instance) = Instance::new(flows.clone(), distances) else { continue };
            let (line, cost) = (Problem::new(&instance), instance.cost(self.layout) as f64);
            let cheapest = Heuristic::new(&line, AXIS_EFFORT).run(&Executor::new(1), &Deadline::never());
            gap += (cost - instance.cost(&line.instance_layout(&cheapest)) as f64).max(0.0);
            saving += mean - cost;
        }
        gap / f64::max(saving, 1.0)
    }
}
