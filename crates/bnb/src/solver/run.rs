//! The state of a solve, and how its processes take a step together.

use std::cell::Cell;
use std::time::Duration;

use geoqap_model::{Cost, Instance, Layout};

use crate::checkpoint::{Checkpoints, SearchState};
use crate::cluster::Agreement;
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::{Frontier, TreeData};
use crate::error::Failure;
use crate::methods::{ExactMethod, Preparation};
use crate::{Cluster, Method, Profile, SearchStatistics, heuristic};

/// A solve under way. Between its steps, all processes of a cluster hold the same state.
pub(super) struct Run<'a> {
    pub(super) instance: &'a Instance,
    pub(super) context: &'a Context<'a>,
    pub(super) methods: &'a [&'a dyn ExactMethod],
    pub(super) checkpoints: &'a Checkpoints<'a>,
    pub(super) cluster: &'a dyn Cluster,
    pub(super) state: SearchState,
    /// False while the state is that of a method which must not take the checkpoint from another.
    pub(super) may_save: bool,
    pub(super) method_details: String,
    /// The root bound that last raised the frontier, with its value.
    pub(super) bound_source: Option<(&'static str, Cost)>,
    pub(super) has_tried_root_bounds: bool,
    /// The time that was left at the start.
    pub(super) time_limit: Option<Duration>,
    /// The count of nodes, those of earlier runs included, at which the node limit is met.
    pub(super) last_node: Option<u64>,
    pub(super) statistics: SearchStatistics,
    pub(super) profile: Profile,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        context: &'a Context<'a>,
        methods: &'a [&'a dyn ExactMethod],
        checkpoints: &'a Checkpoints<'a>,
        cluster: &'a dyn Cluster,
        first: Layout,
    ) -> Self {
        let frontier = heuristic::first_frontier(context.problem, first);
        Self {
            instance,
            context,
            methods,
            checkpoints,
            cluster,
            state: SearchState { method: context.settings.method, data: None, tree_hash: None, frontier },
            may_save: true,
            method_details: String::new(),
            bound_source: None,
            has_tried_root_bounds: false,
            time_limit: context.settings.deadline.remaining(),
            last_node: None,
            statistics: SearchStatistics::default(),
            profile: Profile::default(),
        }
    }

    /// `None` for those without a tree.
    pub(super) fn method(&self, name: Method) -> Option<&'a dyn ExactMethod> {
        self.methods.iter().copied().find(|method| method.name() == name)
    }

    /// The threads of all processes.
    pub(super) fn workers(&self) -> f64 {
        (self.context.threads() * self.cluster.size()) as f64
    }

    pub(super) fn is_proved(&self) -> bool {
        self.state.frontier.open.is_empty()
    }

    /// All that costs less has been searched, in this part and in the others.
    pub(super) fn searched(&self) -> Cost {
        let frontier = &self.state.frontier;
        if self.context.is_partial() { frontier.whole_bound() } else { frontier.open_bound() }
    }

    /// No layout costs less, in this part or in another.
    pub(super) fn whole_bound(&self) -> Cost {
        self.searched().min(self.state.frontier.incumbent.cost)
    }

    pub(super) fn save(&self) {
        self.save_as(self.state.data.as_ref(), &self.state.frontier);
    }

    /// Saves a later state of the tree at hand.
    pub(super) fn save_as(&self, data: Option<&TreeData>, frontier: &Frontier) {
        if self.may_save {
            self.checkpoints.save(self.state.method, self.state.tree_hash.as_deref(), data, frontier);
        }
    }

    /// Does `work` on every process. It fails on all if it fails on one. Afterwards, unless that was
    /// by an error, all have process 0's open nodes and the best incumbent.
    pub(super) fn together<T>(
        &mut self,
        work: impl FnOnce(&mut Preparation<'a, '_>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.together_within(Effort::ENDLESS, &Cell::default(), work)
    }

    /// The same, for work that has a limit and is counted.
    pub(super) fn together_within<T>(
        &mut self,
        limit: Effort,
        spent: &Cell<Effort>,
        work: impl FnOnce(&mut Preparation<'a, '_>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (context, checkpoints) = (self.context, Some(self.checkpoints).filter(|_| self.may_save));
        let SearchState { method, data, tree_hash, frontier } = &mut self.state;
        let outcome = Agreement::step(self.cluster, |agreement| {
            let save = &|data: Option<&_>, frontier: &_| {
                checkpoints.iter().for_each(|file| file.save(*method, tree_hash.as_deref(), data, frontier))
            };
            let method = *method;
            work(&mut Preparation { context, method, frontier, stored: data, agreement, save, limit, spent })
        });
        if !matches!(outcome, Err(Failure::Error(_))) {
            self.share_frontier();
        }
        outcome
    }

    pub(super) fn share_frontier(&mut self) {
        self.state.frontier = self.cluster.unite(self.cluster.part_of(self.state.frontier.clone()));
    }
}
