//! A layout as pictures show it: places with their coordinates, and who is on each.

use std::collections::HashSet;
use std::ops::Range;

use geoqap_model::text::printable;
use geoqap_model::{Decimal, Facility, Instance, Layout, Location, Problem};

/// A grid with more cells than this for each place is mostly holes.
const MAX_CELLS_PER_PLACE: usize = 5;

/// A location, so a row of whichever matrix holds the distances.
pub(super) struct Place {
    /// The location's name, or its number.
    pub(super) label: String,
    pub(super) occupants: Vec<Occupant>,
    /// Whether it takes no facility, as a lift or a junction does.
    pub(super) is_passage: bool,
}

impl Place {
    pub(super) fn is_vacant(&self) -> bool {
        self.occupants.is_empty() && !self.is_passage
    }

    /// What follows an occupant's name, so that names of several lines stay apart.
    pub(super) fn separator(&self, rank: usize) -> &'static str {
        if rank + 1 < self.occupants.len() { "," } else { "" }
    }

    pub(super) fn names(&self) -> String {
        Vec::from_iter(self.occupants.iter().map(|occupant| occupant.name.as_str())).join(", ")
    }
}

pub(super) struct Occupant {
    /// A row of the problem's flows.
    pub(super) facility: Facility,
    pub(super) name: String,
    pub(super) is_pinned: bool,
}

/// Names in a floor plan are safe to print.
pub(super) struct FloorPlan {
    pub(super) places: Vec<Place>,
    pub(super) has_named_places: bool,
    pub(super) links: Vec<[usize; 2]>,
    /// The columns, rows and floors, if the places lie in at most three dimensions.
    pub(super) axes: Option<[Lines; 3]>,
}

/// The columns, the rows or the floors of a plan.
#[derive(Clone)]
pub(super) struct Lines {
    /// The coordinate of each line, rising, in the user's units.
    pub(super) positions: Vec<Decimal>,
    /// The line that each place lies on.
    pub(super) of_place: Vec<usize>,
    /// What each line is called, if these are floors that have names.
    names: Vec<String>,
}

impl Lines {
    fn new(places: usize, coordinate: impl Fn(usize) -> Decimal) -> Self {
        let coordinates: Vec<Decimal> = (0..places).map(|place| coordinate(place).normalize()).collect();
        let mut positions = coordinates.clone();
        positions.sort_unstable();
        positions.dedup();
        Self {
            of_place: coordinates.iter().map(|at| positions.partition_point(|other| other < at)).collect(),
            positions,
            names: Vec::new(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.positions.len()
    }

    /// The coordinates of some of the lines of the axis `name`, in words.
    pub(super) fn span(&self, name: &str, lines: Range<usize>) -> String {
        match &self.positions[lines] {
            [first, .., last] => format!("{name} = {first} to {last}"),
            only => format!("{name} = {}", only[0]),
        }
    }

    /// What to call one of these lines as a floor, unless it is the only one.
    pub(super) fn floor_title(&self, floor: usize) -> Option<String> {
        (self.count() > 1).then(|| match self.names.get(floor) {
            Some(name) if name.parse::<Decimal>().is_ok() => format!("Floor {name}"),
            Some(name) if !name.is_empty() => name.clone(),
            _ => format!("Floor at z = {}", self.positions[floor]),
        })
    }
}

pub(super) fn has_even_gaps(columns: &Lines, rows: &Lines) -> bool {
    let lines = [columns, rows].into_iter().flat_map(|lines| lines.positions.windows(2));
    let gaps = lines.map(|pair| pair[1] - pair[0]);
    gaps.clone().min() == gaps.max()
}

impl FloorPlan {
    pub(super) fn new(instance: &Instance, problem: &Problem, layout: &Layout) -> Self {
        // In a swapped problem nothing has a name, so numbers serve for both roles.
        let occupant = |facility: Facility| Occupant {
            facility,
            name: printable(&instance.facility_name(facility)),
            is_pinned: problem.pins().iter().any(|pin| pin.0 == facility),
        };
        let place = |at| Place {
            label: printable(&instance.location_name(Location(at))),
            occupants: Vec::new(),
            is_passage: instance.capacity(Location(at)) == 0,
        };
        let (mut places, seated) =
            (Vec::from_iter((0..instance.locations()).map(place)), problem.problem_layout(layout));
        for facility in (0..instance.facilities()).map(Facility) {
            places[problem.location_of(seated[facility]).0].occupants.push(occupant(facility));
        }
        Self {
            places,
            links: instance.map().links.iter().map(|link| link.map(|end| end.0)).collect(),
            has_named_places: instance.location_names().is_some(),
            axes: axes(instance, problem),
        }
    }

    pub(super) fn occupants(&self) -> impl Iterator<Item = &Occupant> {
        self.places.iter().flat_map(|place| &place.occupants)
    }

    /// Whether each place has a cell to itself, in columns, rows and floors that are not mostly holes.
    pub(super) fn is_grid(&self) -> bool {
        let Some(axes) = &self.axes else { return false };
        let mut taken = HashSet::new();
        axes.iter().map(Lines::count).product::<usize>() <= MAX_CELLS_PER_PLACE * self.places.len()
            && (0..self.places.len()).all(|at| taken.insert(axes.each_ref().map(|lines| lines.of_place[at])))
    }
}

/// The user's own coordinates if there are any, since recognition may turn or mirror the plan.
fn axes(instance: &Instance, problem: &Problem) -> Option<[Lines; 3]> {
    let size = instance.locations();
    let scaled = |at: i64| instance.entry_in_user_units(at, !problem.is_swapped());
    let own = instance.points().map(|points| points.map(scaled)).or_else(|| instance.coordinates().cloned());
    let mut axes: Vec<Lines> = match own {
        Some(points) => (0..points.columns()).map(|axis| Lines::new(size, |at| points[(at, axis)])).collect(),
        None => {
            let recognised = problem.geometry().rectilinear_part()?.0.axes().iter();
            let seat = |at| (0..problem.size()).map(Location).find(|&seat| problem.location_of(seat).0 == at);
            let seats: Vec<Location> = (0..size).map(seat).collect::<Option<_>>()?;
            let mut axes: Vec<Lines> =
                recognised.map(|axis| Lines::new(size, |at| scaled(axis.coordinate(seats[at])))).collect();
            if axes.len() == 3 {
                let fewest = (0..3).rev().min_by_key(|&axis| axes[axis].count())?;
                axes[fewest..].rotate_left(1);
            }
            axes
        }
    };
    let has_heights = axes.len() > 2;
    axes.resize(axes.len().max(3), Lines::new(size, |_| Decimal::ZERO));
    if let Some(floors) = &instance.map().floors {
        if !has_heights {
            // Floors go by their numbers, or else by the order in which they come up.
            let numbers: Option<Vec<Decimal>> = floors.iter().map(|name| name.parse().ok()).collect();
            let first = |at: usize| floors.iter().position(|name| *name == floors[at]).unwrap_or(at).into();
            axes[2] =
                Lines::new(size, |at| numbers.as_ref().map_or_else(|| first(at), |numbers| numbers[at]));
        }
        let name = |line| Some(printable(&floors[axes[2].of_place.iter().position(|&own| own == line)?]));
        axes[2].names = (0..axes[2].count()).filter_map(name).collect();
    }
    axes.try_into().ok()
}
