//! Procedure DESCENT, and the heuristic of comment 7 that perturbs its results.

use geoqap_model::{Deadline, Matrix};

/// Gains below this share of the sums that they come from are rounding noise, and could cycle.
const NOISE: f64 = 1e-9;

/// A permutation that exchanges improve. It works in floats, so it may steer but proves nothing.
///
/// Flows and distances are symmetric with zero diagonals, and costs are as in a
/// [`Residual`](crate::Residual).
#[derive(Clone, Debug)]
pub struct Descent<'a> {
    flows: Matrix<f64>,
    distances: &'a Matrix<f64>,
    linear: &'a Matrix<f64>,
    places: Vec<usize>,
    /// What each facility (row) would pay on each location, if the others stayed where they are.
    pull: Matrix<f64>,
    longest: f64,
    /// The largest magnitude that any term of the pull has had.
    magnitude: f64,
}

impl<'a> Descent<'a> {
    /// Starts with facility `i` on `places[i]`.
    ///
    /// # Panics
    /// If the sizes differ.
    pub fn new(
        flows: &Matrix<f64>,
        distances: &'a Matrix<f64>,
        linear: &'a Matrix<f64>,
        places: Vec<usize>,
    ) -> Self {
        let mut descent = Self::without_flows(distances, linear, places);
        for i in 0..flows.rows() {
            (0..i).for_each(|j| descent.set_flow(i, j, flows[(i, j)]));
        }
        descent
    }

    pub(crate) fn without_flows(
        distances: &'a Matrix<f64>,
        linear: &'a Matrix<f64>,
        places: Vec<usize>,
    ) -> Self {
        assert!(distances.rows() == places.len() && linear.rows() == places.len(), "the sizes agree");
        let largest =
            |matrix: &Matrix<f64>| matrix.entries().iter().fold(0.0, |most, entry| entry.abs().max(most));
        let (flows, longest, magnitude) = (distances.map(|_| 0.0), largest(distances), largest(linear));
        Self { flows, distances, linear, places, pull: linear.clone(), longest, magnitude }
    }

    /// The location of each facility.
    pub fn places(&self) -> &[usize] {
        &self.places
    }

    /// The cost of the permutation.
    pub fn cost(&self) -> f64 {
        // A pair's traffic is in the pull of both its facilities, the linear term only in one.
        self.places.iter().enumerate().map(|(i, &k)| (self.pull[(i, k)] + self.linear[(i, k)]) / 2.0).sum()
    }

    /// DESCENT: exchanges two facilities for as long as that lowers the cost.
    pub fn descend(&mut self, deadline: &Deadline) {
        let mut has_improved = true;
        while has_improved {
            has_improved = false;
            for i in 0..self.places.len() {
                for j in 0..i {
                    if self.change(i, j) < -NOISE * self.magnitude {
                        self.exchange(i, j);
                        has_improved = true;
                        if deadline.has_passed() {
                            return;
                        }
                    }
                }
            }
        }
    }

    /// Lets two facilities change places.
    pub fn exchange(&mut self, i: usize, j: usize) {
        let (from, to) = (self.distances.row(self.places[i]), self.distances.row(self.places[j]));
        for other in 0..self.places.len() {
            let imbalance = 2.0 * (self.flows[(i, other)] - self.flows[(j, other)]);
            if imbalance != 0.0 {
                for ((pull, from), to) in self.pull.row_mut(other).iter_mut().zip(from).zip(to) {
                    *pull += imbalance * (to - from);
                }
            }
        }
        self.places.swap(i, j);
    }

    /// Sets the flow between two facilities, in both directions.
    pub(crate) fn set_flow(&mut self, i: usize, j: usize, flow: f64) {
        let change = 2.0 * (flow - self.flows[(i, j)]);
        if change == 0.0 {
            return;
        }
        self.magnitude = self.magnitude.max(change.abs() * self.longest);
        for (here, there) in [(i, j), (j, i)] {
            self.flows[(here, there)] = flow;
            let away = self.distances.row(self.places[there]);
            self.pull.row_mut(here).iter_mut().zip(away).for_each(|(pull, away)| *pull += change * away);
        }
    }

    /// The paper's heuristic, with its parameters I and X. Ends on the best permutation met.
    pub(crate) fn search(&mut self, patience: u32, perturbation: i32, deadline: &Deadline) {
        self.descend(deadline);
        if patience == 0 {
            return;
        }
        let (mut best, mut failures) = (self.clone(), 0);
        while failures < patience && !deadline.has_passed() {
            let loops = (i64::from(perturbation) + i64::from(failures)).max(1);
            (0..loops).take_while(|_| !deadline.has_passed()).for_each(|_| self.perturb(deadline));
            self.descend(deadline);
            if self.cost() < best.cost() - NOISE * self.magnitude {
                (best, failures) = (self.clone(), 0);
            } else {
                failures += 1;
            }
        }
        *self = best;
    }

    /// Exchanges each facility with its best partner, even if that raises the cost.
    fn perturb(&mut self, deadline: &Deadline) {
        for i in (0..self.places.len()).take_while(|_| !deadline.has_passed()) {
            let offers = (0..self.places.len()).filter(|&j| j != i).map(|j| (self.change(i, j), j));
            if let Some((_, partner)) = offers.min_by(|a, b| a.0.total_cmp(&b.0)) {
                self.exchange(i, partner);
            }
        }
    }

    fn change(&self, i: usize, j: usize) -> f64 {
        let (k, l) = (self.places[i], self.places[j]);
        let moves = self.pull[(i, l)] - self.pull[(i, k)] + self.pull[(j, k)] - self.pull[(j, l)];
        moves + 4.0 * self.flows[(i, j)] * self.distances[(k, l)]
    }
}

#[cfg(test)]
mod tests {
    use geoqap_model::{Layout, Problem};
    use geoqap_testkit::{Shape, plain_instance};

    use super::*;

    #[test]
    fn the_heuristic_ends_in_a_local_optimum_no_worse_than_that_of_descent() {
        let mut gains = 0;
        for seed in 0..20 {
            let problem = Problem::new(&plain_instance(seed, 12, Shape::Grid));
            let [flows, distances, linear] =
                [problem.flows(), problem.distances(), problem.linear()].map(|part| part.map(|x| x as f64));
            let mut descent = Descent::new(&flows, &distances, &linear, (0..12).collect());
            descent.descend(&Deadline::never());
            let first = descent.cost();
            descent.search(5, 1, &Deadline::never());
            assert!(descent.cost() <= first);
            gains += usize::from(descent.cost() < first);

            let cost = |places: &[usize]| problem.cost(&Layout::from_permutation(places)) as f64;
            assert_eq!(descent.cost(), cost(descent.places()));
            for (i, j) in (0..12).flat_map(|i| (0..i).map(move |j| (i, j))) {
                let mut neighbour = descent.places().to_vec();
                neighbour.swap(i, j);
                assert!(cost(&neighbour) >= descent.cost());
            }
        }
        assert!(gains > 0);
    }
}
