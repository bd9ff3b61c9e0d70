//! `pieces`: the least costs of ever larger parts of the flows, and the assignment tree for whatever that leaves open.

use geoqap_lb_core::Pieces as Search;
use geoqap_node_bound::Strength;

use super::glb::assignment_tree;
use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::Incumbent;
use crate::error::Failure;
use crate::{Method, Phase, Status, heuristic};

/// About what the first step takes, for each squared location.
const FIRST_EFFORT: Effort = Effort::millis(0.01);

pub(super) struct Pieces;

impl ExactMethod for Pieces {
    fn name(&self) -> Method {
        Method::Pieces
    }

    fn tree(&self) -> Method {
        Method::Glb
    }

    fn is_special(&self) -> bool {
        true
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        Search::check(context.problem).map_err(|cause| format!("the method pieces {cause}"))?;
        Ok(Needs { effort: context.problem.size().pow(2) as f64 * FIRST_EFFORT, bytes: 0 })
    }

    /// A preparation that meets its limit keeps its bound and its layout. The next one starts afresh, with far more.
    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let context @ Context { problem, resources, .. } = preparation.context;
        let (mut search, mut spent) = (Search::new(problem).expect("it has said so"), Effort::ZERO);
        while !search.is_done() && heuristic::target(context, preparation.frontier) < preparation.cutoff() {
            if resources.deadline.has_passed() {
                return Err(context.stopped());
            } else if spent > preparation.limit {
                return Err(Failure::Stopped(Status::EffortLimit));
            }
            preparation.reporter()(Phase::RootBounds);
            let cutoff = preparation.frontier.incumbent.cost;
            spent +=
                Effort::nanos(search.advance(cutoff, &resources.crew, resources.memory, &resources.deadline));
            if let Some(layout) = search.layout().filter(|layout| problem.admits(layout)) {
                preparation.frontier.offer(Incumbent::new(problem, layout));
            }
            preparation.frontier.raise(search.bound());
            if search.bound() >= cutoff {
                break;
            }
        }
        preparation.spend(spent);
        assignment_tree(context, Strength::Lb)
    }
}
