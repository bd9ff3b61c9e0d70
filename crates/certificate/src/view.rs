//! An instance as a certificate reads it: square, minimised, and with the distances second.

use geoqap_model::{Instance, Matrix, Sense};

use crate::Viewpoint;
use crate::flaw::{Flaw, require};

pub(crate) struct View {
    pub(crate) flows: Matrix,
    pub(crate) distances: Matrix,
    pub(crate) linear: Matrix,
    pub(crate) pins: Vec<[usize; 2]>,
    pub(crate) free_facilities: Vec<usize>,
    pub(crate) free_locations: Vec<usize>,
}

impl View {
    pub(crate) fn new(instance: &Instance, viewpoint: &Viewpoint) -> Result<Self, Flaw> {
        let maximize = instance.sense() == Sense::Maximize;
        let verb = |maximize| if maximize { "maximised" } else { "minimised" };
        let claimed = verb(viewpoint.maximize);
        require!(viewpoint.maximize == maximize, "it is for a {claimed} cost, not a {} one", verb(maximize));
        require!(instance.capacities().is_none(), "no certificate holds for locations with capacities");

        // An empty place holds a facility without flows.
        let size = instance.locations();
        let entry = |matrix: &Matrix, i, j| {
            if i < matrix.rows() && j < matrix.columns() { matrix[(i, j)] } else { 0 }
        };
        let padded = |matrix: &Matrix| Matrix::from_fn(size, size, |i, j| entry(matrix, i, j));
        let (mut flows, mut distances) = (padded(instance.flows()), instance.distances().clone());
        let mut linear = instance.linear().map_or_else(|| Matrix::filled(size, size, 0), padded);
        let mut pins: Vec<[usize; 2]> = instance.pins().iter().map(|pin| [pin.0.0, pin.1.0]).collect();
        // Under the inverse permutation the matrices trade roles, and the cost stays the same.
        if viewpoint.distances_first {
            (flows, distances, linear) = (distances, flows, linear.transposed());
            pins.iter_mut().for_each(|pin| pin.reverse());
            pins.sort_unstable();
        }
        require!(pins == viewpoint.pins, "it is for other pins");
        if maximize {
            (flows, linear) = (flows.map(|flow| -flow), linear.map(|cost| -cost));
        }

        let free =
            |side: usize| (0..size).filter(|&index| pins.iter().all(|pin| pin[side] != index)).collect();
        Ok(Self { free_facilities: free(0), free_locations: free(1), flows, distances, linear, pins })
    }

    /// What facility `i` on location `k` costs by itself and on its way to the pinned facilities.
    pub(crate) fn own_cost(&self, i: usize, k: usize) -> i128 {
        let others = self.pins.iter().filter(|pin| pin[0] != i);
        let traffic: i128 = others.map(|&[j, l]| self.product([i, j], [k, l])).sum();
        i128::from(self.linear[(i, k)]) + self.product([i, i], [k, k]) + traffic
    }

    /// What the pinned facilities pay on their way to facility `i` on location `k`.
    pub(crate) fn cost_from_pins(&self, i: usize, k: usize) -> i128 {
        self.pins.iter().map(|&[j, l]| self.product([j, i], [l, k])).sum()
    }

    fn product(&self, [i, j]: [usize; 2], [k, l]: [usize; 2]) -> i128 {
        i128::from(self.flows[(i, j)]) * i128::from(self.distances[(k, l)])
    }
}
