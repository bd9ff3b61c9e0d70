//! Puts the tables together into an instance.

use geoqap_model::text::ReadError;
use geoqap_model::{Instance, InstanceError, Metric};

use super::flows;
use super::pairs::blame;
use super::site::{PlaceOptions, Places, Site, Travel};
use crate::account::Report;
use crate::cells::Table;
use crate::names::{listing, misspellings};
use crate::regions::{mark_ratings, with_way_out};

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
    read_instance_with(flow_table, places, &PlaceOptions { travel: Travel::Direct(metric), capacity: None })
}

/// As [`read_instance`], with other ways to travel, and with capacities.
pub fn read_instance_with(
    flow_table: &Table,
    places: &Places,
    options: &PlaceOptions,
) -> Result<Reading, ReadError> {
    let (mut report, (flow_table, legend)) = (Report::default(), mark_ratings(flow_table));
    let flow_table = &*flow_table;
    let (flows, amounts) =
        flows::read(flow_table, legend, &mut report).map_err(|error| with_way_out(flow_table, error))?;
    let site = Site::read(places, options, &mut report)?;
    // A misspelt name in a list makes one facility too many, so the message shows the names.
    let refuse = |error: InstanceError| match error {
        InstanceError::TooFewLocations { .. } | InstanceError::TooLittleRoom { .. } => {
            let names = flows.names.as_ref().map(|names| {
                let doubt = misspellings(names).map(|pairs| format!("; one may be a misspelling: {pairs}"));
                format!("; they are {}{}", listing(names), doubt.unwrap_or_default())
            });
            let places = site.source.as_ref().map_or("the grid", |places| &places.table.name);
            flow_table.error(format!("{error} in {places}{}", names.unwrap_or_default()))
        }
        _ => blame(&error, &[&flows.pairs].into_iter().chain(&site.source).collect::<Vec<_>>()),
    };
    let instance =
        Instance::with_capacities(&amounts, site.distances(), site.capacities()).map_err(refuse)?;
    let map = site.map(instance.points().is_some());
    let instance = instance.with_map(map).and_then(|instance| with_names(instance, flows.names, site.names));
    let instance = instance.map_err(|error| flow_table.error(error))?;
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
