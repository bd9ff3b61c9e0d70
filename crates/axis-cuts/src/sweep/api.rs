//! The sweep as its callers see it.

use std::time::Instant;

use geoqap_model::{Cost, Deadline};

use super::appraisal::{self, Appraisal, Lottery};
use super::flows::Value;
use super::halt::Halt;
use super::jobs::{Batches, Jobs};
use super::pass::{Pass, resident_room};
use super::path::SweepPath;
use super::plan::SweepPlan;
use super::pricing::flow_spread;
use super::residents::Residents;
use super::roots::{Root, roots};
use super::round::Round;
use super::sample::Sample;
use super::setup::Setup;
use crate::search::{Choice, CutPath, CutSearch};
use crate::{Refusal, Resources};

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
pub struct Forecast {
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
        batches.effort_limit = plan.effort_limit;
        let setup = Setup::new(plan, resources.crew.threads(), resources.memory, &batches)?;
        Ok(Self {
            round: Round { ceiling: setup.bound_at(0), setup, passes: Vec::new(), roots: Vec::new() },
            deadline: resources.deadline.clone(),
            efforts: [0; 2],
            sample: Sample::default(),
        })
    }

    /// Becomes the round of the layouts cheaper than `ceiling`. If that fails, the round is empty.
    pub fn set_ceiling(&mut self, ceiling: Cost, jobs: &dyn Jobs) -> Result<(), Refusal> {
        self.clear_round();
        let outcome = self.fill_round(ceiling, &Batches::new(jobs));
        outcome.inspect_err(|_| self.clear_round()).map_err(Refusal::from)
    }

    fn clear_round(&mut self) {
        (self.round.passes, self.round.roots, self.sample, self.round.ceiling) =
            (Vec::new(), Vec::new(), Sample::default(), self.bound());
    }

    fn fill_round(&mut self, ceiling: Cost, batches: &Batches) -> Result<(), Halt> {
        let (listing, bytes) = self.fill_passes(ceiling, batches)?;
        let Round { setup, passes, .. } = &self.round;
        self.round.roots = roots(setup, passes, setup.slack(ceiling), (batches, bytes))?;
        tracing::debug!(anchors = self.round.roots.len(), "roots");
        self.efforts = [listing, batches.effort.take()];
        self.sample = Sample::new(&self.round, batches)?;
        Ok(())
    }

    /// Gives the round its lists and its residents. Returns the effort of the lists, and the bytes that are left.
    fn fill_passes(&mut self, ceiling: Cost, batches: &Batches) -> Result<(u64, u64), Halt> {
        let Round { setup, passes, .. } = &mut self.round;
        let (slack, mut bytes) = (setup.slack(ceiling), setup.allowance.round_bytes);
        setup.lengthen_lists(slack, batches)?;
        let listing = batches.effort.take();
        // If the axes can be exchanged, the one with less excess can always be the second.
        for streamed in (0..setup.axes.len()).filter(|&streamed| slack > 0 && setup.share(streamed).is_some())
        {
            let (survey, minimum) = setup.survey(1 - streamed);
            let residents =
                Residents::new(&survey, batches, minimum, resident_room(slack) as Value - 1, bytes)?;
            tracing::debug!(streamed, residents = residents.middles.len(), bytes = residents.bytes(), "pass");
            bytes = bytes.saturating_sub(residents.bytes());
            passes.push(Pass::new(&setup.plan, streamed, residents));
        }
        self.round.ceiling = ceiling;
        Ok((listing, bytes))
    }

    /// Prepares the round below `ceiling` in full, and times a random sample of its search: the cheapest anchors
    /// for sure, and the dearest with a chance of one in `rarity`. Afterwards the round is empty.
    pub fn appraise(
        &mut self,
        ceiling: Cost,
        rarity: f64,
        seed: u64,
        resources: &Resources,
    ) -> Result<Appraisal, Refusal> {
        self.clear_round();
        let (batches, start, before) = (Batches::new(resources), Instant::now(), resources.crew.work());
        let outcome = self.fill_passes(ceiling, &batches).and_then(|_| {
            let mut appraisal =
                appraisal::appraise(&mut self.round, Lottery { rarity: rarity.max(1.0), seed }, &batches)?;
            let work = resources.crew.work();
            let serial = start.elapsed().saturating_sub(work.elapsed - before.elapsed);
            appraisal.preparation += (serial + work.total - before.total).as_secs_f64();
            appraisal.bytes += self.round.setup.bytes() + self.round_bytes();
            Ok(appraisal)
        });
        self.clear_round();
        Ok(outcome?)
    }

    /// The sum of the axis minima: a lower bound on the cost of every layout.
    pub fn bound(&self) -> Cost {
        self.round.setup.bound_at(0)
    }

    /// By axis, level and free facility. The tree's paths depend on them.
    pub fn prices(&self) -> &[Vec<Vec<i32>>] {
        &self.round.setup.prices
    }

    /// How much the flows of two pairs typically differ, as a cost. A round with a few times this slack is quick.
    pub fn spread(&self) -> f64 {
        let Setup { plan, flows, axes, .. } = &self.round.setup;
        let spreads = axes.iter().map(|axis| flow_spread(flows, &axis.sides[0].gaps[axis.middle]));
        spreads.fold(0.0, f64::max) * (plan.unit << flows.shift) as f64
    }

    /// What the round has taken so far, and what its search will.
    pub fn forecast(&self) -> Forecast {
        let [listing, gathering] = self.efforts.map(|effort| effort as f64);
        let memory_share = PEAK_PER_KEPT_BYTE * self.round_bytes() as f64
            / self.round.setup.allowance.round_bytes.max(1) as f64;
        Forecast { listing, gathering, search: self.sample.effort(), nodes: self.sample.nodes, memory_share }
    }

    /// The expected work below the root's children from `first` to `last`.
    pub fn effort_between(&self, first: Choice, last: Choice) -> f64 {
        let children = Choice::run(&self.round.roots, first, last, Root::choice);
        self.sample.effort_before(children.end.max(children.start))
            - self.sample.effort_before(children.start)
    }

    /// The most bytes that it holds if its round has this [share](Forecast::memory_share) of its memory.
    pub fn bytes(&self, memory_share: f64) -> u64 {
        (self.round.setup.bytes() as f64 + memory_share * self.round.setup.allowance.round_bytes as f64)
            as u64
    }

    fn round_bytes(&self) -> u64 {
        self.round.passes.iter().map(|pass| pass.residents.bytes()).sum::<u64>()
            + size_of_val(&self.round.roots[..]) as u64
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
