//! A limit on the distance between two facilities: near, or apart.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::Rule;
use crate::capacity::Seats;
use crate::{Choices, Decimal, Facility, Instance, InstanceError, Location, Matrix};

#[derive(Debug)]
struct Spacing {
    pair: [Facility; 2],
    is_near: bool,
    limit: Decimal,
    /// For each location of one of the two, those that it leaves the other.
    partners: Vec<FixedBitSet>,
}

impl Instance {
    /// Allows only layouts in which two facilities are at most `distance` apart, in both directions. The distance
    /// is in the user's units.
    pub fn with_near(self, pair: [Facility; 2], distance: Decimal) -> Result<Self, InstanceError> {
        self.with_spacing(pair, true, distance)
    }

    /// Allows only layouts in which two facilities are at least `distance` apart, in both directions.
    pub fn with_apart(self, pair: [Facility; 2], distance: Decimal) -> Result<Self, InstanceError> {
        self.with_spacing(pair, false, distance)
    }

    fn with_spacing(self, pair: [Facility; 2], is_near: bool, limit: Decimal) -> Result<Self, InstanceError> {
        if pair.iter().any(|facility| facility.0 >= self.facilities()) {
            return Err(InstanceError::Rule(format!("there are only {} facilities", self.facilities())));
        } else if pair[0] == pair[1] {
            return Err(InstanceError::Rule(format!(
                "facility {} is named twice",
                self.facility_name(pair[0])
            )));
        }
        let compared = self.comparable(limit);
        let keeps = |at| {
            if is_near { self.stated_distance(at) <= compared } else { self.stated_distance(at) >= compared }
        };
        let partners = relation(self.locations(), |k, l| keeps((k, l)) && keeps((l, k)));
        Ok(self.with_rule(Spacing { pair, is_near, limit: limit.normalize(), partners }))
    }
}

/// The rows of a symmetric relation.
fn relation(size: usize, holds: impl Fn(usize, usize) -> bool) -> Vec<FixedBitSet> {
    let mut rows = vec![FixedBitSet::with_capacity(size); size];
    for (k, l) in (0..size).flat_map(|k| (0..=k).map(move |l| (k, l))).filter(|&(k, l)| holds(k, l)) {
        rows[k].insert(l);
        rows[l].insert(k);
    }
    rows
}

impl Rule for Spacing {
    fn facilities(&self) -> &[Facility] {
        &self.pair
    }

    fn holds(&self, places: &[Location]) -> bool {
        self.marks_locations(self.pair.map(|facility| places[facility.0]))
    }

    fn narrow(&self, choices: &mut Choices) -> bool {
        let ([a, b], mut has_narrowed) = (self.pair.map(|facility| facility.0), false);
        for ends in [[a, b], [b, a]] {
            let [own, other] = choices.open.get_disjoint_mut(ends).expect("two facilities");
            for (location, partners) in self.partners.iter().enumerate() {
                if own.contains(location) && partners.is_disjoint(other) {
                    own.remove(location);
                    has_narrowed = true;
                }
            }
        }
        has_narrowed
    }

    /// The two themselves may change places, since the relation is symmetric.
    fn bar_swaps(&self, places: &[Location], bar: &mut dyn FnMut(usize, usize)) {
        let [a, b] = self.pair.map(|facility| facility.0);
        for (mover, stayer) in [(a, b), (b, a)] {
            let partners = &self.partners[places[stayer].0];
            let others =
                (0..places.len()).filter(|&other| other != stayer && !partners.contains(places[other].0));
            others.for_each(|other| bar(mover, other));
        }
    }

    fn marks_place(&self, facility: Facility, _: Location) -> bool {
        self.pair.contains(&facility)
    }

    fn marks_locations(&self, [k, l]: [Location; 2]) -> bool {
        self.partners[k.0].contains(l.0)
    }

    fn distance_range(&self, distances: &Matrix) -> Option<([Facility; 2], [i64; 2])> {
        let kept = || {
            self.partners.iter().enumerate().flat_map(|(k, row)| row.ones().map(move |l| distances[(k, l)]))
        };
        Some((self.pair, [kept().min()?, kept().max()?]))
    }

    fn on(&self, seats: &Seats) -> Arc<dyn Rule> {
        let partners =
            relation(seats.0.len(), |k, l| k != l && self.marks_locations([seats.0[k], seats.0[l]]));
        Arc::new(Self { partners, ..*self })
    }

    fn definition(&self) -> Vec<i64> {
        let [a, b] = self.pair.map(|facility| facility.0);
        let partners = self.partners.iter().flat_map(|row| row.ones().chain([self.partners.len()]));
        [0, a.min(b), a.max(b)].into_iter().chain(partners).map(|number| number as i64).collect()
    }

    fn demand(&self, instance: &Instance) -> String {
        let [a, b] = self.pair.map(|facility| instance.facility_name(facility));
        format!("{a} and {b} are at {} {} apart", if self.is_near { "most" } else { "least" }, self.limit)
    }

    fn breach(&self, instance: &Instance, places: &[Location]) -> String {
        let [k, l] = self.pair.map(|facility| places[facility.0].0);
        let [out, back] = [(k, l), (l, k)].map(|at| instance.stated_distance(at));
        format!("they are {} apart", if self.is_near { out.max(back) } else { out.min(back) }.normalize())
    }
}
