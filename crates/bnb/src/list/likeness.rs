//! Which layouts count as one, and how far apart two are once they are turned to match.
//!
//! Exchanging twins leaves a layout's cells alone, if a cell is a class of twin facilities on a class of twin
//! locations. So two layouts are alike if a permutation gives one the cells of the other, and the cells that
//! they cannot share are the facilities that must move.

use geoqap_model::{Facility, Layout, Location, Problem, Symmetries};
use serde::{Deserialize, Serialize};

/// A layout's cells, in order.
pub(super) type Cells = Vec<(u16, u16)>;

/// The symmetries of a problem, as plain data. Its layouts may leave out the empty places.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Likeness {
    /// The first twin of each facility. An empty place and its twins have none, as they fill what is left.
    facilities: Vec<Option<u16>>,
    locations: Vec<u16>,
    /// The permutations of the locations, the identity first.
    turns: Vec<Vec<u16>>,
    /// Whether those are all. If not, some layouts that are alike count as different.
    pub(super) is_complete: bool,
}

impl Likeness {
    pub(crate) fn of(problem: &Problem) -> Self {
        let (symmetries, size) = (Symmetries::of(problem), problem.size());
        let twin = |facility| symmetries.first_facility_twin(Facility(facility)).0 as u16;
        let empty = (problem.real_facilities() < size).then(|| twin(size - 1));
        let turns =
            symmetries.permutations().iter().map(|to| to.iter().map(|place| place.0 as u16).collect());
        Self {
            facilities: (0..size)
                .map(|facility| Some(twin(facility)).filter(|&it| Some(it) != empty))
                .collect(),
            locations: (0..size)
                .map(|place| symmetries.first_location_twin(Location(place)).0 as u16)
                .collect(),
            turns: std::iter::once((0..size as u16).collect()).chain(turns).collect(),
            is_complete: symmetries.is_complete(),
        }
    }

    /// The number of locations, unless it came from a file that does not hold a likeness.
    pub(crate) fn size(&self) -> Option<usize> {
        let size = self.locations.len();
        let is_turn = |to: &Vec<u16>| {
            let (mut before, mut after) = (vec![None; size], vec![None; size]);
            let keeps_twins = |(place, &to): (usize, &u16)| {
                let [from, to] = [place, to.into()].map(|place| usize::from(self.locations[place]));
                *after[from].get_or_insert(to) == to && *before[to].get_or_insert(from) == from
            };
            to.len() == size
                && Layout::new(to.iter().map(|&place| Location(place.into())), size).is_ok()
                && to.iter().enumerate().all(keeps_twins)
        };
        let has_classes =
            self.facilities.len() == size && self.locations.iter().all(|&it| usize::from(it) < size);
        (has_classes && !self.turns.is_empty() && self.turns.iter().all(is_turn)).then_some(size)
    }

    pub(super) fn entries(&self) -> usize {
        self.turns.len() * self.locations.len()
    }

    fn cells(&self, layout: &Layout, turn: &[u16]) -> Cells {
        let cell = |(class, place): (&Option<u16>, &Location)| {
            Some(((*class)?, self.locations[usize::from(turn[place.0])]))
        };
        let mut cells: Cells = self.facilities.iter().zip(layout.locations()).filter_map(cell).collect();
        cells.sort_unstable();
        cells
    }

    /// The cells of a layout, however it is turned. The least of them stand for all layouts that are alike.
    pub(super) fn images(&self, layout: &Layout) -> Vec<Cells> {
        self.turns.iter().map(|turn| self.cells(layout, turn)).collect()
    }

    /// The layout that is alike to `layout` and moves the fewest facilities from `target`.
    pub(super) fn turned(&self, layout: &Layout, target: &Layout) -> Layout {
        let wanted = self.cells(target, &self.turns[0]);
        let mut cells =
            self.images(layout).into_iter().min_by_key(|cells| moves(cells, &wanted)).expect("a turn");
        let (count, size) = (layout.locations().len(), self.locations.len());
        let (mut places, mut is_free) = (vec![None; count], vec![true; size]);
        // Those that can stay are placed before those that move, and those that fill what is left come last.
        for (has_class, stays) in [(true, true), (true, false), (false, true), (false, false)] {
            for (facility, &class) in self.facilities[..count].iter().enumerate() {
                if places[facility].is_some() || class.is_some() != has_class {
                    continue;
                }
                let mut takes = |place: usize| {
                    class.is_none_or(|class| {
                        cells
                            .binary_search(&(class, self.locations[place]))
                            .map(|at| cells.remove(at))
                            .is_ok()
                    })
                };
                let own = target[Facility(facility)].0;
                let mut choices = if stays { own..own + 1 } else { 0..size };
                if let Some(place) = choices.find(|&place| is_free[place] && takes(place)) {
                    (places[facility], is_free[place]) = (Some(Location(place)), false);
                }
            }
        }
        let places = places.into_iter().map(|place| place.expect("a free location in each cell"));
        Layout::new(places, size).expect("each location is taken once")
    }
}

/// The cells of one layout that the other lacks.
pub(super) fn moves(one: &Cells, other: &Cells) -> usize {
    let mut other = other.iter().peekable();
    let lacks = |cell: &&(u16, u16)| {
        while other.next_if(|earlier| earlier < cell).is_some() {}
        other.next_if_eq(cell).is_none()
    };
    one.iter().filter(lacks).count()
}
