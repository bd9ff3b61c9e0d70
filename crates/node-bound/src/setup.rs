//! A problem in the fixed-point units of the node bound, with the proof that its sums fit.

use geoqap_model::{Cost, Facility, Location, Matrix, Problem};

use crate::reduction::{Reduction, has_sparse_flows};

/// A residual flow may grow to so many times the largest flow: the first factor that the lanes
/// allow. Tuning starts afresh beyond it.
const RESIDUAL_GROWTH: [f64; 3] = [4.0, 2.0, 1.25];
/// The largest flow is scaled up to about this, if the lanes allow, to give multipliers fine steps.
const FLOW_RESOLUTION: i64 = 1 << 14;
/// The bits below a sort key's flow, which hold a facility's index.
pub(crate) const INDEX_BITS: u32 = 6;

/// Which bound the nodes get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strength {
    /// The Gilmore-Lawler bound.
    Glb,
    /// The Gilmore-Lawler bound with tuned graphs: triangles, or edges if the flows are sparse.
    Lb,
}

/// Here a layout costs `constant + Σ flows[i][j] · distances[p(i)][p(j)] + Σ linear[i][p(i)]`,
/// over ordered pairs, which is `scale` times its cost in the problem.
pub(crate) struct Setup {
    pub(crate) flows: Matrix,
    pub(crate) distances: Matrix,
    pub(crate) linear: Matrix,
    pub(crate) is_allowed: Matrix<bool>,
    pub(crate) scale: i64,
    pub(crate) step: Cost,
    /// No facility has a flow from this rank of its sorted ones on.
    pub(crate) ranks: usize,
    pub(crate) is_sparse: bool,
    /// The least and the greatest distance, zero included.
    pub(crate) distance_range: [i64; 2],
    /// The distances that rules leave some pairs, and what an edge charges for any other.
    pub(crate) spans: Vec<([Facility; 2], [i64; 2])>,
    pub(crate) fine: i64,
    pub(crate) reduction: Reduction,
    /// No residual flow of a reduction that is used exceeds this in magnitude.
    pub(crate) residual_limit: i64,
    /// The mean square of the distances, which makes step sizes independent of their unit.
    pub(crate) distance_power: f64,
    pub(crate) longest_distance: f64,
    /// What a flow of the mean magnitude costs over a typical distance.
    pub(crate) typical_cost: f64,
}

/// The facilities that have a flow, a linear cost, a forbidden place or a rule, and are not pinned.
/// The others fit anywhere.
pub(crate) fn facilities_to_place(problem: &Problem) -> Vec<Facility> {
    let flows = problem.flows();
    let matters = |&Facility(i): &Facility| {
        let has_cost = |j| flows[(i, j)] != 0 || flows[(j, i)] != 0 || problem.linear()[(i, j)] != 0;
        problem.rules().facilities().contains(&Facility(i))
            || (0..problem.size()).any(|j| has_cost(j) || !problem.is_allowed(Facility(i), Location(j)))
    };
    problem.free_facilities().into_iter().filter(matters).collect()
}

/// Negative flows are sorted to the last ranks, after the zeros.
fn ranks_in_use(flows: &[i64]) -> usize {
    if flows.iter().any(|&flow| flow < 0) {
        flows.len()
    } else {
        flows.iter().filter(|&&flow| flow > 0).count()
    }
}

impl Setup {
    /// Scales a problem so that, whatever each facility is paired with, the magnitudes of the
    /// constant and of one cost from each facility's row add up to at most `range`; if it can.
    pub(crate) fn within(problem: &Problem, reduction: Reduction, range: i64) -> Option<Self> {
        RESIDUAL_GROWTH.into_iter().find_map(|growth| Self::with_growth(problem, reduction, range, growth))
    }

    fn with_growth(problem: &Problem, reduction: Reduction, range: i64, growth: f64) -> Option<Self> {
        // With symmetric distances each of a pair's two rows gets all of W, so costs are doubled.
        let (flows, copies) = problem.weights().map_or((problem.flows(), 1), |weights| (weights, 2));
        let distances = problem.distances();
        let largest = |matrix: &Matrix| i128::from(matrix.largest_magnitude().max(1));
        let facilities = (facilities_to_place(problem).len() + problem.pins().len()) as i128;
        let linear_reach = facilities * copies * i128::from(problem.linear().largest_magnitude());
        let flow_sum: i128 = flows.entries().iter().map(|&flow| i128::from(flow).abs()).sum();
        let mut reach = flow_sum.max(1) * largest(distances) + linear_reach;
        let (residual, mut finer) = ((growth * largest(flows) as f64).ceil() as i128, 1);
        let distance_range =
            distances.entries().iter().fold([0, 0], |[least, most], &d| [d.min(least), d.max(most)]);
        let (spans, spread) =
            (problem.rules().distance_ranges(distances), i128::from(distance_range[1] - distance_range[0]));
        // No layout pays it, so any amount is valid. This is the most that the heaviest flow is charged.
        let fine = 2 * largest(flows) * spread;
        if reduction != Reduction::Nothing {
            reach += match reduction {
                Reduction::Edges => 2 * (flow_sum * spread + spans.len() as i128 * fine),
                // The sort keys must fit too.
                _ => (facilities.pow(2) * residual * largest(distances)).max(residual << INDEX_BITS),
            };
            finer = (i128::from(range) / reach).min(i128::from(FLOW_RESOLUTION) / largest(flows)).max(1);
        }
        (reach <= i128::from(range)).then(|| {
            let (finer, scale) = (finer as i64, (finer * copies) as i64);
            let squares: f64 = distances.entries().iter().map(|&distance| (distance as f64).powi(2)).sum();
            let distance_power = (squares / distances.entries().len() as f64).max(1.0);
            Self {
                typical_cost: (flow_sum * i128::from(finer)) as f64 / facilities.pow(2).max(1) as f64
                    * distance_power.sqrt(),
                residual_limit: finer * residual as i64,
                distance_power,
                longest_distance: largest(distances) as f64,

                flows: flows.map(|flow| flow * finer),
                distances: distances.clone(),
                linear: problem.linear().map(|cost| cost * scale),
                is_allowed: Matrix::from_fn(problem.size(), problem.size(), |i, k| {
                    problem.is_allowed(Facility(i), Location(k))
                }),
                scale,
                step: problem.step(),
                ranks: (0..flows.rows()).map(|row| ranks_in_use(flows.row(row))).max().unwrap_or(0),
                is_sparse: has_sparse_flows(problem),
                distance_range,
                spans,
                fine: fine as i64 * finer,
                reduction,
            }
        })
    }

    /// The scaled bound from which no layout is cheaper than `cutoff`, given that sums stay within `range`.
    #[inline]
    pub(crate) fn threshold(&self, cutoff: Cost, range: i64) -> i64 {
        // Costs are multiples of the step, and a cutoff need not be.
        let steps = cutoff.saturating_sub(1).div_euclid(self.step);
        steps.saturating_mul(self.step * self.scale).clamp(-range - 1, range) + 1
    }

    /// The least attainable cost that a scaled bound allows.
    #[inline]
    pub(crate) fn cost(&self, bound: i64) -> Cost {
        -(-bound).div_euclid(self.scale * self.step) * self.step
    }
}
