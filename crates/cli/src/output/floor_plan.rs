//! A layout as pictures show it: places with their coordinates, and who is on each.

use std::collections::HashSet;
use std::ops::Range;

use geoqap_model::text::printable;
use geoqap_model::{Decimal, Facility, Instance, Layout, Location, Problem};

/// A grid with more cells than this for each place is mostly holes.
const MAX_CELLS_PER_PLACE: usize = 5;

/// A location of the [`Problem`], so a row of whichever matrix holds the distances.
pub(super) struct Place {
    /// The location's name, or its number.
    pub(super) label: String,
    pub(super) occupant: Option<Occupant>,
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
        (self.count() > 1).then(|| format!("Floor {} (z = {})", floor + 1, self.positions[floor]))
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
        let place = |(location, facility): (usize, Option<Facility>)| Place {
            label: printable(&instance.location_name(Location(location))),
            occupant: facility.filter(|facility| facility.0 < instance.facilities()).map(occupant),
        };
        let occupants = problem.problem_layout(layout).occupants(problem.size());
        Self {
            places: occupants.into_iter().enumerate().map(place).collect(),
            has_named_places: instance.location_names().is_some(),
            axes: axes(instance, problem),
        }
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
    let size = problem.size();
    let scaled = |at: i64| instance.entry_in_user_units(at, !problem.is_swapped());
    let own = instance.points().map(|points| points.map(scaled)).or_else(|| instance.coordinates().cloned());
    let mut axes: Vec<Lines> = match own {
        Some(points) => (0..points.columns()).map(|axis| Lines::new(size, |at| points[(at, axis)])).collect(),
        None => {
            let recognised = problem.geometry().rectilinear_part()?.0.axes().iter();
            let mut axes: Vec<Lines> =
                recognised.map(|axis| Lines::new(size, |at| scaled(axis.coordinate(Location(at))))).collect();
            if axes.len() == 3 {
                let fewest = (0..3).rev().min_by_key(|&axis| axes[axis].count())?;
                axes[fewest..].rotate_left(1);
            }
            axes
        }
    };
    axes.resize(axes.len().max(3), Lines::new(size, |_| Decimal::ZERO));
    axes.try_into().ok()
}
