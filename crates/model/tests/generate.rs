//! Generated instances are what their settings ask for, and planted optima are optima.

use fastrand::Rng;
use geoqap_model::generate::{Settings, planted, random};
use geoqap_model::{Instance, Matrix};
use geoqap_testkit::{for_each_layout, optimum};

fn settings(seed: u64, density: f64) -> Settings {
    let mut settings = Settings::default();
    (settings.seed, settings.density) = (seed, density);
    settings
}

fn grid(columns: usize, rows: usize) -> Matrix {
    Matrix::from_fn(columns * rows, 2, |at, axis| [at % columns, at / columns][axis] as i64)
}

fn pairs_with_flow(instance: &Instance) -> usize {
    assert!(instance.flows().is_symmetric() && instance.flows().entries().iter().all(|&flow| flow >= 0));
    instance.flows().entries().iter().filter(|&&flow| flow > 0).count() / 2
}

#[test]
fn the_planted_optimum_is_the_one_that_brute_force_finds() {
    for seed in 0..240 {
        let rng = &mut Rng::with_seed(seed);
        let scattered = Matrix::from_fn(7, 3, |_, _| rng.i64(0..4));
        let points = [grid(1, 1), grid(7, 1), grid(3, 2), grid(4, 2), scattered][seed as usize % 5].clone();
        let planted = planted(&points, &settings(seed, (seed % 4) as f64 / 3.0)).unwrap();
        assert_eq!(optimum(&planted.instance), planted.optimum, "seed {seed}");
        assert_eq!(planted.instance.cost(&planted.layout), planted.optimum, "seed {seed}");
    }
}

#[test]
fn few_layouts_of_a_planted_instance_are_optimal() {
    let planted = planted(&grid(4, 2), &Settings::default()).unwrap();
    let mut optima = 0;
    for_each_layout(8, 8, &[], |layout| {
        optima += usize::from(planted.instance.cost(layout) == planted.optimum)
    });
    assert!((4..=16).contains(&optima), "{optima} optima");
}

#[test]
fn the_density_is_met_except_that_planting_keeps_neighbours() {
    for (density, pairs, planted_pairs) in [(0.0, 0, 31), (0.3, 57, 57), (1.0, 190, 190)] {
        let settings = settings(4, density);
        assert_eq!(pairs_with_flow(&random(&grid(5, 4), &settings).unwrap()), pairs);
        assert_eq!(pairs_with_flow(&planted(&grid(5, 4), &settings).unwrap().instance), planted_pairs);
    }
}

#[test]
fn the_seed_alone_decides_the_instance() {
    let both = |seed| {
        (
            random(&grid(3, 3), &settings(seed, 0.5)),
            planted(&grid(3, 3), &settings(seed, 0.5)).unwrap().instance,
        )
    };
    assert_eq!(both(1), both(1));
    assert!(both(1).0 != both(2).0 && both(1).1 != both(2).1);
}
