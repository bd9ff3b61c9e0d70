//! One search for partners. Each candidate is tested by its middle set, then by its heads, and then by its chains.

use geoqap_model::vectorized;
use pulp::NullaryFnOnce;

use super::{Narrow, Partners, Take};
use crate::plan::AxisPlan;
use crate::search::{Block, ListedCut, Quota};
use crate::sweep::diagram::Link;
use crate::sweep::probe::{Probe, quotas_of};
use crate::sweep::sieve::{OneByOne, Sieve, WIDTH, admit};

/// Candidates go through each test in batches, so that the memory that they need is fetched side by side.
/// The first batch is short, since one partner may leave no room for the rest.
const BATCHES: (usize, usize) = (64, 1024);
/// A candidate's list is asked for this many candidates ahead.
const LOOK_AHEAD: usize = 2;
/// Rough nanoseconds for a call, for each candidate, for each whose heads are read, and for each that is probed.
const CALL_EFFORT: u64 = 30;
const CANDIDATES_PER_NANOSECOND: u64 = 3;
const HEAD_EFFORT: u64 = 6;
const PROBE_EFFORT: u64 = 150;

/// One call of [`Partners::for_each`].
pub(super) struct Query<'a, const N: usize> {
    pub(super) partners: &'a Partners<'a>,
    pub(super) candidates: &'a [Link],
    pub(super) blocks: [Block; N],
    pub(super) room: u32,
    pub(super) narrow: Narrow<'a>,
    pub(super) take: Take<'a>,
}

/// Unlike a closure, this is sure to be compiled with the instructions of its sieve.
struct With<'a, S, const N: usize>(S, Query<'a, N>);

impl<S: Sieve, const N: usize> NullaryFnOnce for With<'_, S, N> {
    type Output = u64;

    #[inline(always)]
    fn call(self) -> u64 {
        self.1.answer(self.0)
    }
}

impl<const N: usize> Query<'_, N> {
    /// Returns the work done.
    pub(super) fn run(self) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V4::try_new() {
            return simd.vectorize(With(simd, self));
        }
        vectorized(
            #[inline(always)]
            || self.answer(OneByOne),
        )
    }

    #[inline(always)]
    fn answer(mut self, sieve: impl Sieve) -> u64 {
        let (residents, AxisPlan { behind, middle, .. }) = (self.partners.residents, self.partners.axis);
        let quotas = quotas_of(&self.blocks, behind[0][middle[0]]);
        let probes = [
            Probe::new(&self.blocks, &behind[0][..middle[0]], residents.diagrams(middle[0])),
            Probe::new(&self.blocks, &behind[1][..middle[1]], residents.diagrams(middle[1])),
        ];
        let (mut effort, mut length, mut kept) = (CALL_EFFORT, BATCHES.0, Kept::new());
        while self.candidates.first().is_some_and(|first| first.excess < self.room) {
            let batch = self.candidates.split_off(..length.min(self.candidates.len())).expect("so many");
            effort += sift(sieve, batch, (&quotas, self.room), &mut kept) / CANDIDATES_PER_NANOSECOND;
            effort += HEAD_EFFORT * kept.len() as u64;
            self.bound_by_heads(sieve, &probes, &mut kept);
            for place in 0..kept.len() {
                if let Some(&[number, _]) = kept.get(place + LOOK_AHEAD) {
                    sieve.expect(residents.tops.list_and_later(2 * number).0);
                }
                effort += self.probe(sieve, &probes, kept[place]);
            }
            length = (4 * length).min(BATCHES.1);
        }
        effort
    }

    /// Raises the candidates' bounds by the heads of their lists, and keeps those that leave room.
    #[inline(always)]
    fn bound_by_heads(&self, sieve: impl Sieve, probes: &[Probe<N>; 2], kept: &mut Kept) {
        let (residents, mut promising) = (self.partners.residents, 0);
        for place in 0..kept.len() {
            let [number, known] = kept[place];
            let [near, far] = &residents.heads.as_chunks().0[number as usize];
            let heads = near.bound(sieve, &probes[0].quotas[0]) + far.bound(sieve, &probes[1].quotas[0]);
            let least = residents.middles[number as usize].excess + (heads << residents.head_shift);
            // Each is written and then kept or not, since a branch on it could not be predicted.
            kept[promising] = [number, least.max(known)];
            promising += usize::from(least < self.room);
        }
        kept.truncate(promising);
    }

    /// Hands over a candidate if it has a partner. Returns the work done.
    #[inline(always)]
    fn probe(&mut self, sieve: impl Sieve, probes: &[Probe<N>; 2], [number, least]: [u32; 2]) -> u64 {
        let residents = self.partners.residents;
        let middle = residents.middles[number as usize];
        let room = match &mut self.narrow {
            Some(narrow) => self.room.min(narrow(middle.set(), least)),
            None => self.room,
        };
        if least >= room {
            return 0;
        }
        let far_head = residents.heads[2 * number as usize + 1].bound(sieve, &probes[1].quotas[0]);
        let (mut excess, mut to_come) = (middle.excess, far_head << residents.head_shift);
        for (probe, list) in probes.iter().zip(2 * number..) {
            excess += probe.excess(sieve, list, room - excess - to_come);
            if excess + std::mem::take(&mut to_come) >= room {
                return PROBE_EFFORT;
            }
        }
        self.room = (self.take)(Link { excess, ..middle });
        PROBE_EFFORT
    }
}

/// The number of each resident that is still in question, and a lower bound on its partners.
type Kept = arrayvec::ArrayVec<[u32; 2], { BATCHES.1 }>;

/// Keeps the sorted candidates that meet the quotas and leave room. Returns how many it looked at.
#[inline(always)]
fn sift<const N: usize>(
    sieve: impl Sieve,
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
            admitted |= u64::from(sieve.links(chunk, quotas, room)) << (place * WIDTH);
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
