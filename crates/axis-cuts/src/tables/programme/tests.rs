//! The vector kernels against the plain recurrence over all subsets.

use geoqap_model::{Deadline, Instance, Matrix, Problem};
use geoqap_testkit::{Shape, plain_instance, random_instance};

use super::*;
use crate::Set;

fn plain_chain_costs(plan: &Plan, stages: &[Stage]) -> Vec<u64> {
    let mut least = vec![0; 1 << plan.size()];
    for set in 1..least.len() as u32 {
        let stage = stages.iter().find(|stage| stage.size == set.count_ones() as usize);
        let cost = stage.map_or(0, |stage| stage.cost(Set::new(set).widened(), &plan.weights));
        assert!((0..=stage.map_or(0, |stage| stage.span)).contains(&cost));
        least[set as usize] =
            cost as u64 + shape::one_less(set).map(|less| least[less as usize]).min().unwrap();
    }
    least
}

/// Returns whether some entry saturated.
fn assert_plain<L: Lane>(plan: &Plan, chains: &ChainCosts<L>) -> bool {
    let mut saturated = false;
    for (stages, layers) in chains.schedule.halves.iter().zip(&chains.layers) {
        for (set, exact) in (0_u32..).zip(plain_chain_costs(plan, stages)) {
            if let Some(stage) = stages.iter().position(|stage| stage.size == set.count_ones() as usize) {
                assert_eq!(layers[stage].entry(&chains.subsets, set), L::clamped(exact));
                saturated |= exact > L::MAX.into();
            }
        }
    }
    let exact_minima = plan.axes.iter().map(|axis| *plain_chain_costs(plan, &axis.stages[0]).last().unwrap());
    assert!(chains.minima().eq(exact_minima));
    saturated
}

fn assert_plain_on(instance: &Instance) -> (LaneWidth, bool) {
    let resources = Resources::new(2, u64::MAX, Deadline::never());
    let tables = Tables::build(Plan::new(&Problem::new(instance)).unwrap(), &resources, &|_| {}).unwrap();
    (tables.plan.lane_width, with_chains!(&tables.chains, |chains| assert_plain(&tables.plan, chains)))
}

#[test]
fn chain_costs_equal_the_plain_recurrence_on_every_shape() {
    for (seed, shape) in (0..56).flat_map(|seed| Shape::RECTILINEAR.map(|shape| (seed, shape))) {
        assert_plain_on(&random_instance(seed, 1 + seed as usize % 14, shape));
    }
}

#[test]
fn chain_costs_are_exact_on_both_sides_of_each_lane_width() {
    let model = plain_instance(3, 12, Shape::Grid);
    let pattern = Problem::new(&model).flows().clone();
    // The added 1 keeps the flows from having a common divisor.
    let scaled = |scale: i64| {
        let flows = Matrix::from_fn(12, 12, |i, j| scale * pattern[(i, j)] + i64::from((i, j) == (0, 1)));
        Instance::on_grid(flows, 6, 2).unwrap()
    };
    let width_at = |scale| Plan::new(&Problem::new(&scaled(scale))).unwrap().lane_width;
    for (narrow, wide) in [(LaneWidth::Bits16, LaneWidth::Bits32), (LaneWidth::Bits32, LaneWidth::Bits64)] {
        let (mut fits, mut overflows) = (1, 1 << 32);
        while overflows - fits > 1 {
            let middle = (fits + overflows) / 2;
            *(if width_at(middle) <= narrow { &mut fits } else { &mut overflows }) = middle;
        }
        assert_eq!(assert_plain_on(&scaled(fits)), (narrow, false));
        assert_eq!(assert_plain_on(&scaled(overflows)), (wide, false));
    }
}

#[test]
fn dear_chains_saturate_and_the_minimum_stays_exact() {
    let path = Matrix::from_fn(8, 8, |i, j| if j == i + 1 { 8000 + i as i64 } else { 0 });
    assert_eq!(assert_plain_on(&Instance::on_grid(path, 8, 1).unwrap()), (LaneWidth::Bits16, true));
}
