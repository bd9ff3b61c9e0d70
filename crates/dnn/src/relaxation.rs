//! What all subproblems of one problem share.

use geoqap_model::{Deadline, Facility, Location, Problem};

use crate::cells::Cells;
use crate::certificate::Certificate;
use crate::costs::Costs;
use crate::cuts::Regions;
use crate::iterate::Iterate;

/// The most free locations. The lifted matrix then has 4,097 rows.
pub const MAX_SIZE: usize = 64;

/// A problem has more free locations than [`MAX_SIZE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("takes at most {MAX_SIZE} free locations, and there are {0}")]
pub struct TooLarge(usize);

/// What is asked of the lifted matrix. Each asks all that the one before it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strength {
    /// The linear programme of Adams and Johnson: the assignment equations, and no negative entry.
    Rlt1,
    /// No negative eigenvalue.
    Dnn,
    /// The region inequalities.
    DnnCuts,
}

impl Strength {
    /// The bound's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rlt1 => "rlt1",
            Self::Dnn => "dnn",
            Self::DnnCuts => "dnn-cuts",
        }
    }
}

/// A relaxation of a problem.
#[derive(Debug)]
pub struct Relaxation<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) strength: Strength,
    pub(crate) costs: Costs,
    pub(crate) regions: Regions,
}

impl<'a> Relaxation<'a> {
    /// This is quick, and takes next to no memory.
    pub fn new(problem: &'a Problem, strength: Strength) -> Result<Self, TooLarge> {
        let size = problem.size() - problem.pins().len();
        if size > MAX_SIZE {
            return Err(TooLarge(size));
        }
        let costs = Costs::of(problem);
        let has_cuts = strength == Strength::DnnCuts;
        let regions = if has_cuts { Regions::of(problem.geometry(), &costs) } else { Regions::default() };
        Ok(Self { problem, strength, costs: costs.reduced(), regions })
    }

    /// The cells of the whole problem.
    pub(crate) fn cells(&self) -> Cells {
        let Costs { facilities, locations, .. } = &self.costs;
        let allowed = |&facility: &Facility| {
            locations
                .iter()
                .rev()
                .fold(0, |set, &location| set << 1 | u64::from(self.problem.is_allowed(facility, location)))
        };
        Cells::new(facilities.iter().map(allowed).collect()).expect("a problem has a layout")
    }

    /// A free facility and a free location by their numbers here.
    pub(crate) fn cell(&self, facility: Facility, location: Location) -> Option<(usize, usize)> {
        self.costs
            .facilities
            .binary_search(&facility)
            .ok()
            .zip(self.costs.locations.binary_search(&location).ok())
    }

    pub(crate) fn certify(&self, iterate: &Iterate, deadline: &Deadline) -> Option<Certificate> {
        iterate.multipliers().certify(&self.costs, &self.regions, &iterate.cells, deadline)
    }

    /// This share of the dimension of the face, as a rank for the factor.
    pub(crate) fn rank(&self, cells: &Cells, share: f32) -> usize {
        let dimension = cells.dimension();
        let rank = ((share * dimension as f32) as usize).max(dimension.min(24));
        if self.strength == Strength::Rlt1 { 0 } else { rank }
    }
}
