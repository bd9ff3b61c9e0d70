//! A proved bound, with the reduction that gave it.

use geoqap_model::{Cost, Deadline};

use crate::{Reduction, ResidualBound};

/// A lower bound on a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bound<'a> {
    /// The bound as the literature reports it: whole, but not rounded up to the problem's step.
    pub raw: Cost,
    /// What was subtracted.
    pub reduction: Reduction<'a>,
}

impl<'a> Bound<'a> {
    pub(crate) fn of(
        reduction: Reduction<'a>,
        residual_bound: &impl ResidualBound,
        deadline: &Deadline,
    ) -> Self {
        Self { raw: reduction.bound(residual_bound, deadline), reduction }
    }

    /// The bound, rounded up to the next cost that the problem's step allows.
    pub fn rounded(&self) -> Cost {
        self.reduction.problem.round_up(self.raw)
    }

    pub(crate) fn improve(&mut self, other: Self) {
        if other.raw > self.raw {
            *self = other;
        }
    }

    pub(crate) fn or_better(mut self, other: Self) -> Self {
        self.improve(other);
        self
    }
}
