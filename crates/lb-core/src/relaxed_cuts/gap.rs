//! One gap's cheapest set, as the least of a quadratic form.
//!
//! Write a set as z = (1, s), where s has 1 for each member and −1 for each other facility. Its size is right if aᵀz = 0.

use geoqap_model::Matrix;

use super::inequalities::Inequality;
use crate::spectrum::Spectrum;

/// An entry of the form is a sum of far fewer than a million terms. So its rounding is less than this share of their magnitudes.
const ROUNDING: f64 = 1e-9;

/// A set of `size` facilities costs the `weights` of its cut, plus the `linear` costs of its members.
#[derive(Clone, PartialEq)]
pub(super) struct Gap {
    pub(super) weights: Matrix<i128>,
    pub(super) size: usize,
    pub(super) linear: Vec<i128>,
}

impl Gap {
    /// The same gap from the other side, and what a set costs more than its complement there.
    pub(super) fn reversed(&self) -> (Self, i128) {
        let linear = self.linear.iter().map(|cost| -cost).collect();
        (
            Self { size: self.linear.len() - self.size, linear, weights: self.weights.clone() },
            self.linear.iter().sum(),
        )
    }

    /// The gap of the other facilities if this one is a member, or is none; and what the sets cost more here than there.
    pub(super) fn given(&self, facility: usize, is_member: bool) -> (Self, i128) {
        let (count, other) = (self.linear.len() - 1, |i: usize| i + usize::from(i >= facility));
        let (flows, sign) = (self.weights.row(facility), if is_member { -1 } else { 1 });
        let gap = Self {
            weights: Matrix::from_fn(count, count, |i, j| self.weights[(other(i), other(j))]),
            size: self.size - usize::from(is_member),
            linear: (0..count).map(other).map(|i| self.linear[i] + sign * flows[i]).collect(),
        };
        (gap, if is_member { self.linear[facility] + flows.iter().sum::<i128>() } else { 0 })
    }

    /// The cost of its only set, if it has no choice.
    pub(super) fn only_cost(&self) -> Option<i128> {
        [0, self.linear.len()].contains(&self.size).then(|| self.linear[..self.size].iter().sum())
    }

    /// A set costs zᵀCz, less that value for the empty set. C has a zero diagonal.
    pub(super) fn form(&self) -> Matrix<f64> {
        let order = self.linear.len() + 1;
        Matrix::from_fn(order, order, |i, j| match (i.min(j), i.max(j)) {
            (0, 0) => 0.0,
            (0, other) => self.linear[other - 1] as f64 / 4.0,
            _ => -self.weights[(i - 1, j - 1)] as f64 / 4.0,
        })
    }

    /// That of the entries of s.
    pub(super) fn mean(&self) -> f64 {
        2.0 * self.size as f64 / self.linear.len() as f64 - 1.0
    }

    /// A form with the same values on all sets of the right size, in the deviations of s from its mean. Its entries are far smaller.
    pub(super) fn centred_form(&self) -> Matrix<f64> {
        let (form, count) = (self.form(), self.linear.len());
        let (mean, even) = (self.mean(), vec![(count as f64).sqrt().recip(); count]);
        let pairs = without(&Matrix::from_fn(count, count, |i, j| form[(i + 1, j + 1)]), &even);
        let pull = |i: usize| form[(0, i)] + mean * form.row(i)[1..].iter().sum::<f64>();
        let (pulls, linear) = ((1..=count).map(pull).sum::<f64>(), form.row(0).iter().sum::<f64>());
        Matrix::from_fn(count + 1, count + 1, |i, j| match (i.min(j), i.max(j)) {
            (0, 0) => mean * (pulls + linear),
            (0, other) => pull(other) - pulls / count as f64,
            _ => pairs[(i - 1, j - 1)],
        })
    }

    /// The vector a, with length one.
    pub(super) fn normal(&self) -> Vec<f64> {
        let (count, first) = (self.linear.len(), self.linear.len() as f64 - 2.0 * self.size as f64);
        let length = (first * first + count as f64).sqrt();
        (0..=count).map(|i| if i == 0 { first } else { 1.0 } / length).collect()
    }

    /// No set costs less, whatever the `diagonal` and the multipliers are, as long as none of those is negative.
    ///
    /// Let M be C with this diagonal, less the inequalities. Then zᵀCz is at least zᵀMz, less the trace, plus the
    /// inequalities' least values. Projecting a out of M leaves zᵀMz as it is, which is at least zᵀz times the least eigenvalue.
    pub(super) fn bound(&self, diagonal: &[f64], inequalities: &[(Inequality, f64)]) -> Option<i128> {
        let (mut matrix, order) = (self.form(), diagonal.len());
        let at_empty = |at: usize| {
            matrix.entries()[at] * if at < order || at.is_multiple_of(order) { -1.0 } else { 1.0 }
        };
        let mut constant = -(0..order * order).map(at_empty).sum::<f64>() - diagonal.iter().sum::<f64>();
        let mut magnitude: f64 = matrix.entries().iter().chain(diagonal).map(|entry| entry.abs()).sum();
        diagonal.iter().enumerate().for_each(|(i, &entry)| matrix[(i, i)] = entry);
        for (inequality, multiplier) in inequalities.iter().filter(|entry| entry.1 > 0.0) {
            inequality.for_each_pair(|i, j, sign| {
                matrix[(i, j)] -= sign * multiplier;
                matrix[(j, i)] -= sign * multiplier;
                magnitude += 4.0 * multiplier;
            });
            constant += 2.0 * multiplier * inequality.least();
        }
        let least = Spectrum::whole(&without(&matrix, &self.normal()))?.least()?;
        let bound = constant + order as f64 * least - ROUNDING * order as f64 * magnitude;
        bound.is_finite().then(|| bound.ceil() as i128)
    }
}

/// A symmetric matrix with a unit vector projected out of its rows and columns.
pub(super) fn without(matrix: &Matrix<f64>, normal: &[f64]) -> Matrix<f64> {
    let along = |row: &[f64]| row.iter().zip(normal).map(|(a, b)| a * b).sum::<f64>();
    let image = Vec::from_iter((0..normal.len()).map(|i| along(matrix.row(i))));
    let half = along(&image) / 2.0;
    let across = |i: usize| image[i] - half * normal[i];
    Matrix::from_fn(normal.len(), normal.len(), |i, j| {
        matrix[(i, j)] - (normal[i] * across(j) + across(i) * normal[j])
    })
}
