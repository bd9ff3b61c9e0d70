//! The sets inside a few parents, where a list ends just below what they need.

use fastrand::Rng;
use geoqap_model::Deadline;
use geoqap_testkit::LargeGrid;

use super::{resources, sweep_of};
use crate::search::Facilities;
use crate::sweep::halves::{Half, HalfSolver};
use crate::sweep::runtime::Thresholds;
use crate::sweep::values::Valued;

#[test]
fn scans_of_single_parents_take_over_just_where_a_list_ends() {
    let (problem, threads, mut rng) = (LargeGrid::full(8, 5).draw(0, 1).0, resources(1), Rng::with_seed(0));
    let [short, long] = [40, 1 << 20].map(|list_length| {
        let mut sweep =
            sweep_of(&problem, Thresholds { list_length, ..Thresholds::default() }, &threads).unwrap();
        sweep.set_ceiling(sweep.bound() + 60, &threads).unwrap();
        sweep.round.setup
    });
    let (side, flows, lowest) = (short.axis(0).side(0), &short.flows, short.axis(0).lowest_values(None));
    let just_beyond = side.lists[0].reach + 1;
    let unlisted = long.axis(0).side(0).lists[0].sets.iter().filter(|entry| entry.value == just_beyond);
    let unlisted: Vec<Facilities> = unlisted.map(|entry| entry.set).take(4).collect();
    let mut parent_of = |mut set: Facilities, value| {
        while set.len() < side.gaps[1].size {
            set = set | Facilities::of([rng.usize(..flows.size())]);
        }
        Valued { value, set }
    };
    // The other parents need only the list, and make a scan of all parents at once slow.
    let mut parents: Vec<Valued> = unlisted.iter().map(|&set| parent_of(set, just_beyond)).collect();
    parents.extend((0..20).map(|_| parent_of(Facilities::EMPTY, just_beyond - 1)));
    let (half, deadline) =
        (Half { side, lowest: &lowest[0], within: flows.all, layers: side.gaps.len() }, Deadline::never());
    let mut solver = HalfSolver::new(flows, &short.thresholds, &deadline);
    solver.fill_for(&half, 0, &parents).unwrap();
    let found = solver.successors(&Half { layers: 1, ..half });
    assert!(!unlisted.is_empty() && unlisted.iter().all(|&set| found.iter().any(|entry| entry.set == set)));
}
