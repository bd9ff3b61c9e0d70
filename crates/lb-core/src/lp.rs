//! The linear programme (5), which chooses all of LB's PB-graphs at once.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use geoqap_model::{Deadline, Problem};
use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Variable};

use crate::graphs::Family;
use crate::lb::{Search, SignedGraph, residual, sorted_pairs, threshold};
use crate::{Bound, GilmoreLawler, Reduction, Refusal};

/// The most subgraphs, and so variables, that the programme may have.
pub(crate) const MAX_SUBGRAPHS: usize = 50_000;
/// Multipliers are rounded to so many parts of one. It makes all fractions up to twelfths exact.
const SCALE: u32 = 27_720;
/// The solver knows no interrupts, so it runs for this long at a time.
const SLICE: Duration = Duration::from_millis(100);

const POLL: Duration = Duration::from_millis(5);

type Subgraph = (Family, Vec<usize>);

/// Subtracts an optimal solution of (5) and applies RESIDUAL; plain GLB if time runs out first.
pub(crate) fn bound<'a>(problem: &'a Problem, deadline: &Deadline) -> Result<Bound<'a>, Refusal> {
    let floor = Bound::of(Reduction::directed(problem), &GilmoreLawler, deadline);
    let solving = &deadline.share(0.9);
    let mut reduction = Reduction::with_scale(problem, SCALE);
    let threshold = threshold(&sorted_pairs(reduction.residual().flows()));
    let subgraphs = subgraphs(&reduction, threshold, solving)?;
    if solving.has_passed() {
        return Ok(floor);
    }
    let Some(multipliers) = solve(&reduction, threshold, &subgraphs, solving)? else { return Ok(floor) };
    for ((family, vertices), multiplier) in subgraphs.iter().zip(multipliers) {
        reduction.subtract_rounded(family, vertices, multiplier);
    }
    Ok(residual(&reduction, deadline).or_better(floor))
}

/// The set Θ. As the collection Ω it takes the complete PB-graphs that LB subtracts.
fn subgraphs(reduction: &Reduction, threshold: i64, deadline: &Deadline) -> Result<Vec<Subgraph>, Refusal> {
    let graph = SignedGraph::new(reduction.residual().flows(), threshold, threshold);
    let mut subgraphs = Vec::new();
    let collection = [Family::signed_cycle(3), Family::h(5), Family::h(7)];
    for family in collection.iter().filter(|family| reduction.least_cost(family).is_some()) {
        let mut search = Search::new(family.graph(), reduction.residual().size(), deadline);
        while let Some(vertices) = search.next_copy(&graph) {
            subgraphs.push((family.clone(), vertices.to_vec()));
            if subgraphs.len() > MAX_SUBGRAPHS {
                return Err(Refusal::TooManySubgraphs);
            }
        }
    }
    Ok(subgraphs)
}

/// The multipliers, in the reduction's units; `None` if the deadline passes.
fn solve(
    reduction: &Reduction,
    threshold: i64,
    subgraphs: &[Subgraph],
    deadline: &Deadline,
) -> Result<Option<Vec<f64>>, Refusal> {
    let flows = reduction.residual().flows();
    // The solver's tolerances are absolute, so it sees flows of at most 1.
    let unit = flows.largest_magnitude().max(1) as f64;
    let mut programme = microlp::Problem::new(OptimizationDirection::Maximize);
    let (mut variables, mut users) = (Vec::new(), BTreeMap::new());
    for (family, vertices) in subgraphs {
        let negative_edges = family.graph().edges().iter().filter(|edge| edge.weight < 0).count();
        let variable = programme.add_var(negative_edges as f64, (0.0, f64::INFINITY));
        for (pair, _) in family.graph().pairs(vertices) {
            users.entry(pair).or_insert_with(LinearExpr::empty).add(variable, 1.0);
        }
        variables.push(variable);
    }
    for (pair, usage) in users {
        programme.add_constraint(usage, ComparisonOp::Le, flows[pair].abs_diff(threshold) as f64 / unit);
    }

    let (sender, receiver) = mpsc::channel();
    let its_deadline = deadline.clone();
    let solver = move || sender.send(optimum(programme, &variables, &its_deadline));
    thread::Builder::new().spawn(solver).map_err(|error| Refusal::Solver(error.to_string()))?;
    // The solver looks at the clock only every thousand pivots, which can take seconds. So it is
    // not waited for past the deadline, and ends on its own soon after.
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(outcome) => {
                let values = outcome.map_err(|error| Refusal::Solver(error.to_string()))?;
                return Ok(values.map(|values| values.iter().map(|value| unit * value).collect()));
            }
            Err(RecvTimeoutError::Timeout) if deadline.has_passed() => return Ok(None),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(Refusal::Solver("it gave no answer".into())),
        }
    }
}

/// The values of `variables` in an optimal solution; `None` if the deadline passes.
fn optimum(
    mut programme: microlp::Problem,
    variables: &[Variable],
    deadline: &Deadline,
) -> Result<Option<Vec<f64>>, microlp::Error> {
    programme.set_time_limit(SLICE);
    let mut so_far = programme.solve()?;
    while !so_far.is_optimal() {
        if deadline.has_passed() {
            return Ok(None);
        }
        so_far = so_far.resume()?;
    }
    Ok(so_far
        .solution()
        .map(|solution| variables.iter().map(|&variable| solution.var_value(variable)).collect()))
}
