//! The sweep on the engine. Its completeness is tested in `geoqap-axis-cuts`.

use geoqap_bnb::{
    Cluster, Method, Phase, Progress, Settings, Solution, SolveError, Solver, Status, outlook, solve,
};
use geoqap_model::{Instance, Matrix, generate};
use geoqap_testkit::{Shape, optimum, plain_instance, random_instance};

use crate::common::{assert_proves, bundled, from_optimum, unaided};
use crate::threads_as_processes::on_processes;

const SHAPES: [Shape; 4] = [Shape::Grid, Shape::Holes, Shape::Uneven, Shape::Line];

/// Some holes make a matrix of distances read as three axes, which the sweep refuses.
fn instances(size: usize, seeds: u64) -> impl Iterator<Item = (u64, Instance)> {
    let drawn =
        (0..seeds).flat_map(move |seed| SHAPES.map(|shape| (seed, random_instance(seed, size, shape))));
    drawn.filter(|(_, instance)| {
        geoqap_axis_cuts::SweepPlan::new(&geoqap_model::Problem::new(instance)).is_ok()
    })
}

#[test]
fn from_a_poor_incumbent_it_equals_brute_force() {
    let mut compared = 0;
    for (size, seeds) in (1..).zip([2, 4, 6, 10, 15, 40, 25, 20, 4]) {
        for (seed, instance) in instances(size, seeds) {
            assert_proves(&instance, &unaided(Method::Sweep, 1 + seed as usize % 3), optimum(&instance));
            compared += 1;
        }
    }
    assert!(compared > 450, "{compared}");
}

#[test]
fn it_finds_planted_optima_past_the_tables() {
    for (seed, (columns, rows)) in (0..).zip([(7, 5), (6, 6), (11, 3)]) {
        let points = Matrix::from_fn(columns * rows, 2, |at, axis| [at % columns, at / columns][axis] as i64);
        let mut recipe = generate::Settings::default();
        recipe.seed = seed;
        let planted = generate::planted(&points, &recipe).unwrap();
        assert_proves(&planted.instance, &unaided(Method::Sweep, 2), planted.optimum);
    }
}

#[test]
fn threads_and_processes_search_the_same_rounds() {
    let instance = bundled("nug20");
    let mut settings = from_optimum(&instance, Method::Sweep, 1);
    let nodes = assert_proves(&instance, &settings, 2570).nodes;
    for (processes, threads) in [(1, 8), (3, 1), (2, 2)] {
        settings.threads = threads;
        for solution in on_processes(processes, |cluster| {
            Solver::new(&instance, &settings).in_cluster(cluster).run().unwrap()
        }) {
            assert_eq!((solution.status, solution.objective, solution.nodes), (Status::Optimal, 2570, nodes));
        }
    }
}

#[test]
fn a_checkpoint_loses_no_node_whatever_resumes_it() {
    let (instance, folder) = (bundled("nug20"), tempfile::tempdir().unwrap());
    let mut settings = from_optimum(&instance, Method::Sweep, 1);
    let nodes = assert_proves(&instance, &settings, 2570).nodes;
    (settings.checkpoint, settings.node_limit) = (Some(folder.path().join("search")), Some(nodes / 7 + 1));
    let mut bound = 0;
    for leg in 1..=7 {
        settings.threads = 1 + leg % 3;
        let solution = on_processes(1 + leg % 2, |cluster| {
            Solver::new(&instance, &settings).in_cluster(cluster).run().unwrap()
        })
        .remove(0);
        assert_eq!(
            (solution.status == Status::Optimal, solution.nodes),
            (leg == 7, nodes.min(leg as u64 * (nodes / 7 + 1)))
        );
        assert!((bound..=2570).contains(&solution.bound));
        (bound, settings.method) = (solution.bound, Method::Auto);
        settings.resume.clone_from(&settings.checkpoint);
    }
}

#[test]
fn resumed_often_with_other_memory_while_its_incumbent_improves_it_equals_the_tables() {
    let folder = tempfile::tempdir().unwrap();
    for (seed, instance) in instances(12, 6) {
        let optimum = solve(&instance, &unaided(Method::Cuts, 1)).unwrap().objective;
        let mut settings = unaided(Method::Sweep, 2);
        settings.checkpoint = Some(folder.path().join("search"));
        for leg in 0..6 {
            (settings.node_limit, settings.memory_limit) =
                (Some(3 + seed + 9 * leg), (leg % 2 == 1).then_some(12_400 << 10));
            let stopped = solve(&instance, &settings).unwrap();
            assert!(
                (stopped.bound.min(stopped.objective)..=stopped.bound.max(stopped.objective))
                    .contains(&optimum)
            );
            settings.resume.clone_from(&settings.checkpoint);
        }
        (settings.node_limit, settings.memory_limit) = (None, None);
        assert_proves(&instance, &settings, optimum);
    }
}

#[test]
fn with_too_little_memory_it_proves_a_true_bound_and_no_optimum() {
    let (instance, mut bounds) = (bundled("nug20"), Vec::new());
    for kibibytes in [12_340, 12_500, 13_000, 20_000] {
        let mut settings = unaided(Method::Sweep, 2);
        settings.memory_limit = Some(kibibytes << 10);
        let solution = solve(&instance, &settings).unwrap();
        assert_eq!(
            solution.status,
            if solution.bound == 2570 && solution.objective == 2570 {
                Status::Optimal
            } else {
                Status::MemoryLimit
            }
        );
        bounds.push(solution.bound);
    }
    assert!(bounds.is_sorted() && bounds[0] < 2570 && bounds[3] == 2570, "{bounds:?}");
}

#[test]
fn slices_keep_a_list_whole_across_stops_processes_and_changes_of_memory() {
    let (instance, folder) = (bundled("nug20"), tempfile::tempdir().unwrap());
    let costs = |solution: Solution| {
        Vec::from_iter(solution.list.unwrap().layouts.iter().map(|listed| listed.objective))
    };
    for (best, differ) in [(150, 1), (12, 6)] {
        let (path, mut settings) = (folder.path().join(format!("{best}")), unaided(Method::Sweep, 2));
        (settings.best, settings.differ) = (Some(best), differ);
        let whole = solve(&instance, &settings).unwrap();
        (settings.checkpoint, settings.node_limit) = (Some(path.clone()), Some(35_000));
        let mut sliced_stops = 0;
        let sliced = (0..60).find_map(|leg| {
            settings.memory_limit = Some([13_300, 13_380][leg % 2] << 10);
            let run =
                |cluster: &dyn Cluster| Solver::new(&instance, &settings).in_cluster(cluster).run().unwrap();
            let solution = on_processes(1 + usize::from(leg == 5), run).remove(0);
            settings.resume = Some(path.clone());
            sliced_stops += usize::from(std::fs::read_to_string(&path).unwrap().contains("\"slice\""));
            assert!(matches!(solution.status, Status::NodeLimit | Status::Optimal), "{leg}: {solution:?}");
            (solution.status == Status::Optimal).then_some(solution)
        });
        assert_eq!(costs(sliced.unwrap()), costs(whole));
        assert!(sliced_stops > 2, "{sliced_stops}");
    }
}

#[test]
fn a_gap_limit_is_met_by_a_round_that_is_a_small_part_of_the_proof() {
    let instance = bundled("nug30");
    let mut settings = Settings::default();
    let whole = assert_proves(&instance, &settings, 6124);
    settings.gap_limit = Some(1.5);
    let part = solve(&instance, &settings).unwrap();
    assert_eq!((whole.method, part.method, part.status), (Method::Sweep, Method::Sweep, Status::GapLimit));
    assert!(part.gap() <= 1.5 && part.bound < 6124 && 20 * part.nodes < whole.nodes, "{part:?}");
}

#[test]
fn its_estimate_is_within_a_factor_of_three_on_dense_flows() {
    let (instance, mut settings) = (bundled("nug30"), Settings::default());
    // Too little for the tables, which would take long to build.
    settings.memory_limit = Some(200 << 20);
    // By the names of earlier releases.
    let geoqap_bnb::Outlook { estimates, .. } = outlook(&instance, &settings).unwrap();
    let expected = estimates.iter().find(|estimate| estimate.method == Method::Sweep).unwrap().nodes.unwrap();
    let nodes = assert_proves(&instance, &settings, 6124).nodes;
    assert!((1.0 / 3.0..3.0).contains(&(expected / nodes as f64)), "{expected} for {nodes}");
}

#[test]
fn little_memory_neither_ends_the_proof_nor_inflates_the_time_that_is_announced() {
    let (instance, mut settings, announced) =
        (bundled("nug30"), Settings::default(), std::sync::OnceLock::new());
    (settings.threads, settings.memory_limit) = (1, Some(16 << 20));
    let observer = |progress: &Progress| {
        if progress.phase == Phase::Forecast {
            announced.get_or_init(|| progress.time_left);
        }
    };
    let solution = Solver::new(&instance, &settings).on_progress(&observer).run().unwrap();
    assert_eq!((solution.method, solution.status), (Method::Sweep, Status::Optimal));
    assert!(announced.get().unwrap().unwrap().as_secs() < 10, "{announced:?}");
}

#[test]
fn what_it_cannot_take_it_refuses_by_cause_and_auto_goes_on() {
    for (shape, cause) in [(Shape::Space, "two axes"), (Shape::Metric, "rectilinear")] {
        let instance = plain_instance(0, 12, shape);
        let Err(SolveError::Method(refusal)) = solve(&instance, &unaided(Method::Sweep, 1)) else {
            panic!("no refusal")
        };
        assert!(refusal.contains(cause), "{refusal}");
        assert_eq!(solve(&instance, &Settings::default()).unwrap().status, Status::Optimal);
    }
}
