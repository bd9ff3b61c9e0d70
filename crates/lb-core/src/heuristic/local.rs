//! The local searches, behind one face for all widths of lane.

use fastrand::Rng;
use geoqap_model::{Deadline, Layout, Problem};

use super::anneal::Annealing;
use super::budget::Budget;
use super::landscape::{Landscape, Roster, Scale};
use super::lanes::{BLOCK, Lane};
use super::walk::walk;

/// Rough nanoseconds for a step of tabu search: in all, for each facility, and for each byte of a matrix.
const STEP_EFFORT: f64 = 200.0;
const FACILITY_EFFORT: f64 = 8.0;
const BYTE_EFFORT: f64 = 0.035;
/// And for each swap of a facility that a rule speaks of.
const RULE_EFFORT: f64 = 5.0;

/// A search that starts from a layout that the problem admits returns one.
pub(super) trait LocalSearch: Sync {
    /// The rough nanoseconds of one of [`walk`](Self::walk)'s steps.
    fn step_effort(&self) -> f64;
    fn walk(&self, start: &Layout, steps: usize, rng: &mut Rng, deadline: &Deadline) -> Layout;
    fn anneal(&self, start: &Layout, budget: Budget, rng: &mut Rng) -> Layout;
}

/// `None` if there is nothing to swap.
pub(super) fn local_search(problem: &Problem) -> Option<Box<dyn LocalSearch + '_>> {
    let roster = Some(Roster::new(problem)).filter(|roster| roster.movers > 0 && roster.free > 1)?;
    let scale = Scale::new(&roster);
    Some(match scale.lane_bits() {
        16 => Box::new(Landscape::<i16>::new(roster, &scale)),
        32 => Box::new(Landscape::<i32>::new(roster, &scale)),
        _ => Box::new(Landscape::<i64>::new(roster, &scale)),
    })
}

/// Each layout that the problem admits can come up.
pub(super) fn random_layout(problem: &Problem, rng: &mut Rng) -> Layout {
    let mut places = problem.free_locations();
    rng.shuffle(&mut places);
    admitted(problem, problem.complete(places))
}

/// `layout` keeps the pins already. Rules that are hard to keep may stay broken.
pub(super) fn admitted(problem: &Problem, layout: Layout) -> Layout {
    if problem.has_forbidden() || !problem.rules().is_empty() { problem.repair(&layout) } else { layout }
}

impl<L: Lane> LocalSearch for Landscape<'_, L> {
    fn step_effort(&self) -> f64 {
        let Roster { movers, free, order, .. } = &self.roster;
        // There is no vector product of the widest lanes.
        let lane = if size_of::<L>() == 8 { 16 } else { size_of::<L>() };
        let bytes = movers * order.len().next_multiple_of(BLOCK) * lane * self.terms.len();
        let for_each = FACILITY_EFFORT + RULE_EFFORT * self.roster.problem.rules().facilities().len() as f64;
        STEP_EFFORT + for_each * *free as f64 + BYTE_EFFORT * bytes as f64
    }

    fn walk(&self, start: &Layout, steps: usize, rng: &mut Rng, deadline: &Deadline) -> Layout {
        let mut places = self.roster.places(start);
        walk(self, &mut places, steps, rng, deadline);
        self.roster.layout(&places)
    }

    fn anneal(&self, start: &Layout, budget: Budget, rng: &mut Rng) -> Layout {
        let mut places = self.roster.places(start);
        Annealing::new(self, &mut places).run(budget, rng);
        self.roster.layout(&places)
    }
}
