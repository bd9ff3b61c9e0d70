//! Instances past brute force whose optimum lies close to their bound, and good layouts of them.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fastrand::Rng;
use geoqap_model::{Cost, Facility, Instance, Layout, Location, Matrix, Problem};

use crate::Images;

/// A grid whose facilities have the more flow the closer they are in a hidden layout.
#[derive(Clone, Copy, Debug)]
pub struct LargeGrid {
    /// Its columns and rows.
    pub size: [usize; 2],
    /// The cells that are no location.
    pub holes: usize,
    /// The locations that stay empty.
    pub empty: usize,
    /// The facilities that are pinned to their hidden places.
    pub pins: usize,
}

impl LargeGrid {
    /// Every shape, with 33 to 64 locations.
    pub const ALL: [Self; 8] = [
        Self::full(11, 3),
        Self::full(6, 6),
        Self::full(7, 7),
        Self::full(10, 5),
        Self::full(8, 8),
        Self { holes: 4, ..Self::full(7, 6) },
        Self { pins: 3, ..Self::full(8, 5) },
        Self { empty: 2, ..Self::full(7, 5) },
    ];

    /// A grid with a facility on every cell.
    pub const fn full(columns: usize, rows: usize) -> Self {
        Self { size: [columns, rows], holes: 0, empty: 0, pins: 0 }
    }

    /// A seeded problem of this shape, and `count` of its layouts with their costs, the cheapest first.
    /// They come from a plain search that knows no bound, and no two are alike.
    pub fn draw(self, seed: u64, count: usize) -> (Problem, Vec<(Cost, Layout)>) {
        let (rng, [columns, rows]) = (&mut Rng::with_seed(seed), self.size);
        let mut cells: Vec<usize> = (0..columns * rows).collect();
        rng.shuffle(&mut cells);
        cells.truncate(cells.len() - self.holes);
        let points = Matrix::from_fn(cells.len(), 2, |at, axis| {
            [cells[at] % columns, cells[at] / columns][axis] as i64
        });
        // Both axes are scaled to one length. Otherwise the short one would want the order of the long one.
        let hidden: Vec<[f64; 2]> = (0..cells.len())
            .map(|at| {
                [0, 1].map(|axis| {
                    (points[(at, axis)] as f64 + 0.7 * (rng.f64() - 0.5)) / self.size[axis] as f64
                })
            })
            .collect();
        let facilities = cells.len() - self.empty;
        let flows = Matrix::from_fn(facilities, facilities, |i, j| {
            let distance = (hidden[i][0] - hidden[j][0]).abs() + (hidden[i][1] - hidden[j][1]).abs();
            let flow = 1.4 * rng.f64() - 0.4 + 4.0 * (1.0 - 1.5 * distance);
            if i < j { flow.round().max(0.0) as i64 } else { 0 }
        });
        let pin =
            |instance: Instance, at| instance.with_pin(Facility(at), Location(at)).expect("distinct pins");
        let problem = Problem::new(
            &(0..self.pins).fold(Instance::from_points(flows, points).expect("small costs"), pin),
        );
        let layouts = cheapest_by_swaps(&problem, Layout::identity(cells.len()), count);
        (problem, layouts)
    }
}

/// Goes on from the cheapest layout that is one swap away from any that it has seen. Distances must be symmetric.
fn cheapest_by_swaps(problem: &Problem, start: Layout, count: usize) -> Vec<(Cost, Layout)> {
    let (images, free) = (Images::of(problem), problem.free_facilities());
    let (weights, distances) = (problem.weights().expect("symmetric distances"), problem.distances());
    let (mut seen, mut taken) = (BTreeSet::new(), vec![(problem.cost(&start), start)]);
    let mut waiting = BinaryHeap::from([Reverse((taken[0].0, 0, 0, 0))]);
    while taken.len() < problem.size() + 2 * count {
        let Reverse((cost, from, a, b)) = waiting.pop().expect("so many layouts");
        let mut places = taken[from].1.to_indices();
        places.swap(a, b);
        let layout = Layout::from_permutation(&places);
        if !seen.insert(images.least(&layout)) {
            continue;
        }
        assert_eq!(problem.cost(&layout), cost);
        for (a, b) in free.iter().flat_map(|a| free.iter().map(move |b| (a.0, b.0))).filter(|(a, b)| a < b) {
            let change = |other: usize| {
                let nearer = distances[(places[b], places[other])] - distances[(places[a], places[other])];
                (weights[(a, other)] - weights[(b, other)]) * nearer
            };
            let change: Cost = (0..places.len()).filter(|&other| other != a && other != b).map(change).sum();
            waiting.push(Reverse((cost + change, taken.len(), a, b)));
        }
        taken.push((cost, layout));
    }
    taken.remove(0);
    taken.sort_by_key(|&(cost, _)| cost);
    taken.truncate(count);
    taken
}
