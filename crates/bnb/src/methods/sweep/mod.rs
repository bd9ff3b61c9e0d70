//! `sweep`: the cut method without tables, in rounds of rising slack.

mod estimate;
mod first_scans;
mod history;
mod jobs;
mod rounds;

use std::time::Duration;

use geoqap_axis_cuts::{Plan, Resources, SweepPlan};
use geoqap_model::{Cost, Deadline, MAX_COST, Problem};

use self::first_scans::first_scans;
use super::{Context, ExactMethod, ExpectedProof, Needs, Preparation, Prepared};
use crate::Method;
use crate::checkpoint::TreeData;
use crate::engine::Frontier;
use crate::error::Failure;
use crate::sampling::Budget;

/// Tables of fewer bytes are built before the sweep would have an estimate.
const QUICK_TABLE_BYTES: u64 = 100_000_000;
/// The estimate counts as this many times the first scans. That is several times what it takes, so
/// that a method which is quick anyway goes first, and none is held up by much.
const ESTIMATE_WEIGHT: f64 = 64.0;
/// The cut bound is tight if its gap is less than this share of what the incumbent saves over a random layout.
/// No bound of the assignment tree is much tighter then, and its nodes take far longer.
const TIGHT_GAP: f64 = 0.125;
const LEAST_BYTES: u64 = 2 << 20;

pub(super) struct Sweep;

impl ExactMethod for Sweep {
    fn name(&self) -> Method {
        Method::Sweep
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        let plan = SweepPlan::new(context.problem).map_err(|refusal| refusal.to_string())?;
        let effort = plan.effort() + 1.0;
        // The weight is only for the order of the estimates, and must not rule out one that there is time for.
        let weighted = ESTIMATE_WEIGHT * effort;
        let left = context
            .settings
            .deadline
            .remaining()
            .map_or(f64::MAX, |left| 0.5 * left.as_secs_f64() / context.seconds(1.0));
        Ok(Needs { effort: weighted.min(left.max(2.0 * effort)), bytes: LEAST_BYTES })
    }

    fn is_promising(&self, context: &Context) -> bool {
        let are_quick = |plan: Plan| {
            plan.computed_bytes() < QUICK_TABLE_BYTES && plan.table_bytes() <= context.resources.memory
        };
        !Plan::new(context.problem).is_ok_and(are_quick)
    }

    fn is_unrivalled(&self, context: &Context, frontier: &Frontier) -> bool {
        let cost = frontier.incumbent.cost;
        ((cost - frontier.lower_bound()) as f64) < TIGHT_GAP * (mean_cost(context.problem) - cost as f64)
    }

    fn estimate(
        &self,
        preparation: &mut Preparation,
        budget: &Budget,
    ) -> Result<Option<ExpectedProof>, Failure> {
        estimate::forecast(preparation, budget).map(Some)
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let mut rounds = first_scans(preparation, f64::INFINITY)?;
        preparation.store(&rounds.record);
        let covered = preparation.frontier.open_bound();
        match rounds
            .record
            .ceiling
            .filter(|&unfinished| unfinished > covered && covered < preparation.cutoff())
        {
            Some(ceiling) => {
                // Stored paths can be checked in full only against the round that they were made in.
                let highest = if preparation.frontier.has_paths() { MAX_COST } else { preparation.cutoff() };
                rounds.begin(preparation, covered, ceiling.min(highest))?
            }
            None => rounds.advance(preparation)?,
        }
        Ok(Box::new(rounds))
    }

    /// The prices say which set is a chain's anchor.
    fn common_data(&self, data: &TreeData) -> Option<TreeData> {
        data.get("prices").cloned()
    }

    fn root_bound(&self, context: &Context, deadline: &Deadline) -> Option<(&'static str, Cost)> {
        let plan = SweepPlan::new(context.problem).ok().filter(|_| self.is_promising(context))?;
        let deadline = deadline.within(deadline.remaining().map_or(Duration::MAX, |left| left / 2));
        context.has_time_for(plan.effort(), &deadline).then_some(())?;
        let resources = Resources::new(context.threads(), context.resources.memory, deadline);
        Some(("cuts", geoqap_axis_cuts::Sweep::new(plan, &resources, &resources).ok()?.bound()))
    }
}

/// Of all layouts, pins aside.
fn mean_cost(problem: &Problem) -> f64 {
    let sums = [problem.flows(), problem.distances(), problem.linear()]
        .map(|matrix| matrix.entries().iter().map(|&entry| entry as f64).sum());
    let ([flows, distances, linear], size): ([f64; 3], _) = (sums, problem.size() as f64);
    flows * distances / (size * (size - 1.0)).max(1.0) + linear / size
}
