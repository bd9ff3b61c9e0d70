//! The sweep as its callers see it.

use std::ops::Range;

use geoqap_model::{Cost, Deadline, Part};

use super::bound::{Setup, SweepPlan};
use super::estimate::{Sample, TimedEstimate, estimate_of_parts, timed, timed_estimate};
use super::runtime::{Batches, Halt, Jobs};
use super::tree::{Position, Root, Round, SweepPath, WHOLE_ROUND, definition_of};
use super::values::flow_spread;
use crate::search::{Choice, CutPath, CutSearch, Refusal, Resources};

/// Residents and anchors are gathered in several batches, so they take at most about this many times what they keep.
const PEAK_PER_KEPT_BYTE: f64 = 2.0;

/// The sweep of one problem. As a tree it holds one *round*: all layouts below a ceiling.
/// The root's children are the anchors of both axes.
pub struct Sweep {
    pub(super) round: Round,
    deadline: Deadline,
    /// Of lengthening the lists, of finding the candidates, and of the slice's residents and anchors.
    efforts: [u64; 3],
    sample: Sample,
    /// The effort of the round's slices so far, and their share of its candidates.
    sliced_effort: f64,
    sliced_share: f64,
}

/// What a round takes. Efforts are in rough nanoseconds on one thread, and counted rather than timed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RoundEstimate {
    /// The effort that lengthening the lists took.
    pub listing: f64,
    /// The effort that finding the residents and the anchors took.
    pub gathering: f64,
    /// The effort of the search, judged by a sample.
    pub search: f64,
    /// The nodes of the search, likewise.
    pub nodes: f64,
    /// The most bytes that the residents and the anchors take, as a share of what the memory limit allows them.
    pub memory_share: f64,
    /// The round's work, as a multiple of that of the slice at hand.
    #[doc(hidden)]
    pub all_slices: f64,
    /// Likewise that of the later slices.
    #[doc(hidden)]
    pub later_slices: f64,
}

impl Sweep {
    /// Tunes the prices, and proves the cut bound. The round is empty.
    ///
    /// With as many threads as `resources` has, the sweep keeps within their memory, and a search
    /// breaks off slow nodes at their deadline.
    pub fn new(plan: SweepPlan, resources: &Resources, jobs: &dyn Jobs) -> Result<Self, Refusal> {
        let mut batches = Batches::new(jobs);
        batches.effort_limit = batches.effort_limit.min(plan.effort_limit);
        let round = Round::empty(Setup::new(plan, resources.crew.threads(), resources.memory, &batches)?);
        Ok(Self {
            round,
            deadline: resources.deadline.clone(),
            efforts: [0; 3],
            sample: Sample::default(),
            sliced_effort: 0.0,
            sliced_share: 0.0,
        })
    }

    /// Becomes the round of the layouts cheaper than `ceiling`. If that fails, the round is empty.
    pub fn set_ceiling(&mut self, ceiling: Cost, jobs: &dyn Jobs) -> Result<(), Refusal> {
        self.clear_round();
        self.set_slice(ceiling, WHOLE_ROUND.start, Some(WHOLE_ROUND.end), jobs).map(drop)
    }

    /// The same for the residents from `start` to `end`, or else as far as the memory allows. Returns their range.
    /// Slices that join up hold all layouts below the least of their ceilings.
    #[doc(hidden)]
    pub fn set_slice(
        &mut self,
        ceiling: Cost,
        start: Position,
        end: Option<Position>,
        jobs: &dyn Jobs,
    ) -> Result<Range<Position>, Refusal> {
        let outcome = self.fill_slice(ceiling, start, end, &Batches::new(jobs));
        outcome.inspect_err(|_| self.clear_round())?;
        Ok(self.round.slice.clone())
    }

    fn slice_effort(&self) -> f64 {
        1.0 + self.efforts[2] as f64 + self.sample.effort()
    }

    fn clear_round(&mut self) {
        self.round.clear();
        self.round.setup.thresholds.job_effort = u64::MAX;
        (self.sample, self.sliced_effort, self.sliced_share) = (Sample::default(), 0.0, 0.0);
    }

    fn fill_slice(
        &mut self,
        ceiling: Cost,
        start: Position,
        end: Option<Position>,
        batches: &Batches,
    ) -> Result<(), Halt> {
        let goes_on = start == self.round.slice.end && ceiling <= self.round.ceiling;
        if !goes_on {
            self.clear_round();
        }
        (self.round.ceiling, self.round.setup.thresholds.job_effort) = (ceiling, batches.effort_limit);
        if !goes_on {
            self.round.raise_to(ceiling, batches)?;
            self.efforts[0] = batches.effort.get();
            self.round.gather_candidates(batches)?;
            self.efforts[1] = batches.effort.get() - self.efforts[0];
        }
        self.efforts[2] = self.round.gather_slice(start, end, None, batches)?;
        // The limit is for building the round, and not for paths through it.
        self.round.setup.thresholds.job_effort = u64::MAX;
        self.sample = Sample::new(&self.round, batches)?;
        self.sliced_effort += self.slice_effort();
        self.sliced_share += self.round.candidates.share(&self.round.slice);
        Ok(())
    }

    /// Prepares the round below `ceiling` in full, and times a random sample of its search: the cheapest anchors
    /// for sure, and the dearest with a chance of one in `rarity`. Afterwards the round is empty.
    pub fn timed_estimate(
        &mut self,
        ceiling: Cost,
        rarity: f64,
        seed: u64,
        resources: &Resources,
    ) -> Result<TimedEstimate, Refusal> {
        self.estimate_with(ceiling, resources, |round, preparation, batches| {
            let (mut estimate, seconds) = timed(batches, || {
                round.gather_residents(batches)?;
                timed_estimate(round, (rarity.max(1.0), false), seed, batches)
            })?;
            estimate.preparation += preparation + seconds;
            estimate.bytes += round.setup.bytes() + round.bytes();
            Ok(estimate)
        })
    }

    /// The same for so many parts, each within the sweep's memory, from at least two `samples` of their slices. The plan
    /// must not be that of a part.
    #[doc(hidden)]
    pub fn timed_estimate_of_parts(
        &mut self,
        ceiling: Cost,
        (parts, samples): (u32, u32),
        (rarity, seed): (f64, u64),
        resources: &Resources,
    ) -> Result<TimedEstimate, Refusal> {
        self.estimate_with(ceiling, resources, |round, preparation, batches| {
            let estimate =
                estimate_of_parts(round, preparation, (parts, samples), (rarity.max(1.0), seed), batches);
            round.setup.part = Part::WHOLE;
            estimate
        })
    }

    /// `estimate` gets the round with its lists and its candidates, and the seconds that those took.
    fn estimate_with(
        &mut self,
        ceiling: Cost,
        resources: &Resources,
        estimate: impl FnOnce(&mut Round, f64, &Batches) -> Result<TimedEstimate, Halt>,
    ) -> Result<TimedEstimate, Refusal> {
        self.clear_round();
        let (batches, round) = (&Batches::new(resources), &mut self.round);
        let prepared = timed(batches, || {
            round.raise_to(ceiling, batches).and_then(|()| round.gather_candidates(batches))
        });
        let outcome = prepared.and_then(|((), seconds)| estimate(round, seconds, batches));
        self.clear_round();
        Ok(outcome?)
    }

    /// The sum of the axis minima: a lower bound on the cost of every layout.
    pub fn bound(&self) -> Cost {
        self.round.setup.bound_at(0)
    }

    /// By axis, line and free facility. The tree's paths depend on them.
    pub fn prices(&self) -> &[Vec<Vec<i32>>] {
        &self.round.setup.prices
    }

    /// Numbers that stand for all that its paths and its parts depend on, apart from the ceiling.
    /// Sweeps can take over each other's paths only if theirs are equal.
    pub fn definition(&self) -> Vec<i64> {
        definition_of(&self.round.setup)
    }

    /// How much the flows of two pairs typically differ, as a cost. A round with a few times this slack is quick.
    pub fn spread(&self) -> f64 {
        let Setup { plan, flows, axes, .. } = &self.round.setup;
        let spreads = axes.iter().map(|axis| flow_spread(flows, &axis.sides[0].gaps[axis.middle]));
        spreads.fold(0.0, f64::max) * (plan.unit << flows.shift) as f64
    }

    /// What the round has taken so far, and what its search will.
    pub fn estimate(&self) -> RoundEstimate {
        let Round { candidates, slice, .. } = &self.round;
        let own = if self.sliced_share > 0.0 {
            self.sliced_share * self.slice_effort() / self.sliced_effort
        } else {
            1.0
        };
        let (all_slices, later_slices) = (1.0 / own, candidates.share(&(slice.end..WHOLE_ROUND.end)) / own);
        let [listing, finding, of_slice] = self.efforts.map(|effort| effort as f64);
        let gathering = finding + all_slices * of_slice;
        let allowed = self.round.setup.thresholds.round_bytes.max(1);
        let memory_share = PEAK_PER_KEPT_BYTE * self.round.bytes() as f64 / allowed as f64;
        RoundEstimate {
            listing,
            gathering,
            search: self.sample.effort(),
            nodes: self.sample.nodes,
            memory_share,
            all_slices,
            later_slices,
        }
    }

    /// The expected work below the root's children from `first` to `last`.
    pub fn effort_between(&self, first: Choice, last: Choice) -> f64 {
        let children = Choice::run(&self.round.roots, first, last, Root::choice);
        self.sample.effort_before(children.end.max(children.start))
            - self.sample.effort_before(children.start)
    }

    /// The most bytes that it holds if its round has this [share](RoundEstimate::memory_share) of its memory.
    pub fn bytes(&self, memory_share: f64) -> u64 {
        let setup = &self.round.setup;
        (setup.bytes() as f64 + memory_share.min(1.0) * setup.thresholds.round_bytes as f64) as u64
    }
}

/// The names of earlier releases.
#[doc(hidden)]
impl Sweep {
    pub fn forecast(&self) -> RoundEstimate {
        self.estimate()
    }

    pub fn appraise(
        &mut self,
        ceiling: Cost,
        rarity: f64,
        seed: u64,
        resources: &Resources,
    ) -> Result<TimedEstimate, Refusal> {
        self.timed_estimate(ceiling, rarity, seed, resources)
    }
}

impl CutSearch for Sweep {
    fn path(&self) -> Box<dyn CutPath + '_> {
        Box::new(SweepPath::new(&self.round, &self.deadline))
    }

    fn has_path(&self, path: &[Choice]) -> bool {
        self.round.has_path(path)
    }
}
