//! Partners: the resident chains that are compatible with the fixed cuts of the streamed axis.
//!
//! Both axes want the same order of the facilities, so most cheap sets of one have no cheap partner.

use geoqap_model::vectorized;

use super::diagram::Link;
use super::probe::{Probe, admit, quotas_of};
use super::residents::Residents;
use super::stem::MAX_GROWTH;
use crate::plan::AxisPlan;
use crate::search::Block;
use crate::set::Facilities;

/// The anchor, the levels that it has grown by, and the far half.
pub(super) const MAX_BLOCKS: usize = MAX_GROWTH + 2;
/// Candidates are filtered this many at a time, and then probed.
const BATCH: usize = 256;
/// Rough nanoseconds for a call, for each candidate, for each whose heads are read, and for each that is probed.
const CALL_EFFORT: u64 = 30;
const CANDIDATES_PER_NANOSECOND: u64 = 2;
const HEAD_EFFORT: u64 = 6;
const PROBE_EFFORT: u64 = 50;

pub(super) struct Partners<'a> {
    pub(super) residents: &'a Residents,
    pub(super) axis: &'a AxisPlan,
    pub(super) has_fillers: bool,
}

/// Takes a resident middle set, with the least excess of its compatible chains in place of its own.
/// Returns the room from then on.
pub(super) type Take<'a> = &'a mut dyn FnMut(Link) -> u32;

/// Takes a resident middle set and a lower bound on its partners, and returns the room that it has at most.
pub(super) type Narrow<'a> = Option<&'a mut dyn FnMut(Facilities, u32) -> u32>;

impl Partners<'_> {
    /// The least excess of a partner among the `candidates`; or `room`, if that is less.
    #[inline(always)]
    pub(super) fn least(
        &self,
        candidates: &[Link],
        blocks: &[Block],
        mut room: u32,
        effort: &mut u64,
    ) -> u32 {
        *effort += self.for_each(candidates, blocks, room, None, &mut |partner| {
            room = partner.excess;
            room
        });
        room
    }

    /// Gives `take` each of the sorted `candidates` that has a partner with an excess below `room`.
    /// Returns the work done.
    pub(super) fn for_each(
        &self,
        candidates: &[Link],
        blocks: &[Block],
        room: u32,
        narrow: Narrow,
        take: Take,
    ) -> u64 {
        // Without fillers, a set's size settles the quota of the last block.
        match (blocks, self.has_fillers) {
            (&[first, _], false) => self.run(candidates, [first], room, narrow, take),
            (&[first, second, _], false) => self.run(candidates, [first, second], room, narrow, take),
            _ => {
                let mut all = [Block::EMPTY; MAX_BLOCKS];
                all[..blocks.len()].copy_from_slice(blocks);
                self.run(candidates, all, room, narrow, take)
            }
        }
    }

    fn run<const N: usize>(
        &self,
        candidates: &[Link],
        blocks: [Block; N],
        mut room: u32,
        mut narrow: Narrow,
        take: Take,
    ) -> u64 {
        let residents = self.residents;
        let AxisPlan { behind, middle, .. } = self.axis;
        vectorized(
            #[inline(always)]
            || {
                let quotas = quotas_of(&blocks, behind[0][middle[0]]);
                let probes = [
                    Probe::new(&blocks, &behind[0][..middle[0]], residents.diagrams(middle[0])),
                    Probe::new(&blocks, &behind[1][..middle[1]], residents.diagrams(middle[1])),
                ];
                let (mut effort, mut kept) = (CALL_EFFORT, [(0_u32, 0_u32); BATCH]);
                for batch in candidates.chunks(BATCH) {
                    if batch[0].excess >= room {
                        break;
                    }
                    // Each candidate is written and then kept or not, since a branch on it could not be predicted.
                    let mut compatible = 0;
                    for candidate in batch {
                        kept[compatible % BATCH] = (candidate.next, candidate.excess);
                        compatible += usize::from(admit(&quotas, candidate.set) & (candidate.excess < room));
                    }
                    let mut promising = 0;
                    for place in 0..compatible {
                        let (number, known) = kept[place % BATCH];
                        let [near, far] = &residents.heads.as_chunks().0[number as usize];
                        let heads =
                            near.bound(probes[0].first_quotas()) + far.bound(probes[1].first_quotas());
                        let least =
                            residents.middles[number as usize].excess + (heads << residents.head_shift);
                        kept[promising % BATCH] = (number, least.max(known));
                        promising += usize::from(least < room);
                    }
                    effort +=
                        batch.len() as u64 / CANDIDATES_PER_NANOSECOND + HEAD_EFFORT * compatible as u64;
                    'candidates: for &(number, least) in &kept[..promising] {
                        let middle = residents.middles[number as usize];
                        let own_room = match &mut narrow {
                            Some(narrow) => room.min(narrow(middle.set, least)),
                            None => room,
                        };
                        if least >= own_room {
                            continue;
                        }
                        effort += PROBE_EFFORT;
                        let far_head =
                            residents.heads[2 * number as usize + 1].bound(probes[1].first_quotas());
                        let (mut excess, mut to_come) = (middle.excess, far_head << residents.head_shift);
                        for (probe, list) in probes.iter().zip(2 * number..) {
                            excess += probe.excess(list, own_room - excess - to_come);
                            if excess + std::mem::take(&mut to_come) >= own_room {
                                continue 'candidates;
                            }
                        }
                        room = take(Link { excess, ..middle });
                    }
                }
                effort
            },
        )
    }
}
