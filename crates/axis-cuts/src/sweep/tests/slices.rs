//! Slices and parts that divide the residents, against the whole round.

use geoqap_model::{Cost, Part, Problem};
use geoqap_testkit::{LargeGrid, Shape, random_instance};

use super::{Layouts, Walk, below, plan_of, reached_by_sweep, resources, sweep_of, variant};
use crate::{Sweep, WHOLE_ROUND};

/// Small problems of every kind, and larger ones with twins and empty places. Each comes with a cutoff and its layouts.
fn cases() -> impl Iterator<Item = (usize, Problem, Cost, Layouts)> {
    let small = (0..30)
        .flat_map(|seed| Shape::RECTILINEAR.map(|shape| Problem::new(&random_instance(seed, 8, shape))));
    let larger = (0..8)
        .map(|seed| LargeGrid { empty: seed % 3, ..LargeGrid::full(4 + seed % 2, 4) }.draw(seed as u64, 1).0);
    small.chain(larger).enumerate().filter_map(|(number, problem)| {
        let mut sweep = sweep_of(&problem, variant(number % 4), &resources(1))?;
        let slacks = std::iter::successors(Some(problem.step().max(sweep.spread() as Cost)), |slack| {
            Some(slack + slack / 5 + 1)
        });
        let cutoffs = Vec::from_iter(slacks.take(40).map(|slack| sweep.bound() + slack));
        let list = |cutoff| (cutoff, reached_by_sweep(&problem, &mut sweep, cutoff, &resources(1)));
        let (cutoff, layouts) = cutoffs.into_iter().map(list).find(|list| list.1.len() >= 30)?;
        Some((number, problem, cutoff, layouts))
    })
}

#[test]
fn slices_of_one_key_and_parts_together_reach_what_the_whole_round_does() {
    let (threads, mut count) = (resources(1), 0);
    for (number, problem, cutoff, layouts) in cases() {
        let mut sweep = sweep_of(&problem, variant(number % 4), &threads).unwrap();
        sweep.set_ceiling(cutoff, &threads).unwrap();
        let keys = |streamed: usize| {
            sweep.round.candidates.sets[streamed].iter().map(move |set| (streamed, set.key))
        };
        let mut ends = Vec::from_iter(keys(0).chain(keys(1)).skip(1).chain([WHOLE_ROUND.end]));
        ends.dedup();
        // The ceiling falls half-way, as with a better incumbent.
        let (lower, mut start, mut found) = (cutoff - problem.step(), WHOLE_ROUND.start, Layouts::new());
        for (place, &end) in ends.iter().enumerate() {
            let ceiling = if 2 * place < ends.len() { cutoff } else { lower };
            start = sweep.set_slice(ceiling, start, Some(end), &threads).unwrap().end;
            found.extend(Walk::new(&problem, ceiling).through(&sweep).found);
        }
        assert!(below(&found, lower) == below(&layouts, lower), "slices of {problem:?}");
        count += ends.len();

        let parts = [3, 5, 16][number % 3];
        let of_part = |part| {
            let plan =
                plan_of(&problem, variant(number % 4)).unwrap().with_part(Part::new(part, parts).unwrap());
            let mut sweep = Sweep::new(plan.dealing_residents(true), &threads, &threads).unwrap();
            reached_by_sweep(&problem, &mut sweep, cutoff, &threads)
        };
        assert!(Layouts::from_iter((1..=parts).flat_map(of_part)) == layouts, "{parts} parts of {problem:?}");
    }
    assert!(count > 500, "{count}");
}

#[test]
fn slices_that_fit_themselves_to_the_memory_lose_no_layout() {
    let (threads, mut most) = (resources(2), 0);
    for (number, problem, cutoff, layouts) in cases().filter(|case| case.1.size() > 8) {
        let mut sweep = sweep_of(&problem, variant(number % 4), &threads).unwrap();
        sweep.set_ceiling(cutoff, &threads).unwrap();
        sweep.round.setup.thresholds.round_bytes = sweep.round.bytes() + 8000;
        let (mut start, mut found, mut slices) = (WHOLE_ROUND.start, Layouts::new(), 0);
        while start != WHOLE_ROUND.end {
            (start, slices) = (sweep.set_slice(cutoff, start, None, &threads).unwrap().end, slices + 1);
            found.extend(Walk::new(&problem, cutoff).through(&sweep).found);
        }
        assert!(found == layouts, "{problem:?}");
        most = most.max(slices);
    }
    assert!(most > 2, "{most}");
}
