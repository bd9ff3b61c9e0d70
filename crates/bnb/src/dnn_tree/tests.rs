//! The tree with its handovers off, which would otherwise finish every small instance.

use fastrand::Rng;
use geoqap_dnn::{Node, Progress, Relaxation, Strength};
use geoqap_model::{Cost, Instance, Matrix, Problem};
use geoqap_testkit::{LargeGrid, Shape, best_completion, random_instance, with_random_forbidden};

use super::DnnTree;
use super::stack::DnnStack;
use crate::Settings;
use crate::assignment_tree::following::comes_to;
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::{Fit, OpenNode, Request, Stretch, Tally, Tree};

/// Searches from an unbounded root, pausing at every step. After every few nodes or steps it starts afresh from the open
/// nodes, with what the tree has kept. Returns the least cost and the number of nodes.
fn search(problem: &Problem, cutoff: Cost, warm_depth: usize) -> (Cost, u64) {
    let settings = Settings { threads: 1, ..Settings::default() };
    let (context, relaxation) =
        (Context::new(problem, &settings, 1, &|_| {}), Relaxation::new(problem, Strength::DnnCuts).unwrap());
    let demands = relaxation.demands();
    let tree =
        DnnTree { hands_over: false, warm_depth, ..DnnTree::new(&context, Node::root(relaxation), demands) };
    let (mut tally, mut open) = (Tally::new(cutoff, &|_| Request::Pause), vec![OpenNode::root(Cost::MIN)]);
    while let Some(node) = open.pop() {
        assert_eq!(tree.fit(&node, cutoff), Fit::Same);
        let (mut walker, last) = (tree.walker(), tally.nodes + 3);
        walker.enter(node);
        let mut stretches = (0..50).map(|_| walker.walk(&mut tally, Effort::ENDLESS, last));
        if stretches.find(|&stretch| stretch != Stretch::Paused) != Some(Stretch::Finished) {
            open.extend(walker.open_nodes(tally.cutoff));
        }
        drop(walker);
        tree.keep_only(&open);
    }
    (tally.cutoff, tally.nodes)
}

#[test]
fn the_dnn_bound_alone_equals_brute_force_with_twins_mirrors_and_empty_places() {
    let with_twins = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let ([columns, rows], kinds) = ([[3, 2], [4, 2], [6, 1]][seed as usize % 3], rng.usize(2..6));
        let between = Matrix::from_fn(kinds, kinds, |_, _| rng.i64(-2..=5));
        let kind: Vec<usize> = (rng.usize(..3)..columns * rows).map(|_| rng.usize(..kinds)).collect();
        let flows = Matrix::from_fn(kind.len(), kind.len(), |i, j| between[(kind[i], kind[j])]);
        Instance::on_grid(flows, columns, rows).unwrap()
    };
    let mut nodes = 0;
    for seed in 0..40 {
        let shape = Shape::ALL[seed as usize % Shape::ALL.len()];
        for problem in
            [with_twins(seed), random_instance(seed, 1 + seed as usize % 7, shape)].map(|instance| {
                Problem::new(&if seed % 5 == 4 { with_random_forbidden(instance, seed) } else { instance })
            })
        {
            let optimum = best_completion(&problem, &[]);
            let (least, count) = search(&problem, optimum + problem.step(), seed as usize % 4);
            assert_eq!(least, optimum, "{problem:?}");
            nodes += count;
        }
    }
    assert!(nodes > 200, "{nodes}");
}

/// A node of 64 free locations takes minutes, so pins leave fewer.
#[test]
fn it_comes_to_the_leaves_of_good_layouts_on_up_to_64_locations() {
    for (seed, grid) in (0..).zip(LargeGrid::ALL) {
        let locations = grid.size[0] * grid.size[1] - grid.holes;
        let (problem, layouts) = LargeGrid { pins: locations - 18, ..grid }.draw(seed, 10);
        let (settings, (cost, layout)) =
            (Settings { threads: 1, ..Settings::default() }, &layouts[seed as usize]);
        let context = Context::new(&problem, &settings, 1, &|_| {});
        let relaxation = Relaxation::new(&problem, Strength::DnnCuts).unwrap();
        let (demands, mut root) = (relaxation.demands(), Node::root(relaxation));
        while root.advance(cost + 1, &context.resources.crew, &settings.deadline) == Progress::Working {}
        let tree = DnnTree { hands_over: false, ..DnnTree::new(&context, root, demands) };
        assert!(comes_to(DnnStack::new(&tree), &problem, layout, cost + 1), "{grid:?}");
    }
}
