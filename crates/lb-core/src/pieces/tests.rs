//! The pieces and each kind of pass, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use geoqap_testkit::{Shape, for_each_layout, optimum, plain_instance, sparse_instance};

use super::graph::{members, set_of};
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
        pieces.advance(Cost::MAX, &Executor::new(threads), &Deadline::never());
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
fn a_pass_comes_to_every_cost_below_its_ceiling_in_any_order_and_a_full_sample_counts_its_nodes() {
    for (seed, instance) in (0..).zip(small_task_graphs()) {
        let (problem, deadline, mut rng) =
            (Problem::new(&instance), &Deadline::never(), Rng::with_seed(seed));
        let mut costs = BTreeSet::new();
        for_each_layout(instance.facilities(), instance.locations(), &[], |layout| {
            costs.extend([instance.cost(layout)])
        });
        let ceiling = costs.iter().nth(12).copied().unwrap_or(Cost::from(i32::MAX));
        costs.retain(|&cost| cost < ceiling);

        let Pieces { board, graph, mut order, .. } = Pieces::new(&problem).unwrap();
        let mut dolls = Dolls::new(&board, &graph, Known::new());
        for threads in 1..=3 {
            dolls.solve_tails(&order, [30, 1 << 20][threads % 2], deadline);
            let (search, reached) = (dolls.search(&order), Mutex::new(BTreeSet::new()));
            let judge = &|partial: &Partial| {
                reached.lock().unwrap().insert(partial.bound);
                Reply::Skip
            };
            let pass = Pass::new(Cost::MIN..ceiling, 1 << 30, deadline, judge);
            let nodes = search.run(&pass, &Executor::new(threads)).nodes;
            assert_eq!(*reached.lock().unwrap(), costs, "{instance:?}");
            if threads == 1 {
                let mut sampler = Sampler { rng: rng.fork(), width: 0, spent: 0 };
                assert_eq!(sampler.size(&search, ceiling, usize::MAX), nodes as f64);
            }
            rng.shuffle(&mut order.facilities);
        }
    }
}

/// Visits only the nodes that hold one of the layout's images, with the least ceiling that admits it.
fn comes_to(pieces: &Pieces, layout: &Layout) -> bool {
    let Pieces { problem, board, graph, order, known, .. } = pieces;
    let (search, deadline) = (Dolls::new(board, graph, known.clone()).search(order), &Deadline::never());
    let images = images(layout, problem);
    let (children, mut level) = (Mutex::new(Vec::new()), vec![Vec::new()]);
    let judge = |&Partial { cells, shifts, .. }: &Partial| {
        let holds = |shift: usize, image: &Layout| {
            let is_there = |(&cell, &facility): (&usize, &usize)| {
                board.location(shift, cell) == image.locations()[facility].0
            };
            cells.iter().zip(&order.facilities).all(is_there)
        };
        if members(shifts).any(|shift| images.iter().any(|image| holds(shift, image))) {
            children.lock().unwrap().push(cells.to_vec());
        }
        Reply::Skip
    };
    for depth in 1..=search.depth() {
        let pass =
            Pass { depth, ..Pass::new(Cost::MIN..problem.cost(layout) + 1, u64::MAX, deadline, &judge) };
        let mut below = search.below(&pass);
        level.iter().for_each(|cells| _ = below(cells));
        level = std::mem::take(&mut children.lock().unwrap());
    }
    !level.is_empty()
}

/// The layout under each symmetry of the locations.
fn images(layout: &Layout, problem: &Problem) -> Vec<Layout> {
    let (size, symmetries) = (problem.size(), Symmetries::of(problem));
    let image =
        |turn: &Vec<Location>| Layout::new(layout.locations().iter().map(|at| turn[at.0]), size).unwrap();
    symmetries.permutations().iter().map(image).chain([layout.clone()]).collect()
}

#[test]
fn on_large_task_graphs_the_tree_comes_to_good_layouts_and_no_piece_costs_more_than_in_them() {
    for (seed, columns, rows, count) in
        [(0, 6, 6, 36), (1, 7, 6, 30), (2, 8, 8, 64), (3, 7, 7, 49), (4, 11, 7, 70)]
    {
        let grid = Problem::new(&Instance::on_grid(Matrix::filled(1, 1, 0), columns, rows).unwrap());
        let problem = Problem::new(&tasks(seed, count, grid.distances()));
        let (executor, deadline, mut pieces) =
            (&Executor::new(2), &Deadline::never(), Pieces::new(&problem).unwrap());
        let good = crate::Heuristic::new(&problem, 1e8).run(executor, deadline);
        for _ in 0..4 {
            pieces.advance(Cost::MAX, executor, deadline);
            for layout in pieces.layout().iter().chain([&good]) {
                assert!(comes_to(&pieces, layout), "{count} tasks");
                let (dolls, at) =
                    (Dolls::new(&pieces.board, &pieces.graph, pieces.known.clone()), layout.locations());
                for &piece in pieces.known.keys() {
                    let flows = members(piece)
                        .flat_map(|i| pieces.graph.flows(i, piece & set_of(0..i)).map(move |flow| (i, flow)));
                    let cost = flows.map(|(i, (flow, j))| flow * problem.distances()[(at[i].0, at[j].0)]);
                    assert!(dolls.least(piece) <= cost.sum(), "{piece:x} of {count} tasks");
                }
            }
        }
        assert!((problem.cost(&good) * 8 / 10..=problem.cost(&good)).contains(&pieces.bound()));
    }
}
