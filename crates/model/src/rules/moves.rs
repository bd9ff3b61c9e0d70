//! A limit on the number of facilities that leave their places.

use std::ops::Range;
use std::sync::Arc;

use super::Rule;
use crate::capacity::Seats;
use crate::{Choices, Facility, Instance, InstanceError, Layout, Location};

#[derive(Clone, Debug)]
struct MoveLimit {
    most: usize,
    facilities: Vec<Facility>,
    from: Vec<Location>,
    /// The locations on which each facility has not moved: one, or the seats of one.
    homes: Vec<Range<usize>>,
}

impl Instance {
    /// Allows only layouts that put at most so many facilities elsewhere than `from` does. That layout need not
    /// keep the pins or the other rules.
    pub fn with_max_moves(self, from: &Layout, most: usize) -> Result<Self, InstanceError> {
        let count = self.facilities();
        if from.locations().len() != count {
            let cause =
                format!("the layout places {} facilities, and there are {count}", from.locations().len());
            return Err(InstanceError::Rule(cause));
        }
        self.layout(from.locations().iter().copied())
            .map_err(|error| InstanceError::Rule(error.to_string()))?;
        if most >= count {
            return Ok(self);
        }
        let from = self.by_facility(from).locations().to_vec();
        let homes = from.iter().map(|home| home.0..home.0 + 1).collect();
        Ok(self.with_rule(MoveLimit { most, facilities: (0..count).map(Facility).collect(), from, homes }))
    }
}

impl MoveLimit {
    /// An empty place never moves.
    fn has_moved(&self, facility: usize, to: Location) -> bool {
        self.homes.get(facility).is_some_and(|home| !home.contains(&to.0))
    }

    fn moves(&self, places: &[Location]) -> usize {
        places.iter().enumerate().filter(|&(facility, &place)| self.has_moved(facility, place)).count()
    }
}

impl Rule for MoveLimit {
    fn facilities(&self) -> &[Facility] {
        &self.facilities
    }

    fn holds(&self, places: &[Location]) -> bool {
        self.moves(places) <= self.most
    }

    /// Once all moves are taken by those that cannot stay, the others must.
    fn narrow(&self, choices: &mut Choices) -> bool {
        let rows = self.homes.iter().zip(&choices.open);
        let leavers = rows.filter(|&(home, open)| !open.contains_any_in_range(home.clone())).count();
        if leavers < self.most {
            return false;
        }
        let mut has_narrowed = false;
        for (home, open) in self.homes.iter().zip(&mut choices.open) {
            if leavers > self.most || open.contains_any_in_range(home.clone()) {
                has_narrowed |= open.count_ones(..) > open.count_ones(home.clone());
                open.remove_range(..home.start);
                open.remove_range(home.end..);
            }
        }
        has_narrowed
    }

    fn bar_swaps(&self, places: &[Location], bar: &mut dyn FnMut(usize, usize)) {
        let spare = self.most.saturating_sub(self.moves(places));
        let moves = |a: usize, b: usize, [to_a, to_b]: [usize; 2]| {
            usize::from(self.has_moved(a, places[to_a])) + usize::from(self.has_moved(b, places[to_b]))
        };
        for a in (0..self.homes.len()).filter(|_| spare < 2) {
            let others = (a + 1..places.len()).filter(|&b| moves(a, b, [b, a]) > moves(a, b, [a, b]) + spare);
            others.for_each(|b| bar(a, b));
        }
    }

    fn marks_place(&self, facility: Facility, location: Location) -> bool {
        self.has_moved(facility.0, location)
    }

    fn on(&self, seats: &Seats) -> Arc<dyn Rule> {
        Arc::new(Self { homes: self.from.iter().map(|&home| seats.of(home)).collect(), ..self.clone() })
    }

    fn definition(&self) -> Vec<i64> {
        [1, self.most]
            .into_iter()
            .chain(self.from.iter().map(|home| home.0))
            .map(|number| number as i64)
            .collect()
    }

    fn demand(&self, _: &Instance) -> String {
        match self.most {
            0 => "no facility moves".into(),
            1 => "at most 1 facility moves".into(),
            most => format!("at most {most} facilities move"),
        }
    }

    fn breach(&self, _: &Instance, places: &[Location]) -> String {
        format!("it moves {}", self.moves(places))
    }

    fn move_limit(&self) -> Option<(usize, &[Location])> {
        Some((self.most, &self.from))
    }
}
