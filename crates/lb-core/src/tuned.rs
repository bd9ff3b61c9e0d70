//! The bounds `lb-tuned` and `projection-tuned`: a tuned reduction, then an exact residual bound.

use std::time::Instant;

use geoqap_model::{Deadline, Problem};

use crate::gilmore_lawler::Rearrangement;
use crate::graphs::Family;
use crate::lb::Lb;
use crate::projection::Eigenvectors;
use crate::{Bound, GilmoreLawler, Projection, Reduction, Relaxation, ResidualBound, Tuning};

/// A step takes time in proportion to n³, so larger problems get fewer.
const WORK: usize = 1_000_000_000;
const MIN_STEPS: usize = 150;
/// Under a time limit, each further ascent is this many times as long, until one gains less than this share of the bound.
const GROWTH: usize = 8;
const LEAST_GAIN: f64 = 3e-4;

/// The ascent from LB's own reduction, with GLB for the residual.
pub(crate) fn lb<'a>(problem: &'a Problem, lb: &Lb, deadline: &Deadline) -> Bound<'a> {
    let start = lb.bound(problem, &deadline.share(0.4));
    let mut relaxation = Rearrangement::new(start.reduction.residual());
    ascend(start, 1, &mut relaxation, &GilmoreLawler, deadline)
}

/// The ascent from the flows as given, with the projection bound for the residual.
pub(crate) fn projection<'a>(problem: &'a Problem, deadline: &Deadline) -> Bound<'a> {
    let mut best = Bound::of(Reduction::new(problem), &Projection, deadline);
    let Some(mut relaxation) = Eigenvectors::new(best.reduction.residual()) else { return best };
    for length in (0..).map(|ascent| GROWTH.pow(ascent)) {
        let (before, started) = (best.raw, Instant::now());
        best = ascend(best, length, &mut relaxation, &Projection, deadline);
        let has_gained = (best.raw - before) as f64 > LEAST_GAIN * before.abs() as f64;
        if !has_gained || deadline.remaining().is_none_or(|left| left < started.elapsed()) {
            break;
        }
    }
    best
}

fn ascend<'a>(
    start: Bound<'a>,
    length: usize,
    relaxation: &mut impl Relaxation,
    residual_bound: &impl ResidualBound,
    deadline: &Deadline,
) -> Bound<'a> {
    if deadline.has_passed() {
        return start;
    }
    let pb_graphs = [Family::signed_cycle(3), Family::h(5), Family::h(7)];
    let mut tuning = Tuning::new(pb_graphs.into_iter().chain([2, 3, 4].map(Family::complete)));
    let size = start.reduction.residual().size().max(1);
    tuning.steps = length * (WORK / size.pow(3)).clamp(MIN_STEPS, tuning.steps);
    let tuned = tuning.run(&start.reduction, relaxation, &deadline.share(0.8));
    // This takes about as long as a few steps, and without it they would all be lost.
    start.or_better(Bound::of(tuned, residual_bound, &Deadline::never()))
}
