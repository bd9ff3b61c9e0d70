//! Whole lists of layouts, against brute force and against the tables.

use fastrand::Rng;
use geoqap_model::{Cost, Instance, Layout, Matrix, Part, Problem};
use geoqap_testkit::{
    LargeGrid, Shape, for_each_layout, plain_instance, random_instance, with_random_forbidden,
};

use super::{
    Layouts, Walk, below, bundled, catalogue_of, plan_of, reached_by_sweep, resources, sweep_of, variant,
    variants,
};
use crate::Sweep;

/// Cutoffs that some of the layouts only just stay below, the highest last. Those layouts make the rules tight.
/// Unless the step is one, these cutoffs are no multiples of it.
fn tight_cutoffs(layouts: &Layouts, count: usize) -> Vec<Cost> {
    let mut costs: Vec<Cost> = layouts.values().map(|cost| cost + 1).collect();
    costs.sort_unstable();
    costs.dedup();
    let mut cutoffs: Vec<Cost> =
        (0..count).map(|place| costs[place * (costs.len() - 1) / (count - 1)]).collect();
    cutoffs.dedup();
    cutoffs
}

/// Compares the tables and a variant of the sweep with brute force. Returns false if the sweep cannot take the problem.
fn assert_equals_brute_force(problem: &Problem, number: usize) -> bool {
    let for_each_admitted = |take: &mut dyn FnMut(&Layout)| {
        for_each_layout(problem.size(), problem.size(), problem.pins(), |layout| {
            if problem.admits(layout) {
                take(layout);
            }
        });
    };
    let (threads, mut costs) = (resources(1), Vec::new());
    for_each_admitted(&mut |layout| costs.push(problem.cost(layout)));
    let rank = (costs.len() - 1).min(600);
    let mut all = Walk::new(problem, *costs.select_nth_unstable(rank).1 + 1);
    for_each_admitted(&mut |layout| all.add(layout));
    let mut sweep = sweep_of(problem, variant(number), &threads);
    for (place, cutoff) in tight_cutoffs(&all.found, 3).into_iter().enumerate() {
        let (expected, catalogue) = (below(&all.found, cutoff), catalogue_of(problem, cutoff));
        let gap = catalogue.middles().nth(place).map(|(gap, _)| gap.0 as u32);
        assert!(
            Walk::new(problem, cutoff).starting_with(gap, &catalogue).found == expected,
            "{cutoff} on {problem:?}"
        );
        if let Some(sweep) = &mut sweep {
            assert!(costs.iter().all(|&cost| sweep.bound() <= cost));
            assert!(
                reached_by_sweep(problem, sweep, cutoff, &threads) == expected,
                "{number}, {cutoff} on {problem:?}"
            );
        }
    }
    sweep.is_some()
}

#[test]
fn the_sweep_and_the_tables_reach_every_layout_below_a_cutoff_that_brute_force_finds() {
    let mut compared = 0;
    for (size, seeds) in [(1, 2), (2, 4), (4, 20), (6, 60), (7, 15), (8, 14), (9, 2)] {
        for (seed, shape) in (0..seeds).flat_map(|seed| Shape::RECTILINEAR.map(|shape| (seed, shape))) {
            let instance = random_instance(seed, size, shape);
            let problem =
                Problem::new(&if seed % 7 == 6 { with_random_forbidden(instance, seed) } else { instance });
            compared += usize::from(assert_equals_brute_force(&problem, compared));
        }
    }
    assert!(compared > 450, "{compared}");
}

#[test]
fn they_equal_brute_force_where_every_facility_has_a_twin_or_the_axes_can_be_exchanged() {
    let kinds = [([4, 2], [0, 4]), ([4, 2], [2, 3]), ([3, 2], [0, 3]), ([2, 2], [0, 0]), ([3, 3], [3, 1])];
    for (number, (size, extras)) in kinds.into_iter().cycle().take(14).enumerate() {
        assert!(assert_equals_brute_force(&dense_grid(number as u64, size, extras, 1), number));
    }
}

/// The tables' list of at least `count` cheapest layouts; `None` if the sweep would need more than `effort` for it.
fn listed_by_the_tables(problem: &Problem, count: usize, effort: f64) -> Option<Layouts> {
    let threads = resources(1);
    let mut sweep = sweep_of(problem, variant(variants().end - 4), &threads)?;
    let (mut slack, mut rounds) = (problem.step().max(sweep.spread() as Cost), 0..120);
    let cutoff = loop {
        // Twins and pins may leave too few layouts.
        rounds.next()?;
        let cutoff = problem.round_up(sweep.bound() + slack);
        sweep.set_ceiling(cutoff, &threads).unwrap();
        if sweep.estimate().search + sweep.estimate().gathering > effort {
            return None;
        }
        match Walk::new(problem, cutoff).through(&sweep).found.len() {
            0 => slack += slack / 10 + problem.step(),
            found if found < count => slack += slack / 25 + problem.step(),
            _ => break cutoff,
        }
    };
    let (catalogue, setup) = (catalogue_of(problem, cutoff), &sweep.round.setup);
    // Large costs are rounded down, by a few of their 26 bits.
    let lost = (catalogue.bound(0) - sweep.bound()) / setup.plan.unit;
    assert!(lost == 0 || setup.flows.shift > 0 && lost.abs() <= 64 << setup.flows.shift, "{lost}");
    Some(Walk::new(problem, cutoff).through(&catalogue).found)
}

/// With `number`'s variant: at several cutoffs, and with one that falls during the round. Two variants in three
/// have several threads, which race to lower the limit of a list.
fn assert_reaches(problem: &Problem, expected: &Layouts, number: usize, cutoffs: usize) {
    let (threads, cutoffs) = (resources(1 + number % 3), tight_cutoffs(expected, cutoffs));
    let mut sweep = sweep_of(problem, variant(number), &threads).unwrap();
    for &cutoff in &cutoffs {
        let reached = reached_by_sweep(problem, &mut sweep, cutoff, &threads);
        assert!(reached == below(expected, cutoff), "variant {number} below {cutoff} on {problem:?}");
    }
    let last_cutoff = cutoffs[cutoffs.len() / 2];
    let falling = Walk { last_cutoff, ..Walk::new(problem, cutoffs[cutoffs.len() - 1]) };
    assert!(falling.through(&sweep).found == below(expected, last_cutoff), "variant {number} on {problem:?}");
}

#[test]
fn it_reaches_every_layout_that_the_tables_reach_on_instances_of_every_kind() {
    let mut compared = 0;
    for shape in [Shape::Grid, Shape::Holes, Shape::Uneven] {
        for (size, seed) in
            [10, 12, 14, 15, 16, 18].into_iter().flat_map(|size| (0..8).map(move |seed| (size, seed)))
        {
            let problem = Problem::new(&random_instance(seed, size, shape));
            if let Some(expected) = listed_by_the_tables(&problem, 200, 1e7) {
                assert_reaches(&problem, &expected, compared, 3);
                compared += 1;
            }
        }
    }
    assert!(compared >= 50, "{compared}");
}

/// Random flows with so many empty places and pairs of twins, and a factor that makes the lanes round.
fn dense_grid(seed: u64, [columns, rows]: [usize; 2], [empty, twins]: [usize; 2], factor: i64) -> Problem {
    let (mut rng, facilities) = (Rng::with_seed(seed), columns * rows - empty);
    let drawn = Matrix::from_fn(facilities, facilities, |_, _| rng.i64(-4 * factor..=9 * factor).max(0));
    let model = |facility: usize| if facility < 2 * twins { facility / 2 } else { facility };
    let flows = Matrix::from_fn(facilities, facilities, |i, j| drawn[(model(i), model(j))]);
    Problem::new(&Instance::on_grid(flows, columns, rows).unwrap())
}

#[test]
fn every_variant_reaches_every_layout_that_the_tables_reach_on_up_to_28_locations() {
    let grids = [
        ([5, 5], [0, 0], 1),
        ([6, 4], [0, 0], 1),
        ([8, 3], [0, 0], 977),
        ([12, 2], [0, 0], 1),
        ([7, 3], [0, 3], 1),
        ([5, 4], [2, 0], 1),
        ([8, 2], [2, 1], 1),
        ([4, 4], [3, 2], 40_000_007),
    ];
    let grids = (0..).zip(grids).map(|(seed, (size, extras, factor))| dense_grid(seed, size, extras, factor));
    let others = (0..).zip([(20, Shape::Holes), (22, Shape::Uneven), (24, Shape::Uneven)]);
    let others = others.map(|(seed, (size, shape))| Problem::new(&plain_instance(seed, size, shape)));
    let mut numbers = variants().cycle();
    for problem in grids.chain(others).chain([LargeGrid::full(7, 4).draw(0, 1).0]) {
        let expected = listed_by_the_tables(&problem, 200, f64::INFINITY).unwrap();
        // Short lists are too slow for the largest.
        let is_quick =
            |number: &usize| variant(*number).list_length > [0, 60][usize::from(problem.size() > 22)];

        numbers
            .by_ref()
            .filter(is_quick)
            .take(2)
            .for_each(|number| assert_reaches(&problem, &expected, number, 2));
    }
}

/// Small whole flows leave no room between a bound and its cutoff, so a rule that is one unit too strong shows.
#[test]
fn it_reaches_every_layout_at_every_cutoff_on_grids_with_each_kind_of_mirror() {
    let sizes = [[3, 3], [4, 3], [4, 4], [5, 3], [6, 2], [7, 2], [9, 2], [6, 3], [5, 4], [13, 1]];
    for (number, size) in sizes.into_iter().cycle().take(40).enumerate() {
        let mut rng = Rng::with_seed(number as u64);
        let facilities = size[0] * size[1] - usize::from(number % 7 == 6);
        let flows = Matrix::from_fn(facilities, facilities, |i, j| if i < j { rng.i64(0..=2) } else { 0 });
        let problem = Problem::new(&Instance::on_grid(flows, size[0], size[1]).unwrap());
        assert_reaches(
            &problem,
            &listed_by_the_tables(&problem, 300, f64::INFINITY).unwrap(),
            number + number / 10,
            12,
        );
    }
}

#[test]
#[ignore = "the tables take 1.3 GB"]
fn it_reaches_every_layout_that_the_tables_reach_on_30_locations() {
    for (number, problem) in [(0, bundled("nug30")), (3, Problem::new(&plain_instance(1, 30, Shape::Uneven)))]
    {
        assert_reaches(&problem, &listed_by_the_tables(&problem, 200, f64::INFINITY).unwrap(), number, 2);
    }
}

#[test]
fn parts_with_different_ceilings_reach_together_what_the_whole_reaches() {
    // Two passes and one, with and without groups of parts.
    for (number, (size, count)) in
        [([5, 5], 8), ([5, 4], 8), ([6, 4], 16), ([4, 4], 3), ([4, 3], 2), ([5, 3], 7)]
            .into_iter()
            .enumerate()
    {
        let (problem, threads) = (dense_grid(number as u64, size, [0, 0], 1), resources(1));
        let expected = listed_by_the_tables(&problem, 200, f64::INFINITY).unwrap();
        let (cutoff, mut together, mut largest) = (expected.values().max().unwrap() + 1, Layouts::new(), 0);
        for part in 1..=count {
            let plan =
                plan_of(&problem, variant(number + 8)).unwrap().with_part(Part::new(part, count).unwrap());
            let mut sweep = Sweep::new(plan, &threads, &threads).unwrap();
            sweep.set_ceiling(cutoff + Cost::from(part % 3) * 5, &threads).unwrap();
            let own = Walk::new(&problem, cutoff).through(&sweep).found;
            largest = largest.max(own.len());
            together.extend(own);
        }
        assert!(together == expected && largest < expected.len(), "{size:?}");
    }
}
