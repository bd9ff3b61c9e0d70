//! Carries an iterate over to fewer cells and to new weights.
//!
//! Leaving out rows and columns keeps the multipliers' bound, so a child starts where its parent ended.

use geoqap_dense::Mat;

use super::face::Face;
use super::factor::Factor;
use super::panel::{CLASH, Panel};
use super::{Iterate, Means};
use crate::cells::Cells;

impl Iterate {
    /// The iterate on a subset of the cells. If that comes from placing a facility, `given` is the
    /// row of its cell, and Y is conditioned on it. `None` if stopped. Its multipliers prove little
    /// until it has made a step.
    pub(crate) fn restricted(
        &self,
        cells: Cells,
        given: Option<usize>,
        penalty: f32,
        means: Means<'_>,
    ) -> Option<Self> {
        let rows: Vec<usize> =
            [0].into_iter().chain(cells.iter().map(|(_, i, k)| self.cells.row(i, k))).collect();
        let before: Vec<f32> = rows.iter().map(|&row| self.share(row, row)).collect();
        let shares = given.map_or_else(|| before.clone(), |given| self.conditioned(&cells, &rows, given));
        let weights = self.weights_for(&cells, &rows, &shares);
        let gains: Vec<f32> =
            rows.iter().zip(&weights).map(|(&row, weight)| weight / self.weights[row]).collect();
        let carried = |matrix: &Mat<f32>| {
            Mat::from_fn(rows.len(), matrix.columns(), |i, j| matrix[(rows[i], j)] / gains[i])
        };

        let slack = 0.3 / cells.size() as f32;
        let growth = |row: usize| {
            gains[row] * (penalty / self.penalty * (shares[row] + slack) / (before[row] + slack)).sqrt()
        };
        let (of_primal, of_dual): (Vec<f32>, Vec<f32>) =
            (0..rows.len()).map(|row| (growth(row), gains[row].recip())).unzip();
        let panels = means.run(Panel::all(&cells).zip(&self.panels), |(mut panel, old)| {
            panel.copy(old, &rows, &of_primal, &of_dual);
            if given.is_some() {
                panel.impose(&cells, &shares, &weights, penalty);
            }
            panel
        })?;
        let face = Face::new(&cells, &weights);
        let mut factor = Factor { columns: carried(&self.factor.columns) };
        factor.move_to(&face);
        let (pool, potentials) = (self.pool.restricted(&cells, &weights), carried(&self.potentials));
        Some(Self { cells, pool, unit: self.unit, penalty, weights, face, factor, potentials, panels })
    }

    /// Each cell's share among the layouts that use the cell in row `given`.
    fn conditioned(&self, cells: &Cells, rows: &[usize], given: usize) -> Vec<f32> {
        let size = cells.size();
        // This decides where the cell has next to no share itself.
        let prior = |row| 0.1 / size as f32 * (self.share(row, row) + 0.1 / size as f32);
        let mut shares: Vec<f32> = rows.iter().map(|&row| self.share(row, given) + prior(row)).collect();
        shares[0] = 1.0;
        // Sinkhorn's scaling, by locations and by facilities in turn.
        for round in 0..12 {
            let (mut sums, line) = (vec![0.0; size], |facility, location| [location, facility][round % 2]);
            cells.iter().for_each(|(row, i, k)| sums[line(i, k)] += shares[row]);
            cells.iter().for_each(|(row, i, k)| shares[row] /= sums[line(i, k)]);
        }
        shares
    }
}

impl Panel {
    /// Takes these `rows` of `old`, and scales the rows and columns of Y and those of L and Z.
    fn copy(&mut self, old: &Self, rows: &[usize], of_primal: &[f32], of_dual: &[f32]) {
        let first = self.columns.start;
        let sources: Vec<usize> = rows[first..].iter().map(|row| row - old.columns.start).collect();
        for (index, column) in self.columns.clone().enumerate() {
            let [old_sums, old_multipliers, old_costs] =
                [&old.sum, &old.multiplier, &old.cost].map(|matrix| matrix.column(sources[index]));
            let [sums, multipliers, costs] =
                [&mut self.sum, &mut self.multiplier, &mut self.cost].map(|matrix| matrix.column_mut(index));
            let factors = of_primal[first..].iter().zip(&of_dual[first..]);
            let entries = sums.iter_mut().zip(multipliers).zip(costs).zip(&sources).zip(factors);
            for ((((sum, multiplier), cost), &source), (primal, dual)) in entries {
                let (primal, dual) = (primal * of_primal[column], dual * of_dual[column]);
                (*multiplier, *cost) = (dual * old_multipliers[source], dual * old_costs[source]);
                *sum = *multiplier + primal * (old_sums[source] - old_multipliers[source]);
            }
        }
    }

    /// Sets the entries of Y that `shares` decide: the diagonal, and the rows of what is certain.
    fn impose(&mut self, cells: &Cells, shares: &[f32], weights: &[f32], penalty: f32) {
        let first = self.columns.start;
        let is_certain = |row: usize| row == 0 || cells.is_placed(cells.pair(row).0);
        let certain: Vec<usize> = (first..cells.order()).filter(|&row| is_certain(row)).collect();
        let all: Vec<usize> = (first..cells.order()).collect();
        for column in self.columns.clone() {
            let rows = if is_certain(column) { &all } else { &certain };
            for &row in rows.iter().chain([&column]) {
                let at = (row - first, column - first);
                let share = if row == column {
                    shares[row]
                } else if self.cost[at] > 1e-8 * CLASH {
                    0.0
                } else {
                    shares[row] * shares[column]
                };
                self.sum[at] = self.multiplier[at] + penalty * share * weights[row] * weights[column];
            }
        }
    }
}
