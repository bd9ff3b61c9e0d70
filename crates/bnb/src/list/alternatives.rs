//! A heuristic for lists. The nearer its layouts are to the true list, the lower the search's first cutoff.

use fastrand::Rng;
use geoqap_lb_core::tabu;
use geoqap_model::{Cost, Deadline, Facility, Layout, Location, Problem};

use super::Shortlist;

/// Rough nanoseconds for each cell of the flows: in a step of tabu search, and for each facility whose swaps are costed.
const STEP_EFFORT: f64 = 1.0;
const SWAPS_EFFORT: f64 = 2.0;

/// Offers `list` good layouts: those one swap from a layout that it has kept, and the ends of short tabu searches
/// from shuffled ones.
pub(crate) fn alternatives(
    problem: &Problem,
    list: &mut Shortlist,
    seed: u64,
    effort: f64,
    deadline: &Deadline,
) {
    let (free, cells) = (problem.free_facilities(), problem.size().pow(2) as f64);
    let (mut rng, mut spent) = (Rng::with_seed(seed), 0.0);
    let mut starts: Vec<_> = list.entries().iter().map(|entry| (entry.cost, entry.layout.clone())).collect();
    let mut fresh = starts.clone();
    while free.len() > 1 && spent < effort && !deadline.has_passed() {
        let mut found = Vec::new();
        let goal = list.goal();
        fresh.retain(|(cost, _)| *cost <= goal);
        // The neighbours of a layout are all near it, so they must not take all the time.
        let cheapest = (0..fresh.len()).min_by_key(|&at| fresh[at].0).filter(|_| rng.bool());
        if let Some((cost, layout)) = cheapest.map(|at| fresh.swap_remove(at)) {
            for (at, &one) in free.iter().enumerate().take_while(|_| !deadline.has_passed()) {
                for &other in &free[..at] {
                    let cost = cost + swap_change(problem, &layout, one, other);
                    found.extend((cost < goal).then(|| swapped(problem, &layout, one, other)).flatten());
                }
            }
            spent += SWAPS_EFFORT * cells * free.len() as f64;
        } else {
            let mut start = starts[rng.usize(..starts.len())].1.clone();
            for _ in 0..=rng.usize(..free.len()) {
                let [one, other] = [(); 2].map(|()| free[rng.usize(..free.len())]);
                start = swapped(problem, &start, one, other).unwrap_or(start);
            }
            // Long searches find the cheapest layouts, and short ones those that differ.
            let steps = (8 * free.len()) >> rng.u32(..5);
            found.extend([tabu::search_from(problem, &start, steps, deadline), start]);
            spent += STEP_EFFORT * cells * (steps + 2 * free.len()) as f64;
        }
        for layout in found {
            let cost = problem.cost(&layout);
            spent += cells + list.offer_effort();
            if list.offer(cost, &layout, false) {
                starts.push((cost, layout.clone()));
                fresh.push((cost, layout));
            }
        }
        let goal = list.goal();
        starts.retain(|(cost, _)| *cost <= goal);
    }
}

/// `None` if that uses a forbidden place or breaks a rule.
fn swapped(problem: &Problem, layout: &Layout, one: Facility, other: Facility) -> Option<Layout> {
    let mut places = layout.to_indices();
    places.swap(one.0, other.0);
    (problem.is_allowed(one, layout[other]) && problem.is_allowed(other, layout[one]))
        .then(|| Layout::from_permutation(&places))
        .filter(|layout| problem.rules().hold(layout.locations()))
}

fn swap_change(problem: &Problem, layout: &Layout, one: Facility, other: Facility) -> Cost {
    let (flows, distances, linear) = (problem.flows(), problem.distances(), problem.linear());
    let (a, b, p, q) = (one.0, other.0, layout[one].0, layout[other].0);
    let with_third = |(c, place): (usize, &Location)| {
        (flows[(a, c)] - flows[(b, c)]) * (distances[(q, place.0)] - distances[(p, place.0)])
            + (flows[(c, a)] - flows[(c, b)]) * (distances[(place.0, q)] - distances[(place.0, p)])
    };
    let thirds: Cost =
        layout.locations().iter().enumerate().filter(|(c, _)| ![a, b].contains(c)).map(with_third).sum();
    let between = (flows[(a, b)] - flows[(b, a)]) * (distances[(q, p)] - distances[(p, q)]);
    thirds + between + linear[(a, q)] + linear[(b, p)] - linear[(a, p)] - linear[(b, q)]
}
