//! Lemma 1: flows split into graphs of known least cost and a residual.

use geoqap_model::{Cost, Deadline, MAX_COST, Problem};

use crate::graphs::Family;
use crate::{Residual, ResidualBound};

/// Scaling stops short of this, so that multipliers have room to change the flows.
const MAX_SCALED_COST: u64 = 1 << 56;
const MAX_FLOW: u128 = 1 << 62;
const MAX_PRODUCT: u128 = 1 << 80;

/// The weights W = F + Fᵀ of a problem, written as `scale · W = W' + Σ α · G`.
///
/// Each graph G costs at least its least cost in every layout, and no multiplier α is negative.
/// So those least costs plus any bound for the residual W' bound the problem (Lemma 1).
#[derive(Clone, Debug)]
pub struct Reduction<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) is_symmetrised: bool,
    pub(crate) parts: Vec<Part>,
    residual: Residual,
    scale: i64,
    flow_limit: u128,
    /// What the pins and the graphs cost at least, in the residual's units.
    settled: i128,
}

/// The subtracted copies of one family.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) family: Family,
    pub(crate) least_cost: Cost,
    pub(crate) copies: Vec<(Vec<usize>, i64)>,
}

/// Why a graph was not subtracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SubtractError {
    /// The family has no known least cost on these distances.
    #[error("the graph is not valid for these distances")]
    NotValidHere,
    /// The vertices are not one distinct row of the residual for each vertex of the graph.
    #[error("the graph needs a facility of its own for each vertex")]
    Vertices,
    /// The multiplier is negative, or too large for exact arithmetic.
    #[error("the multiplier is negative or too large")]
    Multiplier,
}

impl<'a> Reduction<'a> {
    /// Nothing subtracted yet, and whole multipliers.
    pub fn new(problem: &'a Problem) -> Self {
        Self::with_scale(problem, 1)
    }

    /// Nothing subtracted yet, and multipliers in units of 1 / `scale`, or in coarser units if the
    /// costs leave no room for those.
    pub fn with_scale(problem: &'a Problem, scale: u32) -> Self {
        Self::build(problem, scale, problem.weights().is_some())
    }

    /// The flows in the directions given, as plain GLB takes them. Nothing is to be subtracted.
    pub(crate) fn directed(problem: &'a Problem) -> Self {
        Self::build(problem, 1, false)
    }

    fn build(problem: &'a Problem, scale: u32, is_symmetrised: bool) -> Self {
        let (mut residual, pinned_cost) = Residual::of(problem);
        let longest = residual.distances().largest_magnitude().max(1);
        let largest = residual.linear().largest_magnitude().max(residual.flows.largest_magnitude() * longest);
        let scale = (MAX_SCALED_COST / (2 * largest.max(1))).min(scale.into()).max(1) as i64;
        residual.rescale(scale, is_symmetrised);
        let flow_limit = MAX_FLOW.min(MAX_PRODUCT / u128::from(longest));
        let settled = 2 * i128::from(scale) * i128::from(pinned_cost);
        Self { problem, is_symmetrised, parts: Vec::new(), residual, scale, flow_limit, settled }
    }

    /// The problem that is left. Its costs are `2 · scale` times the problem's.
    pub fn residual(&self) -> &Residual {
        &self.residual
    }

    /// The denominator of the multipliers.
    pub fn scale(&self) -> i64 {
        self.scale
    }

    /// What a copy of `family` costs at least; `None` if it is not valid for these distances.
    pub fn least_cost(&self, family: &Family) -> Option<Cost> {
        family.least_cost(self.problem.geometry(), self.residual.distances())
    }

    /// Subtracts `multiplier` times the family's graph, placed on these rows of the residual.
    pub fn subtract(
        &mut self,
        family: &Family,
        vertices: &[usize],
        multiplier: i64,
    ) -> Result<(), SubtractError> {
        let known = self.parts.iter().position(|part| part.family == *family);
        let least_cost = known.map(|part| self.parts[part].least_cost).or_else(|| self.least_cost(family));
        let least_cost = least_cost.ok_or(SubtractError::NotValidHere)?;
        let is_new_row =
            |(index, row): (usize, &usize)| *row < self.residual.size() && !vertices[..index].contains(row);
        if vertices.len() != family.graph().vertices() || !vertices.iter().enumerate().all(is_new_row) {
            return Err(SubtractError::Vertices);
        }
        let mut changes = Vec::new();
        for ((i, j), weight) in family.graph().pairs(vertices) {
            let flow = i128::from(self.residual.flows[(i, j)]) - i128::from(multiplier) * i128::from(weight);
            if multiplier < 0 || flow.unsigned_abs() > self.flow_limit {
                return Err(SubtractError::Multiplier);
            }
            changes.push((i, j, flow as i64));
        }
        for (i, j, flow) in changes {
            (self.residual.flows[(i, j)], self.residual.flows[(j, i)]) = (flow, flow);
        }
        // The graph left both directions, so it counts twice.
        self.settled += 2 * i128::from(multiplier) * i128::from(least_cost);
        let part = known.unwrap_or_else(|| {
            self.parts.push(Part { family: family.clone(), least_cost, copies: Vec::new() });
            self.parts.len() - 1
        });
        self.parts[part].copies.push((vertices.to_vec(), multiplier));
        Ok(())
    }

    /// Subtracts a copy with a multiplier that floats chose. Any choice is valid, and so is leaving
    /// out a copy whose multiplier is too large.
    pub(crate) fn subtract_rounded(&mut self, family: &Family, vertices: &[usize], multiplier: f64) {
        if multiplier >= 0.5
            && let Err(cause) = self.subtract(family, vertices, multiplier.round() as i64)
        {
            tracing::debug!("left out a copy of {}: {cause}", family.name());
        }
    }

    /// Sets a flow from a facility to itself, which is free: a location has no distance to itself.
    pub(crate) fn set_diagonal(&mut self, row: usize, flow: i64) {
        let limit = self.flow_limit as i64;
        self.residual.flows[(row, row)] = flow.clamp(-limit, limit);
    }

    /// The name of each subtracted family, with the number of its copies.
    pub fn counts(&self) -> impl Iterator<Item = (&str, usize)> {
        self.parts.iter().map(|part| (part.family.name(), part.copies.len()))
    }

    /// How many copies of the family with this name were subtracted.
    pub fn copies_of(&self, name: &str) -> usize {
        self.counts().filter(|count| count.0 == name).map(|count| count.1).sum()
    }

    /// A lower bound on the problem, with `residual_bound` for what is left.
    pub fn bound(&self, residual_bound: &impl ResidualBound, deadline: &Deadline) -> Cost {
        if self.residual.size() == 0 {
            return self.bound_from(0);
        }
        self.bound_from(residual_bound.bound(&self.residual, deadline))
    }

    /// A lower bound on the problem, given one on the residual.
    pub fn bound_from(&self, residual_bound: i128) -> Cost {
        let (total, denominator) = (self.total(residual_bound), 2 * i128::from(self.scale));
        // Costs are whole, so a bound may be rounded up, and none lies beyond `MAX_COST`.
        let rounded_up = total.div_euclid(denominator) + i128::from(total.rem_euclid(denominator) > 0);
        rounded_up.clamp((-MAX_COST).into(), MAX_COST.into()) as Cost
    }

    pub(crate) fn total(&self, residual_bound: i128) -> i128 {
        self.settled.saturating_add(residual_bound)
    }
}
