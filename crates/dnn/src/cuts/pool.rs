//! The inequalities in use, and Hildreth's method for projecting Y onto them.

use geoqap_dense::Mat;
use geoqap_model::vectorized;

use super::{Cut, Lanes, MAX_REGIONS, Moments, Regions, separation};
use crate::cells::Cells;

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    regions: Regions,
    /// Each with its multiplier, which is never negative.
    cuts: Vec<(Cut, f32)>,
    /// A column for each lifted row: its side of each region, over its weight.
    sides: Mat<f32>,
    /// For each facility, the scalar products of its parts of the rows of `sides`.
    overlaps: Vec<[Lanes; MAX_REGIONS]>,
    /// The facilities that still have a choice. An inequality on any other one is implied.
    unplaced: Vec<usize>,
}

impl Pool {
    pub(crate) fn new(regions: &Regions, cells: &Cells, weights: &[f32]) -> Self {
        let mut sides = Mat::zeros(MAX_REGIONS, cells.order());
        let mut overlaps = vec![[[0.0; MAX_REGIONS]; MAX_REGIONS]; cells.size()];
        for (row, facility, location) in cells.iter() {
            let own: Lanes = std::array::from_fn(|region| regions.side(region, location) / weights[row]);
            sides.column_mut(row).copy_from_slice(&own);
            for (sums, side) in overlaps[facility].iter_mut().zip(own) {
                *sums = std::array::from_fn(|lane| sums[lane] + side * own[lane]);
            }
        }
        let unplaced = (0..cells.size()).filter(|&facility| !cells.is_placed(facility)).collect();
        Self { regions: regions.clone(), cuts: Vec::new(), sides, overlaps, unplaced }
    }

    /// The same inequalities and multipliers, for other cells or weights.
    pub(crate) fn restricted(&self, cells: &Cells, weights: &[f32]) -> Self {
        Self { cuts: self.cuts.clone(), ..Self::new(&self.regions, cells, weights) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cuts.is_empty()
    }

    pub(crate) fn sides(&self) -> &Mat<f32> {
        &self.sides
    }

    pub(crate) fn active(&self) -> impl Iterator<Item = (Cut, f32)> + '_ {
        self.cuts.iter().copied().filter(|(_, multiplier)| *multiplier > 0.0)
    }

    /// What the inequalities' constants take from the bound.
    pub(crate) fn constant(&self) -> f64 {
        self.cuts.iter().map(|(cut, multiplier)| f64::from(multiplier * cut.constant())).sum()
    }

    /// Projects Y, which has these moments, onto each inequality in turn. Returns by how much the
    /// multipliers on each pair grew. If it `separates`, it first trades idle inequalities for violated ones.
    pub(crate) fn enforce(&mut self, mut moments: Moments, penalty: f32, separates: bool) -> Moments {
        moments.pairs.as_flattened_mut().iter_mut().for_each(|moment| *moment /= penalty);
        if separates {
            self.cuts.retain(|(_, multiplier)| *multiplier > 0.0);
            let violated = separation::most_violated(&moments, &self.unplaced, &self.cuts);
            self.cuts.extend(violated.into_iter().map(|cut| (cut, 0.0)));
        }
        let mut change = Moments::zeros(moments.size);
        vectorized(
            #[inline(always)]
            || self.sweep(&mut moments, penalty, &mut change),
        );
        change
    }

    #[inline(always)]
    fn sweep(&mut self, moments: &mut Moments, penalty: f32, change: &mut Moments) {
        for (cut, multiplier) in &mut self.cuts {
            let (slack, region) = (cut.slack(moments), cut.region);
            if slack >= 0.0 && *multiplier == 0.0 {
                continue;
            }
            let (overlap, mut square) = (|facility: usize| &self.overlaps[facility][region], 0.0);
            cut.for_each_pair(|i, j, _| square += 2.0 * overlap(i)[region] * overlap(j)[region]);
            let step = (-slack * penalty / square).max(-*multiplier);
            *multiplier += step;
            cut.for_each_pair(
                #[inline(always)]
                |i, j, sign| {
                    change.of_mut(i, j)[region] += sign * step;
                    let (pair, of_i, of_j) = (moments.of_mut(i, j), overlap(i), overlap(j));
                    *pair = std::array::from_fn(|lane| {
                        pair[lane] + sign * step / penalty * of_i[lane] * of_j[lane]
                    });
                },
            );
        }
    }
}
