//! `line`: the cheapest chain on a line with room to spare, and the assignment tree for whatever that leaves open.

use geoqap_axis_cuts::{Line as Chains, Refusal, Resources};
use geoqap_model::{Cost, Deadline};
use geoqap_node_bound::Strength;

use super::glb::assignment_tree;
use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::Incumbent;
use crate::error::Failure;
use crate::{Method, Phase};

const REFUSAL: &str = "the method line needs locations on one axis with room to spare, at most 64 facilities, no negative flow \
                       and no linear term";

pub(super) struct Line;

impl ExactMethod for Line {
    fn name(&self) -> Method {
        Method::Line
    }

    fn tree(&self) -> Method {
        Method::Glb
    }

    fn is_special(&self) -> bool {
        true
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        let (chains, memory) = (Chains::new(context.problem).ok_or(REFUSAL)?, context.resources.memory);
        Ok(Needs {
            effort: Effort::nanos(chains.effort(memory)),
            bytes: chains.table_bytes(memory).unwrap_or(0),
        })
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let context @ Context { problem, resources, .. } = preparation.context;
        preparation.reporter()(Phase::Tables(0.0));
        let (bound, layout) = match Chains::new(problem).expect("it has said so").bound(resources) {
            Ok(found) => found,
            Err(Refusal::Stopped) => return Err(context.stopped()),
            Err(refusal) => return Err(Failure::refusal(refusal)),
        };
        if let Some(layout) = layout.filter(|layout| problem.admits(layout)) {
            preparation.frontier.offer(Incumbent::new(problem, layout));
        }
        preparation.frontier.raise(bound);
        assignment_tree(context, Strength::Lb)
    }

    fn root_bound(&self, context: &Context, deadline: &Deadline) -> Option<(&'static str, Cost)> {
        let resources = Resources::new(context.threads(), context.resources.memory, deadline.clone());
        Some(("cuts", Chains::new(context.problem)?.bound_by_sizes(&resources).ok()?))
    }
}
