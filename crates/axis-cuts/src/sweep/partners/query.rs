//! One search for partners. Each candidate is tested by its middle set, then by its first links, and then by its chains.

use pulp::NullaryFnOnce;

use super::compatible::{CompatibleChains, PARTNER_LAYERS, quotas_of};
use super::quota_test::{OneByOne, QuotaTest, WIDTH, admit};
use crate::search::{AxisPlan, Block, Facilities, ListedCut, Quota};
use crate::sweep::halves::{Diagram, Link};
use crate::sweep::residents::{FIRST_LINKS, FirstLinks, Residents};
use crate::sweep::runtime::Instructions;

/// Candidates go through each test in batches, so that the memory that they need is fetched side by side.
/// The first batch is short, since one partner may leave no room for the rest.
const BATCHES: (usize, usize) = (64, 1024);
/// A candidate's list is asked for this many candidates ahead.
const LOOK_AHEAD: usize = 2;
/// Rough nanoseconds for a call, for each candidate, for each whose first links are read, and for each whose chains are.
const CALL_EFFORT: u64 = 30;
const CANDIDATES_PER_NANOSECOND: u64 = 3;
const FIRST_LINKS_EFFORT: u64 = 6;
const CHAINS_EFFORT: u64 = 150;

/// Takes a resident middle set, with the least excess of its compatible chains in place of its own.
/// Returns the room from then on.
pub(super) type OnPartner<'a> = &'a mut dyn FnMut(Link) -> u32;

/// Takes a resident middle set and a lower bound on its partners, and returns the room that it has at most.
pub(super) type Narrow<'a> = Option<&'a mut dyn FnMut(Facilities, u32) -> u32>;

pub(super) struct Query<'a, const N: usize> {
    pub(crate) residents: &'a Residents,
    pub(crate) axis: &'a AxisPlan,
    pub(crate) candidates: &'a [Link],
    pub(crate) blocks: [Block; N],
    pub(crate) room: u32,
    pub(crate) narrow: Narrow<'a>,
    pub(crate) take: OnPartner<'a>,
}

/// Unlike a closure, this is sure to be compiled with the instructions of its quota test.
struct With<'a, S, const N: usize>(S, Query<'a, N>);

impl<S: QuotaTest, const N: usize> NullaryFnOnce for With<'_, S, N> {
    type Output = u64;

    #[inline(always)]
    fn call(self) -> u64 {
        self.1.answer(self.0)
    }
}

impl<const N: usize> Query<'_, N> {
    /// Returns the work done.
    pub(crate) fn run(self, instructions: Instructions) -> u64 {
        match instructions {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(simd) => simd.vectorize(With(simd, self)),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(simd) => simd.vectorize(With(simd, self)),
            #[cfg(test)]
            Instructions::PlainInEights => self.answer(OneByOne::<true>),
            Instructions::Plain => self.answer(OneByOne::<false>),
        }
    }

    #[inline(always)]
    fn answer(mut self, test: impl QuotaTest) -> u64 {
        let (residents, AxisPlan { behind, middle, .. }) = (self.residents, self.axis);
        let quotas = quotas_of(&self.blocks, behind[0][middle[0]]);
        let halves = [
            CompatibleChains::new(&self.blocks, &behind[0][..middle[0]], diagrams_of(residents, middle[0])),
            CompatibleChains::new(&self.blocks, &behind[1][..middle[1]], diagrams_of(residents, middle[1])),
        ];
        let (mut effort, mut length, mut kept) = (CALL_EFFORT, BATCHES.0, Kept::new());
        while self.candidates.first().is_some_and(|first| first.excess < self.room) {
            let batch = self.candidates.split_off(..length.min(self.candidates.len())).expect("so many");
            effort +=
                keep_compatible(test, batch, (&quotas, self.room), &mut kept) / CANDIDATES_PER_NANOSECOND;
            effort += FIRST_LINKS_EFFORT * kept.len() as u64;
            self.bound_by_first_links(test, &halves, &mut kept);
            for place in 0..kept.len() {
                if let Some(&[number, _]) = kept.get(place + LOOK_AHEAD) {
                    test.prefetch(residents.tops.list_and_later(2 * number).0);
                }
                effort += self.bound_by_chains(test, &halves, kept[place]);
            }
            length = (4 * length).min(BATCHES.1);
        }
        effort
    }

    /// Raises the candidates' bounds by the first links of their lists, and keeps those that leave room.
    #[inline(always)]
    fn bound_by_first_links(&self, test: impl QuotaTest, halves: &[CompatibleChains<N>; 2], kept: &mut Kept) {
        let (residents, mut promising) = (self.residents, 0);
        for place in 0..kept.len() {
            let [number, known] = kept[place];
            let [near, far] = &residents.first_links.as_chunks().0[number as usize];
            let first_links = first_links_bound(near, test, &halves[0].quotas[0])
                + first_links_bound(far, test, &halves[1].quotas[0]);
            let least =
                residents.middles[number as usize].excess + (first_links << residents.first_link_shift);
            // Each is written and then kept or not, since a branch on it could not be predicted.
            kept[promising] = [number, least.max(known)];
            promising += usize::from(least < self.room);
        }
        kept.truncate(promising);
    }

    /// Hands over a candidate if it has a partner. Returns the work done.
    #[inline(always)]
    fn bound_by_chains(
        &mut self,
        test: impl QuotaTest,
        halves: &[CompatibleChains<N>; 2],
        [number, least]: [u32; 2],
    ) -> u64 {
        let residents = self.residents;
        let middle = residents.middles[number as usize];
        let room = match &mut self.narrow {
            Some(narrow) => self.room.min(narrow(middle.set(), least)),
            None => self.room,
        };
        if least >= room {
            return 0;
        }
        let far_first =
            first_links_bound(&residents.first_links[2 * number as usize + 1], test, &halves[1].quotas[0]);
        let (mut excess, mut to_come) = (middle.excess, far_first << residents.first_link_shift);
        for (half, list) in halves.iter().zip(2 * number..) {
            excess += half.excess(test, list, room - excess - to_come);
            if excess + std::mem::take(&mut to_come) >= room {
                return CHAINS_EFFORT;
            }
        }
        self.room = (self.take)(Link { excess, ..middle });
        CHAINS_EFFORT
    }
}

/// Where the lists of a resident's half with this many layers are, from the outermost inward.
#[inline(always)]
fn diagrams_of(residents: &Residents, layers: usize) -> [&Diagram; PARTNER_LAYERS] {
    [
        &residents.tops,
        &residents.deeper[layers.saturating_sub(2)],
        &residents.deeper[layers.saturating_sub(3)],
    ]
}

/// A lower bound on the shifted excess of the links of a list that meet these quotas.
#[inline(always)]
fn first_links_bound<const N: usize>(first: &FirstLinks, test: impl QuotaTest, quotas: &[Quota; N]) -> u32 {
    // The test also reads the excesses as sets, but the first of those counts as admitted anyway.
    let admitted = test.sets(bytemuck::cast_ref(first), quotas) | 1 << FIRST_LINKS;
    first.excesses[(admitted.trailing_zeros() as usize).min(FIRST_LINKS)].into()
}

/// The number of each resident that is still in question, and a lower bound on its partners.
type Kept = arrayvec::ArrayVec<[u32; 2], { BATCHES.1 }>;

/// Keeps the sorted candidates that meet the quotas and leave room. Returns how many it looked at.
#[inline(always)]
fn keep_compatible<const N: usize>(
    test: impl QuotaTest,
    batch: &[Link],
    (quotas, room): (&[Quota; N], u32),
    kept: &mut Kept,
) -> u64 {
    kept.clear();
    let mut seen = 0;
    for group in batch.chunks(64) {
        if group[0].excess >= room {
            break;
        }
        let ((chunks, rest), mut admitted) = (group.as_chunks(), 0);
        for (place, chunk) in chunks.iter().enumerate() {
            admitted |= u64::from(test.links(chunk, quotas, room)) << (place * WIDTH);
        }
        for (link, place) in rest.iter().zip(chunks.len() * WIDTH..) {
            admitted |= u64::from(admit(quotas, link.set()) & (link.excess < room)) << place;
        }
        while admitted != 0 {
            let Link { next, excess, .. } = group[admitted.trailing_zeros() as usize];
            kept.push([next, excess]);
            admitted &= admitted - 1;
        }
        seen += group.len() as u64;
    }
    seen
}
