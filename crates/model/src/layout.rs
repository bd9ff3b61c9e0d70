//! Facilities, locations, and layouts that put the one on the other.

use std::ops::Index;

/// A facility, counted from zero: a row of the flow matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Facility(pub usize);

/// A location, counted from zero: a row of the distance matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location(pub usize);

/// A location for each facility. No two are the same, unless the instance has
/// [capacities](crate::Instance::capacities).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Layout(pub(crate) Vec<Location>);

/// Why a list of locations is not a layout. Messages count from one, as users do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LayoutError {
    /// A location does not exist.
    #[error("there is no location {}: the last is {locations}", .location.0.saturating_add(1))]
    NoSuchLocation {
        /// The location that was listed.
        location: Location,
        /// How many locations there are.
        locations: usize,
    },
    /// Two facilities share a location.
    #[error("location {} is used twice", .0.0 + 1)]
    UsedTwice(Location),
    /// More facilities share a location than it takes.
    #[error("location {} takes only {capacity} facilities", .location.0 + 1)]
    Overfull {
        /// The location.
        location: Location,
        /// How many it takes.
        capacity: usize,
    },
}

impl Layout {
    /// The layout that puts facility `i` on the `i`-th of `places`, out of `locations` locations.
    pub fn new(places: impl IntoIterator<Item = Location>, locations: usize) -> Result<Self, LayoutError> {
        Self::within(places, &vec![1; locations])
    }

    /// The same for locations that take so many facilities each.
    pub fn within(
        places: impl IntoIterator<Item = Location>,
        capacities: &[usize],
    ) -> Result<Self, LayoutError> {
        let (places, locations) = (Vec::from_iter(places), capacities.len());
        let mut loads = vec![0; locations];
        for &location in &places {
            let load =
                loads.get_mut(location.0).ok_or(LayoutError::NoSuchLocation { location, locations })?;
            *load += 1;
            match capacities[location.0] {
                capacity if *load <= capacity => {}
                1 => return Err(LayoutError::UsedTwice(location)),
                capacity => return Err(LayoutError::Overfull { location, capacity }),
            }
        }
        Ok(Self(places))
    }

    /// The layout of a permutation of `0..n`.
    ///
    /// # Panics
    /// If `permutation` is not one. [`Layout::new`] is for lists that come from users.
    pub fn from_permutation(permutation: &[usize]) -> Self {
        Self::new(permutation.iter().copied().map(Location), permutation.len()).expect("a permutation")
    }

    /// Facility `i` on location `i`.
    pub fn identity(facilities: usize) -> Self {
        Self((0..facilities).map(Location).collect())
    }

    /// The location of each facility.
    pub fn locations(&self) -> &[Location] {
        &self.0
    }

    /// The locations as plain indices.
    pub fn to_indices(&self) -> Vec<usize> {
        self.0.iter().map(|location| location.0).collect()
    }

    /// The locations counted from one, as files and JSON list them.
    pub fn to_numbers(&self) -> Vec<usize> {
        self.0.iter().map(|location| location.0 + 1).collect()
    }

    /// As [`new`](Self::new), from locations that are counted from one.
    pub fn from_numbers(numbers: &[usize], locations: usize) -> Result<Self, LayoutError> {
        Self::new(numbers.iter().map(|number| Location(number.wrapping_sub(1))), locations)
    }

    /// The facility on each of `locations` locations, or `None` where it is empty. Of several, it is the last.
    pub fn occupants(&self, locations: usize) -> Vec<Option<Facility>> {
        let mut occupants = vec![None; locations];
        for (facility, location) in self.0.iter().enumerate() {
            occupants[location.0] = Some(Facility(facility));
        }
        occupants
    }

    /// The inverse permutation, if the layout is a permutation.
    pub fn inverse(&self) -> Option<Self> {
        let mut inverse = vec![None; self.0.len()];
        for (facility, location) in self.0.iter().enumerate() {
            *inverse.get_mut(location.0)? = Some(Location(facility));
        }
        inverse.into_iter().collect::<Option<_>>().map(Self)
    }

    /// The layout with one further facility on each empty location, in order.
    #[must_use]
    pub fn filled_up(&self, locations: usize) -> Self {
        let occupants = self.occupants(locations);
        let empty = (0..locations).filter(|&location| occupants[location].is_none()).map(Location);
        Self(self.0.iter().copied().chain(empty).collect())
    }
}

impl Index<Facility> for Layout {
    type Output = Location;

    fn index(&self, facility: Facility) -> &Location {
        &self.0[facility.0]
    }
}
