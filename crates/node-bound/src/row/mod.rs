//! A matrix row held in vector registers. The kernels are written once, against [`Row`].

#[cfg(target_arch = "x86_64")]
mod avx2;
mod plain;

use std::fmt::Debug;
use std::ops::{Add, Mul, Sub};

use bytemuck::Pod;

#[cfg(target_arch = "x86_64")]
pub(crate) use self::avx2::Avx2;
pub(crate) use self::plain::Plain;

/// One entry of a row.
pub(crate) trait Lane: Pod + Ord + Debug + Into<i64> + Send + Sync {
    /// No sum of costs over an assignment exceeds this in magnitude. See `Setup` for why.
    const RANGE: i64;
    /// The cost of an assignment that is ruled out: far above any sum, and far below overflow.
    const FORBIDDEN: i64 = 8 * Self::RANGE;

    /// A value that is known to fit.
    fn of(value: i64) -> Self;
}

impl Lane for i32 {
    const RANGE: i64 = 1 << 26;

    #[inline(always)]
    fn of(value: i64) -> Self {
        value.try_into().expect("a value within the range of its lane")
    }
}

impl Lane for i64 {
    const RANGE: i64 = 1 << 58;

    #[inline(always)]
    fn of(value: i64) -> Self {
        value
    }
}

/// [`WIDTH`](Self::WIDTH) lanes, treated alike. A *mask* has all bits set in its chosen lanes.
pub(crate) trait Row: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    type Lane: Lane;
    /// The lanes in memory.
    type Stored: Pod;
    const WIDTH: usize;

    /// Runs `work`, which must be `#[inline(always)]`, as a function of its own: it is then compiled
    /// once, however many kernels use it.
    fn outlined<T>(self, work: impl FnOnce() -> T) -> T;

    // Making a row takes an existing one, which is the proof that the processor supports it.
    fn load(self, stored: &Self::Stored) -> Self;
    fn splat(self, value: Self::Lane) -> Self;
    /// Each lane's own index.
    fn indices(self) -> Self;
    fn stored(self) -> Self::Stored;

    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;
    fn is_less(self, other: Self) -> Self;
    fn is_equal(self, other: Self) -> Self;
    /// Of a mask: `chosen` in its lanes, and `otherwise` in the rest.
    fn select(self, chosen: Self, otherwise: Self) -> Self;
    /// Of a mask that is not empty: its first lane.
    fn first_chosen(self) -> usize;
    /// The least lane, in every lane.
    fn least(self) -> Self;
    fn first_lane(self) -> i64;
    fn sum(self) -> i64;

    /// Adds a multiple of a stored row.
    #[inline(always)]
    fn add_multiple(&mut self, factor: Self::Lane, row: &Self::Stored) {
        *self = *self + self.splat(factor) * self.load(row);
    }

    /// `value` in every lane.
    #[inline(always)]
    fn all(self, value: i64) -> Self {
        self.splat(Self::Lane::of(value))
    }

    /// The mask of one lane.
    #[inline(always)]
    fn lane(self, index: usize) -> Self {
        self.indices().is_equal(self.all(index as i64))
    }

    /// The mask of the first `count` lanes.
    #[inline(always)]
    fn lanes_below(self, count: usize) -> Self {
        self.indices().is_less(self.all(count as i64))
    }

    /// The lanes of a stored row.
    #[inline(always)]
    fn lanes(stored: &Self::Stored) -> &[Self::Lane] {
        bytemuck::cast_slice(std::slice::from_ref(stored))
    }

    #[inline(always)]
    fn lanes_mut(stored: &mut Self::Stored) -> &mut [Self::Lane] {
        bytemuck::cast_slice_mut(std::slice::from_mut(stored))
    }
}

/// Work that is generic in the type of row.
pub(crate) trait Kernel<L> {
    type Output;

    fn run<R: Row<Lane = L>>(self, any: R) -> Self::Output;
}

/// A family of rows in several widths.
pub(crate) trait Backend: Copy + Send + Sync {
    type Lane: Lane;

    /// The narrowest width that holds `columns`.
    fn width(columns: usize) -> usize;

    /// Runs a kernel on rows of that width.
    fn dispatch<K: Kernel<Self::Lane>>(self, width: usize, kernel: K) -> K::Output;
}
