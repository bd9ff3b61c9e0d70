//! What a distance matrix is: general, metric, rectilinear, or a unit grid.
//!
//! Rectilinear distances are a weighted sum of *splits*, one for each gap between neighbouring
//! coordinates. Recognition guesses the splits, strings nested ones into axes, and then rebuilds
//! the matrix from the axes. Only an exact match counts, so a bad guess costs speed, never truth.

mod chains;
mod splits;

use std::cmp::Reverse;
use std::fmt;

use crate::{Location, Matrix};

/// The classes of distances, each a special case of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum DistanceKind {
    /// Any numbers.
    General,
    /// Symmetric, non-negative, and obeying the triangle inequality.
    Metric,
    /// Rectilinear distances between distinct points.
    Rectilinear,
    /// Rectilinear, with every gap a multiple of the smallest. The grid may have holes.
    UnitGrid,
}

impl fmt::Display for DistanceKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::General => "general",
            Self::Metric => "metric",
            Self::Rectilinear => "rectilinear",
            Self::UnitGrid => "unit grid",
        })
    }
}

/// One axis of a rectilinear geometry: parallel lines, each with some locations on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axis {
    line_of: Vec<usize>,
    positions: Vec<i64>,
}

impl Axis {
    fn new(coordinates: &[i64]) -> Self {
        let mut positions = coordinates.to_vec();
        positions.sort_unstable();
        positions.dedup();
        let line_of = coordinates.iter().map(|at| positions.partition_point(|other| other < at)).collect();
        Self { line_of, positions: positions.iter().map(|at| at - positions[0]).collect() }
    }

    /// The coordinate of each line, rising from zero.
    pub fn positions(&self) -> &[i64] {
        &self.positions
    }

    /// The index of the line that a location lies on.
    pub fn line_of(&self, location: Location) -> usize {
        self.line_of[location.0]
    }

    /// The coordinate of a location.
    pub fn coordinate(&self, location: Location) -> i64 {
        self.positions[self.line_of(location)]
    }

    /// The widths of the gaps between neighbouring lines.
    pub fn gaps(&self) -> impl Iterator<Item = i64> + '_ {
        self.positions.windows(2).map(|pair| pair[1] - pair[0])
    }
}

/// The verified shape of a distance matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Geometry {
    kind: DistanceKind,
    axes: Vec<Axis>,
}

impl Geometry {
    pub(crate) fn recognise(distances: &Matrix) -> Self {
        if !distances.is_symmetric() || distances.entries().iter().any(|&distance| distance < 0) {
            return Self { kind: DistanceKind::General, axes: Vec::new() };
        }
        [splits::between_neighbours, splits::by_isolation]
            .into_iter()
            .find_map(|guess| Self::verified(chains::axes(guess(distances)?, distances.rows()), distances))
            .unwrap_or_else(|| Self::without_axes(distances))
    }

    pub(crate) fn of_points(points: &Matrix, distances: &Matrix) -> Self {
        let coordinates = points.transposed();
        let axes = (0..coordinates.rows()).map(|axis| Axis::new(coordinates.row(axis)));
        Self::verified(axes.filter(|axis| axis.positions.len() > 1).collect(), distances)
            .unwrap_or_else(|| Self::without_axes(distances))
    }

    fn verified(axes: Vec<Axis>, distances: &Matrix) -> Option<Self> {
        let rebuilt = |from, to| -> i64 {
            axes.iter()
                .map(|axis| (axis.coordinate(Location(from)) - axis.coordinate(Location(to))).abs())
                .sum()
        };
        let matches = |from, to| distances[(from, to)] > 0 && distances[(from, to)] == rebuilt(from, to);
        if !(0..distances.rows()).all(|from| (0..from).all(|to| matches(from, to))) {
            return None;
        }
        let unit = smallest_gap(&axes);
        let is_grid = axes.iter().flat_map(Axis::gaps).all(|gap| gap % unit == 0);
        Some(Self { kind: if is_grid { DistanceKind::UnitGrid } else { DistanceKind::Rectilinear }, axes })
    }

    /// For symmetric, non-negative distances. Two rows of a metric differ by at most their distance.
    fn without_axes(distances: &Matrix) -> Self {
        let rows_are_close = |a, b| {
            let direct = distances[(a, b)];
            distances
                .row(a)
                .iter()
                .zip(distances.row(b))
                .all(|(from_a, from_b)| (from_a - from_b).abs() <= direct)
        };
        let is_metric = (0..distances.rows()).all(|a| (0..a).all(|b| rows_are_close(a, b)));
        Self { kind: if is_metric { DistanceKind::Metric } else { DistanceKind::General }, axes: Vec::new() }
    }

    /// The most special class that the distances are known to be in.
    pub fn kind(&self) -> DistanceKind {
        self.kind
    }

    /// The axes of rectilinear distances, one per dimension; otherwise none.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The spacing of a unit grid.
    pub fn unit(&self) -> Option<i64> {
        (self.kind == DistanceKind::UnitGrid).then(|| smallest_gap(&self.axes))
    }

    /// Orders geometries by how much the solver can make of them.
    pub(crate) fn merit(&self) -> impl Ord + use<> {
        (self.kind.min(DistanceKind::Rectilinear), Reverse(self.axes.len()), self.kind)
    }
}

impl fmt::Display for Geometry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = self.axes.first() else { return self.kind.fmt(formatter) };
        let lines: Vec<String> = self.axes.iter().map(|axis| axis.positions.len().to_string()).collect();
        let crossings =
            self.axes.iter().fold(1_usize, |count, axis| count.saturating_mul(axis.positions.len()));
        let holes = if crossings > first.line_of.len() { " with holes" } else { "" };
        match lines.len() {
            1 => write!(formatter, "{} in 1 dimension, a line of {}", self.kind, lines[0]),
            dimensions => {
                write!(formatter, "{} in {dimensions} dimensions, {}{holes}", self.kind, lines.join("x"))
            }
        }
    }
}

fn smallest_gap(axes: &[Axis]) -> i64 {
    axes.iter().flat_map(Axis::gaps).min().unwrap_or(1)
}
