//! Puts the tables together into an instance.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, Instance, InstanceError, Metric};

use super::pairs::{Pairs, blame};
use super::{distances, flows, links, locations, plan};
use crate::account::Report;
use crate::cells::Table;
use crate::grid::Grid;
use crate::names::{listing, misspellings};
use crate::regions::{mark_ratings, with_way_out};

/// Where the facilities can go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Places {
    /// The points of a full unit grid.
    Grid(Grid),
    /// A table of `name,x,y` and perhaps `z`.
    Locations(Table),
    /// A table of the distances themselves: a matrix, or a `from,to,distance` list.
    Distances(Table),
    /// A floor plan: a name in each usable cell, and `#` or nothing in the others. Parse it with
    /// [`is_of_names`](crate::TableOptions::is_of_names).
    Plan(Table),
    /// A list of `from,to` and perhaps `distance`, or an adjacency matrix. Distances are shortest paths.
    Links(Table),
}

/// An instance, and what its user should know about how the tables were understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The instance, with the tables' names.
    pub instance: Instance,
    /// One line for each table: what was read from it, and what was left out.
    pub summaries: Vec<String>,
    /// Sentences such as "flows.csv: the flows fill one triangle, so each pair counts once".
    pub notes: Vec<String>,
    /// Those of the notes where another ordinary reading would give another problem. Each names its way out.
    pub assumptions: Vec<String>,
}

impl Reading {
    pub(super) fn new(instance: Instance, Report { summaries, notes, assumptions }: Report) -> Self {
        Self { instance, summaries, notes, assumptions }
    }
}

/// Reads an instance from its flows (a matrix or a `from,to,amount` list, of numbers or of
/// [`Ratings`](crate::Ratings)) and its places. Distances between points are rectilinear. Entries are
/// rounded only if exact scaling does not fit: see [`Instance::tolerance`].
pub fn read_instance(flow_table: &Table, places: &Places) -> Result<Reading, ReadError> {
    read_measured_instance(flow_table, places, Metric::Rectilinear)
}

/// As [`read_instance`], with a `metric` for places that are points: a grid, locations or a plan.
pub fn read_measured_instance(
    flow_table: &Table,
    places: &Places,
    metric: Metric,
) -> Result<Reading, ReadError> {
    let (mut report, (flow_table, legend)) = (Report::default(), mark_ratings(flow_table));
    let flow_table = &*flow_table;
    let (flows, amounts) =
        flows::read(flow_table, legend, &mut report).map_err(|error| with_way_out(flow_table, error))?;
    // A misspelt name in a list makes one facility too many, so the message shows the names.
    let refuse = |error: InstanceError, places: Option<&Pairs>| match error {
        InstanceError::TooFewLocations { .. } => {
            let names = flows.names.as_ref().map(|names| {
                let doubt = misspellings(names).map(|pairs| format!("; one may be a misspelling: {pairs}"));
                format!("; they are {}{}", listing(names), doubt.unwrap_or_default())
            });
            let places = places.map_or("the grid", |places| &places.table.name);
            flow_table.error(format!("{error} in {places}{}", names.unwrap_or_default()))
        }
        _ => blame(&error, &[&flows.pairs].into_iter().chain(places).collect::<Vec<_>>()),
    };
    let (instance, location_names) = match places {
        Places::Grid(grid) => {
            let instance =
                Instance::from_measured_points(&amounts, &grid.points().map(Decimal::from), metric);
            (instance.map_err(|error| refuse(error, None))?, None)
        }
        Places::Locations(table) | Places::Plan(table) => {
            let read = if matches!(places, Places::Plan(_)) { plan::read } else { locations::read };
            let locations = read(table, &mut report).map_err(|error| with_way_out(table, error))?;
            let instance = Instance::from_measured_points(&amounts, &locations.points.or_zero(), metric);
            (instance.map_err(|error| refuse(error, Some(&locations.points)))?, locations.names)
        }
        Places::Distances(table) | Places::Links(table) => {
            let read = if matches!(places, Places::Links(_)) { links::read } else { distances::read };
            let distances = read(table, &mut report).map_err(|error| with_way_out(table, error))?;
            let instance = Instance::from_decimals_rounded(&amounts, &distances.pairs.or_zero(), None);
            (instance.map_err(|error| refuse(error, Some(&distances.pairs)))?, distances.names)
        }
    };
    let instance =
        with_names(instance, flows.names, location_names).map_err(|error| flow_table.error(error))?;
    Ok(Reading::new(instance, report))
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
