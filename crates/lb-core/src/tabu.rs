//! One run of tabu search. A [`Heuristic`](crate::Heuristic) makes better use of a longer time.

use geoqap_model::{Deadline, Layout, Problem};

/// The best layout that `swaps` swaps from a random start lead through. It keeps the pins and avoids
/// the forbidden places. It keeps the rules as far as [`Problem::repair`] does.
///
/// With hundreds of locations, the work of too few swaps goes into annealing instead.
pub fn search(problem: &Problem, seed: u64, swaps: usize, deadline: &Deadline) -> Layout {
    crate::heuristic::single_walk(problem, seed, swaps, deadline)
}

/// The same from `start`, which the problem must admit.
pub fn search_from(problem: &Problem, start: &Layout, swaps: usize, deadline: &Deadline) -> Layout {
    crate::heuristic::walk_from(problem, start, swaps, deadline)
}
