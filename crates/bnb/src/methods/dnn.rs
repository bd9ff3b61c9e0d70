//! `dnn`: the assignment tree with the doubly nonnegative bound and region inequalities.

use geoqap_dnn::{Node, Progress, Relaxation, Strength};
use geoqap_model::{Cost, Deadline};

use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::context::Context;
use crate::dnn_tree::{DnnTree, effort_of, layout_near};
use crate::effort::{Effort, WorkEstimate};
use crate::engine::{Frontier, Tree};
use crate::error::Failure;
use crate::{Method, Phase};

/// The share of the root's effort that the heuristic gets first: each node here is dear.
const HEURISTIC_SHARE: f64 = 0.125;
/// The share of the root's effort after which there is a bound of some use.
const FIRST_BOUND_SHARE: f64 = 0.2;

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
        Ok(Needs { effort: effort_of(demands.root_effort), bytes })
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let context = preparation.context;
        let relaxation = relaxation(context).map_err(Failure::refusal)?;
        let demands = relaxation.demands();
        preparation.improve_incumbent(HEURISTIC_SHARE * effort_of(demands.root_effort))?;
        let root = bounded_root(Node::root(relaxation), demands.root_effort, preparation)?;
        Ok(Box::new(DnnTree::new(context, root, demands)))
    }

    fn root_bound(&self, context: &Context, deadline: &Deadline) -> Option<(&'static str, Cost)> {
        // It takes all the time that it is given, which only a time limit has set aside.
        context.settings.deadline.remaining()?;
        let relaxation = relaxation(context).ok()?;
        let demands = relaxation.demands();
        let fits = demands.bound_bytes <= context.resources.memory
            && context.has_time_for(FIRST_BOUND_SHARE * effort_of(demands.root_effort), deadline);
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
            layout_near(&root, problem, &resources.deadline)
                .into_iter()
                .for_each(|found| preparation.frontier.offer(found));
        }
        let step = root.take_effort();
        effort += step;
        preparation.spend(effort_of(step));
        preparation.frontier.raise(root.bound().min(preparation.cutoff()));
        if progress != Progress::Working {
            tracing::info!(bound = problem.instance_cost(root.bound()), "DNN root bounded");
            return Ok(root);
        }
        if resources.deadline.has_passed() {
            return Err(context.stopped());
        }
        preparation.reporter()(Phase::Preparation((effort as f64 / expected_effort as f64).min(1.0)));
    }
}

impl Prepared for DnnTree<'_> {
    fn details(&self) -> String {
        "DNN with region inequalities".into()
    }

    fn estimate(&self, _: &Context, frontier: &Frontier) -> Option<WorkEstimate> {
        Some(self.work(&frontier.open, frontier.cutoff()))
    }

    fn pause(&self, frontier: &Frontier) {
        self.keep_only(&frontier.open);
    }

    /// The root was left as soon as it was sure not to be pruned. More steps close a part of its gap.
    fn reach(&self, _: Effort, cutoff: Cost) -> Option<Cost> {
        Some(self.root.bound() + (cutoff - self.root.bound()) / 4)
    }

    fn settle_root(
        &self,
        context: &Context,
        cutoff: Cost,
        deadline: &Deadline,
    ) -> Option<(&'static str, Cost)> {
        let needed = self.bytes(1) + relaxation(context).ok()?.demands().bound_bytes;
        (needed <= context.resources.memory)
            .then(|| ("dnn-cuts", self.root.settled_bound(cutoff, &context.resources.crew, deadline)))
    }
}
