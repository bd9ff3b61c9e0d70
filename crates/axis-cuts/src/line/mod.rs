//! The cut method on a line with room to spare.
//!
//! Chains that name the empty seats hold each layout once for every shift of it. On an endless line of equal places a
//! gap costs the same wherever it is, so a chain need only name the facilities: S₁ ⊂ S₂ ⊂ …, where each set has at most
//! a place's capacity more than the last. No real line is cheaper, as long as no flow is negative.

mod table;

use geoqap_model::{Cost, Decimal, Distances, Instance, Layout, Location, Matrix, Problem};

use crate::search::{Refusal, Resources};
use crate::sweep::{Sweep, SweepPlan};

/// The most facilities: for a table of their subsets, and for the cheapest cut of each size.
const MAX_TABULATED: usize = 32;
const MAX_FACILITIES: usize = 64;
/// Rough nanoseconds: for each entry of the table, and for each cubed facility of a cheapest cut.
const ENTRY_EFFORT: f64 = 6.0;
const CUT_EFFORT: f64 = 600.0;

/// A problem whose locations lie on one axis, and have seats to spare.
#[derive(Debug)]
pub struct Line<'a> {
    problem: &'a Problem,
    /// Among the real facilities, divided by their common divisor.
    weights: Matrix,
    /// What a weight of one costs across the narrowest gap.
    unit: Cost,
    /// The seats of each place, in their order along the axis, and the most that any has.
    places: Vec<Vec<Location>>,
    capacity: usize,
}

impl<'a> Line<'a> {
    /// `None` unless the problem is such a line, with no negative flow and no linear term.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let ((geometry, 0), all) = (problem.geometry().rectilinear_part()?, problem.weights()?) else {
            return None;
        };
        let ([axis], count) = (geometry.axes(), problem.real_facilities()) else { return None };
        let is_plain =
            all.entries().iter().all(|&weight| weight >= 0) && problem.linear().largest_magnitude() == 0;
        if !is_plain || count == problem.size() || count > MAX_FACILITIES {
            return None;
        }
        let mut places = vec![Vec::new(); axis.positions().len()];
        (0..problem.size()).map(Location).for_each(|seat| places[axis.line_of(seat)].push(seat));
        let divisor = all.common_divisor().max(1);
        Some(Self {
            problem,
            weights: Matrix::from_fn(count, count, |i, j| all[(i, j)] / divisor),
            unit: divisor * axis.gaps().min()?,
            capacity: places.iter().map(Vec::len).max()?.min(count),
            places,
        })
    }

    /// The bytes of the table, if it fits in `memory`.
    pub fn table_bytes(&self, memory: u64) -> Option<u64> {
        let bytes = || {
            (self.capacity as u64 * table::entry_bytes(&self.weights, self.capacity))
                << (self.weights.rows() - 1)
        };
        (self.weights.rows() <= MAX_TABULATED).then(bytes).filter(|&bytes| bytes <= memory)
    }

    /// The rough nanoseconds of [`bound`](Self::bound).
    pub fn effort(&self, memory: u64) -> f64 {
        let count = self.weights.rows() as f64;
        match self.table_bytes(memory) {
            Some(_) => ENTRY_EFFORT * (self.capacity + 1) as f64 * (count - 1.0).exp2(),
            None => CUT_EFFORT * count.powi(4) / 2.0,
        }
    }

    /// A lower bound, and a layout of the cheapest chain if the table fits and the line has room for that. The layout
    /// ignores pins and rules.
    pub fn bound(&self, resources: &Resources) -> Result<(Cost, Option<Layout>), Refusal> {
        if self.table_bytes(resources.memory).is_none() {
            return Ok((self.bound_by_sizes(resources)?, None));
        }
        let (cost, columns) = table::cheapest_chain(&self.weights, self.capacity, &resources.deadline)?;
        Ok((self.problem.round_up(self.unit * cost), self.layout(&columns)))
    }

    /// A weaker bound, in which the sets need not be nested: each costs the least that one of its size can.
    pub fn bound_by_sizes(&self, resources: &Resources) -> Result<Cost, Refusal> {
        let count = self.weights.rows();
        let flows =
            Matrix::from_fn(count, count, |i, j| Decimal::from(if i < j { self.weights[(i, j)] } else { 0 }));
        let ends = Matrix::from_rows(&[[0, 1], [1, 0]]).map(Decimal::from);
        let (mut cuts, mut chains) = (vec![0; count + 1], vec![0; count + 1]);
        for size in 1..=count / 2 {
            let halves =
                Instance::with_capacities(&flows, Distances::Matrix(&ends), vec![size, count - size]);
            let plan = SweepPlan::new(&Problem::new(&halves.expect("costs no larger than the problem's")))?;
            cuts[size] = Sweep::new(plan, resources, resources)?.bound();
            cuts[count - size] = cuts[size];
        }
        for size in 1..=count {
            chains[size] =
                cuts[size] + chains[size.saturating_sub(self.capacity)..size].iter().min().unwrap_or(&0);
        }
        Ok(self.problem.round_up(self.unit * chains[count]))
    }

    /// `columns` are sets of facilities, as bits.
    fn layout(&self, columns: &[usize]) -> Option<Layout> {
        let mut seats = vec![Location(0); self.weights.rows()];
        for (rank, column) in columns.iter().enumerate() {
            let mut free = self.places.get(rank)?.iter();
            for (_, seat) in seats.iter_mut().enumerate().filter(|(facility, _)| column >> facility & 1 == 1)
            {
                *seat = *free.next()?;
            }
        }
        Some(Layout::new(seats, self.problem.size()).ok()?.filled_up(self.problem.size()))
    }
}
