//! Trees with data, with rounds, and with slow nodes.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use geoqap_model::Deadline;

use super::toy::CHILDREN;
use super::*;
use crate::{Progress, Status};

const NODES: u64 = CHILDREN as u64 + 1;

#[test]
fn a_trees_data_reach_every_process_and_come_back_from_a_checkpoint() {
    let (toy, folder) = (Toy::named(Method::Cuts), tempfile::tempdir().unwrap());
    let path = folder.path().join("search");
    let settings = Settings { checkpoint: Some(path.clone()), node_limit: Some(9), ..unaided(Method::Cuts) };
    assert_eq!(solve_on(3, &[&toy], &settings).status, Status::NodeLimit);
    assert!(std::fs::read_to_string(&path).unwrap().starts_with("geoqap checkpoint 2\n"));
    let solution = solve_on(2, &[&toy], &Settings { resume: Some(path), ..unaided(Method::Auto) });
    assert_eq!((solution.status, solution.objective, solution.nodes), (Status::Optimal, optimum(), NODES));
    // Three differed, and were built again. Two were resumed.
    let built = toy.built.lock();
    assert!(built.len() == 8 && built[3..].iter().all(|tree| tree.0 == built[3].0), "{built:?}");
}

#[test]
fn rounds_go_on_until_a_ceiling_lies_above_the_optimum() {
    for processes in [1, 2] {
        let toy = Toy {
            ceilings: [-9, -1, 1, 9].map(|above| optimum() + above).into(),
            ..Toy::named(Method::Cuts)
        };
        let solution = solve_on(processes, &[&toy], &unaided(Method::Cuts));
        assert_eq!(
            (solution.status, solution.objective, solution.nodes),
            (Status::Optimal, optimum(), 3 * NODES)
        );
    }
}

#[test]
fn without_a_next_round_the_last_ceiling_is_the_bound() {
    let toy = Toy { ceilings: vec![optimum() - 9, optimum()], ..Toy::named(Method::Cuts) };
    let solution = solve_on(2, &[&toy], &unaided(Method::Cuts));
    assert_eq!(
        (solution.status, solution.bound, solution.nodes),
        (Status::MemoryLimit, optimum(), 2 * NODES)
    );
}

#[test]
fn a_resumed_round_searches_no_node_twice() {
    let (toy, folder) = (
        Toy { ceilings: vec![optimum() - 1, optimum() + 1], ..Toy::named(Method::Cuts) },
        tempfile::tempdir().unwrap(),
    );
    let checkpoint = Some(folder.path().join("search"));
    let settings = Settings { checkpoint: checkpoint.clone(), node_limit: Some(9), ..unaided(Method::Cuts) };
    solve_on(2, &[&toy], &settings);
    let solution = solve_on(1, &[&toy], &Settings { resume: checkpoint, ..unaided(Method::Cuts) });
    assert_eq!((solution.status, solution.nodes), (Status::Optimal, 2 * NODES));
}

#[test]
fn slow_nodes_are_shared_and_saved_and_their_tree_tells_the_time_left() {
    let (toy, folder) = (
        Toy { delay: Duration::from_millis(1), claim: 100.0, ..Toy::named(Method::Cuts) },
        tempfile::tempdir().unwrap(),
    );
    let (interrupt, checkpoint) = (Arc::new(AtomicBool::new(false)), Some(folder.path().join("search")));
    let settings = Settings {
        deadline: Deadline::never().or_interrupt(Arc::clone(&interrupt)),
        checkpoint: checkpoint.clone(),
        checkpoint_every: Duration::ZERO,
        ..unaided(Method::Cuts)
    };
    let observer = |progress: &Progress| _ = interrupt.fetch_or(progress.time_left.is_some(), SeqCst);
    let instance = instance();
    let solver = Solver { methods: &[&toy], ..Solver::new(&instance, &settings) };
    assert_eq!(solver.on_progress(&observer).run().unwrap().status, Status::Interrupted);

    let settings = Settings { resume: checkpoint, deadline: Deadline::never(), ..settings };
    let solution = solve_on(2, &[&toy], &settings);
    assert_eq!((solution.status, solution.objective, solution.nodes), (Status::Optimal, optimum(), NODES));
}
