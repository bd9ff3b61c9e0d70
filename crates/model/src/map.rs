//! What only pictures need to know of the locations.

use crate::{Decimal, Instance, InstanceError, Location, Matrix};

/// Where to draw the locations, and what lies between them. No cost depends on it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Map {
    /// A row for each location, unless the instance has [points](Instance::points).
    pub coordinates: Option<Matrix<Decimal>>,
    /// The name of each location's floor.
    pub floors: Option<Vec<String>>,
    /// The aisles or wires that the distances are measured along.
    pub links: Vec<[Location; 2]>,
}

impl Instance {
    /// Sets what pictures show of the locations.
    pub fn with_map(mut self, map: Map) -> Result<Self, InstanceError> {
        let mut counts = map.coordinates.iter().map(Matrix::rows).chain(map.floors.iter().map(Vec::len));
        let locations = self.locations();
        if counts.any(|count| count != locations) || map.links.iter().flatten().any(|end| end.0 >= locations)
        {
            return Err(InstanceError::Shape(format!("the map is not one of {locations} locations")));
        }
        self.map = map;
        Ok(self)
    }

    /// What pictures show of the locations.
    pub fn map(&self) -> &Map {
        &self.map
    }
}
