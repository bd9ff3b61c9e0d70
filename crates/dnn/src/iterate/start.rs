//! The first iterate, when there is no parent to start from.

use geoqap_dense::Mat;
use geoqap_model::Matrix;

use super::face::Face;
use super::factor::Factor;
use super::panel::{CLASH, Panel};
use super::{Iterate, Means};
use crate::cells::Cells;
use crate::costs::Costs;
use crate::cuts::{Pool, Regions};

impl Iterate {
    /// Y is the mean layout, and Z takes from L all that is the same for every layout. `None` if stopped.
    pub(crate) fn cold(costs: &Costs, cells: Cells, regions: &Regions, means: Means<'_>) -> Option<Self> {
        let (size, traffic) = (cells.size(), traffic_weights(costs));
        let of_cells = cells.iter().map(|(_, facility, _)| traffic[facility] as f32);
        let weights: Vec<f32> = [1.5].into_iter().chain(of_cells).collect();
        let face = Face::new(&cells, &weights);
        let mut iterate = Self {
            pool: Pool::new(regions, &cells, &weights),
            unit: unit(costs, &traffic),
            penalty: 1.0,
            factor: Factor::empty(&face),
            potentials: Mat::zeros(cells.order(), 2 * size),
            panels: Panel::all(&cells).collect(),
            cells,
            weights,
            face,
        };
        let (cells, weights, unit) = (iterate.cells.clone(), iterate.weights.clone(), iterate.unit);
        let mean =
            |row: usize| if row == 0 { 1.0 } else { 1.0 / cells.rows_of(cells.pair(row).0).len() as f32 };
        means.run(&mut iterate.panels, |panel| {
            panel.for_each_entry(|row, column, [sum, _, cost]| {
                let plain = if row.min(column) == 0 {
                    0.0
                } else {
                    costs.lifted(cells.pair(row), cells.pair(column))
                };
                *cost = (plain / unit) as f32 / (weights[row] * weights[column]);
                *sum = -*cost;
            });
        })?;
        iterate.panels[0].sum[(0, 0)] = (mean_cost(costs) / unit) as f32 / weights[0].powi(2);
        iterate.update_multiplier(means)?;
        means.run(&mut iterate.panels, |panel| {
            panel.for_each_entry(|row, column, [sum, multiplier, cost]| {
                let mut share = if row == column { mean(row) } else { mean(row) * mean(column) };
                if row != column && row.min(column) > 0 {
                    let (a, b) = (cells.pair(row), cells.pair(column));
                    share *= size as f32 / (size - 1) as f32;
                    if a.0 == b.0 || a.1 == b.1 {
                        (share, *cost) = (0.0, CLASH);
                    }
                }
                *sum = *multiplier + share * weights[row] * weights[column];
            });
        })?;
        Some(iterate)
    }

    /// Gives the factor this many columns. Those that join a settled factor are short, to leave it so.
    pub(crate) fn set_rank(&mut self, rank: usize) {
        match self.factor.rank() {
            0 => self.factor.widen(rank, 0.5, &self.face),
            old if old < rank => self.factor.widen(rank, 0.02 * self.weights[0], &self.face),
            old if old > rank => self.factor.narrow(rank),
            _ => {}
        }
    }
}

impl Panel {
    fn for_each_entry(&mut self, mut visit: impl FnMut(usize, usize, [&mut f32; 3])) {
        for (index, column) in self.columns.clone().enumerate() {
            let [sums, multipliers, costs] =
                [&mut self.sum, &mut self.multiplier, &mut self.cost].map(|matrix| matrix.column_mut(index));
            for (row, ((sum, multiplier), cost)) in
                (self.columns.start..).zip(sums.iter_mut().zip(multipliers).zip(costs))
            {
                visit(row, column, [sum, multiplier, cost]);
            }
        }
    }
}

/// A weight for each facility that grows with its flows. Their mean square is 1.
fn traffic_weights(costs: &Costs) -> Vec<f64> {
    let (size, flows) = (costs.size(), &costs.flows);
    let norm = |i| (0..size).map(|j| flows[(i, j)].powi(2) + flows[(j, i)].powi(2)).sum::<f64>().sqrt();
    let mean = ((0..size).map(norm).sum::<f64>() / size as f64).max(f64::MIN_POSITIVE);
    (0..size).map(|i| ((norm(i) / mean + 0.05) / 1.05).sqrt()).collect()
}

/// The cost by which L is divided, so that Y and Z come out about as large as each other.
fn unit(costs: &Costs, weights: &[f64]) -> f64 {
    let size = costs.size();
    let flows = Matrix::from_fn(size, size, |i, j| costs.flows[(i, j)] / (weights[i] * weights[j]));
    let spread = centred_norm(&flows) * centred_norm(&costs.distances) + centred_norm(&costs.linear);
    (2.0 * spread / size as f64).max(1e-3)
}

/// The Frobenius norm of what is left once the means of the rows and of the columns are taken out.
fn centred_norm(matrix: &Matrix<f64>) -> f64 {
    let size = matrix.rows();
    let means = |matrix: &Matrix<f64>| -> Vec<f64> {
        (0..size).map(|row| matrix.row(row).iter().sum::<f64>() / size as f64).collect()
    };
    let (of_rows, of_columns) = (means(matrix), means(&matrix.transposed()));
    let overall = of_rows.iter().sum::<f64>() / size as f64;
    let centred = Matrix::from_fn(size, size, |i, j| matrix[(i, j)] - of_rows[i] - of_columns[j] + overall);
    centred.entries().iter().map(|entry| entry * entry).sum::<f64>().sqrt()
}

fn mean_cost(costs: &Costs) -> f64 {
    let (size, total) = (costs.size() as f64, |matrix: &Matrix<f64>| matrix.entries().iter().sum::<f64>());
    total(&costs.flows) * total(&costs.distances) / (size * (size - 1.0)).max(1.0)
        + total(&costs.linear) / size
}
