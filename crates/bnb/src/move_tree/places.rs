//! The places that facilities move between. A place is all the seats of one location.

use std::iter::repeat_n;
use std::ops::Range;

use geoqap_model::{Choices, Facility, Layout, Location, Matrix, Problem};

pub(super) struct Places<'a> {
    pub(super) problem: &'a Problem,
    /// The limit on the moves, and the place that each facility starts from.
    pub(super) most: usize,
    pub(super) homes: Vec<usize>,
    pub(super) seats: Vec<Range<usize>>,
    /// The place of each seat that is empty at the start, rising.
    pub(super) vacancies: Vec<usize>,
    may_go: Matrix<bool>,
}

impl<'a> Places<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (most, from) = problem.rules().move_limit().expect("the method has checked that");
        let location = |seat: usize| problem.location_of(Location(seat));
        let all: Vec<usize> = (0..problem.size()).collect();
        let seats: Vec<_> =
            all.chunk_by(|&a, &b| location(a) == location(b)).map(|own| own[0]..own[0] + own.len()).collect();
        let homes: Vec<usize> =
            from.iter().map(|&home| seats.partition_point(|own| location(own.start) < home)).collect();
        let residents = |place: usize| homes.iter().filter(|&&home| home == place).count();
        let vacancies = (0..seats.len())
            .flat_map(|place| repeat_n(place, seats[place].len() - residents(place)))
            .collect();
        let places = Self { problem, most, homes, seats, vacancies, may_go: Matrix::filled(0, 0, false) };
        let may_go = |i, k| k != places.homes[i] && places.is_open(problem.choices(), i, k);
        Self { may_go: Matrix::from_fn(from.len(), places.count(), may_go), ..places }
    }

    /// Whether that is a move, and is allowed.
    #[inline(always)]
    pub(super) fn may_go(&self, facility: usize, place: usize) -> bool {
        self.may_go[(facility, place)]
    }

    pub(super) fn count(&self) -> usize {
        self.seats.len()
    }

    pub(super) fn seats_of(&self, place: usize) -> impl Iterator<Item = Location> + use<> {
        self.seats[place].clone().map(Location)
    }

    #[inline]
    pub(super) fn is_open(&self, choices: &Choices, facility: usize, place: usize) -> bool {
        self.seats_of(place).any(|seat| choices.allows(Facility(facility), seat))
    }

    /// The layout with these places, on seats that `may_take` allows. `None` if those run out.
    pub(super) fn layout(
        &self,
        places: &[usize],
        may_take: impl Fn(Facility, Location) -> bool,
    ) -> Option<Layout> {
        let mut is_free = vec![true; self.problem.size()];
        let seat = |(facility, &place): (usize, &usize)| {
            self.seats_of(place)
                .find(|&seat| may_take(Facility(facility), seat) && std::mem::take(&mut is_free[seat.0]))
        };
        let seats: Vec<Location> = places.iter().enumerate().map(seat).collect::<Option<_>>()?;
        Some(Layout::new(seats, self.problem.size()).ok()?.filled_up(self.problem.size()))
    }
}
