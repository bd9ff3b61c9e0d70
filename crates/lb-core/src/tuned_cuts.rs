//! The bound `cuts-tuned`: positive graphs are subtracted, and chain tables bound what is left.
//!
//! The axes' cheapest chains need not fit together, so they may put two facilities on one point.
//! Subtracting an edge or a triangle at its least cost charges for that. The multipliers are tuned
//! against chains that a heuristic finds; only the exact tables at the end prove anything.

use fastrand::Rng;
use geoqap_axis_cuts::{Refusal, Resources, root_bound};
use geoqap_model::{Axis, Cost, Deadline, Instance, Matrix, Problem};

use crate::graphs::Family;
use crate::{Descent, Reduction, Relaxation, Residual, Tuning};

/// The cheapest chain keeps changing as the flows do, so this many good ones are remembered.
const KEPT_CHAINS: usize = 64;
/// Each step looks for a better chain from this many disturbed copies of kept ones.
const RESTARTS: usize = 2;
const STEPS: usize = 1500;
const FINEST_SCALE: u128 = 1 << 12;

/// A lower bound at least as high as the sum of the axis minima. If the deadline or the memory
/// allows only the first of its two sets of tables, it is that sum.
pub fn tuned_cut_bound(problem: &Problem, resources: &Resources) -> Result<Cost, Refusal> {
    let plain = root_bound(problem, resources)?;
    let axes = match (problem.geometry().axes(), problem.geometry().rectilinear_part()) {
        ([], Some((shared, 0))) => shared.axes(),
        // The residual would lose the constant.
        ([], _) => return Ok(plain),
        (axes, _) => axes,
    };
    let start = Reduction::new(problem);
    let mut relaxation = CheapChains {
        axes: axes.iter().map(|axis| AxisChains::new(axis, start.residual())).collect(),
        rng: Rng::with_seed(0),
    };
    let mut tuning = Tuning::new([2, 3, 4].map(Family::complete));
    (tuning.steps, tuning.scale) = (STEPS, scale_for_32_bits(start.residual()));
    let deadline = &resources.deadline;
    let reduction = tuning.run(&start, &mut relaxation, &deadline.share(0.4));

    let of_residual = as_instance(reduction.residual(), axes)
        .map(|instance| root_bound(&Problem::new(&instance), resources));
    Ok(match of_residual {
        Some(Ok(bound)) => plain.max(reduction.bound_from(bound.into())),
        Some(Err(refusal)) => {
            tracing::info!("the cut bound stays untuned: {refusal}");
            plain
        }
        None => plain,
    })
}

/// Finer multipliers would double the tables' memory, and gain next to nothing.
fn scale_for_32_bits(residual: &Residual) -> u32 {
    let flow: u128 = residual.flows().entries().iter().map(|flow| u128::from(flow.unsigned_abs())).sum();
    let dearest = flow * u128::from(residual.distances().largest_magnitude());
    (u128::from(u32::MAX) / dearest.max(1)).clamp(1, FINEST_SCALE) as u32
}

/// `None` if nothing is free, or the scaled costs are out of range.
fn as_instance(residual: &Residual, axes: &[Axis]) -> Option<Instance> {
    let points = Matrix::from_fn(residual.size(), axes.len(), |at, axis| {
        axes[axis].coordinate(residual.locations()[at])
    });
    Instance::from_points(residual.flows().clone(), points).ok()?.with_linear(residual.linear().clone()).ok()
}

/// The cut bound as tuning sees it: a pair's distance is the sum of those in each axis's best chain.
struct CheapChains {
    axes: Vec<AxisChains>,
    rng: Rng,
}

impl Relaxation for CheapChains {
    fn implied_distances(&mut self, flows: &Matrix<f64>) -> Matrix<f64> {
        let chains: Vec<_> = self.axes.iter_mut().map(|axis| axis.cheapest(flows, &mut self.rng)).collect();
        Matrix::from_fn(flows.rows(), flows.rows(), |i, j| {
            self.axes.iter().zip(&chains).map(|(axis, places)| axis.distances[(places[i], places[j])]).sum()
        })
    }
}

/// The problem along one axis, where a chain is a layout.
struct AxisChains {
    distances: Matrix<f64>,
    linear: Matrix<f64>,
    kept: Vec<Vec<usize>>,
}

impl AxisChains {
    fn new(axis: &Axis, residual: &Residual) -> Self {
        let (size, position) = (residual.size(), |at: usize| axis.coordinate(residual.locations()[at]));
        let mean_on_line = |facility: usize, at: usize| {
            let line = (0..size).filter(|&other| position(other) == position(at));
            line.clone().map(|other| residual.linear()[(facility, other)] as f64).sum::<f64>()
                / line.count() as f64
        };
        Self {
            distances: Matrix::from_fn(size, size, |k, l| position(k).abs_diff(position(l)) as f64),
            linear: Matrix::from_fn(size, size, mean_on_line),
            kept: vec![(0..size).collect()],
        }
    }

    fn cost(&self, flows: &Matrix<f64>, places: &[usize]) -> f64 {
        let of_facility = |(i, &place): (usize, &usize)| {
            let away = self.distances.row(place);
            let traffic = flows.row(i)[..i].iter().zip(places).map(|(flow, &other)| flow * away[other]);
            self.linear[(i, place)] + 2.0 * traffic.sum::<f64>()
        };
        places.iter().enumerate().map(of_facility).sum()
    }

    fn cheapest(&mut self, flows: &Matrix<f64>, rng: &mut Rng) -> Vec<usize> {
        let size = flows.rows();
        let mut chains: Vec<_> = std::mem::take(&mut self.kept)
            .into_iter()
            .map(|places| (self.cost(flows, &places), places))
            .collect();
        chains.sort_by(|a, b| a.0.total_cmp(&b.0));
        for restart in 0..=RESTARTS {
            let mut places = chains[if restart == 0 { 0 } else { rng.usize(..chains.len()) }].1.clone();
            (0..restart * size / 4).for_each(|_| places.swap(rng.usize(..size), rng.usize(..size)));
            let mut descent = Descent::new(flows, &self.distances, &self.linear, places);
            descent.descend(&Deadline::never());
            chains.push((self.cost(flows, descent.places()), descent.places().to_vec()));
        }
        chains.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Equal costs are all but surely one chain, or its mirror image.
        chains.dedup_by(|a, b| a.0 == b.0);
        self.kept = chains.into_iter().take(KEPT_CHAINS).map(|(_, places)| places).collect();
        self.kept[0].clone()
    }
}
