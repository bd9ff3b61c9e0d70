//! Thirty-two 16-bit lanes: in one AVX-512 register, in two of AVX2, or in plain code.
//!
//! Nothing here may use a closure: it would be compiled without the processor's features.

pub(super) const LANES: usize = 32;

/// Lanes in memory.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct Row(pub(crate) [i16; LANES]);

pub(super) trait Lanes: Copy {
    type Vector: bytemuck::Pod;

    fn splat(self, value: i16) -> Self::Vector;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// A bit for each lane that is below `limit`.
    fn below(self, values: Self::Vector, limit: i16) -> u32;

    #[inline(always)]
    fn any_below(self, values: Self::Vector, limit: i16) -> bool {
        self.below(values, limit) != 0
    }

    #[inline(always)]
    fn load(self, row: &Row) -> Self::Vector {
        bytemuck::cast(*row)
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector) -> Row {
        bytemuck::cast(vector)
    }
}

/// The first `count` lanes, and the highest number in the others.
#[inline(always)]
pub(super) fn only_first<L: Lanes>(lanes: L, values: L::Vector, count: usize) -> L::Vector {
    static EDGE: [[i16; LANES]; 2] = [[i16::MIN; LANES], [i16::MAX; LANES]];
    let edge = EDGE.as_flattened()[LANES - count..].first_chunk().expect("at most all lanes");
    lanes.max(values, lanes.load(&Row(*edge)))
}

#[inline(always)]
pub(super) fn least_lane<L: Lanes>(lanes: L, values: L::Vector) -> i16 {
    let mut least = i16::MAX;
    for value in lanes.store(values).0 {
        least = least.min(value);
    }
    least
}

/// In each lane, the least of the first `length` entries.
#[inline(always)]
pub(super) fn least_of<L: Lanes>(lanes: L, rows: &[Row], length: usize) -> L::Vector {
    let last = (length - 1) / LANES;
    let mut least = only_first(lanes, lanes.load(&rows[last]), length - last * LANES);
    for row in &rows[..last] {
        least = lanes.min(least, lanes.load(row));
    }
    least
}

/// The twin that runs anywhere.
#[derive(Clone, Copy)]
pub(super) struct Plain;

impl Plain {
    #[inline(always)]
    fn zip(mut a: Row, b: Row, combine: impl Fn(i16, i16) -> i16) -> Row {
        for lane in 0..LANES {
            a.0[lane] = combine(a.0[lane], b.0[lane]);
        }
        a
    }
}

impl Lanes for Plain {
    type Vector = Row;

    #[inline(always)]
    fn splat(self, value: i16) -> Row {
        Row([value; LANES])
    }

    #[inline(always)]
    fn add(self, a: Row, b: Row) -> Row {
        Self::zip(a, b, i16::wrapping_add)
    }

    #[inline(always)]
    fn max(self, a: Row, b: Row) -> Row {
        Self::zip(a, b, i16::max)
    }

    #[inline(always)]
    fn min(self, a: Row, b: Row) -> Row {
        Self::zip(a, b, i16::min)
    }

    fn below(self, values: Row, limit: i16) -> u32 {
        values.0.iter().rev().fold(0, |bits, &value| bits << 1 | u32::from(value < limit))
    }

    #[inline(always)]
    fn any_below(self, values: Row, limit: i16) -> bool {
        values.0.into_iter().fold(i16::MAX, i16::min) < limit
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256i, __m512i};

    use pulp::x86::{V3, V4};

    use super::Lanes;

    /// Implements each operation on two vectors by one instruction.
    macro_rules! by_instruction {
        ($($name:ident: |$simd:ident, $a:ident, $b:ident| $body:expr;)*) => {$(
            #[inline(always)]
            fn $name(self, $a: Self::Vector, $b: Self::Vector) -> Self::Vector {
                let $simd = self;
                $body
            }
        )*};
    }

    impl Lanes for V4 {
        type Vector = __m512i;

        by_instruction! {
            add: |simd, a, b| simd.avx512bw._mm512_add_epi16(a, b);
            max: |simd, a, b| simd.avx512bw._mm512_max_epi16(a, b);
            min: |simd, a, b| simd.avx512bw._mm512_min_epi16(a, b);
        }

        #[inline(always)]
        fn splat(self, value: i16) -> __m512i {
            self.avx512f._mm512_set1_epi16(value)
        }

        #[inline(always)]
        fn below(self, values: __m512i, limit: i16) -> u32 {
            self.avx512bw._mm512_cmplt_epi16_mask(values, Lanes::splat(self, limit))
        }
    }

    macro_rules! both_halves {
        ($simd:ident.$instruction:ident($a:ident, $b:ident)) => {
            [$simd.avx2.$instruction($a[0], $b[0]), $simd.avx2.$instruction($a[1], $b[1])]
        };
    }

    impl Lanes for V3 {
        type Vector = [__m256i; 2];

        by_instruction! {
            add: |simd, a, b| both_halves!(simd._mm256_add_epi16(a, b));
            max: |simd, a, b| both_halves!(simd._mm256_max_epi16(a, b));
            min: |simd, a, b| both_halves!(simd._mm256_min_epi16(a, b));
        }

        #[inline(always)]
        fn splat(self, value: i16) -> [__m256i; 2] {
            [self.avx._mm256_set1_epi16(value); 2]
        }

        #[inline(always)]
        fn below(self, values: [__m256i; 2], limit: i16) -> u32 {
            let limits = Lanes::splat(self, limit);
            let [low, high] = both_halves!(self._mm256_cmpgt_epi16(limits, values));
            // Packing interleaves the quarters of the two registers.
            let bytes =
                self.avx2._mm256_permute4x64_epi64::<0b11_01_10_00>(self.avx2._mm256_packs_epi16(low, high));
            self.avx2._mm256_movemask_epi8(bytes) as u32
        }

        #[inline(always)]
        fn any_below(self, [low, high]: [__m256i; 2], limit: i16) -> bool {
            let least = self.avx2._mm256_min_epi16(low, high);
            self.avx2
                ._mm256_movemask_epi8(self.avx2._mm256_cmpgt_epi16(self.avx._mm256_set1_epi16(limit), least))
                != 0
        }
    }
}
