//! The integers that hold chain costs.

use std::fmt::Debug;

use bytemuck::Pod;

use super::transpose;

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

/// An unsigned chain cost. Sums saturate, which can only lower them, so every entry is a valid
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
