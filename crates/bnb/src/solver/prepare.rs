//! Getting a tree to search: the first, or that of a later round.

use super::run::Run;
use crate::error::Failure;
use crate::methods::{ExactMethod, Prepared};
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
        self.together(|preparation| {
            if let Some(tree) = at_hand {
                return Ok(tree);
            }
            let needs = method.needs(context).map_err(Failure::refusal)?;
            if preparation.frontier.open.is_empty() && !needs.is_nothing() {
                return Err(Failure::Stopped(Status::Optimal));
            }
            let tree = method.prepare(preparation)?;
            if context.settings.resume.is_some() && !tree.accepts(&preparation.frontier.open) {
                return Err(context.cannot_resume("it holds a node that is not in this instance's tree"));
            }
            Ok(tree)
        })
    }

    /// Takes over the data of process 0's tree, and says whether all trees have the same.
    fn adopt_data(&mut self, tree: &dyn Prepared) -> bool {
        let mut data = self.cluster.share(tree.data());
        let are_alike = data.windows(2).all(|pair| pair[0] == pair[1]);
        self.state.data = data.swap_remove(0);
        are_alike
    }
}
