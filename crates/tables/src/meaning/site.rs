//! The places of an instance, from whichever tables give them.

use geoqap_model::text::{ReadError, excerpt};
use geoqap_model::{Decimal, Distances, Location, Map, Matrix, Metric};

use super::locations::Locations;
use super::pairs::Pairs;
use super::{distances, links, locations, plan};
use crate::account::{Report, counted};
use crate::cells::Table;
use crate::grid::Grid;
use crate::names::{Names, listing};
use crate::regions::{Purpose, with_way_out};

/// Where the facilities can go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Places {
    /// The points of a full unit grid.
    Grid(Grid),
    /// A table of `name,x,y`, and perhaps `z`, `floor` and `capacity` or `seats`.
    Locations(Table),
    /// A table of the distances themselves: a matrix, or a `from,to,distance` list.
    Distances(Table),
    /// A floor plan: a name in each usable cell, and `#` or nothing in the others. Parse it with
    /// [`is_of_names`](crate::TableOptions::is_of_names).
    Plan(Table),
    /// A list of `from,to` and perhaps `distance`, or an adjacency matrix. Distances are shortest paths.
    Links(Table),
}

/// How to get from one point to another. [`Places`] that give their own distances pass it over.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Travel {
    /// With nothing in the way.
    Direct(Metric),
    /// Along the axes of a grid that wraps around.
    Torus,
    /// From cell to cell of a plan, round its blocked cells.
    Path,
    /// Over these [links](Places::Links). The points then only say where to draw.
    Links(Box<Table>),
}

/// What the [`Places`] leave open.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlaceOptions {
    /// Default: rectilinear.
    pub travel: Travel,
    /// How many facilities each location takes. Default: what a column of the locations says, or else one.
    pub capacity: Option<usize>,
}

impl Default for PlaceOptions {
    fn default() -> Self {
        Self { travel: Travel::Direct(Metric::Rectilinear), capacity: None }
    }
}

#[derive(Default)]
pub(super) struct Site<'a> {
    pub(super) names: Option<Vec<String>>,
    capacities: Option<Vec<usize>>,
    /// The distances, unless they are measured between the map's coordinates.
    distances: Option<Matrix<Decimal>>,
    metric: Metric,
    map: Map,
    /// The table that an error is blamed on.
    pub(super) source: Option<Pairs<'a>>,
}

impl<'a> Site<'a> {
    pub(super) fn read(
        places: &'a Places,
        options: &'a PlaceOptions,
        report: &mut Report,
    ) -> Result<Self, ReadError> {
        let (travel, mut site) = (&options.travel, Self::default());
        match (places, travel) {
            (Places::Distances(table), _) => {
                let square = distances::read(table, report).map_err(|error| with_way_out(table, error))?;
                (site.names, site.distances) = (square.names, Some(square.pairs.or_zero()));
                site.source = Some(square.pairs);
            }
            (Places::Links(table), _) => site.add_links(table, report)?,
            (Places::Grid(_) | Places::Locations(_), Travel::Path) => {
                return Err(ReadError::new(
                    "--metric path",
                    "it needs --plan, whose blocked cells it goes round",
                ));
            }
            (Places::Locations(_) | Places::Plan(_), Travel::Torus) => {
                return Err(ReadError::new("--metric torus", "it needs --grid, whose edges it joins"));
            }
            (Places::Grid(grid), _) => {
                site.map.coordinates = Some(grid.points().map(Decimal::from));
                site.distances =
                    matches!(travel, Travel::Torus).then(|| grid.torus_distances().map(Decimal::from));
            }
            (Places::Locations(table), _) => {
                let (gives_distances, gives_capacities) =
                    (!matches!(travel, Travel::Links(_)), options.capacity.is_none());
                let read = locations::read(table, Purpose { gives_distances, gives_capacities }, report);
                site.add_locations(read.map_err(|error| with_way_out(table, error))?);
            }
            (Places::Plan(table), _) => {
                let read = plan::read(table, matches!(travel, Travel::Path), report);
                let (locations, walks) = read.map_err(|error| with_way_out(table, error))?;
                site.add_locations(locations);
                site.distances = walks;
            }
        }
        match travel {
            Travel::Direct(metric) => site.metric = *metric,
            Travel::Links(table) if site.distances.is_none() => site.add_links(table, report)?,
            _ => {}
        }
        let count = site.count();
        site.capacities.get_or_insert_with(|| vec![options.capacity.unwrap_or(1); count]);
        Ok(site)
    }

    fn count(&self) -> usize {
        self.map.coordinates.as_ref().or(self.distances.as_ref()).map_or(0, Matrix::rows)
    }

    fn add_locations(&mut self, Locations { names, points, capacities, floors }: Locations<'a>) {
        (self.map.coordinates, self.map.floors) = (Some(points.or_zero()), floors);
        (self.names, self.capacities, self.source) = (names, capacities, Some(points));
    }

    /// Any locations that are known already keep their order.
    fn add_links(&mut self, table: &'a Table, report: &mut Report) -> Result<(), ReadError> {
        let (square, links) = links::read(table, report).map_err(|error| with_way_out(table, error))?;
        let paths = square.pairs.or_zero();
        let ends = self.ends_by_location(square.names.as_deref(), paths.rows(), table)?;
        let location =
            |end: usize| Location(ends.iter().position(|&own| own == end).expect("each end is a location"));
        self.distances =
            Some(Matrix::from_fn(ends.len(), ends.len(), |from, to| paths[(ends[from], ends[to])]));
        self.map.links = links.into_iter().map(|link| link.map(location)).collect();
        (self.names, self.source) = (self.names.take().or(square.names), Some(square.pairs));
        Ok(())
    }

    /// The number that each location has among the `count` ends of the links.
    fn ends_by_location(
        &self,
        ends: Option<&[String]>,
        count: usize,
        table: &Table,
    ) -> Result<Vec<usize>, ReadError> {
        let drawn = self.source.as_ref().map_or("the grid", |points| &points.table.name);
        let Some((names, ends)) = self.names.as_ref().zip(ends) else {
            let are_numbered = ends.is_none_or(|ends| ends.iter().all(|end| end.parse::<u64>().is_ok()));
            return match self.count() {
                0 => Ok((0..count).collect()),
                _ if !are_numbered => {
                    Err(table.error(format!("the links name their locations, and {drawn} does not")))
                }
                own if own == count => Ok((0..count).collect()),
                own => Err(table.error(format!(
                    "the links join {}, and {drawn} has {own}",
                    counted(count, "location", "locations")
                ))),
            };
        };
        let known = Names::new(names, table.options.exact_names);
        let mut found = vec![None; names.len()];
        for (number, end) in ends.iter().enumerate() {
            let location =
                known.find(end).filter(|&location| found[location].is_none()).ok_or_else(|| {
                    table.error(format!(
                        "{} is not in {drawn}, which has {}; add it there, junctions too",
                        excerpt(end),
                        listing(names)
                    ))
                })?;
            found[location] = Some(number);
        }
        let linked = |(end, name): (Option<usize>, &String)| {
            end.ok_or_else(|| table.error(format!("no link leads to {}, which is in {drawn}", excerpt(name))))
        };
        found.into_iter().zip(names).map(linked).collect()
    }

    pub(super) fn distances(&self) -> Distances<'_> {
        match (&self.distances, &self.map.coordinates) {
            (Some(distances), _) => Distances::Matrix(distances),
            (None, points) => Distances::Points(points.as_ref().expect("one of the two"), self.metric),
        }
    }

    pub(super) fn capacities(&self) -> Vec<usize> {
        self.capacities.clone().unwrap_or_default()
    }

    /// `has_points` says that the instance has the coordinates already.
    pub(super) fn map(&self, has_points: bool) -> Map {
        let mut map = self.map.clone();
        map.coordinates.take_if(|_| has_points);
        map
    }
}
