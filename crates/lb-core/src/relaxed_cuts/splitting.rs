//! Looks for good multipliers of a gap, by the alternating direction method of multipliers.
//!
//! Two matrices stand for zzᵀ. One is semidefinite and orthogonal to a, and the other has a unit diagonal and keeps
//! the inequalities. Hildreth's method projects onto those, and gives their multipliers.

use fastrand::Rng;
use geoqap_model::{Deadline, Matrix};

use super::gap::{Gap, without};
use super::inequalities::{Inequality, most_violated};
use crate::spectrum::Spectrum;

/// The steps of a round. New inequalities come before every so-manyth, but not late in a round, as the bound would lag.
const STEPS: usize = 25;
const PERIOD: usize = 5;
/// How many come, for each facility.
const NEW_INEQUALITIES: usize = 2;
/// The penalty, as a multiple of a typical entry of the form.
const PENALTY: f64 = 2.0;
/// 1 would be the plain method. Going past the first matrix is quicker.
const STRIDE: f64 = 1.6;

pub(super) struct Splitting {
    pub(super) gap: Gap,
    /// The second matrix, and the multiplier that draws the two together.
    moments: Matrix<f64>,
    multiplier: Matrix<f64>,
    inequalities: Vec<(Inequality, f64)>,
    penalty: f64,
}

impl Splitting {
    pub(super) fn new(gap: Gap) -> Self {
        let (form, centred, order) = (gap.form(), gap.centred_form(), gap.linear.len() + 1);
        let spread =
            centred.entries()[1..].iter().map(|entry| entry * entry).sum::<f64>().sqrt() / order as f64;
        let mean = |i: usize| if i == 0 { 1.0 } else { gap.mean() };
        Self {
            moments: Matrix::from_fn(order, order, |i, j| if i == j { 1.0 } else { mean(i) * mean(j) }),
            multiplier: Matrix::from_fn(order, order, |i, j| form[(i, j)] - centred[(i, j)]),
            inequalities: Vec::new(),
            penalty: PENALTY * spread.max(1e-9),
            gap,
        }
    }

    /// The same for [`Gap::given`], which goes on from here.
    pub(super) fn given(&self, facility: usize, is_member: bool) -> (Self, i128) {
        let ((gap, constant), entry, sign) =
            (self.gap.given(facility, is_member), facility + 1, if is_member { 1.0 } else { -1.0 });
        let (order, old) = (gap.linear.len() + 1, |i: usize| i + usize::from(i >= entry));
        // The entry's row and column of the multiplier join the first.
        let rows = |i: usize| [(old(i), 1.0), (entry, if i == 0 { sign } else { 0.0 })];
        let joined = |i, j| {
            rows(i).iter().flat_map(|&(i, a)| rows(j).map(|(j, b)| a * b * self.multiplier[(i, j)])).sum()
        };
        let kept = |(own, multiplier): &(Inequality, f64)| Some((own.given(entry, is_member)?, *multiplier));
        let child = Self {
            gap,
            moments: Matrix::from_fn(order, order, |i, j| self.moments[(old(i), old(j))]),
            multiplier: Matrix::from_fn(order, order, joined),
            inequalities: self.inequalities.iter().filter_map(kept).collect(),
            penalty: self.penalty,
        };
        (child, constant)
    }

    /// The facility whose side is most in doubt, and tells most about the others.
    pub(super) fn most_open(&self) -> usize {
        let doubt = |i: usize| {
            let tie = |j: usize| (self.moments[(i, j)] - self.moments[(0, i)] * self.moments[(0, j)]).powi(2);
            (1..self.moments.rows()).map(tie).sum::<f64>()
        };
        (1..self.moments.rows()).max_by(|&i, &j| doubt(i).total_cmp(&doubt(j))).map_or(0, |entry| entry - 1)
    }

    /// Takes some steps, and returns the bound after them.
    pub(super) fn round(&mut self, rng: &mut Rng, deadline: &Deadline) -> Option<i128> {
        let (form, normal) = (self.gap.form(), self.gap.normal());
        for step in (0..STEPS).take_while(|_| !deadline.has_passed()) {
            if step % PERIOD == 0 && step + PERIOD < STEPS {
                self.inequalities.retain(|entry| entry.1 > 0.0);
                let in_use = Vec::from_iter(self.inequalities.iter().map(|entry| &entry.0));
                let new = most_violated(&self.moments, &in_use, NEW_INEQUALITIES * normal.len(), rng);
                self.inequalities.extend(new.into_iter().map(|new| (new, 0.0)));
            }
            self.step(&form, &normal)?;
        }
        let diagonal = Vec::from_iter((0..normal.len()).map(|i| self.multiplier[(i, i)]));
        self.gap.bound(&diagonal, &self.inequalities)
    }

    fn step(&mut self, form: &Matrix<f64>, normal: &[f64]) -> Option<()> {
        let (order, penalty) = (normal.len(), self.penalty);
        let shifted =
            Matrix::from_fn(order, order, |i, j| self.moments[(i, j)] - self.multiplier[(i, j)] / penalty);
        let spectrum = Spectrum::whole(&without(&shifted, normal))?;
        let semidefinite =
            spectrum.with_values(&Vec::from_iter(spectrum.values.iter().map(|value| value.max(0.0))));
        let aim = Matrix::from_fn(order, order, |i, j| {
            STRIDE * semidefinite[(i, j)]
                + (1.0 - STRIDE) * self.moments[(i, j)]
                + self.multiplier[(i, j)] / penalty
        });
        let mut moments = Matrix::from_fn(order, order, |i, j| aim[(i, j)] - form[(i, j)] / penalty);
        for (inequality, multiplier) in &self.inequalities {
            inequality.for_each_pair(|i, j, sign| moments[(i, j)] += sign * multiplier / penalty);
        }
        for (inequality, multiplier) in &mut self.inequalities {
            let raised =
                (*multiplier + penalty * inequality.violation(&moments) / inequality.pairs()).max(0.0);
            let change = (raised - std::mem::replace(multiplier, raised)) / penalty;
            if change != 0.0 {
                inequality.for_each_pair(|i, j, sign| moments[(i, j)] += sign * change);
            }
        }
        self.moments =
            Matrix::from_fn(order, order, |i, j| if i == j { 1.0 } else { moments[(i.min(j), i.max(j))] });
        self.multiplier =
            Matrix::from_fn(order, order, |i, j| penalty * (aim[(i, j)] - self.moments[(i, j)]));
        Some(())
    }
}
