//! `dnn`: the assignment tree with the doubly nonnegative bound and region inequalities.

use geoqap_axis_cuts::SweepPlan;
use geoqap_dnn::{Node, Progress, Relaxation, Strength};
use geoqap_model::{Cost, Deadline};
use geoqap_node_bound::has_sparse_flows;

use super::{Context, ExactMethod, Needs, Preparation, Prepared};
use crate::dnn_tree::{DnnTree, layout_near};
use crate::engine::Incumbent;
use crate::error::Failure;
use crate::sampling::Work;
use crate::{Method, Phase};

/// The estimate takes the root, and few proofs take less than this many times its effort. So `auto`
/// leaves the method alone wherever another is expected to be done by then.
const LEAST_ROOTS: f64 = 8.0;
/// Small roots cost more than their arithmetic, and a search of half a second is not worth one.
const LEAST_EFFORT: f64 = 1e9;
/// The share of the root's effort that the heuristic gets first: each node here is dear.
const HEURISTIC_SHARE: f64 = 0.25;
/// A grid with at least this share of its places taken is nearly full.
const FULL_SHARE: f64 = 0.9;

pub(super) struct Dnn;

fn relaxation<'a>(context: &Context<'a>) -> Result<Relaxation<'a>, String> {
    Relaxation::new(context.problem, Strength::DnnCuts).map_err(|cause| format!("the DNN method {cause}"))
}

impl ExactMethod for Dnn {
    fn name(&self) -> Method {
        Method::Dnn
    }

    fn tree(&self) -> Method {
        Method::Glb
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        let demands = relaxation(context)?.demands();
        let (bytes, allowed) = (DnnTree::bytes_with(demands, context.threads(), 0), context.resources.memory);
        if bytes > allowed {
            let (needed, allowed) = (bytes.div_ceil(1 << 20), allowed >> 20);
            return Err(format!(
                "the DNN method needs {needed} MiB of memory, and {allowed} MiB are left within the limit"
            ));
        }
        Ok(Needs { effort: LEAST_EFFORT.max(LEAST_ROOTS * demands.root_effort as f64), bytes })
    }

    /// Dense flows on a full grid are the sweep's. This tree is far larger there than its root's gap suggests.
    fn is_promising(&self, Context { problem, .. }: &Context) -> bool {
        let is_plain = !problem.has_forbidden() && problem.linear().entries().iter().all(|&cost| cost == 0);
        let is_full = problem.real_facilities() as f64 >= FULL_SHARE * problem.size() as f64;
        !(is_plain && is_full && !has_sparse_flows(problem) && SweepPlan::new(problem).is_ok())
    }

    fn patience(&self) -> Option<f64> {
        Some(super::PATIENCE)
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let context = preparation.context;
        let relaxation = relaxation(context).map_err(Failure::refusal)?;
        let demands = relaxation.demands();
        preparation.improve_incumbent(HEURISTIC_SHARE * demands.root_effort as f64)?;
        let root = bounded_root(Node::root(relaxation), demands.root_effort, preparation)?;
        Ok(Box::new(DnnTree::new(context, root, demands)))
    }

    fn root_bound(&self, context: &Context, deadline: &Deadline) -> Option<(&'static str, Cost)> {
        // It takes all the time that it is given, which only a time limit has set aside.
        context.settings.deadline.remaining()?;
        let relaxation = relaxation(context).ok()?;
        let demands = relaxation.demands();
        let fits = demands.bound_bytes <= context.resources.memory
            && context.has_time_for(2.0 * demands.root_effort as f64, deadline);
        fits.then(|| {
            ("dnn-cuts", context.problem.round_up(relaxation.bound(&context.resources.crew, deadline)))
        })
    }
}

/// Bounds the root on all threads. Its bound and its layout go to the frontier.
fn bounded_root<'a>(
    mut root: Node<'a>,
    expected_effort: u64,
    preparation: &mut Preparation,
) -> Result<Node<'a>, Failure> {
    let (context, mut effort) = (preparation.context, 0);
    let Context { problem, resources, settings, .. } = context;
    loop {
        let progress = root.advance(preparation.cutoff(), &resources.crew, &resources.deadline);
        if progress == Progress::Open && settings.heuristic {
            preparation
                .frontier
                .offer(Incumbent::new(problem, layout_near(&root, problem, &resources.deadline)));
        }
        preparation.frontier.raise(root.bound().min(preparation.cutoff()));
        if progress != Progress::Working {
            tracing::info!(bound = problem.instance_cost(root.bound()), "DNN root bounded");
            return Ok(root);
        }
        if resources.deadline.has_passed() {
            return Err(context.stopped());
        }
        effort += root.take_effort();
        context.report_at(
            Phase::Preparation((effort as f64 / expected_effort as f64).min(1.0)),
            preparation.frontier,
        );
    }
}

impl Prepared for DnnTree<'_> {
    fn details(&self) -> String {
        "DNN with region inequalities".into()
    }

    fn forecast(&self, cutoff: Cost) -> Option<Work> {
        Some(self.work(cutoff))
    }
}

#[cfg(test)]
mod tests {
    use geoqap_model::{Problem, qaplib};

    use super::*;
    use crate::Settings;

    #[test]
    fn auto_leaves_dense_grids_to_the_sweep_and_considers_this_tree_for_sparse_ones() {
        let is_promising = |name| {
            let problem = Problem::new(&qaplib::read_instance(geoqap_testkit::bundled(name)).unwrap());
            Dnn.is_promising(&Context::new(&problem, &Settings::default(), &[], 1, &|_| {}))
        };
        assert_eq!(["wil50", "sko49", "ste36a"].map(is_promising), [false, false, true]);
    }
}
