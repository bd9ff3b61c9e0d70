//! The heuristic on its own, and in place of a hopeless tree.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use geoqap_bnb::{Cluster, Method, Phase, Progress, Settings, Solver, Status, solve};
use geoqap_model::{Deadline, Instance, Matrix, Sense};
use geoqap_testkit::{Shape, optimum, plain_instance, random_instance, with_random_forbidden};

use crate::common::{assert_proves, bundled, unaided};
use crate::threads_as_processes::on_processes;

fn settings(method: Method, milliseconds: Option<u64>) -> Settings {
    let mut settings = Settings::default();
    (settings.method, settings.threads) = (method, 1);
    settings.deadline = Deadline::never().within(milliseconds.map_or(Duration::MAX, Duration::from_millis));
    settings
}

#[test]
fn the_heuristic_finds_the_optimum_and_claims_only_what_a_bound_proves() {
    let mut statuses = Vec::new();
    for (seed, shape) in (0..6).flat_map(|seed| Shape::ALL.map(|shape| (seed, shape))) {
        let instance = with_random_forbidden(random_instance(seed, 2 + seed as usize, shape), seed);
        let solution = solve(&instance, &settings(Method::Heuristic, None)).unwrap();
        let sign = if instance.sense() == Sense::Maximize { -1 } else { 1 };
        assert_eq!(
            (solution.objective, solution.method, solution.nodes),
            (optimum(&instance), Method::Heuristic, 0)
        );
        assert_eq!(
            instance.broken_pin(&solution.layout).or(instance.forbidden_placement(&solution.layout)),
            None
        );
        assert!(sign * solution.bound <= sign * solution.objective);
        let is_proved = solution.bound == solution.objective;
        assert_eq!(solution.status, if is_proved { Status::Optimal } else { Status::EffortLimit });
        statuses.push(solution.status);
    }
    assert!(statuses.contains(&Status::Optimal) && statuses.contains(&Status::EffortLimit));
}

#[test]
fn the_heuristic_ends_at_a_time_limit_or_a_gap() {
    let (instance, mut settings) = (bundled("nug12"), settings(Method::Heuristic, Some(100)));
    assert_eq!(solve(&instance, &settings).unwrap().status, Status::TimeLimit);
    (settings.deadline, settings.gap_limit) = (Deadline::never(), Some(20.0));
    let solution = solve(&instance, &settings).unwrap();
    assert!(solution.status == Status::GapLimit && solution.gap() <= 20.0);
}

#[test]
fn a_hopeless_tree_gets_no_time_unless_it_is_part_of_a_longer_proof() {
    let (instance, folder) = (plain_instance(0, 80, Shape::Asymmetric), tempfile::tempdir().unwrap());
    // The limit is too far off to cut the estimates short, however slow the machine.
    let until_the_forecast = |mut settings: Settings, cluster: &dyn Cluster| {
        let interrupt = Arc::new(AtomicBool::new(false));
        settings.deadline = settings.deadline.or_interrupt(Arc::clone(&interrupt));
        let observer = |progress: &Progress| {
            interrupt.fetch_or(matches!(progress.phase, Phase::RootBounds | Phase::Forecast), SeqCst);
        };
        Solver::new(&instance, &settings).on_progress(&observer).in_cluster(cluster).run().unwrap()
    };
    let mut settings = settings(Method::Auto, Some(30_000));
    let solutions = on_processes(2, |cluster| until_the_forecast(settings.clone(), cluster));
    for solution in &solutions {
        assert_eq!(
            (solution.status, solution.method, solution.nodes),
            (Status::Interrupted, Method::Heuristic, 0)
        );
        assert_eq!((&solution.layout, solution.bound), (&solutions[0].layout, solutions[0].bound));
    }
    settings.checkpoint = Some(folder.path().join("search"));
    let solutions = on_processes(1, |cluster| until_the_forecast(settings.clone(), cluster));
    assert_ne!(solutions[0].method, Method::Heuristic);
}

#[test]
fn an_interrupt_of_one_process_ends_the_heuristic_on_all() {
    let instance = bundled("nug12");
    let statuses = on_processes(2, |cluster| {
        let (interrupt, has_bounds) = (Arc::new(AtomicBool::new(false)), AtomicBool::new(false));
        let (mut settings, is_last) = (settings(Method::Heuristic, Some(3_600_000)), cluster.rank() == 1);
        settings.deadline = settings.deadline.or_interrupt(Arc::clone(&interrupt));
        let observer = |progress: &Progress| match progress.phase {
            Phase::RootBounds => has_bounds.store(true, SeqCst),
            _ => interrupt.store(is_last && has_bounds.load(SeqCst), SeqCst),
        };
        Solver::new(&instance, &settings).on_progress(&observer).in_cluster(cluster).run().unwrap().status
    });
    assert_eq!(statuses, [Status::Interrupted; 2]);
}

#[test]
fn a_search_and_the_heuristic_go_on_from_each_others_checkpoints() {
    let (instance, folder) = (bundled("nug12"), tempfile::tempdir().unwrap());
    let path = Some(folder.path().join("search"));
    let run = |mut settings: Settings, resumes: bool| {
        (settings.checkpoint, settings.resume) = (path.clone(), path.clone().filter(|_| resumes));
        settings.node_limit = Some(20);
        solve(&instance, &settings).unwrap()
    };
    assert_eq!(run(settings(Method::Heuristic, None), false).objective, 578);
    assert_eq!(run(unaided(Method::Glb, 1), true).objective, 578);
    assert_eq!(run(settings(Method::Heuristic, None), true).nodes, 20);
    let mut last = unaided(Method::Glb, 1);
    last.resume = path;
    assert!(assert_proves(&instance, &last, 578).nodes > 20);
}

#[test]
fn auto_reports_its_estimate_within_a_range_and_names_its_method() {
    let estimates = AtomicUsize::new(0);
    let observer = |progress: &Progress| {
        if let (Phase::Forecast, Some(left)) = (progress.phase, progress.time_left) {
            let (least, most) = progress.time_range.unwrap();
            assert!(least < left && left < most && progress.method.is_some());
            estimates.fetch_add(1, SeqCst);
        }
    };
    Solver::new(&bundled("nug20"), &Settings::default()).on_progress(&observer).run().unwrap();
    assert!(estimates.into_inner() > 0);
}

#[test]
fn auto_stops_once_a_root_bound_meets_its_layout() {
    // Chains of three to five tasks, whose tree is vast because they fit in countless ways.
    let ends = [4, 7, 12, 16, 20, 23, 28];
    let flows =
        Matrix::from_fn(29, 29, |i, j| if j == i + 1 && !ends.contains(&i) { 1 + i as i64 % 7 } else { 0 });
    let chains = flows.entries().iter().sum();
    let mut settings = settings(Method::Auto, None);
    settings.node_limit = Some(2_000_000);
    assert_proves(&Instance::on_grid(flows, 6, 5).unwrap(), &settings, chains);
}
