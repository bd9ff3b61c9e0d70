//! Decimal entries, made whole by scaling with powers of ten.

use crate::{Decimal, Instance, InstanceError, Matrix};

/// The most decimal places that a [`Decimal`] can report.
const MAX_PLACES: u32 = 28;

impl Instance {
    /// An instance with decimal entries, scaled exactly to whole numbers.
    pub fn from_decimals(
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
        let point_places = places(points);
        let points = whole(points, point_places)?;
        let distances = crate::instance::rectilinear_distances(&points)?;
        Ok(Self::scaled(flows, distances, point_places, linear)?.with_points(points))
    }

    /// Sets a linear term that is given in the user's units, and scales the flows further if it has
    /// more decimal places than they.
    pub fn with_decimal_linear(self, linear: &Matrix<Decimal>) -> Result<Self, InstanceError> {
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
        let instance =
            Self::new(whole(flows, flow_places)?, distances)?.with_places(flow_places, distance_places);
        match linear {
            Some(linear) => instance.with_decimal_linear(linear),
            None => Ok(instance),
        }
    }
}

fn places(matrix: &Matrix<Decimal>) -> u32 {
    matrix.entries().iter().map(|entry| entry.normalize().scale()).max().unwrap_or(0)
}

fn whole(matrix: &Matrix<Decimal>, places: u32) -> Result<Matrix, InstanceError> {
    let scaled = matrix.map(|entry| {
        let entry = entry.normalize();
        let value = entry.mantissa().checked_mul(10_i128.checked_pow(places - entry.scale())?)?;
        i64::try_from(value).ok()
    });
    if scaled.entries().contains(&None) {
        return Err(InstanceError::TooLarge);
    }
    Ok(scaled.map(Option::unwrap_or_default))
}
