//! The relaxed cut bound, its trees and its certificates, against brute force.

use std::time::Duration;

use fastrand::Rng;
use geoqap_model::{Deadline, Instance, qaplib};
use geoqap_testkit::{Shape, best_completion, bundled, random_instance};

use super::inequalities::most_violated;
use super::splitting::Splitting;
use super::*;

fn random_gap(seed: u64) -> Gap {
    let (rng, count) = (&mut Rng::with_seed(seed), 2 + seed as usize % 13);
    let (scale, least) = ([1, 1, 1 << 50][seed as usize % 3], [0, -9][seed as usize % 2]);
    let flows = Matrix::from_fn(count, count, |i, j| if i < j { scale * rng.i128(least..10) } else { 0 });
    Gap {
        weights: Matrix::from_fn(count, count, |i, j| flows[(i, j)] + flows[(j, i)]),
        size: rng.usize(1..count),
        linear: (0..count).map(|_| scale * rng.i128(-5..5)).collect(),
    }
}

fn least_cost(Gap { weights, size, linear }: &Gap) -> i128 {
    let side = |set: u32, bit: u32| (0..linear.len()).filter(move |i| set >> i & 1 == bit);
    let cost =
        |set| side(set, 1).map(|i| linear[i] + side(set, 0).map(|j| weights[(i, j)]).sum::<i128>()).sum();
    (0_u32..1 << linear.len()).filter(|set| set.count_ones() as usize == *size).map(cost).min().unwrap()
}

#[test]
fn the_bound_holds_on_every_kind_of_rectilinear_instance() {
    let (resources, mut tight) = (Resources::new(1, 1 << 24, Deadline::never()), 0);
    for (seed, shape) in (0..24).flat_map(|seed| Shape::ALL.map(|shape| (seed, shape))) {
        let problem = Problem::new(&random_instance(seed, 1 + seed as usize % 8, shape));
        let Some(bound) = relaxed_cut_bound(&problem, Cost::MIN, &resources) else { continue };
        assert!(bound <= best_completion(&problem, &[]), "{problem:?}");
        tight += usize::from(Ok(problem.round_up(bound)) == root_bound(&problem, &resources));
    }
    assert!(tight > 30, "{tight}");
}

#[test]
fn it_comes_near_the_exact_cut_bound_and_gives_up_if_that_is_too_low() {
    let (problem, resources) = (
        Problem::new(&qaplib::read_instance(bundled("nug30")).unwrap()),
        Resources::new(2, 1 << 24, Deadline::never()),
    );
    assert!((5860..=5890).contains(&relaxed_cut_bound(&problem, 0, &resources).unwrap()));
    assert_eq!(relaxed_cut_bound(&problem, 5890, &resources), None);
}

#[test]
fn too_many_gaps_or_too_little_memory_are_refused() {
    let on_grid =
        |columns, rows| Problem::new(&Instance::on_grid(Matrix::filled(2, 2, 1), columns, rows).unwrap());
    let bound = |problem, memory| {
        cut_bound(&problem, &Resources::new(1, memory, Deadline::never().within(Duration::ZERO)))
    };
    assert_eq!(bound(on_grid(70, 1), 1 << 30), Err(Refusal::TooLargeToSweep(70)));
    assert_eq!(bound(on_grid(10, 7), 1 << 20), Err(Refusal::TooLargeToSweep(70)));
    assert_eq!(bound(on_grid(10, 7), 1 << 30), Ok(2));
}

#[test]
fn a_tree_rises_to_the_least_cost_and_never_past_it() {
    for seed in 0..60 {
        let (gap, deadline) = (random_gap(seed), &Deadline::never());
        let (least, mut tree) = (least_cost(&gap), Tree::new(gap, 1 << 24, deadline));
        // Without a cheap set to stop at, it has to branch down to a single set.
        tree.cheapest += (seed % 2) as f64 * (1.0 + tree.cheapest.abs());
        let is_done = (0..2000).any(|_| {
            assert!(tree.bound() <= least, "seed {seed}");
            tree.advance(deadline)
        });
        assert!(is_done && (least - least.abs() / 1_000_000..=least).contains(&tree.bound()), "seed {seed}");
    }
}

#[test]
fn a_gap_falls_into_its_two_children_and_any_multipliers_bound_it() {
    for seed in 0..60 {
        let (gap, rng) = (random_gap(seed), &mut Rng::with_seed(seed));
        let (least, order, parent) = (least_cost(&gap), gap.linear.len() + 1, Splitting::new(gap.clone()));
        let facility = rng.usize(..order - 1);
        let children = [false, true].map(|is_member| parent.given(facility, is_member));
        assert_eq!(
            children.iter().map(|(child, constant)| constant + least_cost(&child.gap)).min(),
            Some(least)
        );

        let signs = Matrix::from_fn(order, order, |_, _| rng.f64() - 0.5).map(f64::signum);
        let moments = Matrix::from_fn(order, order, |i, j| signs[(i.min(j), i.max(j))]);
        let triangles = most_violated(&moments, &[], 20, rng);
        let larger = most_violated(&moments, &Vec::from_iter(&triangles), 20, rng);
        for scale in [1.0, 1e15, f64::NAN] {
            let inequalities = Vec::from_iter(
                triangles.iter().chain(&larger).map(|own| (own.clone(), scale * (rng.f64() - 0.2))),
            );
            let diagonal = Vec::from_iter((0..order).map(|_| scale * rng.f64()));
            assert!(gap.bound(&diagonal, &inequalities).is_none_or(|bound| bound <= least));
        }
    }
}
