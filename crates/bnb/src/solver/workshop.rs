//! Builds the trees of a problem, within its resources.

use geoqap_axis_cuts::{Catalogue, Plan, Refusal, Resources, Tables};
use geoqap_model::{Cost, Deadline, Instance, Problem};
use geoqap_node_bound::Strength;

use super::start;
use crate::assignment_tree::AssignmentTree;
use crate::cut_tree::CutTree;
use crate::engine::{Frontier, Incumbent, Tree};
use crate::sampling::{self, Budget, Work};
use crate::{Method, Phase, Progress, Settings, SolveError, memory};

/// What the process needs besides its tree: code and stacks, and some copies of the matrices.
const BASE_BYTES: u64 = 12 << 20;
const BYTES_PER_MATRIX_ENTRY: u64 = 100;
/// However low the limit, a thread of the assignment tree may take this much.
const MIN_THREAD_BYTES: u64 = 1 << 20;
/// Rough nanoseconds for each byte of table that is computed, with the catalogue that follows.
const EFFORT_PER_TABLE_BYTE: f64 = 1.1;

/// A tree that is ready to be searched.
pub(super) struct Ready<'a> {
    pub(super) method: Method,
    pub(super) details: String,
    pub(super) tree: Box<dyn Tree + 'a>,
}

pub(super) struct Workshop<'a> {
    pub(super) problem: &'a Problem,
    pub(super) settings: &'a Settings,
    pub(super) resources: Resources,
    pub(super) observer: &'a (dyn Fn(&Progress) + Sync),
}

impl<'a> Workshop<'a> {
    /// For one of `processes` on this machine.
    pub(super) fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        processes: usize,
        observer: &'a (dyn Fn(&Progress) + Sync),
    ) -> Self {
        let threads = settings.threads.max(1);
        let limit = memory::limit(settings.memory_limit, threads, processes);
        let resources =
            Resources::new(threads, limit.saturating_sub(base_bytes(problem)), settings.deadline.clone());
        Self { problem, settings, resources, observer }
    }

    pub(super) fn announce(&self, phase: Phase, objective: Cost, bound: Cost, nodes: u64) {
        let [objective, bound] = [objective, bound].map(|cost| self.problem.instance_cost(cost));
        (self.observer)(&Progress { phase, objective, bound, nodes });
    }

    pub(super) fn announce_at(&self, phase: Phase, frontier: &Frontier) {
        self.announce(phase, frontier.incumbent.cost, frontier.lower_bound(), frontier.nodes);
    }

    /// Offers the frontier the user's layout and, if the search has not begun, the heuristic's.
    pub(super) fn find_incumbent(
        &self,
        instance: &Instance,
        frontier: &mut Frontier,
        seed: u64,
    ) -> Result<(), SolveError> {
        if let Some(layout) = &self.settings.initial {
            frontier.offer(Incumbent::of_user(instance, self.problem, layout).map_err(SolveError::Initial)?);
        }
        if self.settings.heuristic && frontier.nodes == 0 && !frontier.open.is_empty() {
            self.announce_at(Phase::Heuristic, frontier);
            let half_time = self.settings.deadline.share(0.5);
            start::heuristic(self.problem, seed, &self.resources.crew, &half_time)
                .into_iter()
                .for_each(|found| frontier.offer(found));
            tracing::info!(cost = self.problem.instance_cost(frontier.incumbent.cost), "first incumbent");
        }
        Ok(())
    }

    /// The assignment tree of [`Method::Lb`] or [`Method::Glb`].
    pub(super) fn assignment_tree(&self, method: Method) -> Ready<'a> {
        let strength = if method == Method::Lb { Strength::Lb } else { Strength::Glb };
        let bytes = (self.resources.memory / self.resources.crew.threads() as u64).max(MIN_THREAD_BYTES);
        let tree = AssignmentTree::new(self.problem, strength, bytes);
        Ready { method, details: tree.bound.description().into(), tree: Box::new(tree) }
    }

    /// The plan of the cut method's tables, if they fit.
    pub(super) fn plan(&self) -> Result<Plan, Refusal> {
        let plan = Plan::new(self.problem)?;
        let (needed, allowed) = (plan.table_bytes(), self.resources.memory);
        if needed > allowed { Err(Refusal::OverMemoryLimit { needed, allowed }) } else { Ok(plan) }
    }

    /// Builds the tables, whose bound goes to `frontier`, and then the catalogue.
    pub(super) fn cut_tree(&self, plan: Plan, frontier: &mut Frontier) -> Result<Ready<'a>, Refusal> {
        let details = format!("chain tables in {}-bit lanes", plan.lane_bits());
        let (cost, bound, nodes) = (frontier.incumbent.cost, frontier.lower_bound(), frontier.nodes);
        let tables = Tables::build(plan, &self.resources, &|share| {
            self.announce(Phase::Tables(share), cost, bound, nodes)
        })?;
        tracing::info!(bound = self.problem.instance_cost(tables.bound()), "tables built");
        frontier.raise(tables.bound());
        self.announce_at(Phase::Tables(1.0), frontier);
        let catalogue = Catalogue::new(tables, cost, &self.resources)?;
        Ok(Ready {
            method: Method::Cuts,
            details,
            tree: Box::new(CutTree { problem: self.problem, catalogue }),
        })
    }

    /// Whether `effort` can be spent before `deadline`.
    pub(super) fn has_time_for(&self, effort: f64, deadline: &Deadline) -> bool {
        deadline.remaining().is_none_or(|left| self.seconds(effort) < left.as_secs_f64())
    }

    pub(super) fn seconds(&self, effort: f64) -> f64 {
        effort / 1e9 / self.resources.crew.threads() as f64
    }

    /// Estimates a tree with at most `effort`, unless it takes more than `ceiling`.
    pub(super) fn sample(
        &self,
        ready: &Ready<'_>,
        frontier: &mut Frontier,
        ceiling: f64,
        effort: f64,
        share: f64,
    ) -> Work {
        let budget = Budget { ceiling, effort: effort as u64, share, deadline: &self.settings.deadline };
        let work = sampling::estimate(&*ready.tree, frontier, self.settings.seed, &budget);
        tracing::info!(method = %ready.method, seconds = work.effort / 1e9, nodes = work.nodes, work.is_complete, "estimate");
        work
    }
}

pub(super) fn base_bytes(problem: &Problem) -> u64 {
    BASE_BYTES + BYTES_PER_MATRIX_ENTRY * (problem.size() as u64).pow(2)
}

/// The effort of building a plan's tables and catalogue.
pub(super) fn table_effort(plan: &Plan) -> f64 {
    EFFORT_PER_TABLE_BYTE * plan.computed_bytes() as f64
}
