//! Transposes a square tile of entries, with shuffles where the processor has AVX2.

use super::lane::{LANES, Vector};

type Tile<L> = [Vector<L>; LANES];

#[inline(always)]
pub(super) fn plain<L: Copy>(tile: &Tile<L>) -> Tile<L> {
    std::array::from_fn(|row| std::array::from_fn(|column| tile[column][row]))
}

#[inline(always)]
pub(super) fn of_16_bits(tile: &Tile<u16>) -> Tile<u16> {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return bytemuck::cast(avx2::sixteen_square(simd, bytemuck::cast(*tile)));
    }
    plain(tile)
}

#[inline(always)]
pub(super) fn of_32_bits(tile: &Tile<u32>) -> Tile<u32> {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return bytemuck::cast(avx2::four_eight_squares(simd, bytemuck::cast(*tile)));
    }
    plain(tile)
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::__m256i;

    use pulp::x86::V3;

    /// One round of a butterfly: rows `i` and `i + half` of each group become rows `2i` and `2i + 1`.
    /// It is a macro because a closure would not inherit the processor features.
    macro_rules! interleave {
        ($rows:ident, $group:literal, |$a:ident, $b:ident| $pair:expr) => {
            let before = $rows;
            for index in 0..before.len() / 2 {
                let (start, i) = (index / ($group / 2) * $group, index % ($group / 2));
                let ($a, $b) = (before[start + i], before[start + i + $group / 2]);
                ($rows[start + 2 * i], $rows[start + 2 * i + 1]) = $pair;
            }
        };
    }

    #[inline(always)]
    fn exchange_halves<const ROWS: usize>(simd: V3, mut rows: [__m256i; ROWS]) -> [__m256i; ROWS] {
        for row in 0..ROWS / 2 {
            let (a, b) = (rows[row], rows[row + ROWS / 2]);
            rows[row] = simd.avx2._mm256_permute2x128_si256::<0x20>(a, b);
            rows[row + ROWS / 2] = simd.avx2._mm256_permute2x128_si256::<0x31>(a, b);
        }
        rows
    }

    #[inline(always)]
    pub(super) fn sixteen_square(simd: V3, rows: [__m256i; 16]) -> [__m256i; 16] {
        let mut rows = exchange_halves(simd, rows);
        for _ in 0..3 {
            interleave!(rows, 8, |a, b| (
                simd.avx2._mm256_unpacklo_epi16(a, b),
                simd.avx2._mm256_unpackhi_epi16(a, b)
            ));
        }
        rows
    }

    #[inline(always)]
    pub(super) fn four_eight_squares(simd: V3, tile: [[__m256i; 2]; 16]) -> [[__m256i; 2]; 16] {
        let mut transposed = tile;
        for (down, across) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let mut rows = [tile[0][0]; 8];
            for row in 0..8 {
                rows[row] = tile[8 * down + row][across];
            }
            rows = exchange_halves(simd, rows);
            for _ in 0..2 {
                interleave!(rows, 4, |a, b| (
                    simd.avx2._mm256_unpacklo_epi32(a, b),
                    simd.avx2._mm256_unpackhi_epi32(a, b)
                ));
            }
            for (row, vector) in rows.into_iter().enumerate() {
                transposed[8 * across + row][down] = vector;
            }
        }
        transposed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::array::from_fn;

    #[test]
    fn the_shuffles_equal_their_plain_twin_up_to_the_top_of_each_lane() {
        let narrow: Tile<u16> =
            from_fn(|row| from_fn(|column| u16::MAX - 257 * (row * LANES + column) as u16));
        let wide: Tile<u32> = narrow.map(|row| row.map(|entry| u32::from(entry) * 0x1_0001));
        assert_eq!(of_16_bits(&narrow), plain(&narrow));
        assert_eq!(of_32_bits(&wide), plain(&wide));
        assert_eq!(plain(&narrow)[2][5], narrow[5][2]);
    }
}
