//! The plan of a search: rounds that grow, and end with its effort or its time.

use fastrand::Rng;
use geoqap_model::{Cost, Deadline, Executor, Layout, Problem};

use super::budget::Budget;
use super::local::{local_search, random_layout};
use super::population::Member;
use super::round::{Search, prefers_annealing};

/// Each round is this many times as long as all before it, so a search that is stopped early has
/// finished a round of some length. The first takes at least `MIN_ROUND_EFFORT`.
const ROUND_GROWTH: f64 = 5.0;
const MIN_ROUND_EFFORT: f64 = 2e8;
/// Less work than this is not worth waking other threads for.
const MIN_SHARED_EFFORT: f64 = 3e6;

/// A search for a good layout, which keeps the pins and avoids the forbidden places. It keeps the rules too,
/// unless it has no [`start`](Self::start) and finds no layout that does.
///
/// It fits itself to its effort, or to the deadline if that leaves too little time. In the first
/// case, one seed and one number of threads always give the same layout.
#[non_exhaustive]
pub struct Heuristic<'a> {
    /// The problem.
    pub problem: &'a Problem,
    /// The work of all threads together, in rough nanoseconds. It may be infinite.
    pub effort: f64,
    /// Default: 0.
    pub seed: u64,
    /// A layout to improve on, which the problem must admit. Default: none.
    pub start: Option<&'a Layout>,
    /// The search ends once a layout costs no more than this. Default: never.
    pub target: Cost,
    /// Is told the best cost so far, now and then.
    pub observer: &'a dyn Fn(Cost),
}

impl<'a> Heuristic<'a> {
    /// A search of about `effort` nanoseconds.
    pub fn new(problem: &'a Problem, effort: f64) -> Self {
        Self { problem, effort, seed: 0, start: None, target: Cost::MIN, observer: &|_| {} }
    }

    /// The best layout that turns up.
    pub fn run(&self, executor: &Executor, deadline: &Deadline) -> Layout {
        let (problem, mut rng) = (self.problem, Rng::with_seed(self.seed));
        let best =
            Member::new(problem, self.start.cloned().unwrap_or_else(|| random_layout(problem, &mut rng)));
        let Some(local) = local_search(problem) else { return best.layout };
        let alone = Executor::new(1);
        let executor = if self.effort < MIN_SHARED_EFFORT { &alone } else { executor };
        let mut search = Search { heuristic: self, local: &*local, executor, deadline, rng, best };
        let effort = self.effort.min(f64::MAX) - search.relax();
        if search.best.cost <= self.target {
            return search.best.layout;
        }
        let mut budget = Budget::new(effort / executor.threads() as f64, deadline);
        let rounds = (budget.effort / MIN_ROUND_EFFORT).log(1.0 + ROUND_GROWTH).max(0.0) as i32;
        let mut done = 0.0;
        for round in -rounds..=0 {
            let end = (1.0 + ROUND_GROWTH).powi(round);
            search.round(budget.take((end - done) / (1.0 - done)));
            if search.best.cost <= self.target || deadline.has_passed() {
                break;
            }
            done = end;
        }
        search.best.layout
    }
}

/// One walk of tabu search, or annealing in its place if `steps` would not get far.
pub(crate) fn single_walk(problem: &Problem, seed: u64, steps: usize, deadline: &Deadline) -> Layout {
    let rng = &mut Rng::with_seed(seed);
    let start = random_layout(problem, rng);
    let Some(local) = local_search(problem) else { return start };
    let budget = Budget::new(steps as f64 * local.step_effort(), deadline);
    if prefers_annealing(problem, budget.effort / local.step_effort()) {
        local.anneal(&start, budget, rng)
    } else {
        local.walk(&start, steps, rng, deadline)
    }
}

pub(crate) fn walk_from(problem: &Problem, start: &Layout, steps: usize, deadline: &Deadline) -> Layout {
    let Some(local) = local_search(problem) else { return start.clone() };
    local.walk(start, steps, &mut Rng::with_seed(0), deadline)
}
