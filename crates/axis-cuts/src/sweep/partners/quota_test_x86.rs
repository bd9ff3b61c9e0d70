//! The quota test with AVX2 and with AVX-512.
//!
//! Nothing here may use a closure: it would be compiled without the processor's features.

use std::arch::x86_64::{__m256i, __m512i, _MM_HINT_T0};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::quota_test::{QuotaTest, WIDTH};
use crate::search::Quota;
use crate::sweep::halves::Link;

/// The number of bits in each half of a byte, for a byte shuffle.
const BITS: [[u8; 16]; 4] = [[0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4]; 4];

/// Those of the `open` sets that meet all quotas.
#[inline(always)]
fn admitted<const N: usize>(simd: V4, sets: __m512i, quotas: &[Quota; N], mut open: u8) -> u32 {
    let (words, bytes) = (simd.avx512f, simd.avx512bw);
    let halves = [sets, words._mm512_srli_epi64::<4>(sets)];
    for quota in quotas {
        let (among, mut counts) = (quota.among.bits(), words._mm512_setzero_si512());
        for (half, among) in [(halves[0], among), (halves[1], among >> 4)] {
            let members = words._mm512_and_si512(half, cast([among & 0x0f0f_0f0f_0f0f_0f0f; WIDTH]));
            counts = bytes._mm512_add_epi8(counts, bytes._mm512_shuffle_epi8(cast(BITS), members));
        }
        let counts = bytes._mm512_sad_epu8(counts, words._mm512_setzero_si512());
        let lacking = words._mm512_sub_epi64(cast([u64::from(quota.most); WIDTH]), counts);
        open &= words._mm512_cmple_epu64_mask(lacking, cast([u64::from(quota.spare); WIDTH]));
    }
    open.into()
}

impl QuotaTest for V4 {
    const IS_WIDE: bool = true;

    #[inline(always)]
    fn sets<const N: usize>(self, sets: &[u64; WIDTH], quotas: &[Quota; N]) -> u32 {
        admitted(self, cast(*sets), quotas, u8::MAX)
    }

    #[inline(always)]
    fn links<const N: usize>(self, links: &[Link; WIDTH], quotas: &[Quota; N], room: u32) -> u32 {
        let ([low, high], words): ([__m512i; 2], _) = (cast(*links), self.avx512f);
        let sets = words._mm512_permutex2var_epi64(low, cast([0_u64, 2, 4, 6, 8, 10, 12, 14]), high);
        let others = words._mm512_permutex2var_epi64(low, cast([1_u64, 3, 5, 7, 9, 11, 13, 15]), high);
        let excesses = words._mm512_and_si512(others, cast([u64::from(u32::MAX); WIDTH]));
        admitted(self, sets, quotas, words._mm512_cmplt_epu64_mask(excesses, cast([u64::from(room); WIDTH])))
    }

    #[inline(always)]
    fn prefetch(self, links: &[Link]) {
        QuotaTest::prefetch(*self, links);
    }
}

/// A bit for each of four sets that fails a quota, or whose `failed` lane is negative.
#[inline(always)]
fn refused<const N: usize>(simd: V3, sets: __m256i, quotas: &[Quota; N], mut failed: __m256i) -> u32 {
    let (avx, table) = (simd.avx2, cast([BITS[0]; 2]));
    let halves = [sets, avx._mm256_srli_epi64::<4>(sets)];
    for quota in quotas {
        let (among, mut counts) = (quota.among.bits(), cast([0_u64; 4]));
        for (half, among) in [(halves[0], among), (halves[1], among >> 4)] {
            let members = avx._mm256_and_si256(half, cast([among & 0x0f0f_0f0f_0f0f_0f0f; 4]));
            counts = avx._mm256_add_epi8(counts, avx._mm256_shuffle_epi8(table, members));
        }
        let counts = avx._mm256_sad_epu8(counts, cast([0_u64; 4]));
        let lacking = avx._mm256_sub_epi64(cast([u64::from(quota.most); 4]), counts);
        let unused = avx._mm256_sub_epi64(cast([u64::from(quota.spare); 4]), lacking);
        failed = avx._mm256_or_si256(failed, avx._mm256_or_si256(lacking, unused));
    }
    simd.avx._mm256_movemask_pd(cast(failed)) as u32
}

/// The same for four links, which also fail from the excess `room` on.
#[inline(always)]
fn refused_links<const N: usize>(simd: V3, links: [__m256i; 2], quotas: &[Quota; N], room: u32) -> u32 {
    let avx = simd.avx2;
    let even = avx._mm256_permute2x128_si256::<0x20>(links[0], links[1]);
    let odd = avx._mm256_permute2x128_si256::<0x31>(links[0], links[1]);
    let excesses = avx._mm256_and_si256(avx._mm256_unpackhi_epi64(even, odd), cast([u64::from(u32::MAX); 4]));
    let left = avx._mm256_sub_epi64(cast([i64::from(room) - 1; 4]), excesses);
    refused(simd, avx._mm256_unpacklo_epi64(even, odd), quotas, left)
}

impl QuotaTest for V3 {
    const IS_WIDE: bool = true;

    #[inline(always)]
    fn sets<const N: usize>(self, sets: &[u64; WIDTH], quotas: &[Quota; N]) -> u32 {
        let ([low, high], none): ([__m256i; 2], _) = (cast(*sets), cast([0_u64; 4]));
        0xff ^ (refused(self, low, quotas, none) | refused(self, high, quotas, none) << 4)
    }

    #[inline(always)]
    fn links<const N: usize>(self, links: &[Link; WIDTH], quotas: &[Quota; N], room: u32) -> u32 {
        let [low, high]: [[__m256i; 2]; 2] = cast(*links);
        0xff ^ (refused_links(self, low, quotas, room) | refused_links(self, high, quotas, room) << 4)
    }

    #[inline(always)]
    fn prefetch(self, links: &[Link]) {
        for line in 0..4 {
            self.sse._mm_prefetch::<_MM_HINT_T0>(links.as_ptr().wrapping_add(4 * line).cast());
        }
    }
}

#[cfg(test)]
#[test]
fn the_wide_tests_admit_what_the_plain_one_does() {
    V3::try_new().into_iter().for_each(compare_with_plain);
    V4::try_new().into_iter().for_each(compare_with_plain);
}

#[cfg(test)]
fn compare_with_plain(simd: impl QuotaTest) {
    use crate::search::{Block, Facilities, Locations};

    let (mut rng, mut admitted) = (fastrand::Rng::with_seed(0), 0);
    for _ in 0..4000 {
        let quotas = [(); 2].map(|()| {
            let facilities = Facilities::new(rng.u64(..) & rng.u64(..));
            let locations = Locations::first(facilities.len() as usize + rng.usize(..3));
            Block { facilities, locations }.quota(Locations::new(rng.u64(..)))
        });
        let links = [(); WIDTH].map(|()| Link::new(Facilities::new(rng.u64(..)), rng.u32(..9), rng.u32(..)));
        let (sets, plain) = (links.map(|link| link.members), super::quota_test::OneByOne::<false>);
        assert_eq!(simd.links(&links, &quotas, 6), plain.links(&links, &quotas, 6));
        assert_eq!(simd.sets(&sets, &quotas), plain.sets(&sets, &quotas));
        admitted += simd.links(&links, &quotas, 6).count_ones();
    }
    assert!(admitted > 500, "{admitted}");
}
