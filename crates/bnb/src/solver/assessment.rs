//! One method's estimate, made on this process alone.

use crate::checkpoint::TreeData;
use crate::cluster::{Agreement, Alone};
use crate::engine::{Frontier, OpenNode};
use crate::error::Failure;
use crate::methods::{Context, ExactMethod, ExpectedProof, Preparation, Prepared};
use crate::sampling::{self, Budget};

pub(super) struct Assessment<'a> {
    pub(super) method: &'a dyn ExactMethod,
    /// Of what is still to do, which leaves out the preparation if there is a tree.
    pub(super) forecast: ExpectedProof,
    /// The tree, if it was built to be sampled.
    pub(super) tree: Option<Box<dyn Prepared + 'a>>,
    /// What the method stored on the way.
    pub(super) data: Option<TreeData>,
}

/// Estimates a proof from the root. Layouts and bounds that turn up go to `frontier`.
pub(super) fn assess<'a>(
    context: &'a Context<'a>,
    method: &'a dyn ExactMethod,
    frontier: &mut Frontier,
    budget: &Budget,
) -> Result<Assessment<'a>, Failure> {
    let (mut data, agreement) = (None, &Agreement::new(&Alone));
    let preparation = &mut Preparation { context, frontier, stored: &mut data, agreement, save: &|_, _| {} };
    let (forecast, tree) = match method.estimate(preparation, budget)? {
        Some(forecast) => (forecast, None),
        None => {
            let tree = method.prepare(preparation)?;
            let root = [OpenNode::root(frontier.open_bound())];
            let work = tree.forecast(frontier.cutoff()).unwrap_or_else(|| {
                sampling::estimate(&*tree, &root, frontier, context.settings.seed, budget)
            });
            (ExpectedProof { work, bytes: tree.bytes(context.threads()), overflows: false }, Some(tree))
        }
    };
    let work = forecast.work;
    tracing::info!(method = %method.name(), seconds = work.effort / 1e9, nodes = work.nodes, work.is_complete, "estimate");
    Ok(Assessment { method, forecast, tree, data })
}
