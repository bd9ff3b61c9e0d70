//! The cells that the problem's rules close in a child.

use geoqap_model::{Choices, Facility, Location, Problem};

/// Rough nanoseconds for each open cell.
const CELL_EFFORT: u64 = 8;

pub(crate) struct Narrowing<'a> {
    problem: &'a Problem,
    choices: Choices,
    /// The parent's open cells, facility by facility. Only those of the rules' facilities are needed.
    pub(crate) open: Vec<(Facility, Location)>,
}

impl<'a> Narrowing<'a> {
    /// `None` if there are no rules.
    pub(crate) fn new(problem: &'a Problem) -> Option<Self> {
        (!problem.rules().is_empty()).then(|| Self {
            problem,
            choices: problem.choices().clone(),
            open: Vec::new(),
        })
    }

    /// Adds to `excluded` the open cells that the rules close in the child that takes the last cell of `path`. Returns
    /// false if they leave it no layout.
    pub(crate) fn exclude(
        &mut self,
        path: impl DoubleEndedIterator<Item = (Facility, Location)> + Clone,
        excluded: &mut Vec<(Facility, Location)>,
    ) -> bool {
        let (Self { problem, choices, open }, taken) = (self, path.clone().next_back().expect("a child"));
        open.retain(|cell| cell.0 != taken.0 && cell.1 != taken.1);
        problem.rules().facilities().iter().for_each(|&facility| choices.set(facility, []));
        path.chain(problem.pins().iter().copied())
            .for_each(|(facility, location)| choices.set(facility, [location]));
        for cells in open.chunk_by(|a, b| a.0 == b.0) {
            choices.set(cells[0].0, cells.iter().map(|cell| cell.1));
        }
        let is_possible = problem.rules().narrow(choices);
        excluded.extend(open.iter().filter(|cell| is_possible && !choices.allows(cell.0, cell.1)));
        is_possible
    }

    /// That of the last call.
    pub(crate) fn effort(&self) -> u64 {
        CELL_EFFORT * self.open.len() as u64
    }
}
