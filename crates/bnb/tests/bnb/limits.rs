//! A stopped solve still has a layout and a true bound.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use geoqap_bnb::{Method, Phase, Progress, Settings, SolveError, Solver, Status, estimate, solve};
use geoqap_model::{Deadline, Facility, Layout, Location, Sense};
use geoqap_testkit::{Shape, optimum, plain_instance, random_instance};

use crate::common::{METHODS, assert_proves, bundled, from_optimum, unaided};

#[test]
fn the_optimum_lies_between_bound_and_objective_at_any_node_limit() {
    let mut stopped = 0;
    for (seed, shape) in (0..12).flat_map(|seed| Shape::RECTILINEAR.map(|shape| (seed, shape))) {
        let instance = random_instance(seed, 7, shape);
        let (optimum, sign) = (optimum(&instance), if instance.sense() == Sense::Maximize { -1 } else { 1 });
        for method in METHODS {
            let mut settings = unaided(method, 2);
            settings.node_limit = Some(seed * seed / 3);
            let solution = solve(&instance, &settings).unwrap();
            assert!(sign * solution.bound <= sign * optimum && sign * optimum <= sign * solution.objective);
            assert!(Some(solution.nodes) <= settings.node_limit);
            assert_eq!(solution.status == Status::Optimal, solution.bound == solution.objective);
            stopped += usize::from(solution.status == Status::NodeLimit);
        }
    }
    assert!(stopped > 60);
}

#[test]
fn a_gap_limit_stops_within_that_gap_and_a_root_bound_can_meet_it() {
    let mut settings = Settings::default();
    (settings.method, settings.gap_limit) = (Method::Glb, Some(12.0));
    let solution = solve(&bundled("nug20"), &settings).unwrap();
    assert_eq!(solution.status, Status::GapLimit);
    assert!(solution.gap() <= 12.0 && solution.bound <= 2570);
    assert_ne!(solution.bound_source, "search");
}

#[test]
fn no_time_at_all_still_gives_a_layout_and_a_bound() {
    for method in METHODS.into_iter().chain([Method::Auto]) {
        let mut settings = Settings::default();
        (settings.method, settings.deadline) = (method, Deadline::never().within(Duration::ZERO));
        let solution = solve(&bundled("nug30"), &settings).unwrap();
        assert_eq!(solution.status, Status::TimeLimit);
        assert!(solution.bound <= 6124 && solution.objective >= 6124);
    }
}

#[test]
fn an_interrupt_acts_while_the_tables_are_built() {
    let interrupt = Arc::new(AtomicBool::new(false));
    let mut settings = unaided(Method::Cuts, 2);
    settings.deadline = Deadline::never().or_interrupt(Arc::clone(&interrupt));
    let observer = |progress: &Progress| {
        if let Phase::Tables(share) = progress.phase {
            assert!(share < 0.5, "the tables went on");
            interrupt.store(true, Ordering::SeqCst);
        }
    };
    let instance = plain_instance(0, 25, Shape::Grid);
    let solution = Solver::new(&instance, &settings).on_progress(&observer).run().unwrap();
    assert_eq!((solution.status, solution.nodes), (Status::Interrupted, 0));
}

#[test]
fn the_cut_method_says_why_it_declines_and_auto_goes_on() {
    let refusal = |instance, memory_limit| {
        let mut settings = unaided(Method::Cuts, 1);
        (settings.memory_limit, settings.node_limit) = (memory_limit, Some(10));
        let Err(SolveError::Method(cause)) = solve(&instance, &settings) else { panic!("no refusal") };
        settings.method = Method::Auto;
        assert_ne!(solve(&instance, &settings).unwrap().method, Method::Cuts);
        cause
    };
    assert!(refusal(plain_instance(0, 6, Shape::Asymmetric), None).contains("rectilinear"));
    assert!(refusal(bundled("ste36a"), None).contains("36"));
    assert!(refusal(bundled("nug30"), Some(100 << 20)).contains("MiB"));
}

#[test]
fn lists_that_do_not_fit_never_lead_to_a_false_proof() {
    let (instance, mut statuses) = (bundled("nug20"), Vec::new());
    for kibibytes in (13_000..18_000).step_by(800) {
        let mut settings = unaided(Method::Cuts, 2);
        settings.memory_limit = Some(kibibytes << 10);
        if let Ok(solution) = solve(&instance, &settings) {
            assert!(
                solution.bound <= 2570 && (solution.status != Status::Optimal || solution.objective == 2570)
            );
            statuses.push(solution.status);
        }
    }
    assert!(statuses.contains(&Status::MemoryLimit) && statuses.contains(&Status::Optimal), "{statuses:?}");
}

#[test]
fn one_thread_and_one_seed_always_give_the_same_run() {
    for method in METHODS.into_iter().chain([Method::Auto]) {
        let mut settings = Settings::default();
        (settings.method, settings.threads, settings.seed) = (method, 1, 9);
        let [first, second] = [(); 2].map(|()| solve(&bundled("nug12"), &settings).unwrap());
        assert_eq!((first.layout, first.nodes, first.method), (second.layout, second.nodes, second.method));
    }
}

#[test]
fn auto_is_not_misled_by_empty_places() {
    let flows = geoqap_model::Problem::new(&bundled("nug12")).flows().clone();
    for side in [5, 10] {
        let mut settings = Settings::default();
        settings.node_limit = Some(0);
        let instance = geoqap_model::Instance::on_grid(flows.clone(), side, side).unwrap();
        assert_eq!(solve(&instance, &settings).unwrap().method, Method::Glb);
    }
}

#[test]
fn an_initial_layout_must_fit_the_instance_and_its_pins() {
    let instance = bundled("nug6").with_pin(Facility(0), Location(3)).unwrap();
    for (size, cause) in [(5, "places 5 facilities"), (6, "does not keep facility 1 on location 4")] {
        let mut settings = Settings::default();
        settings.initial = Some(Layout::identity(size));
        assert!(solve(&instance, &settings).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn each_trees_nodes_are_estimated_to_a_small_factor() {
    let instance = bundled("nug15");
    for estimate in estimate(&instance, &Settings::default()).unwrap().estimates {
        if estimate.method == Method::Pieces {
            assert!(estimate.is_lower_limit && !estimate.is_out_of_time, "{estimate:?}");
            continue;
        }
        let nodes = assert_proves(&instance, &from_optimum(&instance, estimate.method, 2), 1150).nodes;
        assert!((0.2..5.0).contains(&(estimate.nodes.unwrap() / nodes as f64)), "{estimate:?} for {nodes}");
    }
}

#[test]
fn at_a_large_size_no_time_at_all_still_gives_a_better_layout_than_chance() {
    let instance = plain_instance(0, 300, Shape::Grid);
    let mut settings = Settings::default();
    settings.deadline = Deadline::never().within(Duration::ZERO);
    let (solution, mut rng) = (solve(&instance, &settings).unwrap(), fastrand::Rng::with_seed(0));
    assert_eq!(solution.status, Status::TimeLimit);
    let mut permutation: Vec<usize> = (0..300).collect();
    for _ in 0..100 {
        assert!(solution.objective < instance.cost(&Layout::from_permutation(&permutation)));
        rng.shuffle(&mut permutation);
    }
}
