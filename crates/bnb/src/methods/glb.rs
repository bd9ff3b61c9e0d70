//! `glb`: the assignment tree with the Gilmore-Lawler bound.

use geoqap_node_bound::Strength;

use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::assignment_tree::AssignmentTree;
use crate::context::Context;
use crate::effort::Effort;
use crate::error::Failure;
use crate::{Method, heuristic};

/// However low the limit, a thread may take this much.
const MIN_THREAD_BYTES: u64 = 1 << 20;
/// About what a thread takes for each cell at each depth, in the widest lanes.
const BYTES_PER_CELL: u64 = 30;
/// About what the way down to a first leaf takes with GLB: for each facility, times each cell of each depth; and at the least.
const EFFORT_PER_CELL: Effort = Effort::nanos(0.33);
const LEAST_EFFORT: Effort = Effort::millis(0.1);
/// Tuned nodes take about this many times as long.
const TUNING_FACTOR: f64 = 8.0;
/// A larger tree takes long enough to build to delay a stop.
const MAX_QUICK_SIZE: usize = 256;

pub(super) struct Glb;

impl ExactMethod for Glb {
    fn name(&self) -> Method {
        Method::Glb
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        Ok(needs(context, Strength::Glb))
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        assignment_tree(preparation.context, Strength::Glb)
    }
}

pub(super) fn needs(context: &Context, strength: Strength) -> Needs {
    let [facilities, locations] = heuristic::free_counts(context.problem);
    let (cells, factor) =
        (facilities.pow(2) * locations, if strength == Strength::Lb { TUNING_FACTOR } else { 1.0 });
    let effort = (factor * (facilities * cells) as f64 * EFFORT_PER_CELL).max(LEAST_EFFORT);
    Needs { effort, bytes: BYTES_PER_CELL * (context.threads() * cells) as u64 }
}

pub(super) fn assignment_tree<'a>(
    context: &Context<'a>,
    strength: Strength,
) -> Result<Box<dyn Prepared + 'a>, Failure> {
    if context.problem.size() > MAX_QUICK_SIZE && context.settings.deadline.has_passed() {
        return Err(context.stopped());
    }
    let bytes = (context.resources.memory / context.threads() as u64).max(MIN_THREAD_BYTES);
    Ok(Box::new(AssignmentTree::new(context.problem, strength, bytes)))
}

impl Prepared for AssignmentTree<'_> {
    fn details(&self) -> String {
        self.bound.description().into()
    }
}
