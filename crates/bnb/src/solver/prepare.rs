//! Getting a tree to search, which is the same on all processes: the first, or that of a later round.

use std::cell::Cell;

use super::run::Run;
use crate::checkpoint::tree_hash;
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::{Fit, Frontier};
use crate::error::Failure;
use crate::methods::{ExactMethod, Prepared};
use crate::{SolveError, Status};

/// Builds the tree of `method`, or takes the one that is there to its next round. The effort goes to `spent`.
pub(super) fn prepare<'a>(
    run: &mut Run<'a>,
    method: &dyn ExactMethod,
    tree: &mut Option<Box<dyn Prepared + 'a>>,
    limit: Effort,
    spent: &Cell<Effort>,
) -> Result<(), Failure> {
    match tree {
        Some(tree) => {
            let ceiling = tree.ceiling().filter(|_| !tree.has_later_slices());
            run.together_within(limit, spent, |preparation| tree.raise_ceiling(preparation))?;
            assert!(tree.ceiling().is_none_or(|new| Some(new) > ceiling), "the ceiling must rise");
        }
        None => *tree = Some(build(run, method, limit, spent)?),
    }
    if !adopt_data(run, tree.as_deref()) {
        *tree = None;
        *tree = Some(build(run, method, Effort::ENDLESS, spent)?);
        if !adopt_data(run, tree.as_deref()) {
            return Err(SolveError::Cluster("the processes have built different trees".into()).into());
        }
    }
    Ok(())
}

fn build<'a>(
    run: &mut Run<'a>,
    method: &dyn ExactMethod,
    limit: Effort,
    spent: &Cell<Effort>,
) -> Result<Box<dyn Prepared + 'a>, Failure> {
    let context = run.context;
    let has_begun = run.state.frontier.has_begun(context.is_partial());
    let stored_hash = run.state.tree_hash.clone().filter(|_| has_begun);
    run.together_within(limit, spent, |preparation| {
        method.needs(context).map_err(Failure::refusal)?;
        let tree = method.prepare(preparation)?;
        if context.settings.resume.is_some() || has_begun {
            if stored_hash.is_some() && stored_hash != tree_hash(&*tree, context.part) {
                return Err(context.of_another_tree());
            }
            fit_stored_nodes(context, &*tree, preparation.frontier)?;
        }
        Ok(tree)
    })
}

/// Takes over the data of process 0's tree, and says whether all trees are the same.
fn adopt_data(run: &mut Run, tree: Option<&dyn Prepared>) -> bool {
    let tree = tree.expect("it was just built");
    let mut trees = run.cluster.share((tree.data(), tree_hash(tree, run.context.part)));
    let are_alike = trees.windows(2).all(|pair| pair[0] == pair[1]);
    (run.state.data, run.state.tree_hash) = trees.swap_remove(0);
    are_alike
}

/// Makes sure that a search of the open nodes in `tree` misses nothing that they stood for when they were stored.
fn fit_stored_nodes(context: &Context, tree: &dyn Prepared, frontier: &mut Frontier) -> Result<(), Failure> {
    let (cutoff, mut doubtful) = (frontier.cutoff(), Vec::new());
    // The engine puts one root in the place of all nodes above the ceiling.
    for node in frontier.open.iter().filter(|node| node.bound < tree.ceiling().unwrap_or(cutoff)) {
        let is_later = node.is_later_slices() && tree.has_later_slices();
        match if is_later { Fit::Same } else { tree.fit(node, cutoff) } {
            Fit::Same => {}
            Fit::Until(depth) => doubtful.push(node.path[..depth].to_vec()),
            Fit::Foreign => {
                return Err(context.cannot_resume("it holds a node that is not in this instance's tree"));
            }
            Fit::Unknown => {
                return Err(Failure::Stopped(
                    Status::of_deadline(&context.settings.deadline).unwrap_or(Status::MemoryLimit),
                ));
            }
        }
    }
    // The deepest first, so that the others take their place.
    doubtful.sort_by_key(|path| std::cmp::Reverse(path.len()));
    for path in doubtful {
        tracing::info!(depth = path.len(), "a stored node is not found, so its parent is searched again");
        frontier.reopen(path);
    }
    Ok(())
}
