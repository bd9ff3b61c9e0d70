//! Puts the tables together into an instance.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, Instance, InstanceError};

use crate::names::listing;
use crate::pairs::Pairs;
use crate::{Grid, Table, distances, flows, locations};

/// Where the facilities can go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Places {
    /// The points of a full unit grid.
    Grid(Grid),
    /// A table of `name,x,y` and perhaps `z`. Distances are rectilinear.
    Locations(Table),
    /// A table of the distances themselves: a matrix, or a `from,to,distance` list.
    Distances(Table),
}

/// An instance, and what its user should know about how the tables were understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The instance, with the tables' names.
    pub instance: Instance,
    /// Sentences such as "flows.csv: the flows fill one triangle, so each pair counts once".
    pub notes: Vec<String>,
}

/// Reads an instance from its flows (a matrix, or a `from,to,amount` list) and its places.
pub fn read_instance(flow_table: &Table, places: &Places) -> Result<Reading, ReadError> {
    let mut notes = Vec::new();
    let flows = flows::read(flow_table, &mut notes)?;
    let (amounts, of_flows) = (flows.pairs.or_zero(), (flow_table, &flows.pairs));
    // A misspelt name in a list makes one facility too many, so the message shows the names.
    let refuse = |error: InstanceError, places: Option<(&Table, &Pairs)>| match error {
        InstanceError::TooFewLocations { .. } => {
            let names = flows.names.as_ref().map(|names| format!("; they are {}", listing(names)));
            let places = places.map_or("the grid", |(table, _)| table.name());
            flow_table.error(format!("{error} in {places}{}", names.unwrap_or_default()))
        }
        _ => blame(&error, &[of_flows].into_iter().chain(places).collect::<Vec<_>>()),
    };
    let (instance, location_names) = match places {
        Places::Grid(grid) => {
            let instance = Instance::from_decimal_points(&amounts, &grid.points().map(Decimal::from), None);
            (instance.map_err(|error| refuse(error, None))?, None)
        }
        Places::Locations(table) => {
            let locations = locations::read(table, &mut notes)?;
            let instance = Instance::from_decimal_points(&amounts, &locations.points.or_zero(), None);
            (instance.map_err(|error| refuse(error, Some((table, &locations.points))))?, locations.names)
        }
        Places::Distances(table) => {
            let distances = distances::read(table, &mut notes)?;
            let instance = Instance::from_decimals(&amounts, &distances.pairs.or_zero(), None);
            (instance.map_err(|error| refuse(error, Some((table, &distances.pairs))))?, distances.names)
        }
    };
    let instance =
        with_names(instance, flows.names, location_names).map_err(|error| flow_table.error(error))?;
    Ok(Reading { instance, notes })
}

fn with_names(
    mut instance: Instance,
    facilities: Option<Vec<String>>,
    locations: Option<Vec<String>>,
) -> Result<Instance, InstanceError> {
    if let Some(names) = facilities {
        instance = instance.with_facility_names(names)?;
    }
    match locations {
        Some(names) => instance.with_location_names(names),
        None => Ok(instance),
    }
}

/// Places an error in the tables that it comes from. The first of them is the likeliest.
pub(crate) fn blame(error: &InstanceError, tables: &[(&Table, &Pairs)]) -> ReadError {
    let longest = tables.iter().rev().filter_map(|&(table, pairs)| Some((table, pairs.longest()?)));
    match (error, longest.max_by_key(|&(_, (length, _))| length), tables) {
        (InstanceError::TooLarge, Some((table, (_, cell))), _) => {
            table.error_at(cell, format!("{error} (this is the longest entry)"))
        }
        (InstanceError::TooManyLocations(_), _, [.., (places, _)]) => places.error(error),
        _ => tables[0].0.error(error),
    }
}
