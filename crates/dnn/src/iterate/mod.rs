//! The splitting method that looks for good multipliers. All of it is `f32`, and only steers.
//!
//! This is the Peaceman-Rachford form of the ADMM of Oliveira, Wolkowicz and Xu. One copy X of the
//! lifted matrix is semidefinite and lies in the face, the other copy Y has valid entries, and the
//! multiplier Z = CEᵀ + ECᵀ − UUᵀ draws them together. Each row and column has a weight, which
//! multiplies X and Y and divides L and Z, and so takes the place of the method's one penalty.

mod face;
mod factor;
mod lifting;
mod means;
mod panel;
mod restart;
mod start;
mod weights;

use geoqap_dense::Mat;

use self::face::Face;
use self::factor::Factor;
pub(crate) use self::means::Means;
use self::panel::Panel;
use crate::cells::Cells;
use crate::certificate::Multipliers;
use crate::cuts::{Moments, Pool};
use crate::size::Size;

/// 2 would be the method of Peaceman and Rachford, which is only just stable, and 1 plain ADMM.
const STRIDE: f32 = 1.7;

#[derive(Clone, Debug)]
pub(crate) struct Iterate {
    pub(crate) cells: Cells,
    pub(crate) pool: Pool,
    /// The cost that 1 stands for.
    unit: f64,
    /// The method's penalty, which is kept as the scale of Y: it is Y₀₀ without its weight.
    pub(crate) penalty: f32,
    weights: Vec<f32>,
    face: Face,
    factor: Factor,
    /// E.
    potentials: Mat<f32>,
    panels: Vec<Panel>,
}

impl Iterate {
    /// One iteration, which multiplies the penalty by `decay`. Returns a guess at the bound, without the
    /// pins' cost; `None` if stopped.
    pub(crate) fn step(&mut self, separates: bool, decay: f32, means: Means<'_>) -> Option<f64> {
        self.update_multiplier(means)?;
        let has_cuts = separates || !self.pool.is_empty();
        let (cells, sides) = (&self.cells, has_cuts.then_some(self.pool.sides()));
        let corner = self.penalty * self.weights[0].powi(2);
        let sightings = means.run(&mut self.panels, |panel| panel.advance(cells, corner, decay, sides))?;
        let value = sightings.iter().map(|sighting| sighting.value).sum::<f64>() / f64::from(self.penalty)
            - self.pool.constant();
        if has_cuts {
            let moments =
                Moments::from_pairs(cells.size(), sightings.into_iter().flat_map(|seen| seen.moments));
            let change = self.pool.enforce(moments, self.penalty, separates);
            means.run(&mut self.panels, |panel| {
                panel.shift(cells, &change, STRIDE * decay, self.pool.sides())
            })?;
        }
        self.penalty *= decay;
        Some(self.unit * value)
    }

    /// Makes Z the part of T that is off the face or negative, as nearly as one step gets it.
    fn update_multiplier(&mut self, means: Means<'_>) -> Option<()> {
        let (rank, width) = (self.factor.rank(), self.factor.columns.columns());
        let image = self.times(&Mat::joined(&[self.factor.columns.view(), self.face.dual.view()]), means)?;
        self.potentials = Mat::joined(&[image.view().columns(width..image.columns())]);
        self.face.make_potentials(self.potentials.view_mut());
        if rank > 0 {
            self.factor.follow(Mat::joined(&[image.view().columns(0..width)]), &self.face, means)?;
        }
        let (factor, constraints) =
            (self.factor.columns.view().columns(0..rank), self.face.constraints.view());
        let left = Mat::joined(&[factor, constraints, self.potentials.view()]);
        let mut right = Mat::joined(&[factor, self.potentials.view(), constraints]);
        (0..rank).for_each(|column| right.column_mut(column).iter_mut().for_each(|entry| *entry = -*entry));
        means.run(&mut self.panels, |panel| panel.set_multiplier(&left, &right)).map(drop)
    }

    /// T times `vectors`. It is computed as its transpose, of which each panel has whole columns.
    fn times(&self, vectors: &Mat<f32>, means: Means<'_>) -> Option<Mat<f32>> {
        let (rows, mut image) = (vectors.transposed(), Mat::zeros(vectors.columns(), vectors.rows()));
        let (mut bands, mut rest) = (Vec::new(), image.view_mut());
        for (index, panel) in self.panels.iter().enumerate() {
            let band;
            (band, rest) = rest.split(panel.columns.len());
            bands.push((band, panel, &self.panels[..index]));
        }
        means.run(bands, |(band, panel, earlier)| panel.multiply(band, earlier, &rows))?;
        Some(image.transposed())
    }

    /// The multipliers, without weights and in units of cost.
    pub(crate) fn multipliers(&self) -> Multipliers {
        let plain = |matrix: &Mat<f32>, columns: usize, unit: f64| {
            Mat::from_fn(matrix.rows(), columns, |i, j| unit * f64::from(self.weights[i] * matrix[(i, j)]))
        };
        Multipliers {
            factor: plain(&self.factor.columns, self.factor.rank(), self.unit.sqrt()),
            potentials: plain(&self.potentials, self.potentials.columns(), self.unit),
            cuts: self
                .pool
                .active()
                .map(|(cut, multiplier)| (cut, self.unit * f64::from(multiplier)))
                .collect(),
        }
    }

    /// An entry of T − Z without its weights: nearly the share of layouts that use both rows' cells.
    pub(crate) fn share(&self, a: usize, b: usize) -> f32 {
        let (row, column) = (a.max(b), a.min(b));
        let panel = &self.panels[self.panels.partition_point(|panel| panel.columns.end <= column)];
        let at = (row - panel.columns.start, column - panel.columns.start);
        ((panel.sum[at] - panel.multiplier[at]) / (self.penalty * self.weights[a] * self.weights[b])).max(0.0)
    }

    pub(crate) fn size(&self) -> Size {
        Size { facilities: self.cells.size(), order: self.cells.order(), rank: self.factor.rank() }
    }
}
