//! The pieces and each kind of pass, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use geoqap_testkit::{Shape, for_each_layout, optimum, plain_instance, sparse_instance};

use super::halves::Halves;
use super::search::{Pass, Reply, Search};
use super::*;

/// A tree with a few more edges, on these distances.
fn tasks(seed: u64, count: usize, distances: &Matrix) -> Instance {
    let (rng, mut flows) = (&mut Rng::with_seed(seed), Matrix::filled(count, count, 0));
    for (task, edge) in (1..count).flat_map(|task| [(task, 0), (task, 1)]) {
        if rng.usize(..10) < [9, 3][edge] {
            flows[(task, rng.usize(task.saturating_sub(3)..task))] += rng.i64(1..30);
        }
    }
    Instance::new(flows, distances.clone()).unwrap()
}

fn small_task_graphs() -> impl Iterator<Item = Instance> {
    let ring = |a: usize, b: usize, length: usize| a.abs_diff(b).min(length - a.abs_diff(b)) as Cost;
    let torus = Matrix::from_fn(8, 8, |k, l| ring(k % 4, l % 4, 4) + ring(k / 4, l / 4, 2));
    (0..12).flat_map(move |seed| {
        let of_shape =
            |shape| Problem::new(&plain_instance(seed, 6 + seed as usize % 3, shape)).distances().clone();
        let all = Vec::from_iter(Shape::ALL[..6].iter().copied().map(of_shape).chain([torus.clone()]));
        all.into_iter()
            .map(move |distances| tasks(seed, distances.rows() - [0, 0, 0, 2][seed as usize % 4], &distances))
    })
}

fn solved(problem: &Problem, threads: usize) -> Option<Pieces<'_>> {
    let mut pieces = Pieces::new(problem).ok()?;
    while !pieces.is_done() {
        pieces.advance(Cost::MAX, &Executor::new(threads), 1 << 20, &Deadline::never());
    }
    Some(pieces)
}

#[test]
fn the_last_piece_is_the_optimum_and_with_further_terms_a_bound() {
    for instance in small_task_graphs() {
        let problem = Problem::new(&instance);
        let (pieces, least) = (solved(&problem, 2).unwrap(), optimum(&instance));
        assert_eq!((pieces.bound(), problem.cost(&pieces.layout().unwrap())), (least, least), "{instance:?}");
    }
    let mut count = 0;
    for instance in
        (0..60).flat_map(|seed| Shape::ALL.map(|shape| sparse_instance(seed, 1 + seed as usize % 7, shape)))
    {
        let problem = Problem::new(&instance);
        let Some(pieces) = solved(&problem, 1) else { continue };
        assert!(pieces.bound() <= problem.instance_cost(optimum(&instance)), "{instance:?}");
        count += 1;
    }
    assert!(count > 100, "{count}");
}

#[test]
fn a_pass_comes_to_every_cost_below_its_ceiling_whether_or_not_halves_meet() {
    let mut meetings = 0;
    for (seed, instance) in (0..).zip(small_task_graphs()) {
        let (problem, executor, deadline) =
            (Problem::new(&instance), &Executor::new(1 + seed as usize % 3), &Deadline::never());
        let mut costs = BTreeSet::new();
        for_each_layout(instance.facilities(), instance.locations(), &[], |layout| {
            costs.extend([instance.cost(layout)])
        });
        let ceiling = costs.iter().nth(12).copied().unwrap_or(Cost::from(i32::MAX));
        costs.retain(|&cost| cost < ceiling);

        let (board, forest) =
            (&Pieces::new(&problem).unwrap().board, &Forest::new(problem.weights().unwrap(), seed));
        let mut dolls = Dolls::new(Forest::new(problem.weights().unwrap(), seed));
        dolls.advance(Means {
            board,
            executor,
            memory: 1 << 20,
            deadline,
            nodes: 1 << 20,
            cutoff: MAX_COST,
            keep: &|_, _| {},
        });
        let (least, reached) = (dolls.least(), Mutex::new(BTreeSet::new()));
        let judge = &|partial: &Partial| {
            reached.lock().unwrap().insert(partial.bound);
            Reply::Skip
        };
        let search = Search::new(board, forest, least, 0..forest.order.len());
        let pass = Pass { ceiling, floor: Cost::MIN, nodes: 1 << 30, deadline, judge, depth: usize::MAX };
        search.run(&pass, executor);
        assert_eq!(std::mem::take(&mut *reached.lock().unwrap()), costs, "{instance:?}");
        if (Halves { board, forest, least, executor, memory: 1 << 16 }).meet(&search, &pass, &mut 0).is_some()
        {
            assert_eq!(*reached.lock().unwrap(), costs, "by halves, on {instance:?}");
            meetings += 1;
        }
    }
    assert!(meetings > 20, "{meetings}");
}

#[test]
fn no_piece_of_a_large_task_graph_costs_more_than_in_a_good_layout() {
    for (seed, columns, rows, count) in [(0, 6, 6, 36), (1, 7, 6, 30), (2, 8, 8, 64)] {
        let grid = Problem::new(&Instance::on_grid(Matrix::filled(1, 1, 0), columns, rows).unwrap());
        let problem = Problem::new(&tasks(seed, count, grid.distances()));
        let (executor, deadline, weights) =
            (&Executor::new(2), &Deadline::never(), problem.weights().unwrap());
        let layout = crate::Heuristic::new(&problem, 1e8).run(executor, deadline);
        let (board, forest) = (&Pieces::new(&problem).unwrap().board, Forest::new(weights, seed));
        let mut dolls = Dolls::new(Forest::new(weights, seed));
        dolls.advance(Means {
            board,
            executor,
            memory: 1 << 24,
            deadline,
            nodes: 40_000,
            cutoff: MAX_COST,
            keep: &|_, _| {},
        });
        let place = |rank: usize| layout.locations()[forest.order[rank]].0;
        for (piece, &end) in forest.ends.iter().enumerate() {
            let flows = (piece..end)
                .flat_map(|rank| forest.earlier[rank].iter().map(move |&(flow, other)| (flow, rank, other)));
            let cost = flows
                .filter(|flow| flow.2 >= piece)
                .map(|(flow, a, b)| flow * problem.distances()[(place(a), place(b))]);
            assert!(dolls.least()[piece] <= cost.sum(), "piece {piece} of {count}");
        }
        assert!((problem.cost(&layout) * 9 / 10..=problem.cost(&layout)).contains(&dolls.bound()));
    }
}
