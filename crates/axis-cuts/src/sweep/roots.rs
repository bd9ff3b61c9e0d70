//! The children of a round's root: the anchors that have a partner.

use geoqap_model::vectorized;

use super::anchors::Anchors;
use super::axis::Post;
use super::flows::Value;
use super::gap_cost::Valued;
use super::halt::Halt;
use super::jobs::{Batches, join, parts};
use super::memory::Meter;
use super::pass::{Pass, gap_number, resident_room};
use super::setup::Setup;
use crate::search::Choice;
use crate::set::Facilities;

/// A job looks at the clock after this much effort.
const EFFORT_BETWEEN_LOOKS: u64 = 500_000;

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
pub(super) fn roots(
    setup: &Setup,
    passes: &[Pass],
    slack: u32,
    (batches, meter): (&Batches, &Meter),
) -> Result<Vec<Root>, Halt> {
    let of_pass = |pass: &Pass| pass.anchors(setup, slack, batches);
    let anchors: Vec<Anchors> = passes.iter().map(of_pass).collect::<Result<_, _>>()?;
    let first_jobs = anchors.first().map_or(0, Anchors::jobs);
    let results = batches.run(anchors.iter().map(Anchors::jobs).sum(), &|job, deadline, words| {
        let (pass, job) = job.checked_sub(first_jobs).map_or((0, job), |job| (1, job));
        let (mut effort, mut next_look) = (0, 0);
        let finding = anchors[pass].run(job, deadline, &mut |post, anchor| {
            if let Some(root) = Root::new(setup, &passes[pass], slack, (post, anchor), &mut effort) {
                words.extend(root.words());
                meter.add(size_of::<Root>() as u64)?;
            }
            if effort >= next_look {
                next_look = effort + EFFORT_BETWEEN_LOOKS;
                return if deadline.has_passed() { Err(Halt::Stopped) } else { Ok(()) };
            }
            Ok(())
        })?;
        Ok(finding + effort)
    })?;
    meter.check(&results)?;
    Ok(super::bulk::sorted(batches.crew(), &results, &|_, words, roots| {
        roots.extend(words.as_chunks().0.iter().map(Root::from_words));
    }))
}
