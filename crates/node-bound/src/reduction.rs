//! Which graphs suit a problem.

use geoqap_model::{DistanceKind, Problem};

use crate::setup::{Strength, facilities_to_place};

/// Multipliers take memory and time cubic in the number of facilities, so more go without.
const MAX_TUNED_FACILITIES: usize = 50;
/// A pass over the edges takes time quadratic in the number of locations, and cannot be stopped.
pub(crate) const MAX_EDGE_LOCATIONS: usize = 128;
/// Up to this effective density, edges do more than triangles in the same time.
const MAX_SPARSE_DENSITY: f64 = 0.37;

/// What is added to plain GLB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reduction {
    Nothing,
    /// Each positive flow pays for ends that would rather be far apart: valid for symmetric distances.
    Edges,
    /// Each pair's flow is split unevenly between its two rows: valid for symmetric distances.
    Splits,
    /// Also triangles with one negative edge: valid for a metric.
    Triangles,
}

impl Reduction {
    pub(crate) fn wanted(problem: &Problem, strength: Strength) -> Self {
        let facilities = facilities_to_place(problem).len() + problem.pins().len();
        if strength == Strength::Glb || facilities > MAX_TUNED_FACILITIES {
            return Self::Nothing;
        }
        let Some(weights) = problem.weights() else { return Self::Nothing };
        // Only positive flows are edges.
        let mostly_attract = weights.entries().iter().sum::<i64>() > 0;
        if mostly_attract && problem.size() <= MAX_EDGE_LOCATIONS && has_sparse_flows(problem) {
            Self::Edges
        } else if problem.geometry().kind() >= DistanceKind::Metric {
            Self::Triangles
        } else {
            Self::Splits
        }
    }
}

/// Whether few pairs carry most of the flow. The *effective density* (Σ|w|)² / (pairs · Σw²) is the
/// share of the pairs that have a flow if all flows are equal, and less if they are uneven.
pub fn has_sparse_flows(problem: &Problem) -> bool {
    let Some(weights) = problem.weights() else { return false };
    let magnitudes = weights.entries().iter().map(|&weight| weight.abs() as f64);
    let (sum, squares) = magnitudes.fold((0.0, 0.0), |(sum, squares), w| (sum + w, squares + w * w));
    let facilities =
        (0..problem.size()).filter(|&i| weights.row(i).iter().any(|&weight| weight != 0)).count();
    sum * sum < MAX_SPARSE_DENSITY * (facilities * facilities.saturating_sub(1)) as f64 * squares
}
