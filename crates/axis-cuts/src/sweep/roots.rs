//! The children of a round's root: the anchors that have a partner.

use geoqap_model::vectorized;

use super::axis::Post;
use super::bulk;
use super::flows::Value;
use super::gap_cost::Valued;
use super::halt::Halt;
use super::jobs::{self, Batches, join, parts};
use super::pass::{Pass, gap_number, resident_room};
use super::setup::Setup;
use crate::search::Choice;
use crate::set::Facilities;

/// Neighbouring anchors are alike in their work, so a job takes only this many in a row.
const RUN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub(super) struct Root {
    /// The bound of its chains and its cheapest partner, counted from [`Setup::lowest_rank`].
    pub(super) rank: u32,
    pub(super) gap: u32,
    pub(super) set: Facilities,
    pub(super) measure: Value,
    pub(super) partner: u32,
}

impl Root {
    pub(super) const WORDS: usize = 3;

    /// The root of an anchor, if it has a partner and does not mirror another.
    pub(super) fn new(
        setup: &Setup,
        pass: &Pass,
        slack: u32,
        (post, anchor): (Post, Valued),
        effort: &mut u64,
    ) -> Option<Self> {
        let ((axis, minimum), Valued { value: measure, set }) = (pass.axis(setup), anchor);
        if setup.passes_over_a_twin(set, setup.flows.all) {
            return None;
        }
        let (gap, excess) =
            (gap_number(pass.streamed, post.direction, post.layer), axis.bound(post, measure) - minimum);
        let room = resident_room(slack).min(slack - excess.max(0) as u32);
        let partner = vectorized(
            #[inline(always)]
            || pass.partners(setup).least(pass.all_residents(), &pass.blocks(setup, gap, set), room, effort),
        );
        let rank = (excess - setup.lowest_rank()) as u32 + partner;
        (partner < room).then_some(Self { rank, gap: gap as u32, set, measure, partner })
    }

    pub(super) fn choice(&self) -> Choice {
        Choice { rank: self.rank, gap: self.gap, set: self.set.bits() }
    }

    pub(super) fn words(self) -> [u64; Self::WORDS] {
        [join(self.rank, self.gap), self.set.bits(), join(self.measure as u32, self.partner)]
    }

    pub(super) fn from_words(&[head, set, tail]: &[u64; Self::WORDS]) -> Self {
        let ([rank, gap], [measure, partner]) = (parts(head), parts(tail));
        Self { rank, gap, set: Facilities::new(set), measure: measure as Value, partner }
    }
}

/// The roots of all passes, in sorted order.
///
/// Anchors lie unevenly among the jobs that scan for them, so their partners are sought in jobs of their own.
pub(super) fn roots(
    setup: &Setup,
    passes: &[Pass],
    slack: u32,
    (batches, bytes): (&Batches, u64),
) -> Result<Vec<Root>, Halt> {
    let (mut found, meter) = (Vec::new(), batches.meter(bytes));
    for pass in passes {
        let anchors = pass.anchors(setup, slack, batches)?.collect(batches, &batches.meter(bytes))?;
        let runs: Vec<_> = anchors
            .iter()
            .flat_map(|(post, words)| words.chunks(2 * RUN).map(move |run| (*post, run)))
            .collect();
        let count = jobs::count_for(runs.len());
        found.extend(batches.run(count, &|job, deadline, words| {
            let mut effort = 0;
            for &(post, run) in jobs::share(&runs, job, count) {
                if deadline.has_passed() {
                    return Err(Halt::Stopped);
                }
                let roots = Valued::read(run)
                    .filter_map(|anchor| Root::new(setup, pass, slack, (post, anchor), &mut effort));
                words.extend(roots.flat_map(Root::words));
            }
            meter.add(size_of_val(&words[..]) as u64).map(|()| effort)
        })?);
        drop(runs);
        bulk::release(batches.crew(), anchors.into_iter().map(|(_, words)| words).collect());
    }
    meter.check(&found)?;
    Ok(bulk::sorted(batches.crew(), &found, &|_, words, roots| {
        roots.extend(words.as_chunks().0.iter().map(Root::from_words));
    }))
}
