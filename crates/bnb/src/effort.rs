//! Work that is counted and not timed, so that it is the same in every run.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use serde::{Deserialize, Serialize};

/// An amount of work: roughly the time that one thread takes for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub(crate) struct Effort(f64);

impl Effort {
    pub(crate) const ZERO: Self = Self(0.0);
    /// More than any run can spend. It is finite, so that it can be scaled and sent as JSON.
    pub(crate) const ENDLESS: Self = Self(1e100);

    /// The other crates count in nanoseconds.
    pub(crate) const fn nanos(nanos: f64) -> Self {
        Self(nanos.min(Self::ENDLESS.0))
    }

    pub(crate) const fn millis(millis: f64) -> Self {
        Self::nanos(1e6 * millis)
    }

    pub(crate) const fn seconds(seconds: f64) -> Self {
        Self::nanos(1e9 * seconds)
    }

    pub(crate) fn as_nanos(self) -> f64 {
        self.0
    }

    pub(crate) fn as_seconds(self) -> f64 {
        self.0 / 1e9
    }

    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

impl From<u64> for Effort {
    #[inline(always)]
    fn from(nanos: u64) -> Self {
        Self(nanos as f64)
    }
}

impl Add for Effort {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Effort {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

/// What is left, which is never less than nothing.
impl Sub for Effort {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self((self.0 - other.0).max(0.0))
    }
}

impl Mul<Effort> for f64 {
    type Output = Effort;

    fn mul(self, effort: Effort) -> Effort {
        Effort::nanos(self * effort.0)
    }
}

impl Div<f64> for Effort {
    type Output = Self;

    fn div(self, parts: f64) -> Self {
        Self::nanos(self.0 / parts)
    }
}

impl Div for Effort {
    type Output = f64;

    fn div(self, other: Self) -> f64 {
        self.0 / other.0
    }
}

impl Sum for Effort {
    fn sum<I: Iterator<Item = Self>>(efforts: I) -> Self {
        efforts.fold(Self::ZERO, Add::add)
    }
}

/// The work that a search still takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WorkEstimate {
    pub(crate) effort: Effort,
    pub(crate) nodes: f64,
    /// The truth is seldom further off than this factor. `None` if the work is only known to be larger.
    pub(crate) error: Option<f64>,
}
