//! `moves`: the move tree.

use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::Method;
use crate::context::Context;
use crate::effort::Effort;
use crate::error::Failure;
use crate::move_tree::MoveTree;

/// For each flow and location, to bound what two moves do to each other.
const EFFORT_PER_TERM: Effort = Effort::nanos(10.0);
const LEAST_EFFORT: Effort = Effort::millis(0.1);

pub(super) struct Moves;

impl ExactMethod for Moves {
    fn name(&self) -> Method {
        Method::Moves
    }

    fn is_special(&self) -> bool {
        true
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        let problem = context.problem;
        let (most, _) = problem.rules().move_limit().ok_or("the method moves needs a limit on the moves")?;
        let (bytes, allowed) =
            (MoveTree::bytes_for(problem, most, context.threads()), context.resources.memory);
        if bytes > allowed {
            let (needed, allowed) = (bytes.div_ceil(1 << 20), allowed >> 20);
            return Err(format!(
                "the move tree needs {needed} MiB of memory, and {allowed} MiB are left within the limit"
            ));
        }
        let flows = problem.flows().entries().iter().filter(|&&flow| flow != 0).count();
        let terms = (flows + problem.size() * problem.size() / 4) * problem.size();
        Ok(Needs { effort: (terms as f64 * EFFORT_PER_TERM).max(LEAST_EFFORT), bytes })
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let Context { problem, resources, .. } = preparation.context;
        let tree = MoveTree::new(problem, &resources.crew, &resources.deadline);
        Ok(Box::new(tree.ok_or_else(|| preparation.context.stopped())?))
    }
}

impl Prepared for MoveTree<'_> {
    fn details(&self) -> String {
        "GLB for each set of movers".into()
    }
}
