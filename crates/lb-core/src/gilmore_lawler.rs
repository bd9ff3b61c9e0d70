//! The bound of Gilmore (1962) and Lawler (1963), with the linear term.
//!
//! Wherever the others go, a facility on a location pays at least the scalar product of its flows,
//! falling, with that location's distances, rising (the rearrangement inequality). The best
//! assignment under these costs is the bound.

use geoqap_model::{Cost, Deadline, Matrix, Problem};

use crate::assignment::{Assignment, Number};
use crate::{Reduction, Relaxation, Residual, ResidualBound};

/// The Gilmore-Lawler bound of a problem, not yet rounded up to its step.
pub fn gilmore_lawler(problem: &Problem) -> Cost {
    Reduction::directed(problem).bound(&GilmoreLawler, &Deadline::never())
}

/// The Gilmore-Lawler bound, as a bound for residuals.
#[derive(Clone, Copy, Debug)]
pub struct GilmoreLawler;

impl ResidualBound for GilmoreLawler {
    fn bound(&self, residual: &Residual, deadline: &Deadline) -> i128 {
        assignment(residual, deadline).value()
    }
}

/// The bound's assignment problem, solved. Rows that come after the deadline get cruder costs.
pub(crate) fn assignment(residual: &Residual, deadline: &Deadline) -> Assignment<i128> {
    let (flows, distances, size) = (residual.flows(), residual.distances(), residual.size());
    let profiles: Vec<Profile<i128>> = (0..size)
        .take_while(|_| !deadline.has_passed())
        .map(|location| Profile::new(&rising(distances, location), i128::from))
        .collect();
    let longest = i128::from(distances.largest_magnitude());
    let shortest = distances.entries().iter().copied().min().map_or(0, i128::from);
    let mut costs = residual.linear().map(i128::from);
    for facility in 0..size {
        if profiles.len() < size || deadline.has_passed() {
            // No flow does better than the shortest distance, or the longest if it is negative.
            let at_best = |&flow: &i64| i128::from(flow) * if flow < 0 { longest } else { shortest };
            let least: i128 = flows.row(facility).iter().map(at_best).sum();
            costs.row_mut(facility).iter_mut().for_each(|cost| *cost += least);
            continue;
        }
        let sums = running_sums(rising(flows, facility).into_iter().rev().map(i128::from));
        for (cost, profile) in costs.row_mut(facility).iter_mut().zip(&profiles) {
            *cost += profile.times(&sums);
        }
    }
    Assignment::solve(&costs, deadline)
}

/// A row without its diagonal entry, sorted.
fn rising(matrix: &Matrix, row: usize) -> Vec<i64> {
    let mut entries = matrix.row(row).to_vec();
    entries.swap_remove(row);
    entries.sort_unstable();
    entries
}

fn running_sums<T: Number>(entries: impl Iterator<Item = T>) -> Vec<T> {
    let mut sum = T::zero();
    let add = |entry| {
        sum = sum + entry;
        sum
    };
    entries.map(add).collect()
}

/// A sorted row of distances, as the ranks after which it changes and by how much it drops.
/// A grid has few distinct distances, so a scalar product summed by parts has few terms.
struct Profile<T>(Vec<(usize, T)>);

impl<T: Number> Profile<T> {
    fn new(rising: &[i64], convert: fn(i64) -> T) -> Self {
        let drop_after = |rank: usize| rising[rank] - rising.get(rank + 1).unwrap_or(&0);
        let changes = (0..rising.len()).filter(|&rank| drop_after(rank) != 0);
        Self(changes.map(|rank| (rank, convert(drop_after(rank)))).collect())
    }

    /// The scalar product with a row, given by its running sums.
    fn times(&self, sums: &[T]) -> T {
        self.0.iter().map(|&(rank, drop)| drop * sums[rank]).sum()
    }
}

/// The Gilmore-Lawler bound in floats, for tuning.
pub(crate) struct Rearrangement {
    rising: Vec<Vec<i64>>,
    profiles: Vec<Profile<f64>>,
    linear: Matrix<f64>,
    /// For each facility, the others by falling flow. These and the prices change little in a step.
    orders: Vec<Vec<usize>>,
    prices: Vec<f64>,
}

impl Rearrangement {
    pub(crate) fn new(residual: &Residual) -> Self {
        let rows = 0..residual.size();
        let rising: Vec<_> = rows.clone().map(|location| rising(residual.distances(), location)).collect();
        Self {
            profiles: rising.iter().map(|row| Profile::new(row, |drop| drop as f64)).collect(),
            rising,
            linear: residual.linear().map(|cost| cost as f64),
            orders: rows.clone().map(|i| rows.clone().filter(|&j| j != i).collect()).collect(),
            prices: vec![0.0; residual.size()],
        }
    }
}

impl Relaxation for Rearrangement {
    /// Each of a pair's two sorted rows gives it a distance. Their mean is the implied one.
    fn implied_distances(&mut self, flows: &Matrix<f64>) -> Matrix<f64> {
        let mut costs = self.linear.clone();
        for (facility, order) in self.orders.iter_mut().enumerate() {
            let row = flows.row(facility);
            order.sort_by(|&a, &b| row[b].total_cmp(&row[a]));
            let sums = running_sums(order.iter().map(|&other| row[other]));
            for (cost, profile) in costs.row_mut(facility).iter_mut().zip(&self.profiles) {
                *cost += profile.times(&sums);
            }
        }
        let best = Assignment::solve_from(&costs, std::mem::take(&mut self.prices), &Deadline::never());
        let mut implied = flows.map(|_| 0.0);
        for (i, location) in best.pairs() {
            for (&j, &distance) in self.orders[i].iter().zip(&self.rising[location]) {
                implied[(i, j)] += distance as f64 / 2.0;
                implied[(j, i)] += distance as f64 / 2.0;
            }
        }
        self.prices = best.column_prices;
        implied
    }
}
