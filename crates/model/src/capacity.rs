//! Locations that take several facilities. The normal form gives each a *seat* for every facility that it takes.

use std::ops::Range;

use crate::{Decimal, Instance, InstanceError, Layout, LayoutError, Location, MAX_LOCATIONS, Matrix, Metric};

/// How far apart the locations are.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Distances<'a> {
    /// From each to each.
    Matrix(&'a Matrix<Decimal>),
    /// As measured between points: a row of coordinates per location.
    Points(&'a Matrix<Decimal>, Metric),
}

impl Instance {
    /// An instance whose locations each take as many facilities as `capacities` says, which may be none. Facilities
    /// on one location are as far apart as that is from itself. Entries are rounded where exact scaling does not fit.
    ///
    /// ```
    /// use geoqap_model::{Decimal, Distances, Instance, Location, Matrix};
    ///
    /// let flows = Matrix::from_rows(&[[0, 5, 1], [0, 0, 2], [0, 0, 0]]).map(Decimal::from);
    /// let tables = Matrix::from_rows(&[[0, 1], [1, 0]]).map(Decimal::from);
    /// let instance = Instance::with_capacities(&flows, Distances::Matrix(&tables), vec![2, 2])?;
    ///
    /// assert_eq!(instance.cost(&instance.layout([0, 0, 1].map(Location))?), 1 + 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_capacities(
        flows: &Matrix<Decimal>,
        distances: Distances<'_>,
        capacities: Vec<usize>,
    ) -> Result<Self, InstanceError> {
        let mut instance = match distances {
            Distances::Matrix(distances) => Self::of_decimals(flows, distances, None)?,
            Distances::Points(points, metric) => Self::of_measured_points(flows, points, metric)?,
        };
        if capacities.len() != instance.locations() {
            let (given, locations) = (capacities.len(), instance.locations());
            return Err(InstanceError::Shape(format!(
                "there are {given} capacities for {locations} locations"
            )));
        }
        instance.capacities = Some(capacities).filter(|all| all.iter().any(|&capacity| capacity != 1));
        instance.with_room()
    }

    /// How many facilities each location takes, unless all take one.
    pub fn capacities(&self) -> Option<&[usize]> {
        self.capacities.as_deref()
    }

    /// How many facilities a location takes.
    pub fn capacity(&self, location: Location) -> usize {
        self.capacities().map_or(1, |capacities| capacities[location.0])
    }

    /// The layout that puts facility `i` on the `i`-th of `places`, if the locations have room for that.
    pub fn layout(&self, places: impl IntoIterator<Item = Location>) -> Result<Layout, LayoutError> {
        Layout::within(places, &Vec::from_iter((0..self.locations()).map(|at| self.capacity(Location(at)))))
    }

    pub(crate) fn with_room(self) -> Result<Self, InstanceError> {
        let (facilities, room) = (self.facilities(), self.seat_counts().sum());
        match self.capacities {
            None if facilities > room => Err(InstanceError::TooFewLocations { facilities, locations: room }),
            _ if facilities > room => Err(InstanceError::TooLittleRoom { facilities, room }),
            _ if room > MAX_LOCATIONS => Err(InstanceError::TooMuchRoom(room)),
            _ => Ok(self),
        }
    }

    fn seat_counts(&self) -> impl Iterator<Item = usize> {
        (0..self.locations()).map(|at| self.capacity(Location(at)).min(self.facilities()))
    }

    pub(crate) fn seats(&self) -> Seats {
        let of_location = |(location, count)| std::iter::repeat_n(Location(location), count);
        Seats(self.seat_counts().enumerate().flat_map(of_location).collect())
    }
}

/// The location of each seat, rising.
#[derive(Clone, Debug)]
pub(crate) struct Seats(pub(crate) Vec<Location>);

impl Seats {
    pub(crate) fn of(&self, location: Location) -> Range<usize> {
        self.0.partition_point(|&own| own < location)..self.0.partition_point(|&own| own <= location)
    }

    /// A seat on each of these locations, in turn. The locations must have room.
    pub(crate) fn take(&self, locations: impl IntoIterator<Item = Location>) -> Vec<Location> {
        let mut is_free = vec![true; self.0.len()];
        let seat = |location| {
            let seat = self.of(location).find(|&seat| std::mem::take(&mut is_free[seat]));
            Location(seat.expect("no location holds more than it takes"))
        };
        locations.into_iter().map(seat).collect()
    }
}
