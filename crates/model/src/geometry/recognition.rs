//! Finds the geometry of a distance matrix.
//!
//! Rectilinear distances are a weighted sum of *splits*, one for each gap between neighbouring
//! coordinates. Recognition guesses the splits, strings nested ones into axes, and then rebuilds
//! the matrix from the axes. Only an exact match counts, so a bad guess costs speed, never truth.
//!
//! Checkpoints number the gaps of the axes, so one matrix and constant must always get the same ones.

use super::chains::{self, MAX_SEARCHED_AXES};
use super::{Axis, DistanceKind, Geometry, isolation, smallest_gap, splits, triangles};
use crate::{Location, Matrix, vectorized};

/// Up to this many scattered locations may take any number of axes.
const FEW_LOCATIONS: usize = 40;

impl Geometry {
    pub(crate) fn recognise(distances: &Matrix) -> Self {
        if !distances.is_symmetric() {
            return Self::of_kind(DistanceKind::General);
        }
        let scattered_axes = (distances.rows() > FEW_LOCATIONS).then_some(MAX_SEARCHED_AXES);
        let literal = Self::rectilinear(distances, None, scattered_axes)
            .unwrap_or_else(|| Self::without_axes(distances));
        // An even, positive constant is rectilinear itself, but takes an axis for every two locations.
        let axes = if literal.kind >= DistanceKind::Rectilinear { literal.axes.len() } else { usize::MAX };
        let shifted = (axes > 3).then(|| Self::shifted(distances)).flatten();
        Self { shifted: shifted.filter(|(part, _)| part.axes.len() < axes), ..literal }
    }

    pub(crate) fn of_points(points: &Matrix, distances: &Matrix) -> Self {
        let coordinates = points.transposed();
        let axes = (0..coordinates.rows()).map(|axis| Axis::new(coordinates.row(axis)));
        Self::verified(axes.filter(|axis| axis.positions().len() > 1).collect(), distances)
            .unwrap_or_else(|| Self::without_axes(distances))
    }

    /// Adds the rectilinear part of a metric in which several locations share a point, if it has one.
    pub(crate) fn with_shared_points(self, distances: &Matrix, points: Option<&Matrix>) -> Self {
        if self.kind != DistanceKind::Metric || self.shifted.is_some() {
            return self;
        }
        // In a metric, locations at no distance from each other are alike to all others.
        let first = |at: usize| distances.row(at).iter().position(|&distance| distance == 0).unwrap_or(at);
        let distinct: Vec<usize> = (0..distances.rows()).filter(|&at| first(at) == at).collect();
        if distinct.len() == distances.rows() {
            return self;
        }
        let among =
            Matrix::from_fn(distinct.len(), distinct.len(), |k, l| distances[(distinct[k], distinct[l])]);
        let part = match points {
            Some(points) => {
                let own =
                    Matrix::from_fn(distinct.len(), points.columns(), |k, axis| points[(distinct[k], axis)]);
                Self::of_points(&own, &among)
            }
            None => Self::recognise(&among),
        };
        let spread = |axis: &Axis| {
            let coordinate = |at| axis.coordinate(Location(distinct.partition_point(|&own| own < first(at))));
            Axis::new(&Vec::from_iter((0..distances.rows()).map(coordinate)))
        };
        let part = Self { axes: part.axes.iter().map(spread).collect(), ..Self::of_kind(part.kind) };
        Self { shifted: (part.kind >= DistanceKind::Rectilinear).then(|| (Box::new(part), 0)), ..self }
    }

    /// Looks for a grid, and then for scattered points, each with any limit on its axes.
    fn rectilinear(
        distances: &Matrix,
        grid_axes: Option<usize>,
        scattered_axes: Option<usize>,
    ) -> Option<Self> {
        let size = distances.rows();
        if has_negative_entry(distances) {
            return None;
        }
        let of = |splits, most| Self::verified(chains::axes(splits, size, most), distances);
        let most_splits = scattered_axes.map_or(usize::MAX, |axes| axes * size);
        of(splits::between_neighbours(distances), grid_axes)
            .or_else(|| of(isolation::splits(distances, most_splits)?, scattered_axes))
    }

    /// The rectilinear distances that are left when a constant is taken off, and that constant.
    fn shifted(distances: &Matrix) -> Option<(Box<Self>, i64)> {
        let size = distances.rows();
        let constant = triangles::least_detour(distances).filter(|&constant| constant != 0)?;
        let rest = Matrix::from_fn(size, size, |a, b| if a == b { 0 } else { distances[(a, b)] - constant });
        // With enough axes most sparse flows would pass too. A hypercube needs the logarithm.
        let part = Self::rectilinear(&rest, Some(size.next_power_of_two().ilog2().max(3) as usize), Some(3))?;
        Some((Box::new(part), constant))
    }

    fn verified(axes: Vec<Axis>, distances: &Matrix) -> Option<Self> {
        let size = distances.rows();
        let coordinates = Matrix::from_fn(axes.len(), size, |axis, at| axes[axis].coordinate(Location(at)));
        let matches = |from: usize| {
            let given = &distances.row(from)[..from];
            given.iter().all(|&distance| distance > 0) && given == distances_to_earlier(&coordinates, from)
        };
        if !(0..size).all(matches) {
            return None;
        }
        let unit = smallest_gap(&axes);
        let is_grid = axes.iter().flat_map(Axis::gaps).all(|gap| gap % unit == 0);
        let kind = if is_grid { DistanceKind::UnitGrid } else { DistanceKind::Rectilinear };
        Some(Self { axes, ..Self::of_kind(kind) })
    }

    /// For symmetric distances.
    fn without_axes(distances: &Matrix) -> Self {
        let is_metric = !has_negative_entry(distances) && triangles::is_metric(distances);
        Self::of_kind(if is_metric { DistanceKind::Metric } else { DistanceKind::General })
    }

    fn of_kind(kind: DistanceKind) -> Self {
        Self { kind, axes: Vec::new(), shifted: None }
    }
}

fn has_negative_entry(distances: &Matrix) -> bool {
    distances.entries().iter().any(|&distance| distance < 0)
}

/// `coordinates` has a row for each axis, and a tree can have hundreds.
fn distances_to_earlier(coordinates: &Matrix, from: usize) -> Vec<i64> {
    let mut sums = vec![0_i64; from];
    vectorized(
        #[inline(always)]
        || {
            for axis in 0..coordinates.rows() {
                let along = coordinates.row(axis);
                let own = along[from];
                for (sum, at) in sums.iter_mut().zip(along) {
                    *sum += (at - own).abs();
                }
            }
        },
    );
    sums
}
