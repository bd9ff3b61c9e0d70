//! The sweep as its callers see it.

use std::time::Instant;

use geoqap_model::{Cost, Deadline};

use super::bound::{Setup, SweepPlan};
use super::estimate::{Sample, TimedEstimate, timed_estimate};
use super::runtime::{Batches, Halt, Jobs};
use super::tree::{Root, Round, SweepPath, definition_of};
use super::values::flow_spread;
use crate::search::{Choice, CutPath, CutSearch, Refusal, Resources};

/// Residents and anchors are gathered in several batches, so they take at most about this many times what they keep.
const PEAK_PER_KEPT_BYTE: f64 = 2.0;

/// The sweep of one problem. As a tree it holds one *round*: all layouts below a ceiling.
/// The root's children are the anchors of both axes.
pub struct Sweep {
    pub(super) round: Round,
    deadline: Deadline,
    /// Of lengthening the lists, and of finding the residents and the anchors.
    efforts: [u64; 2],
    sample: Sample,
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
        Ok(Self { round, deadline: resources.deadline.clone(), efforts: [0; 2], sample: Sample::default() })
    }

    /// Becomes the round of the layouts cheaper than `ceiling`. If that fails, the round is empty.
    pub fn set_ceiling(&mut self, ceiling: Cost, jobs: &dyn Jobs) -> Result<(), Refusal> {
        self.clear_round();
        let outcome = self.fill_round(ceiling, &Batches::new(jobs));
        outcome.inspect_err(|_| self.clear_round()).map_err(Refusal::from)
    }

    fn clear_round(&mut self) {
        self.round.clear();
        self.round.setup.thresholds.job_effort = u64::MAX;
        self.sample = Sample::default();
    }

    fn fill_round(&mut self, ceiling: Cost, batches: &Batches) -> Result<(), Halt> {
        self.round.setup.thresholds.job_effort = batches.effort_limit;
        self.round.raise_to(ceiling, batches)?;
        let listing = batches.effort.get();
        self.round.gather_residents(batches)?;
        self.round.gather_roots(&|_| true, batches)?;
        self.efforts = [listing, batches.effort.get() - listing];
        // The limit is for building the round, and not for paths through it.
        self.round.setup.thresholds.job_effort = u64::MAX;
        self.sample = Sample::new(&self.round, batches)?;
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
        self.clear_round();
        let (batches, start, before) = (Batches::new(resources), Instant::now(), resources.crew.work());
        let outcome = self.round.raise_to(ceiling, &batches).and_then(|()| {
            self.round.gather_residents(&batches)?;
            let mut estimate = timed_estimate(&mut self.round, rarity.max(1.0), seed, &batches)?;
            let work = resources.crew.work();
            let serial = start.elapsed().saturating_sub(work.elapsed - before.elapsed);
            estimate.preparation += (serial + work.total - before.total).as_secs_f64();
            estimate.bytes += self.round.setup.bytes() + self.round.bytes();
            Ok(estimate)
        });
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
        let [listing, gathering] = self.efforts.map(|effort| effort as f64);
        let allowed = self.round.setup.thresholds.round_bytes.max(1);
        let memory_share = PEAK_PER_KEPT_BYTE * self.round.bytes() as f64 / allowed as f64;
        RoundEstimate {
            listing,
            gathering,
            search: self.sample.effort(),
            nodes: self.sample.nodes,
            memory_share,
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
        (setup.bytes() as f64 + memory_share * setup.thresholds.round_bytes as f64) as u64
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
