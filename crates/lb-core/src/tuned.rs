//! The bounds `lb-tuned` and `projection-tuned`: a tuned reduction, then an exact residual bound.

use geoqap_model::{Deadline, Problem};

use crate::gilmore_lawler::Rearrangement;
use crate::graphs::Family;
use crate::lb::Lb;
use crate::projection::Eigenvectors;
use crate::{Bound, GilmoreLawler, Projection, Reduction, Relaxation, ResidualBound, Tuning};

/// A step takes time in proportion to n³, so larger problems get fewer.
const WORK: usize = 1_000_000_000;
const MIN_STEPS: usize = 150;

/// The ascent from LB's own reduction, with GLB for the residual.
pub(crate) fn lb<'a>(problem: &'a Problem, lb: &Lb, deadline: &Deadline) -> Bound<'a> {
    let start = lb.bound(problem, &deadline.share(0.4));
    let mut relaxation = Rearrangement::new(start.reduction.residual());
    ascend(start, &mut relaxation, &GilmoreLawler, deadline)
}

/// The ascent from the flows as given, with the projection bound for the residual.
pub(crate) fn projection<'a>(problem: &'a Problem, deadline: &Deadline) -> Bound<'a> {
    let start = Bound::of(Reduction::new(problem), &Projection, deadline);
    match Eigenvectors::new(start.reduction.residual()) {
        Some(mut relaxation) => ascend(start, &mut relaxation, &Projection, deadline),
        None => start,
    }
}

fn ascend<'a>(
    start: Bound<'a>,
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
    tuning.steps = (WORK / size.pow(3)).clamp(MIN_STEPS, tuning.steps);
    let tuned = tuning.run(&start.reduction, relaxation, &deadline.share(0.8));
    // This takes about as long as a few steps, and without it they would all be lost.
    start.or_better(Bound::of(tuned, residual_bound, &Deadline::never()))
}
