//! How every sweep starts: with prices, and with the cut bound.

use geoqap_axis_cuts::{Sweep, SweepPlan};

use super::history::History;
use super::jobs::SharedJobs;
use super::rounds::{Record, Rounds};
use crate::error::Failure;
use crate::heuristic;
use crate::methods::Preparation;

/// If the first scans do not end, the root bounds need the rest of the time.
const TIME_SHARE: f64 = 0.8;

/// Proves the cut bound, with the stored prices if there are any.
pub(super) fn first_scans<'a>(preparation: &mut Preparation<'a, '_>) -> Result<Rounds<'a>, Failure> {
    let (context, stored) = (preparation.context, preparation.data::<Record>()?);
    let deals_residents = stored
        .as_ref()
        .map_or(context.part.count() >= SweepPlan::MANY_PARTS, |stored| stored.deals_residents);
    let plan = SweepPlan::new(context.problem).map_err(Failure::refusal)?;
    let mut plan = plan.with_part(context.part).dealing_residents(deals_residents);
    let misfit = || context.cannot_resume("its sweep's prices and bound are not those of this instance");
    if let Some(stored) = &stored {
        plan = plan.with_prices(stored.prices.clone()).ok_or_else(misfit)?;
    }
    let deadline = context.settings.deadline.share(TIME_SHARE);
    let jobs = SharedJobs::new(preparation, &deadline);
    let sweep = Sweep::new(plan, &context.resources, &jobs).map_err(|refusal| jobs.failure(refusal))?;
    let record = stored.unwrap_or_else(|| Record {
        prices: sweep.prices().to_vec(),
        bound: sweep.bound(),
        heuristic_effort: heuristic::first_effort(context.problem).as_nanos() as u64,
        ceiling: None,
        anchors: None,
        slice: None,
        deals_residents,
        history: History::new(sweep.spread() * heuristic::free_counts(context.problem)[1] as f64),
    });
    if record.bound != sweep.bound() || record.ceiling.is_none() && preparation.frontier.has_paths() {
        return Err(misfit());
    }
    tracing::info!(bound = context.problem.instance_cost(sweep.bound()), "first scans done");
    preparation.frontier.raise(sweep.bound());
    Ok(Rounds::new(context.problem, sweep, record))
}
