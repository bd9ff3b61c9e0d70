//! The cheapest chain of a diagram that is compatible with cuts of the other axis.

use super::quota_test::{QuotaTest, WIDTH, admit};
use crate::search::{Block, ListedCut, Locations, Quota};
use crate::sweep::halves::{Diagram, Link};

/// The layers of each half that count for a partner. Deeper ones are taken to cost nothing.
/// They seldom decide, and a set may be met along many paths.
pub(crate) const PARTNER_LAYERS: usize = 3;

/// What `N` blocks demand of the first layers of a half.
#[derive(Clone, Copy)]
pub(crate) struct CompatibleChains<'a, const N: usize> {
    /// From the outermost layer inward.
    pub(crate) quotas: [[Quota; N]; PARTNER_LAYERS],
    diagrams: [&'a Diagram; PARTNER_LAYERS],
    depth: usize,
}

impl<'a, const N: usize> CompatibleChains<'a, N> {
    /// For a half with these locations behind its layers.
    #[inline(always)]
    pub(crate) fn new(
        blocks: &[Block; N],
        behind: &[Locations],
        diagrams: [&'a Diagram; PARTNER_LAYERS],
    ) -> Self {
        let mut quotas = [[Block::EMPTY.quota(Locations::EMPTY); N]; PARTNER_LAYERS];
        for (quotas, &behind) in quotas.iter_mut().zip(behind.iter().rev()) {
            *quotas = quotas_of(blocks, behind);
        }
        Self { quotas, diagrams, depth: behind.len().min(PARTNER_LAYERS) }
    }

    /// The least excess of the compatible chains from a list; or `room`, if that is less.
    #[inline(always)]
    pub(crate) fn excess(&self, test: impl QuotaTest, list: u32, room: u32) -> u32 {
        self.least(
            test,
            (0, list, room),
            #[inline(always)]
            |list, room| {
                self.least(
                    test,
                    (1, list, room),
                    #[inline(always)]
                    |list, room| self.least(test, (2, list, room), |_, _| 0),
                )
            },
        )
    }

    /// The same for a list at some depth, where `beyond` gives it for the lists of the next.
    #[inline(always)]
    fn least<S: QuotaTest>(
        &self,
        test: S,
        (depth, list, mut room): (usize, u32, u32),
        beyond: impl Fn(u32, u32) -> u32,
    ) -> u32 {
        if depth == self.depth {
            return 0;
        }
        let ((mut links, mut length), quotas) =
            (self.diagrams[depth].list_and_later(list), &self.quotas[depth]);
        while length > 0 {
            let (mut admitted, width) = match links.first_chunk::<WIDTH>().filter(|_| S::IS_WIDE) {
                Some(chunk) => (test.links(chunk, quotas, room) & !(u32::MAX << length.min(WIDTH)), WIDTH),
                None => (admit(quotas, links[0].set()).into(), 1),
            };
            while admitted != 0 {
                let Link { excess, next, .. } = links[admitted.trailing_zeros() as usize];
                if excess >= room {
                    return room;
                }
                (room, admitted) = (excess + beyond(next, room - excess), admitted & (admitted - 1));
            }
            if (length <= width) | (links[width - 1].excess >= room) {
                break;
            }
            (links, length) = (&links[width..], length - width);
        }
        room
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
