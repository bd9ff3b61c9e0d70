//! The width of a table entry.

use std::fmt::Debug;

use bytemuck::Pod;
use geoqap_model::Matrix;

use super::transpose;
use crate::Set;
use crate::plan::AxisPlan;

/// How many entries the kernels treat at once.
pub(crate) const LANES: usize = 16;

pub(crate) type Vector<L> = [L; LANES];

/// Combines two vectors lane by lane. The compiler turns this loop into vector instructions.
#[inline(always)]
pub(super) fn by_lane<L: Copy>(mut a: Vector<L>, b: &Vector<L>, combine: impl Fn(L, L) -> L) -> Vector<L> {
    for lane in 0..LANES {
        a[lane] = combine(a[lane], b[lane]);
    }
    a
}

/// An unsigned table entry. Sums saturate, which can only lower them, so every entry is a valid
/// lower bound, and is exact if it is below the maximum.
pub(crate) trait Lane: Pod + Ord + Debug + Into<u64> + Send + Sync {
    const MAX: Self;
    /// Holds the sum of two entries.
    type Wide: Lane;

    /// The value modulo the lane's range.
    fn wrapped(value: i64) -> Self;
    fn plus_wrapping(self, other: Self) -> Self;
    fn plus_saturating(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn widened(self) -> Self::Wide;

    #[inline(always)]
    fn transpose(tile: &[Vector<Self>; LANES]) -> [Vector<Self>; LANES] {
        transpose::plain(tile)
    }

    /// The value, or the maximum if it is larger.
    fn clamped(value: u64) -> Self {
        Self::wrapped(value.min(Self::MAX.into()) as i64)
    }
}

macro_rules! lane {
    ($lane:ty, $wide:ty $(, $transpose:path)?) => {
        impl Lane for $lane {
            const MAX: Self = <$lane>::MAX;
            type Wide = $wide;

            #[inline(always)]
            fn wrapped(value: i64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn plus_wrapping(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn plus_saturating(self, other: Self) -> Self {
                self.saturating_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.saturating_sub(other)
            }
            #[inline(always)]
            fn widened(self) -> $wide {
                self.into()
            }
            $(#[inline(always)]
            fn transpose(tile: &[Vector<Self>; LANES]) -> [Vector<Self>; LANES] {
                $transpose(tile)
            })?
        }
    };
}

lane!(u16, u32, transpose::of_16_bits);
lane!(u32, u64, transpose::of_32_bits);
// Costs stay below 2^62, so two of them fit.
lane!(u64, u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LaneWidth {
    Bits16,
    Bits32,
    Bits64,
}

impl LaneWidth {
    /// The narrowest lane that holds every single stage's cost and some whole chain of each axis.
    /// The cheapest chain then never saturates, so the axis minima are exact.
    pub(crate) fn proved_for(axes: &[AxisPlan], weights: &Matrix) -> Self {
        let of_axis = |axis: &AxisPlan| {
            let spans = axis.stages[0].iter().map(|stage| stage.span);
            let dearest_chain = Self::holding(spans.clone().sum());
            let dearest_stage = Self::holding(spans.max().unwrap_or(0));
            if dearest_chain == dearest_stage {
                dearest_stage
            } else {
                dearest_stage.max(Self::holding(good_chain(axis, weights)))
            }
        };
        axes.iter().map(of_axis).max().unwrap_or(Self::Bits16)
    }

    fn holding(value: i64) -> Self {
        match value {
            ..0xffff => Self::Bits16,
            0xffff..0xffff_ffff => Self::Bits32,
            _ => Self::Bits64,
        }
    }

    pub(crate) fn bytes(self) -> usize {
        2 << self as usize
    }
}

/// The cost of a chain that no exchange of two facilities improves.
fn good_chain(axis: &AxisPlan, weights: &Matrix) -> i64 {
    let cost = |order: &[usize]| -> i64 {
        axis.stages[0]
            .iter()
            .map(|stage| stage.cost(Set::of(order[..stage.size].iter().copied()), weights))
            .sum()
    };
    let mut order: Vec<usize> = (0..weights.rows()).collect();
    let mut best = cost(&order);
    loop {
        let before = best;
        for (a, b) in (0..order.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            order.swap(a, b);
            match cost(&order) {
                better if better < best => best = better,
                _ => order.swap(a, b),
            }
        }
        if best == before {
            return best;
        }
    }
}
