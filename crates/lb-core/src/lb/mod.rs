//! Algorithm LB, from section 3 of Palubeckis (1997).
//!
//! GLB is exact when all flows are equal. So LB subtracts graphs that cost at least nothing, chosen
//! to move every flow towards one value T, and applies RESIDUAL to what is left.

mod cycles;
mod levels;
mod residual;
mod search;
mod signed_graph;

use std::time::Instant;

use geoqap_model::{Deadline, Problem};

use self::cycles::Cycles;
pub(crate) use self::levels::{sorted_pairs, threshold};
pub(crate) use self::residual::residual;
pub(crate) use self::search::Search;
pub(crate) use self::signed_graph::SignedGraph;
use crate::graphs::Family;
use crate::{Bound, Descent, GilmoreLawler, Reduction};

/// The values of I and X that `lb-best` tries, the cheapest first.
const TRIALS: [(u32, i32); 9] = [(0, 0), (1, 0), (2, 0), (3, 0), (1, 2), (2, 1), (3, 1), (4, 1), (5, -1)];

/// Algorithm LB with its parameters, or one of the simplifications in the paper's Table 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lb {
    /// The heuristic's I.
    pub(crate) patience: u32,
    /// The heuristic's X.
    pub(crate) perturbation: i32,
    /// Off in LB2.
    pub(crate) subtracts_h: bool,
    /// Off in LB3.
    pub(crate) calls_residual: bool,
    /// Off in LB4.
    pub(crate) repeats_heuristic: bool,
}

impl Lb {
    pub(crate) const STANDARD: Self = Self {
        patience: 0,
        perturbation: 0,
        subtracts_h: true,
        calls_residual: true,
        repeats_heuristic: true,
    };

    /// The best of LB over a range of I and X.
    pub(crate) fn best<'a>(problem: &'a Problem, deadline: &Deadline) -> Bound<'a> {
        let trial = |&(patience, perturbation): &(u32, i32)| {
            Self { patience, perturbation, ..Self::STANDARD }.bound(problem, deadline)
        };
        let first = trial(&TRIALS[0]);
        TRIALS[1..].iter().take_while(|_| !deadline.has_passed()).map(trial).fold(first, Bound::or_better)
    }

    /// The eight steps. Plain GLB comes first: it is the floor, and shows how long a bound takes.
    pub(crate) fn bound<'a>(&self, problem: &'a Problem, deadline: &Deadline) -> Bound<'a> {
        let started = Instant::now();
        let mut best = Bound::of(Reduction::directed(problem), &GilmoreLawler, deadline);
        let reducing = &deadline.leaving(4 * started.elapsed());
        if reducing.has_passed() {
            return best;
        }
        let mut reduction = Reduction::new(problem);

        // Step 1.
        let flows = sorted_pairs(reduction.residual().flows());
        let threshold = threshold(&flows);
        let levels = levels::levels(&flows, threshold);

        // Steps 2 and 3.
        if self.subtracts_h {
            let mut graph = SignedGraph::new(reduction.residual().flows(), threshold, threshold);
            graph.subtract_all(&mut reduction, &Family::h(7), &reducing.share(0.1));
            graph.subtract_all(&mut reduction, &Family::h(5), &reducing.share(0.3));
        }

        // Step 4. Each call keeps the largest bound so far, for step 8.
        let mut call_residual = |reduction: &Reduction<'a>| {
            best.improve(match self.calls_residual {
                true => residual(reduction, deadline),
                false => Bound::of(reduction.clone(), &GilmoreLawler, deadline),
            });
        };
        call_residual(&reduction);
        if reduction.least_cost(&Family::signed_cycle(3)).is_none() {
            return best;
        }

        // Step 5.
        let distances = reduction.residual().distances().map(|distance| distance as f64);
        let linear = reduction.residual().linear().map(|cost| cost as f64);
        let mut layout = Descent::without_flows(&distances, &linear, (0..distances.rows()).collect());
        for i in (0..distances.rows()).take_while(|_| !reducing.has_passed()) {
            (0..i).for_each(|j| layout.set_flow(i, j, reduction.residual().flows()[(i, j)] as f64));
        }
        layout.search(self.patience, self.perturbation, &reducing.share(0.3));
        let levels = || levels.iter().copied().take_while(|_| !reducing.has_passed());
        for level in levels() {
            Cycles::new(&mut reduction, threshold, level, reducing).short(false, &mut layout, self);
            call_residual(&reduction);
        }

        // Step 6.
        let mut saved = reduction.clone();
        for level in levels() {
            Cycles::new(&mut reduction, threshold, level, reducing).short(true, &mut layout, self);
            call_residual(&reduction);
        }

        // Step 7.
        for level in levels() {
            Cycles::new(&mut saved, threshold, level, reducing).long();
            call_residual(&saved);
        }

        // Step 8.
        best
    }
}
