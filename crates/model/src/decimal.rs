//! Decimal entries, made whole by scaling with powers of ten.

use crate::rounding::MAX_PLACES;
use crate::{Decimal, Instance, InstanceError, Matrix};

impl Instance {
    /// An instance with decimal entries, scaled exactly to whole numbers.
    pub fn from_decimals(
        flows: &Matrix<Decimal>,
        distances: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Result<Self, InstanceError> {
        Self::of_exact_decimals(flows, distances, linear)?.with_room()
    }

    pub(crate) fn of_exact_decimals(
        flows: &Matrix<Decimal>,
        distances: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Result<Self, InstanceError> {
        let distance_places = places(distances);
        Self::scaled(flows, whole(distances, distance_places)?, distance_places, linear)
    }

    /// An instance with rectilinear distances between `points`: a row of coordinates per location.
    pub fn from_decimal_points(
        flows: &Matrix<Decimal>,
        points: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Result<Self, InstanceError> {
        Self::of_exact_points(flows, points, linear)?.with_room()
    }

    pub(crate) fn of_exact_points(
        flows: &Matrix<Decimal>,
        points: &Matrix<Decimal>,
        linear: Option<&Matrix<Decimal>>,
    ) -> Result<Self, InstanceError> {
        let point_places = places(points);
        let points = whole(points, point_places)?;
        let distances = crate::instance::rectilinear_distances(&points)?;
        Ok(Self::scaled(flows, distances, point_places, linear)?.with_points(points))
    }

    /// Sets a linear term that is given in the user's units, and scales the flows further if it has
    /// more decimal places than they.
    pub fn with_decimal_linear(self, linear: &Matrix<Decimal>) -> Result<Self, InstanceError> {
        if self.rounding().is_some() {
            return self.with_decimal_linear_rounded(linear);
        }
        // A flow times a distance must come out in the same unit as the linear term.
        let cost_places = places(linear).max(self.flow_places() + self.distance_places());
        let flows = self.flows().map(|flow| Decimal::new(flow, self.flow_places()));
        let (flow_places, distance_places) = (cost_places - self.distance_places(), self.distance_places());
        self.with_flows(whole(&flows, flow_places)?)
            .with_places(flow_places, distance_places)
            .with_linear(whole(linear, cost_places)?)
    }

    fn scaled(
        flows: &Matrix<Decimal>,
        distances: Matrix,
        distance_places: u32,
        linear: Option<&Matrix<Decimal>>,
    ) -> Result<Self, InstanceError> {
        let flow_places = places(flows);
        if flow_places + distance_places > MAX_PLACES {
            return Err(InstanceError::TooLarge);
        }
        let instance = Self::of_matrices(whole(flows, flow_places)?, distances)?
            .with_places(flow_places, distance_places);
        match linear {
            Some(linear) => instance.with_decimal_linear(linear),
            None => Ok(instance),
        }
    }
}

fn places(matrix: &Matrix<Decimal>) -> u32 {
    let finer = |places: u32, entry: &Decimal| {
        if entry.scale() > places { places.max(entry.normalize().scale()) } else { places }
    };
    matrix.entries().iter().fold(0, finer)
}

fn whole(matrix: &Matrix<Decimal>, places: u32) -> Result<Matrix, InstanceError> {
    let scale = |entry: Decimal| {
        let entry = if entry.scale() > places { entry.normalize() } else { entry };
        match i64::try_from(entry.mantissa()).ok()? {
            0 => Some(0),
            mantissa => mantissa.checked_mul(10_i64.checked_pow(places - entry.scale())?),
        }
    };
    let mut scaled = Matrix::filled(matrix.rows(), matrix.columns(), 0);
    for row in 0..matrix.rows() {
        for (whole, &entry) in scaled.row_mut(row).iter_mut().zip(matrix.row(row)) {
            *whole = scale(entry).ok_or(InstanceError::TooLarge)?;
        }
    }
    Ok(scaled)
}
