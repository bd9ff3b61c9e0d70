//! `pieces`: the least costs of ever larger parts of the flows, and the assignment tree for whatever that leaves open.

use geoqap_lb_core::Pieces as Search;
use geoqap_model::Cost;
use geoqap_node_bound::Strength;

use super::glb::assignment_tree;
use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::context::Context;
use crate::effort::{Effort, WorkEstimate};
use crate::engine::{Fit, Frontier, Incumbent, OpenNode, Tree, Walk};
use crate::error::Failure;
use crate::{Method, Phase, Status, heuristic};

/// What the first steps get, for each squared location. Before that, the order is too poor for an estimate.
const FIRST_EFFORT: Effort = Effort::millis(0.03);
/// The pieces often come upon a better layout, so only the work for this share of the gap is taken for certain.
const CERTAIN_SHARE: f64 = 0.2;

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
        Ok(Needs { effort: first_effort(context), bytes: 0 })
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        let context = preparation.context;
        let rest = assignment_tree(context, Strength::Lb)?;
        if preparation.frontier.has_paths() {
            return Ok(rest);
        }
        let search = Search::new(context.problem).expect("it has said so");
        let mut rounds = Rounds { search, rest, ceiling: None, least_work: None };
        rounds.advance(preparation, first_effort(context))?;
        Ok(Box::new(rounds))
    }
}

fn first_effort(context: &Context) -> Effort {
    context.problem.size().pow(2) as f64 * FIRST_EFFORT
}

/// All the work of a round is its preparation: the ceiling is the pieces' bound, so the tree is empty until they are done.
struct Rounds<'a> {
    search: Search<'a>,
    rest: Box<dyn Prepared + 'a>,
    ceiling: Option<Cost>,
    least_work: Option<WorkEstimate>,
}

impl Rounds<'_> {
    /// Takes steps until it has had the `least` effort, and its ceiling has risen.
    fn advance(&mut self, preparation: &mut Preparation, least: Effort) -> Result<(), Failure> {
        let (context @ Context { problem, resources, .. }, search) = (preparation.context, &mut self.search);
        let (mut spent, mut is_over) = (Effort::ZERO, false);
        while !is_over && (spent < least || Some(search.bound()) <= self.ceiling) {
            if resources.deadline.has_passed() {
                return Err(context.stopped());
            } else if spent > preparation.limit.max(least) {
                return Err(Failure::Stopped(Status::EffortLimit));
            }
            preparation.reporter()(Phase::RootBounds);
            let frontier = &mut *preparation.frontier;
            spent +=
                Effort::nanos(search.advance(frontier.incumbent.cost, &resources.crew, &resources.deadline));
            if let Some(layout) = search.layout().filter(|layout| problem.admits(layout)) {
                frontier.offer(Incumbent::new(problem, layout));
            }
            frontier.raise(search.bound());
            is_over = search.is_done() || heuristic::target(context, frontier) >= frontier.incumbent.cost;
        }
        let gap = preparation.frontier.incumbent.cost - search.bound();
        let (nanos, nodes) = search.work_for(search.bound() + (CERTAIN_SHARE * gap as f64) as Cost);
        self.least_work = Some(WorkEstimate { effort: Effort::nanos(nanos), nodes, error: None });
        preparation.spend(spent);
        // Each process has pieces of its own, and all must have one ceiling.
        let bounds = preparation.agreement.gather((is_over, search.bound()))?;
        self.ceiling = bounds.into_iter().max().filter(|highest| !highest.0).map(|highest| highest.1);
        Ok(())
    }
}

impl Tree for Rounds<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        self.rest.walker()
    }

    fn bytes(&self, threads: usize) -> u64 {
        self.rest.bytes(threads)
    }

    fn fit(&self, node: &OpenNode, cutoff: Cost) -> Fit {
        self.rest.fit(node, cutoff)
    }

    fn dividing_subjects(&self, parts: u32) -> Vec<u32> {
        self.rest.dividing_subjects(parts)
    }

    fn ceiling(&self) -> Option<Cost> {
        self.ceiling
    }
}

impl Prepared for Rounds<'_> {
    fn details(&self) -> String {
        format!("least costs of pieces of the flows, and then {}", self.rest.details())
    }

    fn estimate(&self, _: &Context, _: &Frontier) -> Option<WorkEstimate> {
        self.ceiling.and(self.least_work)
    }

    fn next_round(&self, _: &Context, _: &Frontier) -> Effort {
        Effort::nanos(self.search.next_effort())
    }

    fn raise_ceiling(&mut self, preparation: &mut Preparation) -> Result<(), Failure> {
        self.advance(preparation, Effort::ZERO)
    }

    fn reach(&self, _: Effort, cutoff: Cost) -> Option<Cost> {
        self.ceiling.map(|bound| bound + (CERTAIN_SHARE * (cutoff - bound) as f64) as Cost)
    }
}
