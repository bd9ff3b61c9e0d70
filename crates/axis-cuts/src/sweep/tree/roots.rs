//! The children of a round's root: the anchors that have a partner.

use std::collections::HashSet;

use geoqap_model::vectorized;

use super::pass::{Pass, gap_number};
use crate::search::{Choice, Facilities};
use crate::sweep::anchors::Segment;
use crate::sweep::bound::Setup;
use crate::sweep::residents::partner_room;
use crate::sweep::runtime::{Batches, Halt, items_of_job, job_count, pack, sorted_results, unpack};
use crate::sweep::values::{Value, Valued, excess_over};

/// Neighbouring anchors are alike in their work, so a job takes only this many in a row.
const RUN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub(crate) struct Root {
    /// The bound of its chains and its cheapest partner, counted from [`Setup::lowest_rank`].
    pub(crate) rank: u32,
    pub(crate) gap: u32,
    pub(crate) set: Facilities,
    pub(crate) value: Value,
    pub(crate) partner: u32,
}

impl Root {
    pub(crate) const WORDS: usize = 3;

    /// The root of an anchor, if it has a partner and does not mirror another.
    pub(crate) fn new(
        setup: &Setup,
        pass: &Pass,
        slack: u32,
        (segment, anchor): (Segment, Valued),
        effort: &mut u64,
    ) -> Option<Self> {
        let Valued { value, set } = anchor;
        if setup.passes_over_a_twin(set, setup.flows.all) {
            return None;
        }
        let gap = gap_number(pass.streamed, segment.direction, segment.layer);
        let excess = setup.axis(pass.streamed).anchor_bound(segment, value) - setup.minimum(pass.streamed);
        let room = partner_room(slack, excess);
        let partner = vectorized(
            #[inline(always)]
            || {
                pass.partner_search(setup).least(
                    pass.all_residents(),
                    &pass.blocks(setup, gap, set),
                    room,
                    effort,
                )
            },
        );
        let rank = excess_over(setup.lowest_rank, excess) + partner;
        (partner < room).then_some(Self { rank, gap: gap as u32, set, value, partner })
    }

    pub(crate) fn choice(&self) -> Choice {
        Choice { rank: self.rank, gap: self.gap, set: self.set.bits() }
    }

    pub(crate) fn words(self) -> [u64; Self::WORDS] {
        [pack(self.rank, self.gap), self.set.bits(), pack(self.value as u32, self.partner)]
    }

    pub(crate) fn from_words(&[head, set, tail]: &[u64; Self::WORDS]) -> Self {
        let ([rank, gap], [value, partner]) = (unpack(head), unpack(tail));
        Self { rank, gap, set: Facilities::new(set), value: value as Value, partner }
    }
}

/// The only sets to look at, if not all. A test that follows a few layouts needs only theirs.
pub(crate) type AnchorFilter<'a> = Option<&'a HashSet<Facilities>>;

/// The roots of all passes, in sorted order.
///
/// Anchors lie unevenly among the jobs that scan for them, so their partners are sought in jobs of their own.
pub(super) fn find_roots(
    setup: &Setup,
    passes: &[Pass],
    (slack, only): (u32, AnchorFilter),
    batches: &Batches,
    bytes: u64,
) -> Result<Vec<Root>, Halt> {
    let (mut found, meter) = (Vec::new(), batches.meter(bytes));
    for pass in passes {
        let mut finder = pass.anchors(setup, slack, batches)?;
        only.inspect(|only| finder.scan_only_for(only));
        finder.collect(batches, bytes, |anchors| {
            let runs = anchors
                .iter()
                .flat_map(|&(segment, words)| words.chunks(2 * RUN).map(move |run| (segment, run)));
            let runs = Vec::from_iter(runs);
            let count = job_count(runs.len());
            found.extend(batches.run(count, &|job, deadline, words| {
                let mut effort = 0;
                for &(segment, run) in items_of_job(&runs, job, count) {
                    if deadline.has_passed() {
                        return Err(Halt::Stopped);
                    }
                    let roots = Valued::read(run)
                        .filter(|anchor| only.is_none_or(|only| only.contains(&anchor.set)))
                        .filter_map(|anchor| Root::new(setup, pass, slack, (segment, anchor), &mut effort));
                    words.extend(roots.flat_map(Root::words));
                }
                meter.add(size_of_val(&words[..]) as u64).map(|()| effort)
            })?);
            Ok(())
        })?;
    }
    meter.check(&found)?;
    Ok(sorted_results(batches.crew(), &found, &|_, words, roots| {
        roots.extend(words.as_chunks().0.iter().map(Root::from_words));
    }))
}
