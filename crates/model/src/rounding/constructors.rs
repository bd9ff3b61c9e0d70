//! Instances from decimals: exact where that fits, and otherwise rounded.

use super::entries::{self, Rounded};
use super::places::{self, MAX_PLACES};
use super::unrounded::{Points, Rounding, Unrounded, largest, power_of_ten, to_float};
use crate::instance::rectilinear_distances;
use crate::{Decimal, Instance, InstanceError, MAX_LOCATIONS, Matrix};

type Outcome = Result<Instance, InstanceError>;

impl Instance {
    /// As [`from_decimals`](Self::from_decimals) where exact scaling fits. Otherwise the entries are
    /// rounded as finely as fits, and the instance has a [`tolerance`](Self::tolerance).
    ///
    /// ```
    /// use geoqap_model::{Instance, Layout, Matrix, text::decimal_of};
    ///
    /// let pair = |entry| Matrix::from_rows(&[[0.0, entry], [entry, 0.0]]).map(|x| decimal_of(x).unwrap());
    /// let instance = Instance::from_decimals_rounded(&pair(0.1 + 0.2), &pair(2_f64.sqrt()), None)?;
    ///
    /// assert_eq!(instance.stated_cost(&Layout::identity(2)).to_string(), "0.848528137423857");
    /// assert!(!instance.tolerance().is_zero());
    /// # Ok::<(), geoqap_model::InstanceError>(())
    /// ```
    pub fn from_decimals_rounded(
        flows: &Matrix<Decimal>,
        distances: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Outcome {
        Self::of_decimals(flows, distances, linear)?.with_room()
    }

    pub(crate) fn of_decimals(
        flows: &Matrix<Decimal>,
        distances: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Outcome {
        let exact = || Self::of_exact_decimals(flows, distances, linear);
        exact_or_rounded(&[Some(flows), Some(distances), linear], exact, || {
            Self::of_inexact_decimals(flows, distances, linear)
        })
    }

    /// An instance with a [`tolerance`](Self::tolerance), even if its entries could be scaled exactly.
    pub(crate) fn of_inexact_decimals(
        flows: &Matrix<Decimal>,
        distances: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Outcome {
        let (flows, distances) = (floats(flows), floats(distances));
        rounded(Unrounded { flows, distances, linear: linear.map(floats), points: None })
    }

    /// As [`from_decimal_points`](Self::from_decimal_points), rounded where exact scaling does not fit.
    pub fn from_decimal_points_rounded(
        flows: &Matrix<Decimal>,
        points: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Outcome {
        Self::of_decimal_points(flows, points, linear)?.with_room()
    }

    pub(crate) fn of_decimal_points(
        flows: &Matrix<Decimal>,
        points: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Outcome {
        let exact = || Self::of_exact_points(flows, points, linear);
        exact_or_rounded(&[Some(flows), Some(points), linear], exact, || {
            let (points, distances) = measure(points)?;
            rounded(Unrounded {
                flows: floats(flows),
                distances,
                linear: linear.map(floats),
                points: Some(points),
            })
        })
    }

    /// As [`with_decimal_linear`](Self::with_decimal_linear), rounded where exact scaling does not fit.
    pub fn with_decimal_linear_rounded(self, linear: &Matrix<Decimal>) -> Outcome {
        let round = || {
            let data = Unrounded { linear: Some(floats(linear)), ..self.unrounded()? };
            Ok(rounded(data)?.with_terms_of(&self))
        };
        match self.rounding() {
            Some(_) => round(),
            None => exact_or_rounded(&[Some(linear)], || self.clone().with_decimal_linear(linear), round),
        }
    }

    fn unrounded(&self) -> Result<Unrounded, InstanceError> {
        if let Some(rounding) = self.rounding() {
            return Ok(rounding.unrounded.clone());
        }
        let given = |matrix: &Matrix, places| matrix.map(|entry| Decimal::new(entry, places));
        let points =
            self.points().map(|points| measure(&given(points, self.distance_places()))).transpose()?;
        Ok(Unrounded {
            flows: floats(&given(self.flows(), self.flow_places())),
            distances: floats(&given(self.distances(), self.distance_places())),
            linear: None,
            points: points.map(|(points, _)| points),
        })
    }
}

fn exact_or_rounded(
    matrices: &[Option<&Matrix<Decimal>>],
    exact: impl FnOnce() -> Outcome,
    rounded: impl FnOnce() -> Outcome,
) -> Outcome {
    // An entry that fills every place may have been cut short when it was read.
    let may_be_cut = |entry: &Decimal| entry.scale() == MAX_PLACES && entry.normalize().scale() == MAX_PLACES;
    if matrices.iter().flatten().any(|matrix| matrix.entries().iter().any(may_be_cut)) {
        return rounded();
    }
    match exact() {
        Err(InstanceError::TooLarge) => rounded(),
        outcome => outcome,
    }
}

fn rounded(given: Unrounded) -> Outcome {
    let shifts = places::shifts(&given);
    let data = given.shifted(shifts);
    let [flow_places, distance_places] = places::choose(&data);
    let flows = entries::round(&data.flows, 0.0, flow_places);
    let (instance, distance_unit) = match &data.points {
        Some(Points { origin, offsets }) => {
            let Rounded { whole, unit } = entries::round(offsets, largest(origin), distance_places);
            let start = |axis: usize| (origin[axis] * power_of_ten(distance_places)).round() as i64;
            let point = |at, axis| whole[(at, axis)].saturating_add(start(axis));
            let instance = Instance::of_matrices(flows.whole, rectilinear_distances(&whole)?)?;
            (instance.with_points(Matrix::from_fn(whole.rows(), whole.columns(), point)), unit)
        }
        None => {
            let Rounded { whole, unit } = entries::round(&data.distances, 0.0, distance_places);
            (Instance::of_matrices(flows.whole, whole)?, unit)
        }
    };
    let mut instance = instance.with_places(flow_places, distance_places);
    if let Some(linear) = &data.linear {
        instance =
            instance.with_linear(linear.map(|cost| (cost / (flows.unit * distance_unit)).round() as i64))?;
    }
    let units = [flows.unit / 10_f64.powi(shifts[0]), distance_unit / 10_f64.powi(shifts[1])];
    let matrices = [instance.flows(), instance.distances()];
    let rounding = Rounding::new(given, units, matrices, instance.linear());
    Ok(instance.with_rounding(rounding))
}

/// The points, and the rectilinear distances between them.
fn measure(points: &Matrix<Decimal>) -> Result<(Points, Matrix<f64>), InstanceError> {
    let (size, axes) = (points.rows(), points.columns());
    if size > MAX_LOCATIONS {
        return Err(InstanceError::TooManyLocations(size));
    }
    // The subtraction is in decimals, where a far origin costs no digits.
    let least = |axis| (0..size).map(|at| points[(at, axis)]).min().unwrap_or_default();
    let origin: Vec<Decimal> = (0..axes).map(least).collect();
    let offsets =
        Matrix::from_fn(size, axes, |at, axis| to_float(points[(at, axis)].saturating_sub(origin[axis])));
    let distances = Matrix::from_fn(size, size, |from, to| {
        offsets.row(from).iter().zip(offsets.row(to)).map(|(a, b)| (a - b).abs()).sum()
    });
    Ok((Points { origin: origin.into_iter().map(to_float).collect(), offsets }, distances))
}

fn floats(matrix: &Matrix<Decimal>) -> Matrix<f64> {
    matrix.map(to_float)
}
