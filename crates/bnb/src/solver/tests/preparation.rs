//! Long preparation, shared among processes.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use geoqap_model::Deadline;

use super::*;
use crate::effort::Effort;
use crate::error::Failure;
use crate::{Status, withdraw};

/// Some are empty, and some take several exchanges.
fn words_of(job: usize) -> Vec<u64> {
    (0..[0, 3, 400_000, 0][job % 4]).map(|word: u64| !word << job).collect()
}

#[test]
fn each_job_runs_once_and_every_process_gets_all_results_in_order() {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let mut toy = Toy::named(Method::Cuts);
    toy.first_step = Some(|preparation| {
        let results = preparation.run_jobs(7, |index, _| {
            RUNS.fetch_add(1, SeqCst);
            Some(words_of(index))
        })?;
        assert!(results.into_iter().eq((0..7).map(words_of)));
        preparation.store(&0.5);
        Ok(())
    });
    for processes in [1, 3] {
        assert_eq!(solve_on(processes, &[&toy], &unaided(Method::Cuts)).status, Status::Optimal);
        assert_eq!(RUNS.swap(0, SeqCst), 7);
    }
}

#[test]
fn an_interrupt_of_one_process_ends_the_jobs_of_all_and_keeps_what_was_stored() {
    static INTERRUPTS: LazyLock<[Arc<AtomicBool>; 2]> = LazyLock::new(Default::default);
    let (mut toy, folder) = (Toy::named(Method::Cuts), tempfile::tempdir().unwrap());
    toy.first_step = Some(|preparation| {
        preparation.store(&0.25);
        INTERRUPTS[1].store(preparation.agreement.gather(true)?[0], SeqCst);
        let endless = |_, deadline: &Deadline| {
            while !deadline.has_passed() {
                std::thread::yield_now();
            }
            None
        };
        preparation.run_jobs(4, endless).map(drop)
    });
    let checkpoint = Some(folder.path().join("search"));
    let statuses = on_processes(2, |cluster| {
        let deadline = Deadline::never().or_interrupt(Arc::clone(&INTERRUPTS[cluster.rank()]));
        let settings = Settings { deadline, checkpoint: checkpoint.clone(), ..unaided(Method::Cuts) };
        solve_in(cluster, &[&toy], &settings).unwrap().status
    });
    assert_eq!(statuses, [Status::Interrupted; 2]);
    let toy = Toy::named(Method::Cuts);
    solve_on(1, &[&toy], &Settings { resume: checkpoint, ..unaided(Method::Auto) });
    assert_eq!(toy.built.lock()[0].0, 0.25);
}

#[test]
fn preparation_can_improve_the_incumbent_and_raise_the_bound() {
    let mut toy = Toy::named(Method::Cuts);
    toy.first_step = Some(|preparation| {
        assert!(preparation.cutoff() > optimum());
        preparation.improve_incumbent(Effort::millis(1.0))?;
        assert_eq!(preparation.cutoff(), optimum());
        preparation.frontier.raise(optimum());
        preparation.store(&0.5);
        Ok(())
    });
    // A first incumbent is not looked for once there are nodes.
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = Some(folder.path().join("search"));
    let settings = Settings { checkpoint: checkpoint.clone(), node_limit: Some(1), ..unaided(Method::Cuts) };
    solve_on(1, &[&Toy::named(Method::Cuts)], &settings);
    let solution =
        solve_on(2, &[&toy], &Settings { resume: checkpoint, heuristic: true, ..unaided(Method::Cuts) });
    assert_eq!((solution.status, solution.nodes), (Status::Optimal, 1));
}

#[test]
fn a_process_that_refuses_panics_or_withdraws_leaves_no_other_waiting() {
    let steps: [(fn(&mut crate::methods::Preparation) -> _, _); 2] = [
        (|_| Err(Failure::refusal("no room")), "process 1: no room"),
        (|_| panic!("a fault"), "process 1: it panicked"),
    ];
    let mut healthy = Toy::named(Method::Cuts);
    healthy.first_step = Some(|preparation| preparation.run_jobs(4, |_, _| Some(Vec::new())).map(drop));
    for (step, cause) in steps {
        let faulty = Toy { first_step: Some(step), ..Toy::named(Method::Cuts) };
        let outcomes = on_processes(2, |cluster| {
            let solve = || solve_in(cluster, &[[&healthy, &faulty][cluster.rank()]], &unaided(Method::Cuts));
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(solve)).ok().and_then(Result::err)
        });
        assert_eq!(outcomes[0], Some(SolveError::Cluster(cause.into())));
    }
    let outcomes = on_processes(3, |cluster| match cluster.rank() {
        0 => {
            withdraw(cluster, "no such file");
            None
        }
        _ => solve_in(cluster, &[&healthy], &unaided(Method::Cuts)).err(),
    });
    assert_eq!(outcomes[1..], [(); 2].map(|()| Some(SolveError::Cluster("process 0: no such file".into()))));
}

#[test]
fn processes_whose_trees_differ_do_not_search_together() {
    let toys = [1, 2].map(|number| Toy { definition: vec![number], ..Toy::named(Method::Cuts) });
    let errors =
        on_processes(2, |cluster| solve_in(cluster, &[&toys[cluster.rank()]], &unaided(Method::Cuts)).err());
    assert_eq!(
        errors,
        [(); 2].map(|()| Some(SolveError::Cluster("the processes have built different trees".into())))
    );
}
