//! The cheapest chain of a diagram that is compatible with cuts of the other axis.

use super::diagram::{Diagram, Link};
use crate::search::{Block, Quota};
use crate::set::{Facilities, Locations};

/// Deeper layers are taken to cost nothing. They seldom decide, and a set may be met along many paths.
pub(super) const MAX_DEPTH: usize = 3;

/// What `N` blocks demand of the first layers of a half.
#[derive(Clone, Copy)]
pub(super) struct Probe<'a, const N: usize> {
    /// From the outermost layer inward.
    quotas: [[Quota; N]; MAX_DEPTH],
    diagrams: [&'a Diagram; MAX_DEPTH],
    depth: usize,
}

impl<'a, const N: usize> Probe<'a, N> {
    /// For a half with these locations behind its layers.
    #[inline(always)]
    pub(super) fn new(blocks: &[Block; N], behind: &[Locations], diagrams: [&'a Diagram; MAX_DEPTH]) -> Self {
        let mut quotas = [[Block::EMPTY.quota(Locations::EMPTY); N]; MAX_DEPTH];
        for (quotas, &behind) in quotas.iter_mut().zip(behind.iter().rev()) {
            *quotas = quotas_of(blocks, behind);
        }
        Self { quotas, diagrams, depth: behind.len().min(MAX_DEPTH) }
    }

    /// What the blocks demand of the outermost layer.
    #[inline(always)]
    pub(super) fn first_quotas(&self) -> &[Quota; N] {
        &self.quotas[0]
    }

    /// The least excess of the compatible chains from a list; or `room`, if that is less.
    #[inline(always)]
    pub(super) fn excess(&self, list: u32, room: u32) -> u32 {
        if self.depth == 0 {
            return 0;
        }
        least(
            self.diagrams[0].list(list),
            &self.quotas[0],
            room,
            #[inline(always)]
            |link, room| {
                if self.depth == 1 {
                    return 0;
                }
                least(
                    self.diagrams[1].list(link.next),
                    &self.quotas[1],
                    room,
                    #[inline(always)]
                    |link, room| {
                        if self.depth == 2 {
                            0
                        } else {
                            least(self.diagrams[2].list(link.next), &self.quotas[2], room, |_, _| 0)
                        }
                    },
                )
            },
        )
    }
}

#[inline(always)]
pub(super) fn quotas_of<const N: usize>(blocks: &[Block; N], behind: Locations) -> [Quota; N] {
    let mut quotas = [Block::EMPTY.quota(behind); N];
    for (quota, block) in quotas.iter_mut().zip(blocks) {
        *quota = block.quota(behind);
    }
    quotas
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

#[inline(always)]
fn least<const N: usize>(
    links: &[Link],
    quotas: &[Quota; N],
    mut room: u32,
    beyond: impl Fn(&Link, u32) -> u32,
) -> u32 {
    for link in links {
        if link.excess >= room {
            break;
        }
        if admit(quotas, link.set) {
            room = link.excess + beyond(link, room - link.excess);
        }
    }
    room
}
