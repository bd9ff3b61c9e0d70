//! Procedure RESIDUAL: subtracts graphs with only positive edges, and bounds what is left.

use geoqap_model::Deadline;

use super::{SignedGraph, sorted_pairs};
use crate::graphs::Family;
use crate::{Bound, GilmoreLawler, Reduction};

/// How many values of δ step 6 tries at most, the first included.
const MAX_TRIALS: usize = 4;

/// RESIDUAL. It works on copies, which saves and restores W as steps 1 and 7 ask.
pub(crate) fn residual<'a>(reduction: &Reduction<'a>, deadline: &Deadline) -> Bound<'a> {
    let trial = |delta: Option<i64>| {
        let mut reduction = reduction.clone();
        if let Some(delta) = delta {
            subtract_positive_graphs(&mut reduction, delta, deadline);
        }
        // Step 5. The reduction keeps β.
        Bound::of(reduction, &GilmoreLawler, deadline)
    };
    let mut deltas = deltas(reduction).into_iter();
    let first = trial(deltas.next());
    // Step 6.
    deltas
        .take_while(|_| !deadline.has_passed())
        .fold(first, |best, delta| best.or_better(trial(Some(delta))))
}

/// Step 1: the largest flow that cannot have neighbouring locations too, and the next smaller ones.
/// Off a unit grid there are none, as the graphs have no Δ there.
fn deltas(reduction: &Reduction) -> Vec<i64> {
    let Some(unit) = reduction.problem.geometry().unit() else { return Vec::new() };
    let residual = reduction.residual();
    let neighbours = residual.distances().entries().iter().filter(|&&distance| distance == unit).count() / 2;
    let mut falling: Vec<i64> = sorted_pairs(residual.flows()).into_iter().rev().skip(neighbours).collect();
    falling.dedup();
    falling.truncate(MAX_TRIALS);
    falling
}

/// Steps 2 to 4.
fn subtract_positive_graphs(reduction: &mut Reduction, delta: i64, deadline: &Deadline) {
    let mut graph = SignedGraph::new(reduction.residual().flows(), delta, i64::MIN);
    for family in [Family::complete(4), Family::complete(3), Family::p222(), Family::p224()] {
        graph.subtract_all(reduction, &family, deadline);
    }
    for root in 0..reduction.residual().size() {
        while !deadline.has_passed()
            && let Some(cycle) = graph.odd_cycle(root)
        {
            graph.subtract(reduction, &Family::odd_cycle(cycle.len()), &cycle);
        }
    }
}
