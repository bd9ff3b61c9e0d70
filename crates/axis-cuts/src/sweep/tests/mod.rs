//! A missed set would be a wrong "optimal" that no known optimum reveals. So these tests hold the
//! cutoff above the optimum, and compare every layout below it.

mod appraisal;
mod paths;

use std::collections::BTreeSet;

use fastrand::Rng;
use geoqap_model::{Cost, Deadline, Instance, Layout, Matrix, Part, Problem, Symmetries, qaplib};
use geoqap_testkit::{Shape, for_each_layout, plain_instance, random_instance};

use crate::{Catalogue, CutPath, CutSearch, Outcome, Plan, Refusal, Resources, Sweep, SweepPlan, Tables};

/// Lists of one set make every fallback run; lists of some dozens make both ways meet.
const LIST_LENGTHS: [usize; 3] = [1, 60, 1 << 20];

fn resources() -> Resources {
    Resources::new(1, 4 << 30, Deadline::never())
}

/// `None` if the free locations have three axes.
fn sweep_of(problem: &Problem, list_length: usize) -> Option<Sweep> {
    let plan = match SweepPlan::new(problem) {
        Err(Refusal::TooManyAxes(_)) => return None,
        plan => plan.unwrap(),
    };
    let memory = if list_length == 1 { 0 } else { 4 << 30 };
    let mut sweep = Sweep::new(plan, &Resources::new(1, memory, Deadline::never()), &resources()).unwrap();
    sweep.round.setup.allowance =
        super::memory::Allowance { list_length, pool_length: 1 << 24, round_bytes: 1 << 30 };
    // Only instances far too large for a test have halves that are wide enough to grow late.
    sweep.round.setup.widest_half = sweep.round.setup.widest_half.min(list_length / 10);
    Some(sweep)
}

/// Collects layouts, each as the least of all that symmetries and twins turn it into.
struct Layouts<'a> {
    problem: &'a Problem,
    symmetries: Symmetries,
    cutoff: Cost,
    found: BTreeSet<Vec<usize>>,
}

impl<'a> Layouts<'a> {
    fn new(problem: &'a Problem, cutoff: Cost) -> Self {
        Self { problem, symmetries: Symmetries::of(problem), cutoff, found: BTreeSet::new() }
    }

    fn add(&mut self, layout: &Layout) {
        if self.problem.cost(layout) >= self.cutoff {
            return;
        }
        let occupants = layout.inverse().unwrap().to_indices();
        let class_of =
            |&facility: &usize| self.symmetries.first_facility_twin(geoqap_model::Facility(facility)).0;
        let (mut orbit, mut waiting) =
            (BTreeSet::new(), vec![occupants.iter().map(class_of).collect::<Vec<_>>()]);
        while let Some(classes) = waiting.pop() {
            if orbit.insert(classes.clone()) {
                let moved = |to: &Vec<geoqap_model::Location>| {
                    to.iter().map(|location| classes[location.0]).collect()
                };
                waiting.extend(self.symmetries.permutations().iter().map(moved));
            }
        }
        self.found.extend(orbit.pop_first());
    }

    fn reached_by(mut self, search: &dyn CutSearch) -> BTreeSet<Vec<usize>> {
        let mut path = search.path();
        let root = path.visit_root(None, self.cutoff);
        self.descend(&mut *path, root, 0);
        self.found
    }

    fn descend(&mut self, path: &mut dyn CutPath, outcome: Outcome, depth: usize) {
        match outcome {
            Outcome::Leaf => self.add(&self.problem.complete(path.places(depth))),
            Outcome::Branched(children) => {
                for child in 0..children {
                    let choice = path.choice(depth, child);
                    assert_eq!(path.locate(depth, choice, choice), child..child + 1);
                    let outcome = path.visit(depth, child, None, self.cutoff);
                    self.descend(path, outcome, depth + 1);
                }
            }
            Outcome::Pruned | Outcome::Skipped | Outcome::RestPruned => {}
            Outcome::OutOfMemory | Outcome::Stopped => panic!("{outcome:?}"),
        }
    }
}

fn reached_by_sweep(problem: &Problem, sweep: &mut Sweep, cutoff: Cost) -> BTreeSet<Vec<usize>> {
    sweep.set_ceiling(cutoff, &resources()).unwrap();
    Layouts::new(problem, cutoff).reached_by(sweep)
}

#[test]
fn it_reaches_every_layout_below_a_cutoff_that_brute_force_finds() {
    let mut compared = 0;
    for (size, seed) in [(1, 2), (2, 4), (4, 20), (6, 60), (7, 15), (8, 24), (9, 3)]
        .into_iter()
        .flat_map(|(size, seeds)| (0..seeds).map(move |seed| (size, seed)))
    {
        for shape in [Shape::Grid, Shape::Holes, Shape::Uneven, Shape::Line] {
            let problem = Problem::new(&random_instance(seed, size, shape));
            let Some(mut sweep) = sweep_of(&problem, LIST_LENGTHS[seed as usize % 3]) else { continue };
            let mut costs = Vec::new();
            for_each_layout(size, size, problem.pins(), |layout| costs.push(problem.cost(layout)));
            let rank = (costs.len() - 1).min(300);
            let cutoff = *costs.select_nth_unstable(rank).1 + problem.step();
            let mut expected = Layouts::new(&problem, cutoff);
            for_each_layout(size, size, problem.pins(), |layout| expected.add(layout));
            assert!(sweep.bound() <= *costs.iter().min().unwrap());
            assert_eq!(
                reached_by_sweep(&problem, &mut sweep, cutoff),
                expected.found,
                "{seed}, {size}, {shape:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 450, "{compared}");
}

/// Compares the two at the lowest cutoff that has some dozen layouts below it. Returns false if
/// that would take more than `effort`.
fn agrees_with_the_tables(instance: &Instance, list_length: usize, effort: f64) -> bool {
    let problem = Problem::new(instance);
    let Some(mut sweep) = sweep_of(&problem, LIST_LENGTHS[2]) else { return false };
    let mut slack = problem.step().max(sweep.spread() as Cost);
    let cutoff = loop {
        let cutoff = problem.round_up(sweep.bound() + slack);
        sweep.set_ceiling(cutoff, &resources()).unwrap();
        if sweep.forecast().search + sweep.forecast().gathering > effort {
            return false;
        }
        if Layouts::new(&problem, cutoff).reached_by(&sweep).len() >= 12 {
            break cutoff;
        }
        slack += slack / 8 + problem.step();
    };
    let tables = Tables::build(Plan::new(&problem).unwrap(), &resources(), &|_| {}).unwrap();
    // Large costs are rounded down, by a few of their 26 bits.
    let lost = tables.bound() - sweep.bound();
    assert!(
        lost == 0
            || sweep.round.setup.flows.shift > 0
                && (0..=64 << sweep.round.setup.flows.shift).contains(&(lost / sweep.round.setup.plan.unit))
    );
    let expected =
        Layouts::new(&problem, cutoff).reached_by(&Catalogue::new(tables, cutoff, &resources()).unwrap());
    let mut sweep = sweep_of(&problem, list_length).unwrap();
    assert!(
        reached_by_sweep(&problem, &mut sweep, cutoff) == expected,
        "lists of {list_length} on {instance:?}"
    );
    true
}

#[test]
fn it_reaches_every_layout_that_the_tables_reach_on_instances_of_every_kind() {
    for shape in [Shape::Grid, Shape::Holes, Shape::Uneven] {
        let draws =
            [10, 12, 14, 15, 16, 18].into_iter().flat_map(|size| (0..12).map(move |seed| (size, seed)));
        let agrees = |&(size, seed): &(usize, u64)| {
            agrees_with_the_tables(&random_instance(seed, size, shape), LIST_LENGTHS[seed as usize % 3], 1e7)
        };
        let compared = draws.filter(agrees).count();
        assert!(compared >= 36, "{shape:?}: {compared}");
    }
}

#[test]
fn it_reaches_every_layout_that_the_tables_reach_on_up_to_24_locations() {
    // Columns, rows, empty places, pairs of twins, and a factor that makes the lanes round.
    let kinds = [
        (6, 4, 0, 0, 1),
        (8, 3, 0, 0, 977),
        (12, 2, 0, 0, 1),
        (7, 3, 0, 3, 1),
        (5, 4, 2, 0, 1),
        (11, 2, 2, 1, 1),
        (4, 4, 4, 2, 40_000_007),
    ];
    for (seed, (columns, rows, empty, twins, factor)) in (0..).zip(kinds) {
        let (mut rng, facilities) = (Rng::with_seed(seed), columns * rows - empty);
        let drawn = Matrix::from_fn(facilities, facilities, |_, _| rng.i64(-4 * factor..=9 * factor).max(0));
        let model = |facility: usize| if facility < 2 * twins { facility / 2 } else { facility };
        let flows = Matrix::from_fn(facilities, facilities, |i, j| drawn[(model(i), model(j))]);
        let instance = Instance::on_grid(flows, columns, rows).unwrap();
        assert!(agrees_with_the_tables(&instance, LIST_LENGTHS[seed as usize % 3], 1e9), "{columns}x{rows}");
    }
    for (seed, (size, shape)) in (0..).zip([(20, Shape::Holes), (22, Shape::Uneven), (24, Shape::Uneven)]) {
        assert!(
            agrees_with_the_tables(&plain_instance(seed, size, shape), LIST_LENGTHS[seed as usize], 1e9),
            "{size}"
        );
    }
}

#[test]
#[ignore = "the tables take 1.3 GB"]
fn it_reaches_every_layout_that_the_tables_reach_on_30_locations() {
    let nug30 = qaplib::read_instance(geoqap_testkit::bundled("nug30")).unwrap();
    assert!(agrees_with_the_tables(&nug30, LIST_LENGTHS[2], f64::INFINITY));
    assert!(agrees_with_the_tables(&plain_instance(1, 30, Shape::Uneven), 1000, f64::INFINITY));
}

#[test]
fn parts_with_different_ceilings_reach_together_what_the_whole_reaches() {
    // Two passes and one, with and without groups of parts.
    for (seed, (columns, rows, count)) in (0..).zip([(4, 3, 2), (4, 4, 3), (5, 4, 7), (5, 5, 8), (6, 4, 16)])
    {
        let (mut rng, size) = (Rng::with_seed(seed), columns * rows);
        let problem = Problem::new(
            &Instance::on_grid(Matrix::from_fn(size, size, |_, _| rng.i64(-4..=9).max(0)), columns, rows)
                .unwrap(),
        );
        let mut whole = sweep_of(&problem, LIST_LENGTHS[2]).unwrap();
        let cutoffs = (1..).map(|steps| whole.bound() + 8 * steps).take(200).collect::<Vec<_>>();
        let reached = |cutoff| (cutoff, reached_by_sweep(&problem, &mut whole, cutoff));
        let (cutoff, expected) =
            cutoffs.into_iter().map(reached).find(|(_, layouts)| layouts.len() >= 60).unwrap();
        let (mut together, mut largest) = (BTreeSet::new(), 0);
        for number in 1..=count {
            let plan = SweepPlan::new(&problem).unwrap().with_part(Part::new(number, count).unwrap());
            let mut part = Sweep::new(plan, &resources(), &resources()).unwrap();
            part.set_ceiling(cutoff + Cost::from(number % 3) * 5, &resources()).unwrap();
            let own = Layouts::new(&problem, cutoff).reached_by(&part);
            largest = largest.max(own.len());
            together.extend(own);
        }
        assert!(together == expected && largest < expected.len(), "{columns}x{rows}");
    }
}

#[test]
fn the_cut_bounds_past_the_tables_have_their_known_values() {
    for (name, bound) in [("sko42", 15410), ("tho40", 232_246)] {
        let problem = Problem::new(&qaplib::read_instance(geoqap_testkit::bundled(name)).unwrap());
        assert_eq!(crate::root_bound(&problem, &Resources::new(2, 1 << 30, Deadline::never())), Ok(bound));
    }
}

#[test]
fn prices_that_would_break_a_symmetry_or_the_range_are_refused() {
    let problem = Problem::new(&plain_instance(3, 20, Shape::Grid));
    let prices = sweep_of(&problem, 100).unwrap().prices().to_vec();
    let accepts = |spoil: &dyn Fn(&mut Vec<super::axis::PriceTable>)| {
        let mut prices = prices.clone();
        spoil(&mut prices);
        SweepPlan::new(&problem).unwrap().with_prices(prices).is_some()
    };
    assert!(accepts(&|_| {}));
    assert!(!accepts(&|prices| prices[0][1][0] += 1));
    assert!(!accepts(&|prices| prices[0].iter_mut().for_each(|level| level[0] = -1)));
    assert!(!accepts(&|prices| prices[0].iter_mut().for_each(|level| level[0] = i32::MAX)));
    assert!(!accepts(&|prices| _ = prices[1][2].pop()));
    assert!(!accepts(&|prices| _ = prices.pop()));
}

#[test]
fn it_refuses_by_cause() {
    let refusal = |instance: &Instance| SweepPlan::new(&Problem::new(instance)).err();
    assert_eq!(refusal(&plain_instance(0, 12, Shape::Space)), Some(Refusal::TooManyAxes(3)));
    assert_eq!(refusal(&plain_instance(0, 72, Shape::Grid)), Some(Refusal::TooLargeToSweep(72)));
    assert!(matches!(refusal(&plain_instance(0, 8, Shape::Asymmetric)), Some(Refusal::NotRectilinear(_))));
    assert_eq!(refusal(&plain_instance(0, 64, Shape::Grid)), None);
}
