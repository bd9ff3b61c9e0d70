//! The problem as its user stated it.

use std::sync::Arc;

use crate::restrictions::Restrictions;
use crate::rounding::Rounding;
use crate::rules::Rules;
use crate::{Cost, Decimal, Facility, Layout, Location, Map, Matrix};

/// The most locations that an instance may have.
pub const MAX_LOCATIONS: usize = 1024;

/// The largest magnitude that a cost may reach. It leaves bounds ten bits of room in a [`Cost`],
/// and keeps costs exact for programs that read JSON numbers as doubles.
pub const MAX_COST: Cost = 1 << 53;

/// Whether the least or the greatest cost is sought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sense {
    /// The least cost.
    #[default]
    Minimize,
    /// The greatest cost.
    Maximize,
}

/// Why the parts do not make an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// There is nothing to place.
    #[error("there are no facilities")]
    Empty,
    /// A matrix or a list of names does not fit the rest; the text says which.
    #[error("{0}")]
    Shape(String),
    /// The facilities do not fit.
    #[error("there are more facilities ({facilities}) than locations ({locations})")]
    TooFewLocations {
        /// How many facilities there are.
        facilities: usize,
        /// How many locations there are.
        locations: usize,
    },
    /// There are more than [`MAX_LOCATIONS`] locations.
    #[error("{0} locations are more than the limit of {MAX_LOCATIONS}")]
    TooManyLocations(usize),
    /// A cost could exceed [`MAX_COST`].
    #[error(
        "costs are too large for exact arithmetic: scaled to whole numbers, they could exceed 2^53; \
         use larger units or fewer decimal places"
    )]
    TooLarge,
    /// A pin is out of range or contradicts another; the text says how.
    #[error("{0}")]
    Pin(String),
    /// A forbidden place is out of range or pinned; the text says which.
    #[error("{0}")]
    Forbidden(String),
    /// The forbidden places leave no layout; the text says which facilities compete for which locations.
    #[error("no layout is left: {0}")]
    NoLayout(String),
    /// A rule makes no sense for the instance; the text says why.
    #[error("{0}")]
    Rule(String),
    /// The facilities do not fit on locations that take several each.
    #[error("there are more facilities ({facilities}) than there is room for ({room})")]
    TooLittleRoom {
        /// How many facilities there are.
        facilities: usize,
        /// The sum of the capacities.
        room: usize,
    },
    /// The capacities add up to more than [`MAX_LOCATIONS`].
    #[error("the capacities add up to {0}, which is more than the limit of {MAX_LOCATIONS}")]
    TooMuchRoom(usize),
}

/// Flows between facilities, distances between locations that have room for them, and what else is asked.
///
/// A QAPLIB file may hold its distances first. Its first matrix is still "flows" here, so that
/// layouts keep the file's orientation; [`Problem`](crate::Problem) finds out which is which.
///
/// Pins and forbidden places that would leave no layout are refused. Whether further
/// [rules](Self::rules) leave one, only a search can tell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    flows: Matrix,
    distances: Matrix,
    linear: Option<Matrix>,
    points: Option<Matrix>,
    pub(crate) map: Map,
    pub(crate) capacities: Option<Vec<usize>>,
    pub(crate) restrictions: Restrictions,
    pub(crate) rules: Rules,
    pub(crate) has_distances_first: bool,
    sense: Sense,
    flow_places: u32,
    distance_places: u32,
    facility_names: Option<Vec<String>>,
    location_names: Option<Vec<String>>,
    rounding: Option<Arc<Rounding>>,
}

impl Instance {
    /// An instance with any square matrices of flows and distances.
    pub fn new(flows: Matrix, distances: Matrix) -> Result<Self, InstanceError> {
        Self::of_matrices(flows, distances)?.with_room()
    }

    /// The caller checks that the facilities fit, once the capacities are known.
    pub(crate) fn of_matrices(flows: Matrix, distances: Matrix) -> Result<Self, InstanceError> {
        let (facilities, locations) = (flows.rows(), distances.rows());
        require_shape("flow", &flows, facilities, facilities)?;
        require_shape("distance", &distances, locations, locations)?;
        if facilities == 0 {
            return Err(InstanceError::Empty);
        }
        if locations > MAX_LOCATIONS {
            return Err(InstanceError::TooManyLocations(locations));
        }
        let instance = Self {
            flows,
            distances,
            linear: None,
            points: None,
            map: Map::default(),
            capacities: None,
            restrictions: Restrictions::default(),
            rules: Rules::default(),
            has_distances_first: false,
            sense: Sense::Minimize,
            flow_places: 0,
            distance_places: 0,
            facility_names: None,
            location_names: None,
            rounding: None,
        };
        instance.within_range()
    }

    /// An instance with rectilinear distances between `points`: a row of coordinates per location.
    pub fn from_points(flows: Matrix, points: Matrix) -> Result<Self, InstanceError> {
        Ok(Self::new(flows, rectilinear_distances(&points)?)?.with_points(points))
    }

    /// An instance on a unit grid, whose locations are numbered row by row.
    pub fn on_grid(flows: Matrix, columns: usize, rows: usize) -> Result<Self, InstanceError> {
        let locations = columns.saturating_mul(rows);
        if locations > MAX_LOCATIONS {
            return Err(InstanceError::TooManyLocations(locations));
        }
        let points = Matrix::from_fn(locations, 2, |at, axis| [at % columns, at / columns][axis] as i64);
        Self::from_points(flows, points)
    }

    /// Sets the linear term: the cost of each facility (row) on each location (column).
    pub fn with_linear(mut self, linear: Matrix) -> Result<Self, InstanceError> {
        require_shape("linear", &linear, self.facilities(), self.locations())?;
        let matrices = [&self.flows, &self.distances];
        self.rounding = self.rounding.take().map(|old| Arc::new(old.with_whole_linear(matrices, &linear)));
        self.linear = Some(linear);
        self.within_range()
    }

    /// Sets whether the least or the greatest cost is sought.
    #[must_use]
    pub fn with_sense(self, sense: Sense) -> Self {
        Self { sense, ..self }
    }

    /// Names the facilities.
    pub fn with_facility_names(self, names: Vec<String>) -> Result<Self, InstanceError> {
        require_names("facilities", &names, self.facilities())?;
        Ok(Self { facility_names: Some(names), ..self })
    }

    /// Names the locations.
    pub fn with_location_names(self, names: Vec<String>) -> Result<Self, InstanceError> {
        require_names("locations", &names, self.locations())?;
        Ok(Self { location_names: Some(names), ..self })
    }

    /// The caller checks the range.
    pub(crate) fn with_flows(self, flows: Matrix) -> Self {
        Self { flows, ..self }
    }

    pub(crate) fn with_points(self, points: Matrix) -> Self {
        Self { points: Some(points), ..self }
    }

    pub(crate) fn with_places(self, flow_places: u32, distance_places: u32) -> Self {
        Self { flow_places, distance_places, ..self }
    }

    pub(crate) fn with_rounding(self, rounding: Rounding) -> Self {
        Self { rounding: Some(Arc::new(rounding)), ..self }
    }

    /// Takes over all but the numbers from an instance of the same size.
    pub(crate) fn with_terms_of(self, other: &Self) -> Self {
        let (facility_names, location_names) = (other.facility_names.clone(), other.location_names.clone());
        Self {
            restrictions: other.restrictions.clone(),
            rules: other.rules.clone(),
            has_distances_first: other.has_distances_first,
            sense: other.sense,
            map: other.map.clone(),
            capacities: other.capacities.clone(),
            facility_names,
            location_names,
            ..self
        }
    }

    pub(crate) fn rounding(&self) -> Option<&Rounding> {
        self.rounding.as_deref()
    }

    /// The number of facilities.
    pub fn facilities(&self) -> usize {
        self.flows.rows()
    }

    /// The number of locations.
    pub fn locations(&self) -> usize {
        self.distances.rows()
    }

    /// The flows F, times ten to the power of [`flow_places`](Self::flow_places).
    pub fn flows(&self) -> &Matrix {
        &self.flows
    }

    /// The distances D, times ten to the power of [`distance_places`](Self::distance_places).
    pub fn distances(&self) -> &Matrix {
        &self.distances
    }

    /// The linear term A, scaled like a [`Cost`].
    pub fn linear(&self) -> Option<&Matrix> {
        self.linear.as_ref()
    }

    /// The coordinates of each location, scaled like the distances, if they were given.
    pub fn points(&self) -> Option<&Matrix> {
        self.points.as_ref()
    }

    /// Where each location is, in the user's units, if the distances between them are in another
    /// [`Metric`](crate::Metric) than that of [`points`](Self::points). They serve pictures alone.
    pub fn coordinates(&self) -> Option<&Matrix<Decimal>> {
        self.map.coordinates.as_ref()
    }

    /// Whether the least or the greatest cost is sought.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// How many decimal places the flows were shifted by.
    pub fn flow_places(&self) -> u32 {
        self.flow_places
    }

    /// How many decimal places the distances were shifted by.
    pub fn distance_places(&self) -> u32 {
        self.distance_places
    }

    /// The names of the facilities, if they have any.
    pub fn facility_names(&self) -> Option<&[String]> {
        self.facility_names.as_deref()
    }

    /// The names of the locations, if they have any.
    pub fn location_names(&self) -> Option<&[String]> {
        self.location_names.as_deref()
    }

    /// The name of a facility, or else its number counted from one.
    pub fn facility_name(&self, facility: Facility) -> String {
        name_or_number(self.facility_names(), facility.0)
    }

    /// The name of a location, or else its number counted from one.
    pub fn location_name(&self, location: Location) -> String {
        name_or_number(self.location_names(), location.0)
    }

    /// The cost of a layout.
    ///
    /// # Panics
    /// If the layout is not one of this instance's size.
    pub fn cost(&self, layout: &Layout) -> Cost {
        objective(&self.flows, &self.distances, self.linear(), layout)
    }

    /// Bounds any sum of flows times distances, whichever matrix turns out to hold the distances.
    fn within_range(self) -> Result<Self, InstanceError> {
        let products = |summed: &Matrix, other: &Matrix| {
            let sum: u128 = summed.entries().iter().map(|entry| u128::from(entry.unsigned_abs())).sum();
            sum.max(1).saturating_mul(other.largest_magnitude().max(1).into())
        };
        let mut reach = products(&self.flows, &self.distances);
        if self.facilities() == self.locations() {
            reach = reach.max(products(&self.distances, &self.flows));
        }
        let linear =
            u128::from(self.linear().map_or(0, Matrix::largest_magnitude)) * self.facilities() as u128;
        if reach.saturating_add(linear) > MAX_COST as u128 {
            return Err(InstanceError::TooLarge);
        }
        Ok(self)
    }
}

pub(crate) fn objective(
    flows: &Matrix,
    distances: &Matrix,
    linear: Option<&Matrix>,
    layout: &Layout,
) -> Cost {
    let places = layout.locations();
    assert_eq!(places.len(), flows.rows(), "the layout places every facility");
    let of_facility = |(facility, here): (usize, &Location)| {
        let away = distances.row(here.0);
        let traffic: Cost =
            flows.row(facility).iter().zip(places).map(|(flow, there)| flow * away[there.0]).sum();
        traffic + linear.map_or(0, |linear| linear[(facility, here.0)])
    };
    places.iter().enumerate().map(of_facility).sum()
}

pub(crate) fn rectilinear_distances(points: &Matrix) -> Result<Matrix, InstanceError> {
    if points.rows() > MAX_LOCATIONS {
        return Err(InstanceError::TooManyLocations(points.rows()));
    }
    // A sum that saturates is refused later, by the range check.
    Ok(Matrix::from_fn(points.rows(), points.rows(), |from, to| {
        let steps = points.row(from).iter().zip(points.row(to)).map(|(a, b)| a.abs_diff(*b));
        steps.fold(0, i64::saturating_add_unsigned)
    }))
}

fn name_or_number(names: Option<&[String]>, index: usize) -> String {
    names.map_or_else(|| (index + 1).to_string(), |names| names[index].clone())
}

fn require_shape(role: &str, matrix: &Matrix, rows: usize, columns: usize) -> Result<(), InstanceError> {
    let found = (matrix.rows(), matrix.columns());
    if found == (rows, columns) {
        return Ok(());
    }
    Err(InstanceError::Shape(format!(
        "the {role} matrix is {}x{}, and must be {rows}x{columns}",
        found.0, found.1
    )))
}

fn require_names(role: &str, names: &[String], count: usize) -> Result<(), InstanceError> {
    if names.len() == count {
        return Ok(());
    }
    Err(InstanceError::Shape(format!("there are {} names for {count} {role}", names.len())))
}
