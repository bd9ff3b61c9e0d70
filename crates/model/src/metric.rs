//! The ways to measure the distance between two points.

use crate::rounding::MAX_PLACES;
use crate::text::decimal_of;
use crate::{Decimal, Instance, InstanceError, MAX_LOCATIONS, Map, Matrix};

/// How the distance between two points is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Along the axes: |Δx| + |Δy|. The fastest methods need this one.
    #[default]
    Rectilinear,
    /// In a straight line.
    Euclidean,
    /// The square of the straight line: Δx² + Δy².
    Squared,
}

impl Instance {
    /// An instance with the distances between `points`: a row of coordinates per location. Distances
    /// that exact scaling cannot hold, as √2, are rounded, and the instance then has a
    /// [`tolerance`](Self::tolerance).
    ///
    /// ```
    /// use geoqap_model::{Decimal, Instance, Layout, Matrix, Metric};
    ///
    /// let flows = Matrix::from_rows(&[[0, 2], [0, 0]]).map(Decimal::from);
    /// let points = Matrix::from_rows(&[[0, 0], [3, 4]]).map(Decimal::from);
    /// let instance = Instance::from_measured_points(&flows, &points, Metric::Euclidean)?;
    ///
    /// assert_eq!(instance.stated_cost(&Layout::identity(2)), Decimal::TEN);
    /// # Ok::<(), geoqap_model::InstanceError>(())
    /// ```
    pub fn from_measured_points(
        flows: &Matrix<Decimal>,
        points: &Matrix<Decimal>,
        metric: Metric,
    ) -> Result<Self, InstanceError> {
        Self::of_measured_points(flows, points, metric)?.with_room()
    }

    pub(crate) fn of_measured_points(
        flows: &Matrix<Decimal>,
        points: &Matrix<Decimal>,
        metric: Metric,
    ) -> Result<Self, InstanceError> {
        let (distances, is_exact) = match metric {
            Metric::Rectilinear => return Self::of_decimal_points(flows, points, None),
            Metric::Euclidean => roots(&squared_distances(points)?),
            Metric::Squared => (squared_distances(points)?, true),
        };
        let keeps_all_digits = points.entries().iter().all(|at| 2 * at.normalize().scale() < MAX_PLACES);
        let instance = if is_exact && keeps_all_digits {
            Self::of_decimals(flows, &distances, None)
        } else {
            Self::of_inexact_decimals(flows, &distances, None)
        };
        instance?.with_map(Map { coordinates: Some(points.clone()), ..Map::default() })
    }
}

fn squared_distances(points: &Matrix<Decimal>) -> Result<Matrix<Decimal>, InstanceError> {
    let size = points.rows();
    if size > MAX_LOCATIONS {
        return Err(InstanceError::TooManyLocations(size));
    }
    let mut squares = Matrix::filled(size, size, Decimal::ZERO);
    for (from, to) in (0..size).flat_map(|from| (0..from).map(move |to| (from, to))) {
        let square = points.row(from).iter().zip(points.row(to)).try_fold(Decimal::ZERO, |sum, (a, b)| {
            let step = a.checked_sub(*b)?;
            sum.checked_add(step.checked_mul(step)?)
        });
        let square = square.ok_or(InstanceError::TooLarge)?;
        (squares[(from, to)], squares[(to, from)]) = (square, square);
    }
    Ok(squares)
}

/// The square roots, to the precision of a double, and whether all are exact.
fn roots(squares: &Matrix<Decimal>) -> (Matrix<Decimal>, bool) {
    let mut is_exact = true;
    let roots = squares.map(|square| {
        // With an even number of places, the root of the digits is the digits of the root.
        let places = square.scale().div_ceil(2);
        let digits = square.mantissa() * 10_i128.pow(2 * places - square.scale());
        if digits.isqrt().pow(2) == digits {
            return Decimal::from_i128_with_scale(digits.isqrt(), places);
        }
        is_exact = false;
        let root = (digits as f64).sqrt() / 10_u64.pow(places) as f64;
        decimal_of(root).expect("the root of a decimal is in a decimal's range")
    });
    (roots, is_exact)
}
