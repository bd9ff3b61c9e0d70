//! The facilities whose places divide the assignment tree among parts. Stored parts rely on this choice.

use std::cmp::Reverse;

use geoqap_model::{Facility, Problem};

/// Subtrees differ widely in size, so a part needs many of them to be near the mean.
const NODES_PER_PART: u64 = 64;

/// The facilities with the most flow among themselves and in all, whose places settle the most cost.
pub(super) fn facilities(
    problem: &Problem,
    (free, locations): (&[Facility], usize),
    parts: u32,
) -> Vec<Facility> {
    let flow = |a: Facility, b: usize| {
        i128::from(problem.flows()[(a.0, b)]).abs() + i128::from(problem.flows()[(b, a.0)]).abs()
    };
    let (mut chosen, mut nodes) = (Vec::new(), 1);
    while nodes < NODES_PER_PART * u64::from(parts) {
        let merit = |&facility: &Facility| {
            let with_chosen: i128 = chosen.iter().map(|other: &Facility| flow(facility, other.0)).sum();
            (
                with_chosen + (0..problem.size()).map(|other| flow(facility, other)).sum::<i128>(),
                Reverse(facility),
            )
        };
        let Some(next) = free.iter().copied().filter(|facility| !chosen.contains(facility)).max_by_key(merit)
        else {
            break;
        };
        nodes *= (locations - chosen.len()) as u64;
        chosen.push(next);
    }
    chosen
}
