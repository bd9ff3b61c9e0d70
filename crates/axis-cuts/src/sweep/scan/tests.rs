use fastrand::Rng;
use geoqap_model::{Deadline, Instance, Matrix, Problem};

use super::convex_bound::ConvexBound;
use super::{Scan, Scanner};
use crate::search::{Facilities, Plan};
use crate::sweep::runtime::{Instructions, Thresholds};
use crate::sweep::values::{Flows, GapCost, Prices, Value, Valued};

/// A random gap of a line of `size` facilities, whose flows lie within `range`.
fn random_gap(rng: &mut Rng, size: usize, range: std::ops::RangeInclusive<i64>) -> (Plan, Flows, usize) {
    let flows = Matrix::from_fn(size, size, |_, _| rng.i64(range.clone()));
    let plan = Plan::with_at_most(&Problem::new(&Instance::on_grid(flows, size, 1).unwrap()), 64).unwrap();
    let flows = Flows::new(&plan);
    (plan, flows, rng.usize(..size - 1))
}

/// Splits the facilities into a set that is inside and one of `free` others, so that the gap's size lies between.
fn random_box(rng: &mut Rng, size: usize, free: usize, gap: usize) -> (Facilities, Facilities) {
    let mut order: Vec<usize> = (0..size).collect();
    rng.shuffle(&mut order);
    let inside = rng.usize(gap.saturating_sub(free)..=gap.min(size - free));
    (Facilities::of(order[..inside].iter().copied()), Facilities::of(order[inside..][..free].iter().copied()))
}

fn all_sets(inside: Facilities, free: Facilities, size: usize) -> impl Iterator<Item = Facilities> {
    let subsets = std::iter::successors(Some(free.bits()), move |&subset| {
        subset.checked_sub(1).map(|below| below & free.bits())
    });
    subsets.map(move |subset| inside | Facilities::new(subset)).filter(move |set| set.len() as usize == size)
}

const RANGES: [std::ops::RangeInclusive<i64>; 4] =
    [0..=9, -200..=250, 1_000_000..=1_000_009, 0..=5_000_000_000];

#[track_caller]
fn assert_every_kernel_finds(scan: &Scan, limit: Value, expected: &[Valued]) {
    for instructions in Instructions::available() {
        let (mut scanner, mut found) =
            (Scanner::new(&Thresholds { instructions, ..Thresholds::default() }), Vec::new());
        let outcome = scanner.scan(scan, limit, &Deadline::never(), &mut |entry| {
            found.push(entry);
            limit
        });
        found.sort_unstable();
        assert!(outcome.is_ok() && found == expected, "{} of {:?}", scan.gap.size, scan.free);
    }
}

#[test]
fn every_kernel_finds_what_plain_sums_find() {
    let mut rng = Rng::with_seed(0);
    for round in 0..160 {
        let size = [rng.usize(2..=20), 64][round % 5 / 4];
        let (plan, flows, layer) = random_gap(&mut rng, size, RANGES[round % 4].clone());
        let (stage, free) = (&plan.axes[0].stages[0][layer], rng.usize(..=size.min(19)));
        let (inside, free) = random_box(&mut rng, size, free, stage.size);
        if !flows.fillers.is_empty() {
            continue;
        }
        let discount = Prices::new(&(0..size).map(|_| rng.i32(0..30)).collect::<Vec<_>>());
        let valued = |set| Valued {
            value: (stage.cost(set, &plan.weights) >> flows.shift) as Value - discount.of(set),
            set,
        };
        let mut expected: Vec<Valued> = all_sets(inside, free, stage.size).map(valued).collect();
        expected.sort_unstable();
        let limit = expected[expected.len() / 10].value;
        expected.retain(|entry| entry.value <= limit);
        let gap = GapCost::new(&flows, stage, Prices::NONE, Prices::NONE);
        assert_every_kernel_finds(
            &Scan { flows: &flows, gap: &gap, discount: &discount, inside, free },
            limit,
            &expected,
        );
    }
}

/// Only large scans have long heads and deep tails, and a low limit gives their bound most to skip.
#[test]
fn the_kernels_bound_skips_no_cheap_set_of_many_members() {
    let mut rng = Rng::with_seed(2);
    for (round, (size, chosen)) in
        [(64, 1), (64, 3), (40, 4), (34, 5), (28, 6), (24, 17), (22, 9), (21, 10)].into_iter().enumerate()
    {
        let (plan, flows, _) = random_gap(&mut rng, size, RANGES[round % 2].clone());
        let gap = GapCost::new(&flows, &plan.axes[0].stages[0][chosen - 1], Prices::NONE, Prices::NONE);
        let mut sets = vec![Facilities::EMPTY];
        for _ in 0..chosen.min(size - chosen) {
            let earlier = |set: Facilities| {
                (0..set.ranks().next().unwrap_or(size)).map(move |rank| set | Facilities::of([rank]))
            };
            sets = sets.into_iter().flat_map(earlier).collect();
        }
        let sets = sets.into_iter().map(|set| if 2 * chosen > size { flows.all - set } else { set });
        let mut expected: Vec<Valued> =
            sets.map(|set| Valued { value: gap.value(&flows, set), set }).collect();
        expected.sort_unstable();
        let limit = expected[40].value;
        expected.retain(|entry| entry.value <= limit);
        let scan = Scan {
            flows: &flows,
            gap: &gap,
            discount: Prices::NONE,
            inside: Facilities::EMPTY,
            free: flows.all,
        };
        assert_every_kernel_finds(&scan, limit, &expected);
    }
}

/// With equal flows between all but the neighbours on a ring, the cheapest sets have only the cheapest pairs.
#[test]
fn the_kernels_bound_keeps_the_sets_that_just_meet_it() {
    let (size, chosen) = (22, 9);
    let weights = Matrix::from_fn(size, size, |i, j| (i + 1 < j && j - i < size - 1).into());
    let plan = Plan::with_at_most(&Problem::new(&Instance::on_grid(weights, size, 1).unwrap()), 64).unwrap();
    let flows = Flows::new(&plan);
    let gap = GapCost::new(&flows, &plan.axes[0].stages[0][chosen - 1], Prices::NONE, Prices::NONE);
    let has_no_neighbours = |set: &Facilities| set.ranks().all(|member| !set.contains((member + 1) % size));
    let sets = all_sets(Facilities::EMPTY, flows.all, chosen).filter(has_no_neighbours);
    let mut expected: Vec<Valued> = sets.map(|set| Valued { value: gap.value(&flows, set), set }).collect();
    expected.sort_unstable();
    let scan =
        Scan { flows: &flows, gap: &gap, discount: Prices::NONE, inside: Facilities::EMPTY, free: flows.all };
    assert_every_kernel_finds(&scan, expected[0].value, &expected);
}

#[test]
fn the_convex_bound_excludes_much_but_never_the_cheapest_set() {
    let (mut rng, mut excluded) = (Rng::with_seed(1), 0);
    for round in 0..400 {
        let size = rng.usize(14..=40);
        let (plan, flows, layer) = random_gap(&mut rng, size, RANGES[round % 4].clone());
        let (stage, free) = (&plan.axes[0].stages[0][layer], rng.usize(2..=13));
        let (inside, free) = random_box(&mut rng, size, free, stage.size);
        let gap = GapCost::new(&flows, stage, Prices::NONE, Prices::NONE);
        let values: Vec<Value> =
            all_sets(inside, free, stage.size).map(|set| gap.value(&flows, set)).collect();
        let (least, most) = (*values.iter().min().unwrap(), *values.iter().max().unwrap());
        let (convex_bound, mut point) =
            (ConvexBound::new(&flows, &free.ranks().collect::<Vec<_>>()), [0.0; 64]);
        point[..free.len() as usize].fill_with(|| rng.f32());
        for _ in 0..4 {
            assert!(!convex_bound.excludes(&flows, &gap, inside, least, &mut point), "round {round}");
        }
        excluded += usize::from(convex_bound.excludes(
            &flows,
            &gap,
            inside,
            least - 1 - (most - least) / 4,
            &mut point,
        ));
    }
    assert!(excluded > 100, "{excluded}");
}
