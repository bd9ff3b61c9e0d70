//! Tests several sets against quotas at once: eight with AVX-512, and otherwise one by one.
//!
//! Nothing here may use a closure: it would be compiled without the processor's features.

use crate::search::{Facilities, ListedCut, Quota};
use crate::sweep::halves::Link;

pub(super) const WIDTH: usize = 8;

pub(crate) trait QuotaTest: Copy {
    /// Whether testing [`WIDTH`] sets takes about as long as testing one.
    const IS_WIDE: bool;

    /// A bit for each set that meets all quotas.
    fn sets<const N: usize>(self, sets: &[u64; WIDTH], quotas: &[Quota; N]) -> u32;

    /// A bit for each link that meets all quotas and has an excess below `room`.
    fn links<const N: usize>(self, links: &[Link; WIDTH], quotas: &[Quota; N], room: u32) -> u32;

    /// Asks for memory that will soon be read.
    #[inline(always)]
    fn prefetch(self, _: &[Link]) {}
}

/// Tests all quotas without a branch, since one on each could not be predicted.
#[inline(always)]
pub(super) fn admit<const N: usize>(quotas: &[Quota; N], set: Facilities) -> bool {
    let mut are_met = true;
    for quota in quotas {
        are_met &= quota.admits(set);
    }
    are_met
}

/// The twin that runs anywhere.
#[derive(Clone, Copy)]
pub(crate) struct OneByOne<const IS_WIDE: bool = false>;

impl<const IS_WIDE: bool> QuotaTest for OneByOne<IS_WIDE> {
    const IS_WIDE: bool = IS_WIDE;

    #[inline(always)]
    fn sets<const N: usize>(self, sets: &[u64; WIDTH], quotas: &[Quota; N]) -> u32 {
        let mut admitted = 0;
        for (place, &set) in sets.iter().enumerate() {
            admitted |= u32::from(admit(quotas, Facilities::new(set))) << place;
        }
        admitted
    }

    #[inline(always)]
    fn links<const N: usize>(self, links: &[Link; WIDTH], quotas: &[Quota; N], room: u32) -> u32 {
        let mut admitted = 0;
        for (place, link) in links.iter().enumerate() {
            admitted |= u32::from(admit(quotas, link.set()) & (link.excess < room)) << place;
        }
        admitted
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m512i, _MM_HINT_T0};

    use bytemuck::cast;
    use pulp::x86::V4;

    use super::{Link, Quota, QuotaTest, WIDTH};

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
            admitted(
                self,
                sets,
                quotas,
                words._mm512_cmplt_epu64_mask(excesses, cast([u64::from(room); WIDTH])),
            )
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
    fn the_wide_test_admits_what_the_plain_one_does() {
        use crate::search::{Block, Facilities, Locations};

        let (Some(simd), mut rng, mut admitted) = (V4::try_new(), fastrand::Rng::with_seed(0), 0) else {
            return;
        };
        for _ in 0..4000 {
            let quotas = [(); 2].map(|()| {
                let facilities = Facilities::new(rng.u64(..) & rng.u64(..));
                let locations = Locations::first(facilities.len() as usize + rng.usize(..3));
                Block { facilities, locations }.quota(Locations::new(rng.u64(..)))
            });
            let links =
                [(); WIDTH].map(|()| Link::new(Facilities::new(rng.u64(..)), rng.u32(..9), rng.u32(..)));
            let (sets, plain) = (links.map(|link| link.members), super::OneByOne::<false>);
            assert_eq!(simd.links(&links, &quotas, 6), plain.links(&links, &quotas, 6));
            assert_eq!(simd.sets(&sets, &quotas), plain.sets(&sets, &quotas));
            admitted += simd.links(&links, &quotas, 6).count_ones();
        }
        assert!(admitted > 500, "{admitted}");
    }
}
