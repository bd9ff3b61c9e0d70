//! The incremental changes against whole costs, and the searches against brute force.

use fastrand::Rng;
use geoqap_model::{Cost, Deadline, Executor, Facility, Instance, Layout, Location, Matrix, Problem};
use geoqap_testkit::{Shape, optimum, plain_instance, random_instance, with_random_forbidden};

use super::Heuristic;
use super::anneal::Annealing;
use super::landscape::{Landscape, Roster, Scale};
use super::lanes::Lane;
use super::local::random_layout;
use super::swaps::Swaps;
use super::tiles::Access;
use crate::tabu;

/// Every kind of instance, half of them with forbidden places.
fn instances(seeds: u64, size: impl Fn(u64) -> usize) -> impl Iterator<Item = Instance> {
    (0..seeds).flat_map(|seed| Shape::ALL.map(|shape| (seed, shape))).map(move |(seed, shape)| {
        let instance = random_instance(seed, size(seed), shape);
        if (seed + shape as u64).is_multiple_of(2) { with_random_forbidden(instance, seed) } else { instance }
    })
}

/// Flows between the neighbours of a square grid, so that each costs the least that it can.
fn mesh(side: usize) -> Instance {
    let are_neighbours =
        |i: usize, j: usize| (i % side).abs_diff(j % side) + (i / side).abs_diff(j / side) == 1;
    let flows = Matrix::from_fn(side * side, side * side, |i, j| are_neighbours(i, j).into());
    Instance::on_grid(flows, side, side).unwrap()
}

/// Makes random swaps, and compares all that is kept up to date with costs from scratch.
fn assert_keeps_track<L: Lane>(problem: &Problem, rounds: usize) {
    let (roster, rng) = (Roster::new(problem), &mut Rng::with_seed(1));
    let scale = Scale::new(&roster);
    let landscape = Landscape::<L>::new(roster, &scale);
    let roster = &landscape.roster;
    let mut places = roster.places(&random_layout(problem, rng));
    let mut swaps = Swaps::new(&landscape, places.clone(), &Deadline::never()).unwrap();
    let mut annealing = Annealing::new(&landscape, &mut places);
    for _ in 0..rounds {
        let (cost, mut least) = (problem.cost(&roster.layout(&swaps.places)), None);
        for (a, b) in (0..roster.movers).flat_map(|a| (a + 1..roster.free).map(move |b| (a, b))) {
            let mut other = swaps.places.clone();
            other.swap(a, b);
            let (other, change) = (roster.layout(&other), annealing.change(a, b));
            assert_eq!(change * scale.unit(), problem.cost(&other) - cost, "{problem:?}");
            assert_eq!(swaps.tiles.change(a, b).into(), change, "{problem:?}");
            assert!(change.abs() <= scale.reach);
            assert_eq!(swaps.tiles.access(a, b) == Access::Open, problem.admits(&other));
            if change != 0 && problem.admits(&other) {
                least = Some(change.min(least.unwrap_or(Cost::MAX)));
            }
        }
        assert_eq!(swaps.tiles.best().map(|(a, b)| swaps.tiles.change(a, b).into()), least);
        for (a, b) in [(); 5].map(|()| roster.random_pair(rng)) {
            if roster.may_swap(&swaps.places, a, b) {
                swaps.swap(a, b);
                annealing.swap(a, b);
            }
        }
    }
}

#[test]
fn incremental_changes_are_those_of_whole_costs_in_every_width() {
    let mut widths = [0; 3];
    for instance in instances(10, |seed| 5 + 4 * seed as usize).chain([mesh(10)]) {
        let problem = Problem::new(&instance);
        let roster = Roster::new(&problem);
        if roster.movers > 0 && roster.free > 1 {
            let width = Scale::new(&roster).lane_bits().ilog2() as usize - 4;
            [assert_keeps_track::<i16>, assert_keeps_track::<i32>, assert_keeps_track::<i64>][width](
                &problem, 4,
            );
            widths[width] += 1;
        }
    }
    assert!(widths.iter().all(|&count| count > 3), "{widths:?}");
}

#[test]
fn the_search_finds_the_optimum_of_every_kind_of_small_instance() {
    for instance in instances(40, |seed| 1 + seed as usize % 8) {
        let problem = Problem::new(&instance);
        let layout = Heuristic::new(&problem, 2e6).run(&Executor::new(1), &Deadline::never());
        assert!(
            problem.admits(&layout) && problem.admits(&tabu::search(&problem, 0, 50, &Deadline::never()))
        );
        assert_eq!(instance.cost(&problem.instance_layout(&layout)), optimum(&instance), "{instance:?}");
    }
}

#[test]
fn large_layouts_are_admitted_and_beat_chance() {
    for instance in instances(1, |_| 140) {
        let (problem, rng) = (Problem::new(&instance), &mut Rng::with_seed(0));
        let layout = Heuristic::new(&problem, 5e6).run(&Executor::new(2), &Deadline::never());
        assert!(problem.admits(&layout));
        assert!((0..20).all(|_| problem.cost(&layout) < problem.cost(&random_layout(&problem, rng))));
    }
}

#[test]
fn a_seed_fixes_the_layout() {
    let problem = Problem::new(&plain_instance(0, 40, Shape::Asymmetric));
    let run = |seed, threads| {
        Heuristic { seed, ..Heuristic::new(&problem, 1e7) }.run(&Executor::new(threads), &Deadline::never())
    };
    assert_eq!([run(1, 1), run(1, 2)], [run(1, 1), run(1, 2)]);
    assert_ne!(run(1, 1), run(2, 1));
}

#[test]
fn an_endless_search_stops_at_its_target_and_a_start_is_never_lost() {
    let (problem, perfect) = (Problem::new(&mesh(6)), Layout::identity(36));
    let target = problem.cost(&perfect);
    let cost = |heuristic: Heuristic| problem.cost(&heuristic.run(&Executor::new(1), &Deadline::never()));
    assert_eq!(cost(Heuristic { target, ..Heuristic::new(&problem, f64::INFINITY) }), target);
    assert_eq!(cost(Heuristic { start: Some(&perfect), ..Heuristic::new(&problem, 0.0) }), target);
}

#[test]
fn the_relaxation_matches_a_graph_to_its_renumbered_copy_and_keeps_pins() {
    let (size, rng) = (150, &mut Rng::with_seed(0));
    let arcs = Matrix::from_fn(size, size, |i, j| Cost::from(i != j && rng.usize(..size) < 6));
    let mut order = Vec::from_iter(0..size);
    rng.shuffle(&mut order);
    for graph in [Matrix::from_fn(size, size, |i, j| arcs[(i, j)] | arcs[(j, i)]), arcs] {
        let copy = Matrix::from_fn(size, size, |k, l| -graph[(order[k], order[l])]);
        let edges: Cost = graph.entries().iter().sum();
        let instance = Instance::new(graph, copy).unwrap().with_pin(Facility(order[7]), Location(7)).unwrap();
        let problem = Problem::new(&instance);
        let layout = super::relaxation::Relaxation::new(&problem).solve(None, &Deadline::never()).unwrap();
        assert!(problem.admits(&layout));
        assert_eq!(problem.cost(&layout), -edges);
    }
}
