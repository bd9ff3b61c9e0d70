//! The bounds against brute force, and against published values.

use std::time::Duration;

use fastrand::Rng;
use geoqap_dense::Mat;
use geoqap_model::{Cost, Deadline, Executor, Instance, MAX_COST, Matrix, Problem, qaplib};
use geoqap_testkit::{
    Shape, best_completion, bundled, corpus, plain_instance, random_instance, with_random_forbidden,
};

use crate::certificate::{Certificate, Multipliers};
use crate::cuts::Cut;
use crate::iterate::{Iterate, Means};
use crate::{Node, Progress, Relaxation, Strength};

/// Negative, asymmetric and huge entries, linear terms and pins, entries of very unlike sizes, and large offsets.
fn problems(seeds: u64) -> impl Iterator<Item = Problem> {
    let badly_scaled = |seed: u64| {
        let (rng, size) = (&mut Rng::with_seed(seed), 3 + seed as usize % 4);
        let mut matrix = |bits: u32| {
            Matrix::from_fn(size, size, |_, _| rng.i64(-(1 << bits)..1 << bits) >> rng.u32(..=bits))
        };
        Instance::new(matrix(26), matrix(20)).unwrap().with_linear(matrix(44)).unwrap()
    };
    let of_seed = move |seed: u64| {
        let shape = Shape::ALL[seed as usize % Shape::ALL.len()];
        [random_instance(seed, 1 + seed as usize % 7, shape), badly_scaled(seed)]
            .map(|instance| if seed % 3 == 2 { with_random_forbidden(instance, seed) } else { instance })
    };
    (0..seeds)
        .flat_map(of_seed)
        .chain((0..seeds / 2).map(with_offsets))
        .map(|instance| Problem::new(&instance))
}

/// Small entries on top of large amounts for each row and column, in one matrix or both.
fn with_offsets(seed: u64) -> Instance {
    let (rng, size) = (&mut Rng::with_seed(seed), 4 + seed as usize % 3);
    let mut matrix = |offset: Cost| {
        let lines = Vec::from_iter((0..2 * size).map(|_| offset + rng.i64(0..=offset / 8)));
        Matrix::from_fn(size, size, |i, j| lines[i] + lines[size + j] + rng.i64(0..10))
    };
    let [first, second] = [[1 << 20, 0], [0, 1 << 20], [1 << 12, 1 << 12]][seed as usize % 3];
    Instance::new(matrix(first), matrix(second)).unwrap()
}

#[test]
fn a_large_offset_in_the_distances_only_shifts_the_bound() {
    let plain = Problem::new(&plain_instance(0, 8, Shape::Asymmetric));
    let bound_with = |offset: Cost| {
        let distances = plain.distances().map(|distance| distance + offset);
        let problem = Problem::new(&Instance::new(plain.flows().clone(), distances).unwrap());
        let bound =
            Relaxation::new(&problem, Strength::Dnn).unwrap().bound(&Executor::new(1), &Deadline::never());
        best_completion(&problem, &[]) - bound
    };
    let (gap, worst) =
        (bound_with(0), plain.cost(&geoqap_model::Layout::identity(8)) - best_completion(&plain, &[]));
    assert!((0..=gap + worst / 10).contains(&bound_with(1 << 24)), "{gap} and {worst}");
}

/// The least cost with each cell.
fn cell_optima(Relaxation { problem, costs, .. }: &Relaxation) -> Matrix {
    Matrix::from_fn(costs.size(), costs.size(), |i, k| {
        best_completion(problem, &[(costs.facilities[i], costs.locations[k])])
    })
}

#[track_caller]
fn assert_holds(certificate: &Certificate, optima: &Matrix) {
    assert!(
        optima.entries().iter().zip(certificate.cell_bounds.entries()).all(|(least, bound)| bound <= least)
    );
    assert!(optima.entries().iter().all(|&least| certificate.bound <= least));
}

/// Visits the iterate after each of `steps` steps.
fn iterate(relaxation: &Relaxation, steps: usize, mut visit: impl FnMut(&Iterate)) -> Iterate {
    let means = Means { executor: &Executor::new(1), deadline: &Deadline::never() };
    let mut iterate =
        Iterate::cold(&relaxation.costs, relaxation.cells(), &relaxation.regions, means).unwrap();
    iterate.set_rank(relaxation.rank(&iterate.cells, 0.5));
    for step in 0..steps {
        visit(&iterate);
        iterate.step(step % 3 == 2, 1.0, means).unwrap();
    }
    iterate
}

#[test]
fn every_iteration_bounds_the_problem_and_each_cell() {
    let (mut with_cuts, mut tight) = (0, 0);
    for problem in problems(56).filter(|problem| problem.pins().len() < problem.size()) {
        let relaxation = Relaxation::new(&problem, Strength::DnnCuts).unwrap();
        let (optima, mut best) = (cell_optima(&relaxation), Cost::MIN);
        iterate(&relaxation, 60, |iterate| {
            let certificate = relaxation.certify(iterate, &Deadline::never()).unwrap();
            assert_holds(&certificate, &optima);
            best = best.max(problem.round_up(certificate.bound));
            with_cuts += usize::from(iterate.pool.active().count() > 0);
        });
        tight += usize::from(optima.entries().contains(&best));
    }
    assert!(with_cuts > 100 && tight > 20, "{with_cuts} and {tight}");
}

#[test]
fn a_node_that_is_settled_further_bounds_the_layouts_below_its_cutoff() {
    let (executor, deadline, mut risen) = (&Executor::new(1), &Deadline::never(), 0);
    for (number, problem) in problems(21).enumerate() {
        let optimum = best_completion(&problem, &[]);
        let cutoff = optimum + [0, 1, 100][number % 3] * problem.step();
        let mut node = Node::root(Relaxation::new(&problem, Strength::DnnCuts).unwrap());
        (0..[10, 90][number % 2]).find(|_| node.advance(cutoff, executor, deadline) != Progress::Working);
        let settled = node.settled_bound(cutoff, executor, deadline);
        assert!((node.bound().min(cutoff)..=optimum).contains(&settled), "{problem:?}");
        risen += usize::from(settled > node.bound());
    }
    assert!(risen > 10, "{risen}");
}

#[test]
fn a_spoiled_multiplier_gives_a_weaker_bound_and_never_a_wrong_one() {
    let (rng, mut weaker) = (&mut Rng::with_seed(0), 0);
    for problem in problems(24).filter(|problem| problem.pins().len() + 3 <= problem.size()) {
        let relaxation = Relaxation::new(&problem, Strength::DnnCuts).unwrap();
        let (optima, iterate) = (cell_optima(&relaxation), iterate(&relaxation, 100, |_| {}));
        let certify = |multipliers: &Multipliers| {
            multipliers.certify(&relaxation.costs, &relaxation.regions, &iterate.cells, &Deadline::never())
        };
        let sound = certify(&iterate.multipliers()).unwrap().bound;
        for factor in
            [1.0 + 1e-7, 1.001, 0.0, -1.0, 3.0, 1e6, -1e12, 1e200, f64::INFINITY, f64::NAN].repeat(3)
        {
            let mut spoiled = iterate.multipliers();
            let (part, odds) = (rng.usize(..3), [1, 2, 30][rng.usize(..3)]);
            let mut spoil = |matrix: &mut Mat<f64>| {
                *matrix = Mat::from_fn(matrix.rows(), matrix.columns(), |i, j| {
                    matrix[(i, j)] * if rng.usize(..odds) == 0 { factor } else { 1.0 }
                });
            };
            match part {
                0 => spoil(&mut spoiled.factor),
                1 => spoil(&mut spoiled.potentials),
                _ => spoiled
                    .cuts
                    .push((Cut::new(rng.usize(..4), 0b111, rng.u64(..8)), factor * (1 + sound.abs()) as f64)),
            }
            let certificate = certify(&spoiled);
            certificate.iter().for_each(|certificate| assert_holds(certificate, &optima));
            weaker += usize::from(certificate.is_some_and(|certificate| certificate.bound < sound));
        }
    }
    assert!(weaker > 100, "{weaker}");
}

#[test]
fn settled_and_stopped_bounds_hold_up_to_the_edge_of_the_range_of_costs() {
    let extreme =
        [(MAX_COST / 128, 1), (-MAX_COST / 128, 1), (1, MAX_COST / 256), (0, 1)].map(|(flow, spacing)| {
            let flows = Matrix::from_fn(6, 6, |i, j| if (i * j + i) % 3 == 1 { flow } else { 0 });
            let points = Matrix::from_fn(6, 2, |at, axis| spacing * [at % 3, at / 3][axis] as i64);
            Problem::new(&Instance::from_points(flows, points).unwrap())
        });
    for (problem, index) in problems(9).chain(extreme).zip(0..) {
        for strength in [Strength::Rlt1, Strength::Dnn, Strength::DnnCuts] {
            let relaxation = Relaxation::new(&problem, strength).unwrap();
            for deadline in [Deadline::never().within(Duration::from_micros(100 * index)), Deadline::never()]
            {
                assert!(
                    relaxation.bound(&Executor::new(1), &deadline) <= best_completion(&problem, &[]),
                    "{problem:?}"
                );
            }
        }
    }
}

/// Searches with the nodes alone, and lowers the cutoff only at leaves. Returns the nodes.
fn search(mut node: Node, problem: &Problem, cutoff: &mut Cost, sheds: bool) -> usize {
    let mut progress = Progress::Working;
    while progress == Progress::Working {
        progress = node.advance(*cutoff, &Executor::new(1), &Deadline::never());
    }
    if progress == Progress::Pruned {
        return 1;
    }
    let prospects = node.prospects(*cutoff);
    let Some(first) = prospects.iter().find(|cell| cell.is_open) else {
        *cutoff = problem.cost(&node.likely_layout()).min(*cutoff);
        return 1;
    };
    if sheds {
        node.drop_iterate();
    }
    let row = prospects.iter().filter(|cell| cell.facility == first.facility);
    1 + row
        .filter_map(|cell| {
            Some(search(node.child((cell.facility, cell.location), &[], *cutoff)?, problem, cutoff, sheds))
        })
        .sum::<usize>()
}

#[test]
fn warm_and_cold_children_never_lose_the_optimum() {
    let mut nodes = 0;
    for (problem, index) in problems(28).zip(0..) {
        let optimum = best_completion(&problem, &[]);
        let mut cutoff = optimum + [1, 1 + optimum.abs() / 8][index % 3 / 2] * problem.step();
        let root = Node::root(Relaxation::new(&problem, Strength::DnnCuts).unwrap());
        nodes += search(root, &problem, &mut cutoff, index % 5 == 0);
        assert_eq!(cutoff, optimum, "{problem:?}");
    }
    assert!(nodes > 100, "{nodes}");
}

fn bound(path: impl AsRef<std::path::Path>, strength: Strength, deadline: &Deadline) -> Cost {
    let problem = Problem::new(&qaplib::read_instance(path.as_ref()).unwrap());
    Relaxation::new(&problem, strength).unwrap().bound(&Executor::new(1), deadline)
}

/// Those of RLT1 are the optima of QAP8, QAP12 and QAP15 in Netlib, rounded up.
#[test]
fn the_bounds_reach_their_published_values() {
    let of = |name, strength| bound(bundled(name), strength, &Deadline::never());
    assert_eq!(["nug8", "nug12", "nug15"].map(|name| of(name, Strength::Rlt1)), [204, 523, 1041]);
    assert_eq!(["nug12", "nug15"].map(|name| of(name, Strength::Dnn)), [568, 1141]);
    assert!((572..=578).contains(&of("nug12", Strength::DnnCuts)));
}

#[test]
fn threads_change_no_digit_and_the_wider_certificates_hold_too() {
    for size in [17, 33] {
        let problem = Problem::new(&plain_instance(1, size, Shape::Metric));
        let relaxation = Relaxation::new(&problem, Strength::DnnCuts).unwrap();
        let [alone, together] = [1, 3].map(|threads| {
            let means = Means { executor: &Executor::new(threads), deadline: &Deadline::never() };
            let mut iterate = iterate(&relaxation, 0, |_| {});
            (0..4).for_each(|step| _ = iterate.step(step == 2, 1.0, means));
            relaxation.certify(&iterate, means.deadline).unwrap()
        });
        assert_eq!(alone.level, together.level);
        assert!(alone.bound <= problem.cost(&problem.complete(problem.free_locations())));
    }
}

#[test]
fn on_the_corpus_no_bound_exceeds_a_known_cost() {
    let Some(folder) = corpus().map(|corpus| corpus.join("qaplib")) else { return };
    for line in std::fs::read_to_string(folder.join("values.tsv")).unwrap().lines().skip(1) {
        let cells: Vec<&str> = line.split('\t').collect();
        if cells[1].parse::<usize>().unwrap() <= 20 {
            let deadline = Deadline::never().within(Duration::from_millis(400));
            let found = bound(folder.join(format!("{}.dat", cells[0])), Strength::DnnCuts, &deadline);
            assert!(found <= cells[2].parse().unwrap(), "{line}");
        }
    }
}
