//! The children of a round's root: the anchors that have a partner.

use geoqap_model::vectorized;

use super::anchors::Anchors;
use super::flows::Value;
use super::gap_cost::Valued;
use super::halt::Halt;
use super::jobs::{Batches, join, parts};
use super::memory::Meter;
use super::pass::{Pass, gap_number, resident_room};
use super::setup::Setup;
use crate::search::Choice;
use crate::set::Facilities;

/// A job tells the meter of this many roots at a time, and looks at the clock after this much effort.
const METERED_ROOTS: usize = 64;
const EFFORT_BETWEEN_LOOKS: u64 = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Root {
    /// The bound of its chains and its cheapest partner, counted from [`Setup::lowest_rank`].
    pub(super) rank: u32,
    pub(super) gap: u32,
    pub(super) set: Facilities,
    pub(super) measure: Value,
    pub(super) partner: u32,
}

impl Root {
    const WORDS: usize = 3;

    pub(super) fn choice(&self) -> Choice {
        Choice { rank: self.rank, gap: self.gap, set: self.set.bits() }
    }

    fn words(self) -> [u64; Self::WORDS] {
        [join(self.rank, self.gap), self.set.bits(), join(self.measure as u32, self.partner)]
    }

    fn from_words(&[head, set, tail]: &[u64; Self::WORDS]) -> Self {
        let ([rank, gap], [measure, partner]) = (parts(head), parts(tail));
        Self { rank, gap, set: Facilities::new(set), measure: measure as Value, partner }
    }
}

/// Adds those of one pass, in no particular order.
pub(super) fn add_roots(
    setup: &Setup,
    pass: &Pass,
    slack: u32,
    (batches, meter): (&Batches, &Meter),
    roots: &mut Vec<Root>,
) -> Result<(), Halt> {
    let ((axis, minimum), partners) = (pass.axis(setup), pass.partners(setup));
    let survey = setup.survey(pass.streamed).0;
    let anchors = Anchors::new(&survey, minimum + slack as Value - 1, batches)?;
    let results = batches.run(anchors.jobs(), &|job, deadline, words| {
        let (mut effort, mut next_look) = (0, 0);
        let finding = anchors.run(job, deadline, &mut |post, Valued { value: measure, set }| {
            if setup.passes_over_a_twin(set, setup.flows.all) {
                return Ok(());
            }
            let (gap, excess) =
                (gap_number(pass.streamed, post.direction, post.layer), axis.bound(post, measure) - minimum);
            let room = resident_room(slack).min(slack - excess.max(0) as u32);
            let partner = vectorized(
                #[inline(always)]
                || partners.least(pass.all_residents(), &pass.blocks(setup, gap, set), room, &mut effort),
            );
            if partner < room {
                let rank = (excess - setup.lowest_rank()) as u32 + partner;
                words.extend(Root { rank, gap: gap as u32, set, measure, partner }.words());
                if words.len().is_multiple_of(METERED_ROOTS * Root::WORDS) {
                    meter.add((METERED_ROOTS * size_of::<Root>()) as u64)?;
                }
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
    roots.reserve_exact(results.iter().map(|words| words.len() / Root::WORDS).sum());
    results.into_iter().for_each(|words| roots.extend(words.as_chunks().0.iter().map(Root::from_words)));
    Ok(())
}
