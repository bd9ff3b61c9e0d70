//! Getting a tree to search: the first, or that of a later round.

use super::run::Run;
use crate::checkpoint::tree_hash;
use crate::engine::{Fit, Frontier};
use crate::error::Failure;
use crate::methods::{Context, ExactMethod, Prepared};
use crate::sampling::Work;
use crate::{Method, SolveError, Status};

/// A method's tree, and what `auto` expects of it.
pub(super) struct Attempt<'a> {
    pub(super) tree: Box<dyn Prepared + 'a>,
    /// The estimate, and the count of nodes when it was made.
    pub(super) expected: Option<(Work, u64)>,
    /// The count of nodes at which `auto` looks for a faster method.
    pub(super) review_at: Option<u64>,
}

impl<'a> Run<'a> {
    pub(super) fn prepare(&mut self) -> Result<Attempt<'a>, Failure> {
        let is_partial = self.context.is_partial();
        if self.state.method == Method::Auto {
            return if is_partial { self.choose_for_part() } else { self.choose(Vec::new()) };
        }
        let attempt = Attempt { tree: self.build(None)?, expected: None, review_at: None };
        let is_a_fallback = self.method().needs(self.context).is_ok_and(|needs| needs.is_nothing());
        if self.context.settings.method == Method::Auto
            && !is_partial
            && self.cluster.broadcast(is_a_fallback)
        {
            return self.reconsider_resumed(attempt);
        }
        Ok(attempt)
    }

    pub(super) fn next_round(&mut self, mut attempt: Attempt<'a>) -> Result<Attempt<'a>, Failure> {
        let ceiling = attempt.tree.ceiling();
        self.together(|preparation| attempt.tree.raise_ceiling(preparation))?;
        assert!(attempt.tree.ceiling().is_none_or(|new| Some(new) > ceiling), "the ceiling must rise");
        Ok(Attempt { tree: self.build(Some(attempt.tree))?, ..attempt })
    }

    pub(super) fn method(&self) -> &'a dyn ExactMethod {
        self.context.method(self.state.method).expect("a method was chosen")
    }

    /// Gives all processes the same tree of the method: `at_hand`, if each has one already.
    pub(super) fn build(
        &mut self,
        at_hand: Option<Box<dyn Prepared + 'a>>,
    ) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let is_everywhere = self.cluster.share(at_hand.is_some()).into_iter().all(|has_one| has_one);
        let mut tree = self.prepare_unless(at_hand.filter(|_| is_everywhere))?;
        if !self.adopt_data(&*tree) {
            drop(tree);
            tree = self.prepare_unless(None)?;
            if !self.adopt_data(&*tree) {
                return Err(SolveError::Cluster("the processes have built different trees".into()).into());
            }
        }
        tracing::info!(method = %self.state.method, "ready to search");
        self.method_details = tree.details();
        Ok(tree)
    }

    fn prepare_unless(
        &mut self,
        at_hand: Option<Box<dyn Prepared + 'a>>,
    ) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let (method, context) = (self.method(), self.context);
        let stored_hash =
            self.state.tree_hash.clone().filter(|_| self.state.frontier.has_begun(context.is_partial()));
        self.together(|preparation| {
            if let Some(tree) = at_hand {
                return Ok(tree);
            }
            let needs = method.needs(context).map_err(Failure::refusal)?;
            if preparation.frontier.open.is_empty() && !needs.is_nothing() {
                return Err(Failure::Stopped(Status::Optimal));
            }
            let tree = method.prepare(preparation)?;
            if context.settings.resume.is_some() {
                if stored_hash.is_some() && stored_hash != tree_hash(&*tree, context.part) {
                    return Err(context.of_another_tree());
                }
                fit_stored_nodes(context, &*tree, preparation.frontier)?;
            }
            Ok(tree)
        })
    }

    /// Takes over the data of process 0's tree, and says whether all trees are the same.
    fn adopt_data(&mut self, tree: &dyn Prepared) -> bool {
        let mut trees = self.cluster.share((tree.data(), tree_hash(tree, self.context.part)));
        let are_alike = trees.windows(2).all(|pair| pair[0] == pair[1]);
        (self.state.data, self.state.tree_hash) = trees.swap_remove(0);
        are_alike
    }
}

/// Makes sure that a search of the open nodes in `tree` misses nothing that they stood for when they were stored.
fn fit_stored_nodes(context: &Context, tree: &dyn Prepared, frontier: &mut Frontier) -> Result<(), Failure> {
    let (cutoff, mut doubtful) = (frontier.cutoff(), Vec::new());
    // The engine puts one root in the place of all nodes above the ceiling.
    for node in frontier.open.iter().filter(|node| node.bound < tree.ceiling().unwrap_or(cutoff)) {
        match tree.fit(node, cutoff) {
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
