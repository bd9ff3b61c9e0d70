//! `sweep`: the cut method without tables, in rounds of rising slack.

mod first_scans;
mod history;
mod jobs;
mod rounds;

use geoqap_axis_cuts::{Resources, SweepPlan};
use geoqap_model::{Cost, Deadline, MAX_COST};

use self::first_scans::first_scans;
use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::Method;
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::TreeData;
use crate::error::Failure;

const LEAST_BYTES: u64 = 2 << 20;

pub(super) struct Sweep;

impl ExactMethod for Sweep {
    fn name(&self) -> Method {
        Method::Sweep
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        let plan = SweepPlan::new(context.problem).map_err(|refusal| refusal.to_string())?;
        Ok(Needs { effort: Effort::nanos(plan.effort()), bytes: LEAST_BYTES })
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let mut rounds = first_scans(preparation)?;
        if preparation.frontier.list.is_some() && !preparation.frontier.has_paths() {
            // This may be a further pass of the list, which needs layouts again that earlier slices gave and it dropped.
            rounds.record.slice = None;
        }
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
        Some(serde_json::json!([data.get("prices")?, data.get("deals_residents")]))
    }

    fn root_bound(&self, context: &Context, deadline: &Deadline) -> Option<(&'static str, Cost)> {
        let plan = SweepPlan::new(context.problem).ok()?;
        let deadline = deadline.share(0.5);
        context.has_time_for(Effort::nanos(plan.effort()), &deadline).then_some(())?;
        let resources = Resources::new(context.threads(), context.resources.memory, deadline);
        Some(("cuts", geoqap_axis_cuts::Sweep::new(plan, &resources, &resources).ok()?.bound()))
    }
}
