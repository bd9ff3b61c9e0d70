//! Layouts and a bound that need no tree.

use geoqap_lb_core::Heuristic;
use geoqap_model::{Cost, Deadline, Instance, Layout, Problem};

use crate::context::Context;
use crate::effort::Effort;
use crate::engine::{Frontier, Incumbent, OpenNode};
use crate::list::{self, Likeness, Range, Rule, Shortlist};
use crate::{Phase, Progress, relative_gap};

/// The least and the most effort for a first incumbent.
const FIRST_EFFORTS: (Effort, Effort) = (Effort::millis(0.1), Effort::seconds(1.0));
/// And its largest share of a full search.
const FIRST_SHARE: f64 = 0.1;
/// A full search takes this long for each facility and squared location, within these limits.
const EFFORT_PER_CUBE: Effort = Effort::millis(0.02);
const FULL_EFFORTS: (Effort, Effort) = (Effort::millis(10.0), Effort::seconds(60.0));
/// What the other layouts of a list get: of the time, and on top of the effort.
const LIST_SHARE: f64 = 0.25;

/// The whole tree, with a layout that the problem admits as the incumbent.
pub(crate) fn first_frontier(problem: &Problem, layout: Layout) -> Frontier {
    let incumbent = Incumbent::new(problem, layout);
    let [root_bound, _] = trivial_bounds(problem);
    Frontier { incumbent, list: None, open: vec![OpenNode::root(root_bound)], root_bound, nodes: 0 }
}

/// A list that holds nothing yet.
pub(crate) fn empty_list(rule: Rule, instance: &Instance, problem: &Problem, is_partial: bool) -> Shortlist {
    let range = Range::new(rule, instance, problem, trivial_bounds(problem));
    Shortlist::new(rule, range, Likeness::of(problem), is_partial)
}

/// Each flow at the distance that suits it best, and each facility on its cheapest location; and the opposite.
fn trivial_bounds(problem: &Problem) -> [Cost; 2] {
    let size = problem.size();
    let distances =
        || (0..size * size).filter(|at| at / size != at % size).map(|at| problem.distances().entries()[at]);
    let (shortest, longest) = (distances().min().unwrap_or(0), distances().max().unwrap_or(0));
    [Cost::min, Cost::max].map(|extreme| {
        let traffic = problem.flows().entries().iter().map(|&flow| extreme(flow * shortest, flow * longest));
        let places =
            (0..size).filter_map(|facility| problem.linear().row(facility).iter().copied().reduce(extreme));
        problem.round_up(traffic.chain(places).sum())
    })
}

/// The numbers of free facilities and of free locations.
pub(crate) fn free_counts(problem: &Problem) -> [usize; 2] {
    [problem.real_facilities(), problem.size()].map(|count| count - problem.pins().len())
}

/// The effort that a first incumbent is worth. At first it doubles with about every two facilities,
/// as the proof's work does.
pub(crate) fn first_effort(problem: &Problem) -> Effort {
    let [facilities, locations] = free_counts(problem);
    // Each empty place makes a proof harder too, but by less.
    let size = facilities as f64 + ((locations - facilities) as f64).sqrt();
    let effort = Effort::nanos((0.55 * size + 1.2).exp2() * (200 + locations.pow(2)) as f64);
    effort.min(FIRST_SHARE * full_effort(problem)).max(FIRST_EFFORTS.0).min(FIRST_EFFORTS.1)
}

/// The effort of a search that nothing else limits.
pub(crate) fn full_effort(problem: &Problem) -> Effort {
    let [facilities, locations] = free_counts(problem);
    ((facilities * locations.pow(2)) as f64 * EFFORT_PER_CUBE).max(FULL_EFFORTS.0).min(FULL_EFFORTS.1)
}

/// The highest cost that would end the solve: with a proof, or at its gap limit.
pub(crate) fn target(context: &Context, frontier: &Frontier) -> Cost {
    let (bound, limit) = (frontier.lower_bound(), context.settings.gap_limit.unwrap_or(0.0));
    let (mut enough, mut too_much) = (bound, frontier.incumbent.cost + 1);
    while enough + 1 < too_much {
        let middle = enough.midpoint(too_much);
        if relative_gap(middle, bound) <= limit { enough = middle } else { too_much = middle }
    }
    enough
}

/// The layouts that this process finds with `effort`, best first. That one is no worse than the incumbent.
pub(crate) fn search(
    context: &Context,
    frontier: &Frontier,
    seed: u64,
    effort: Effort,
    deadline: &Deadline,
) -> Vec<Incumbent> {
    let (progress, effort) = (frontier.progress(Phase::Heuristic), effort.as_nanos());
    let observer = |objective| context.report(Progress { objective, ..progress });
    observer(frontier.incumbent.cost);
    let mut heuristic = Heuristic::new(context.problem, effort);
    (heuristic.seed, heuristic.start) = (seed, Some(&frontier.incumbent.layout));
    (heuristic.target, heuristic.observer) = (target(context, frontier), &observer);
    let own_deadline = if frontier.list.is_some() { &deadline.share(1.0 - LIST_SHARE) } else { deadline };
    let best = Incumbent::new(context.problem, heuristic.run(&context.resources.crew, own_deadline));
    let Some(mut list) = frontier.list.clone() else { return vec![best] };
    list.offer(best.cost, &best.layout, false);
    list::alternatives(context.problem, &mut list, seed, LIST_SHARE * effort, deadline);
    list.entries()
        .into_iter()
        .map(|entry| Incumbent { cost: entry.cost, layout: entry.layout.clone() })
        .collect()
}
