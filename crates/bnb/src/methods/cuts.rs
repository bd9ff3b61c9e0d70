//! `cuts`: the cut tree, with catalogues from the chain tables.

use geoqap_axis_cuts::{Catalogue, Plan, Refusal, Resources, Tables as ChainTables};
use geoqap_model::{Cost, Deadline, Problem};

use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::{Fit, OpenNode, Tree, Walk};
use crate::error::Failure;
use crate::{Method, Phase, cut_tree, tuned_cut_bound};

/// For each byte of table that is computed, with the catalogue that follows.
const EFFORT_PER_TABLE_BYTE: Effort = Effort::nanos(1.1);
/// `cuts-tuned` takes about as long as this many plain sets of tables.
const TUNED_CUT_TABLES: f64 = 4.0;

pub(super) struct Cuts;

impl ExactMethod for Cuts {
    fn name(&self) -> Method {
        Method::Cuts
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        Ok(needs(&plan(context).map_err(|refusal| refusal.to_string())?))
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        match build(preparation) {
            Ok(tree) => Ok(Box::new(tree)),
            Err(Refusal::Stopped) => Err(preparation.context.stopped()),
            Err(refusal) => Err(Failure::refusal(refusal)),
        }
    }

    fn root_bound(&self, context: &Context, deadline: &Deadline) -> Option<(&'static str, Cost)> {
        if !context.has_time_for(TUNED_CUT_TABLES * self.needs(context).ok()?.effort, deadline) {
            return None;
        }
        let resources = Resources::new(context.threads(), context.resources.memory, deadline.clone());
        Some(("cuts-tuned", context.problem.round_up(tuned_cut_bound(context.problem, &resources).ok()?)))
    }
}

fn needs(plan: &Plan) -> Needs {
    Needs { effort: plan.computed_bytes().max(1) as f64 * EFFORT_PER_TABLE_BYTE, bytes: plan.table_bytes() }
}

/// The plan of the chain tables, if they fit.
fn plan(context: &Context) -> Result<Plan, Refusal> {
    let plan = Plan::new(context.problem)?;
    let (needed, allowed) = (plan.table_bytes(), context.resources.memory);
    if needed > allowed { Err(Refusal::OverMemoryLimit { needed, allowed }) } else { Ok(plan) }
}

/// Builds the chain tables, which raise the bound, and then the catalogue.
fn build<'a>(preparation: &mut Preparation<'a, '_>) -> Result<CutTree<'a>, Refusal> {
    let (context, report) = (preparation.context, preparation.reporter());
    let plan = plan(context)?;
    let lane_bits = plan.lane_bits();
    preparation.spend(needs(&plan).effort);
    let tables = ChainTables::build(plan, &context.resources, &|share| report(Phase::Tables(share)))?;
    tracing::info!(bound = context.problem.instance_cost(tables.bound()), "tables built");
    preparation.frontier.raise(tables.bound());
    preparation.reporter()(Phase::Tables(1.0));
    let bound = tables.bound();
    let catalogue = Catalogue::new(tables, preparation.cutoff(), &context.resources)?;
    Ok(CutTree { problem: context.problem, catalogue, bound, lane_bits })
}

struct CutTree<'a> {
    problem: &'a Problem,
    catalogue: Catalogue,
    /// The cut bound.
    bound: Cost,
    /// The width of the chain tables that the catalogue came from.
    lane_bits: u32,
}

impl Tree for CutTree<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        cut_tree::walker(self.problem, &self.catalogue)
    }

    fn bytes(&self, _: usize) -> u64 {
        self.catalogue.bytes()
    }

    /// The middle gap of the first axis.
    fn dividing_subjects(&self, _: u32) -> Vec<u32> {
        self.catalogue.middles().take(1).map(|_| 0).collect()
    }

    fn fit(&self, node: &OpenNode, cutoff: Cost) -> Fit {
        cut_tree::fit(&self.catalogue, node, cutoff)
    }

    fn definition(&self) -> Vec<i64> {
        self.catalogue.definition()
    }

    fn ceiling(&self) -> Option<Cost> {
        self.catalogue.ceiling()
    }
}

impl Prepared for CutTree<'_> {
    fn details(&self) -> String {
        format!("chain tables in {}-bit lanes", self.lane_bits)
    }

    /// The root's children are taken in the order of their bounds, so the bound rises all along.
    fn reach(&self, _: Effort, cutoff: Cost) -> Option<Cost> {
        Some(self.bound + (cutoff - self.bound) / 4)
    }

    fn obstacle(&self) -> Option<String> {
        self.ceiling().map(|_| "its lists of cuts do not all fit in memory".into())
    }

    fn fills_memory(&self) -> bool {
        true
    }
}
