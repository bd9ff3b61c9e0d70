//! No node's bound exceeds the best completion of that node.

use geoqap_model::{Cost, Instance, Layout, Matrix, Problem};
use geoqap_node_bound::{Branch, NodeBound, NodePath, Strength, Verdict};
use geoqap_testkit::{
    Shape, for_each_layout, plain_instance, random_instance, sparse_instance, with_random_forbidden,
};

/// Checks a node against `layouts`, which are all of its own that are cheaper than the cutoff,
/// cheapest first. Returns the number of nodes that were checked.
fn check(
    path: &mut NodePath<'_>,
    depth: usize,
    verdict: Verdict,
    layouts: &[&(Cost, Layout)],
    cutoff: Cost,
) -> usize {
    let branch = match verdict {
        Verdict::Open(branch) => branch,
        Verdict::Solved if !layouts.is_empty() => {
            let completion = path.completion(depth);
            let is_completion = |layout: &Layout| completion.iter().all(|cell| layout[cell.0] == cell.1);
            let found = layouts.iter().find(|(_, layout)| is_completion(layout));
            assert_eq!(found.map(|found| found.0), Some(layouts[0].0));
            return 1;
        }
        _ => {
            assert_eq!(layouts.first(), None, "{verdict:?}");
            return 1;
        }
    };
    let mut cells = Vec::new();
    for &facility in path.free(depth).0 {
        cells.clear();
        path.cells(depth, Branch::Facility(facility), cutoff, &mut cells);
        for (cost, layout) in layouts {
            assert!(cells.iter().any(|cell| cell.location == layout[facility] && cell.bound <= *cost));
        }
    }
    cells.clear();
    path.cells(depth, branch, cutoff, &mut cells);
    let (mut nodes, mut covered) = (1, 0);
    for cell in cells {
        let below: Vec<_> =
            layouts.iter().copied().filter(|(_, layout)| layout[cell.facility] == cell.location).collect();
        covered += below.len();
        let verdict = path.bound_child(depth, cell, &[], cutoff);
        nodes += check(path, depth + 1, verdict, &below, cutoff);
    }
    assert_eq!(covered, layouts.len());
    nodes
}

fn check_instance(instance: &Instance) -> usize {
    let (problem, mut layouts) = (Problem::new(instance), Vec::new());
    for_each_layout(problem.size(), problem.size(), problem.pins(), |layout| {
        layouts.extend(problem.admits(layout).then(|| (problem.cost(layout), layout.clone())));
    });
    layouts.sort_by_key(|(cost, _)| *cost);
    let mut nodes = 0;
    // The lowest cutoff leaves only the optima, and so catches a bound that is too high by one.
    // Unless the step is one, these cutoffs are no multiples of it.
    for cutoff in [0, 60].map(|rank| layouts[rank.min(layouts.len() - 1)].0 + 1) {
        let cheaper: Vec<_> = layouts.iter().take_while(|(cost, _)| *cost < cutoff).collect();
        for strength in [Strength::Glb, Strength::Lb] {
            let bound = NodeBound::new(&problem, strength);
            let mut path = bound.path(u64::MAX);
            let verdict = path.bound_root(cutoff);
            nodes += check(&mut path, 0, verdict, &cheaper, cutoff);
        }
    }
    nodes
}

#[test]
fn no_node_or_child_is_bounded_above_its_best_completion() {
    let mut nodes = 0;
    for (size, seeds) in [(1, 4), (2, 8), (3, 8), (4, 12), (5, 24), (6, 40), (7, 24), (8, 6)] {
        for (seed, shape) in (0..seeds).flat_map(|seed| Shape::ALL.map(|shape| (seed, shape))) {
            nodes += check_instance(&random_instance(seed, size, shape));
        }
    }
    assert!(nodes > 100_000, "only {nodes} nodes were checked");
}

#[test]
fn edges_bound_no_node_of_sparse_flows_above_its_best_completion() {
    let mut with_edges = 0;
    for (size, seeds) in [(5, 20), (6, 40), (7, 40), (8, 8)] {
        for (seed, shape) in (0..seeds).flat_map(|seed| Shape::ALL.map(|shape| (seed, shape))) {
            let free = sparse_instance(seed, size, shape);
            let instance = if seed % 4 == 3 { with_random_forbidden(free, seed) } else { free };
            if NodeBound::new(&Problem::new(&instance), Strength::Lb).has_edges() {
                check_instance(&instance);
                with_edges += 1;
            }
        }
    }
    assert!(with_edges > 300, "only {with_edges} instances had edges");
}

#[test]
fn forbidden_places_close_their_cells_and_no_others() {
    for (size, seed) in (2..=7).flat_map(|size| (0..12).map(move |seed| (size, seed))) {
        for shape in Shape::ALL {
            let instance = with_random_forbidden(random_instance(seed, size, shape), seed);
            check_instance(&instance);
            let problem = Problem::new(&instance);
            let (bound, mut cells) = (NodeBound::new(&problem, Strength::Glb), Vec::new());
            let mut path = bound.path(u64::MAX);
            path.bound_root(Cost::MAX);
            for &facility in path.free(0).0 {
                path.cells(0, Branch::Facility(facility), Cost::MAX, &mut cells);
            }
            assert!(cells.iter().all(|cell| problem.is_allowed(cell.facility, cell.location)));
        }
    }
}

#[test]
fn bounds_hold_at_every_magnitude_up_to_the_largest_costs() {
    let dense = Problem::new(&plain_instance(2, 6, Shape::Grid)).flows().map(|flow| flow - 1);
    let sparse = Matrix::from_fn(6, 6, |i, j| if j == (i + 1) % 5 { 1 + (i * i) as i64 } else { 0 });
    for (pattern, has_edges) in [(dense, false), (sparse, true)] {
        let scaled = |power: u32| {
            let flows = Matrix::from_fn(6, 6, |i, j| (pattern[(i, j)] << power) + (i * j % 2) as i64);
            Instance::on_grid(flows, 3, 2).ok()
        };
        let checked = (0..58).map_while(scaled).inspect(|instance| _ = check_instance(instance)).count();
        assert!((40..58).contains(&checked), "the largest costs were at 2^{checked}");
        assert_eq!(NodeBound::new(&Problem::new(&scaled(20).unwrap()), Strength::Lb).has_edges(), has_edges);
    }
}
