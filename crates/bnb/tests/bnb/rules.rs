//! Capacities and mixtures of rules, under every method, against all layouts.

use std::collections::BTreeSet;
use std::time::Duration;

use geoqap_bnb::{
    Method, Settings, SolveError, Solver, Status, Within, estimate, merge, solve, tuned_cut_bound,
};
use geoqap_model::{Deadline, Decimal, Distances, Facility, Instance, Layout, Matrix, Metric, Part, Problem};
use geoqap_testkit::{Images, Ruled, Shape, plain_instance, ruled_instance};

use crate::common::{bundled, unaided};
use crate::threads_as_processes::on_processes;

const METHODS: [Method; 9] = [
    Method::Glb,
    Method::Lb,
    Method::Cuts,
    Method::Sweep,
    Method::Dnn,
    Method::Moves,
    Method::Line,
    Method::Pieces,
    Method::Auto,
];

fn cases(sizes: &'static [(usize, u64)], first_seed: u64) -> impl Iterator<Item = Ruled> {
    let seeds = sizes
        .iter()
        .flat_map(move |&(size, seeds)| (first_seed..first_seed + seeds).map(move |seed| (seed, size)));
    seeds.flat_map(|(seed, size)| Shape::ALL.map(|shape| ruled_instance(seed, size, shape)))
}

/// The methods that do not say that they cannot. `auto` never does.
fn willing(instance: &Instance) -> impl Iterator<Item = Method> {
    METHODS.into_iter().filter(|&method| {
        let mut settings = unaided(method, 1);
        settings.node_limit = Some(1);
        method == Method::Auto || !matches!(solve(instance, &settings), Err(SolveError::Method(_)))
    })
}

#[test]
fn every_method_finds_the_best_layout_that_keeps_the_rules_or_that_there_is_none() {
    let (mut impossible, mut proofs, mut shared) = (0, [0; METHODS.len()], [0; METHODS.len()]);
    for (count, Ruled { instance, layouts }) in
        cases(&[(1, 1), (2, 3), (3, 4), (4, 8), (5, 12), (6, 12), (7, 4), (8, 1)], 0).enumerate()
    {
        let Some(&(best, _)) = layouts.first() else {
            for method in METHODS {
                assert!(
                    matches!(solve(&instance, &unaided(method, 1)), Err(SolveError::NoLayout(_))),
                    "{instance:?}"
                );
            }
            impossible += 1;
            continue;
        };
        for method in willing(&instance) {
            let mut settings = unaided(method, 1 + count % 2);
            settings.heuristic = count % 3 == 0;
            let solution = solve(&instance, &settings).unwrap();
            let found = (solution.status, solution.objective, solution.bound);
            assert_eq!(found, (Status::Optimal, best, best), "{method} on {instance:?}");
            assert!(layouts.contains(&(best, solution.layout)), "{method} on {instance:?}");
            let rank = METHODS.iter().position(|&own| own == method).unwrap();
            proofs[rank] += 1;
            shared[rank] += usize::from(instance.capacities().is_some());
        }
    }
    let is_thorough = impossible > 30 && proofs.iter().all(|&it| it > 10) && shared.iter().all(|&it| it > 5);
    assert!(is_thorough, "{impossible} {proofs:?} {shared:?}");
}

#[test]
fn a_layout_has_breaches_just_if_it_is_not_admitted_and_symmetries_keep_the_rules() {
    for Ruled { instance, layouts } in cases(&[(3, 6), (4, 12), (5, 12), (6, 4)], 100) {
        let (problem, valid) =
            (Problem::new(&instance), BTreeSet::from_iter(layouts.iter().map(|it| it.1.to_indices())));
        let (images, mut costs) = (Images::of(&problem), std::collections::BTreeMap::new());
        geoqap_testkit::for_each_layout(problem.size(), problem.size(), problem.pins(), |seated| {
            let layout = problem.instance_layout(seated);
            let is_valid = valid.contains(&layout.to_indices());
            assert_eq!(
                (problem.admits(seated), instance.breaches(&layout).is_empty()),
                (is_valid, is_valid),
                "{instance:?}"
            );
            assert_eq!(problem.instance_cost(problem.cost(seated)), instance.cost(&layout));
            if problem.size() < 7 {
                let cost = is_valid.then(|| instance.cost(&layout));
                assert_eq!(*costs.entry(images.least(seated)).or_insert(cost), cost, "{instance:?}");
            }
        });
    }
}

#[test]
fn root_bounds_hold_with_capacities_and_rules() {
    use geoqap_lb_core::Method::*;
    let mut cut_bounds = 0;
    for Ruled { instance, layouts } in cases(&[(4, 4), (6, 8)], 200).filter(|case| !case.layouts.is_empty()) {
        let (problem, never) = (Problem::new(&instance), Deadline::never());
        let resources = geoqap_axis_cuts::Resources::new(1, 1 << 28, never.clone());
        let of = |method: geoqap_lb_core::Method| {
            Some(method.bound(&problem, &Default::default(), &never).ok()?.raw)
        };
        let of_cuts = instance.capacities().and_then(|_| tuned_cut_bound(&problem, &resources).ok());
        let bounds = [Glb, Lb, LbBest, Projection, Cblb].into_iter().filter_map(of).chain(of_cuts);
        assert!(bounds.max().unwrap() <= problem.instance_cost(layouts[0].0), "{instance:?}");
        cut_bounds += usize::from(of_cuts.is_some());
    }
    assert!(cut_bounds > 5, "{cut_bounds}");
}

#[test]
fn lists_hold_one_of_each_kind_of_layout_whole_and_in_parts() {
    let mut listed = 0;
    for (count, Ruled { instance, layouts }) in cases(&[(3, 2), (5, 5), (6, 2)], 300).enumerate() {
        let Some(&(best, _)) = layouts.first() else { continue };
        let (problem, margin) =
            (Problem::new(&instance), (layouts[layouts.len().min(25) - 1].0 - best).abs());
        let images = Images::of(&problem);
        let kind = |layout: &Layout| images.least(&problem.problem_layout(layout));
        let near = layouts.iter().take_while(|(cost, _)| (cost - best).abs() <= margin);
        let wanted: BTreeSet<_> = near.map(|(_, layout)| kind(layout)).collect();
        for method in willing(&instance) {
            let (mut settings, folder) = (unaided(method, 1), tempfile::tempdir().unwrap());
            (settings.within, settings.heuristic) = (Some(Within::Amount(margin.into())), count % 2 == 0);
            let whole = solve(&instance, &settings).unwrap().list.unwrap();
            let paths = [1, 2].map(|number| folder.path().join(number.to_string()));
            for (number, path) in (1..).zip(&paths) {
                (settings.part, settings.checkpoint) = (Part::new(number, 2).ok(), Some(path.clone()));
                solve(&instance, &settings).unwrap();
            }
            let merged = merge(&paths, (count % 3 == 0).then_some(&instance)).unwrap();
            assert!(
                merged.is_optimal && layouts.contains(&(best, merged.layout)),
                "{method} on {instance:?}"
            );
            for list in [whole, merged.list.unwrap()] {
                assert!(list.layouts.iter().all(|it| instance.breaches(&it.layout).is_empty()));
                let kinds: BTreeSet<_> = list.layouts.iter().map(|it| kind(&it.layout)).collect();
                assert!(
                    list.is_complete && kinds == wanted && kinds.len() == list.layouts.len(),
                    "{method} on {instance:?}"
                );
                listed += kinds.len();
            }
        }
    }
    assert!(listed > 2000, "{listed}");
}

#[test]
fn a_search_in_short_runs_or_on_several_processes_ends_at_the_optimum() {
    let mut resumes = 0;
    for Ruled { instance, layouts } in cases(&[(7, 2)], 400).filter(|case| !case.layouts.is_empty()) {
        for method in willing(&instance) {
            let (mut settings, folder) = (unaided(method, 1), tempfile::tempdir().unwrap());
            let on_two = on_processes(2, |cluster| {
                Solver::new(&instance, &settings).in_cluster(cluster).run().unwrap()
            });
            assert!(on_two.iter().all(|solution| solution.objective == layouts[0].0));
            (settings.checkpoint, settings.node_limit) = (Some(folder.path().join("search")), Some(15));
            let mut solution = solve(&instance, &settings).unwrap();
            while solution.status == Status::NodeLimit {
                (settings.resume, resumes) = (settings.checkpoint.clone(), resumes + 1);
                settings.node_limit = Some(solution.nodes);
                solution = solve(&instance, &settings).unwrap();
            }
            assert_eq!((solution.status, solution.objective), (Status::Optimal, layouts[0].0), "{method}");
        }
    }
    assert!(resumes > 15, "{resumes}");
}

#[test]
fn a_checkpoint_is_refused_under_other_rules_but_not_in_another_order() {
    let folder = tempfile::tempdir().unwrap();
    let near = |instance: Instance, pair: [usize; 2], distance: i64| {
        instance.with_near(pair.map(Facility), distance.into()).unwrap()
    };
    let plain = Instance::on_grid(plain_instance(0, 6, Shape::Grid).flows().clone(), 3, 2).unwrap();
    let mut settings = unaided(Method::Glb, 1);
    settings.checkpoint = Some(folder.path().join("search"));
    solve(&near(near(plain.clone(), [0, 1], 1), [2, 3], 2), &settings).unwrap();

    settings.resume = settings.checkpoint.take();
    assert!(solve(&near(near(plain.clone(), [3, 2], 2), [0, 1], 1), &settings).is_ok());
    for other in [near(near(plain.clone(), [0, 1], 2), [2, 3], 2), near(plain.clone(), [0, 1], 1), plain] {
        assert!(solve(&other, &settings).unwrap_err().to_string().contains("other rules"));
    }
}

#[test]
fn beyond_brute_force_the_move_tree_and_the_heuristic_agree_with_the_assignment_tree() {
    let mut places: Vec<usize> = (0..12).collect();
    for most in [3, 5, 7] {
        fastrand::Rng::with_seed(most as u64).shuffle(&mut places);
        let ruled =
            bundled("nug12").with_distances_first().with_apart([0, 1].map(Facility), Decimal::TWO).unwrap();
        let instance = ruled.with_max_moves(&Layout::from_permutation(&places), most).unwrap();
        let mut heuristic = Settings::default();
        heuristic.method = Method::Heuristic;
        let costs = [unaided(Method::Moves, 2), unaided(Method::Glb, 2), heuristic]
            .map(|it| solve(&instance, &it).unwrap().objective);
        assert_eq!(costs, [costs[0]; 3]);
        assert!(costs[0] > 578);
    }
}

/// Beyond six facilities, the table has several blocks.
#[test]
fn on_a_line_with_room_the_cheapest_chain_is_the_optimum_and_the_sizes_bound_it() {
    let (rng, resources) =
        (&mut fastrand::Rng::with_seed(0), geoqap_axis_cuts::Resources::new(1, 1 << 28, Deadline::never()));
    for round in 0..120 {
        let (count, capacity, scale) =
            (1 + round % 10, rng.usize(1..=3), [1, 1, 900, 70_000_000][rng.usize(..4)]);
        let flows = Matrix::from_fn(count, count, |_, _| {
            Decimal::from(rng.i64(-4..9).max(0) * scale + i64::from(rng.bool()))
        });
        let places = 2 * (count / (capacity + 1)) + 2;
        let points = Matrix::from_fn(places, 1, |at, _| Decimal::from(3 * at));
        let line = Distances::Points(&points, Metric::Rectilinear);
        let instance = Instance::with_capacities(&flows, line, vec![capacity; places]).unwrap();
        let (problem, best) =
            (Problem::new(&instance), solve(&instance, &unaided(Method::Cuts, 1)).unwrap().objective);
        let Some(chains) = geoqap_axis_cuts::Line::new(&problem) else { continue };
        let (bound, layout) = chains.bound(&resources).unwrap();
        assert!(bound == best && layout.is_none_or(|layout| problem.cost(&layout) == best), "{instance:?}");
        assert!((best / 2..=best).contains(&chains.bound_by_sizes(&resources).unwrap()), "{instance:?}");
    }
}

#[test]
fn only_the_rules_in_conflict_are_named() {
    let mut instance = Instance::on_grid(Matrix::filled(9, 9, 1), 3, 3).unwrap();
    for pair in [[5, 6], [0, 1], [6, 7], [1, 2], [2, 0], [3, 4]] {
        instance = instance.with_near(pair.map(Facility), Decimal::ONE).unwrap();
    }
    assert_eq!(
        solve(&instance, &Settings::default()).unwrap_err().to_string(),
        "no layout is left: none keeps all of these rules: 1 and 2 are at most 1 apart; 2 and 3 are at most 1 apart; \
         3 and 1 are at most 1 apart"
    );
}

/// No more than 18 facilities keep two steps from each other on a 6x6 grid, which takes long to show.
#[test]
fn a_limit_that_comes_before_any_layout_gives_none() {
    let mut instance = Instance::on_grid(Matrix::filled(19, 19, 1), 6, 6).unwrap();
    for pair in (0..19).flat_map(|a| (0..a).map(move |b| [a, b])) {
        instance = instance.with_apart(pair.map(Facility), Decimal::TWO).unwrap();
    }
    let (mut timed, mut counted) = (Settings::default(), Settings::default());
    (timed.deadline, counted.node_limit) = (Deadline::never().within(Duration::ZERO), Some(10));
    assert_eq!(solve(&instance, &timed).unwrap_err(), SolveError::Stopped(Status::TimeLimit));
    assert_eq!(estimate(&instance, &timed).unwrap_err(), SolveError::Stopped(Status::TimeLimit));
    assert_eq!(solve(&instance, &counted).unwrap_err(), SolveError::Stopped(Status::NodeLimit));
}

#[test]
fn a_limit_that_is_a_computed_distance_is_met_from_both_sides() {
    let points = Matrix::from_rows(&[[0, 0], [1, 1], [3, 0]]).map(Decimal::from);
    let flows = Matrix::from_rows(&[[0, 1], [0, 0]]).map(Decimal::from);
    let instance = Instance::from_measured_points(&flows, &points, Metric::Euclidean).unwrap();
    let (pair, root) = ([0, 1].map(Facility), geoqap_model::text::decimal_of(2_f64.sqrt()).unwrap());
    let exact = instance.clone().with_near(pair, root).unwrap().with_apart(pair, root).unwrap();
    assert!(solve(&exact, &Settings::default()).is_ok());
    assert!(
        solve(&instance.with_near(pair, Decimal::new(141_421, 5)).unwrap(), &Settings::default()).is_err()
    );
}
