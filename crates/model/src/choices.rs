//! The locations that are open to each facility, and a layout among them.

use fixedbitset::FixedBitSet;

use crate::{Facility, Layout, Location};

/// Facilities that have one location too few between them, although any fewer of them would fit:
/// a minimal violator of Hall's condition. Both lists are in order.
#[derive(Debug)]
pub(crate) struct Shortage {
    pub(crate) facilities: Vec<Facility>,
    pub(crate) locations: Vec<Location>,
}

/// The locations that are open to each facility.
#[derive(Clone, Debug)]
pub struct Choices {
    pub(crate) open: Vec<FixedBitSet>,
    locations: usize,
}

impl Choices {
    pub(crate) fn new(
        [facilities, locations]: [usize; 2],
        pins: &[(Facility, Location)],
        forbidden: &[(Facility, Location)],
    ) -> Self {
        let mut unpinned: FixedBitSet = (0..locations).collect();
        pins.iter().for_each(|pin| unpinned.remove(pin.1.0));
        let mut open = vec![unpinned; facilities];
        for (facility, location) in pins {
            open[facility.0].clear();
            open[facility.0].insert(location.0);
        }
        for (facility, location) in forbidden {
            open[facility.0].remove(location.0);
        }
        Self { open, locations }
    }

    /// Opens just these locations to a facility.
    #[inline]
    pub fn set(&mut self, facility: Facility, locations: impl IntoIterator<Item = Location>) {
        let open = &mut self.open[facility.0];
        open.clear();
        locations.into_iter().for_each(|location| open.insert(location.0));
    }

    /// Opens just those locations to a facility that are open to it in `other`.
    #[inline]
    pub fn reset(&mut self, facility: Facility, other: &Self) {
        self.open[facility.0].clone_from(&other.open[facility.0]);
    }

    /// Whether a location is open to a facility.
    #[inline]
    pub fn allows(&self, facility: Facility, location: Location) -> bool {
        self.open[facility.0].contains(location.0)
    }

    /// A layout of open locations. It starts from those of `wishes` that are open, and moves
    /// facilities only to make room for the rest.
    pub(crate) fn layout_near(&self, wishes: &[Location]) -> Result<Layout, Shortage> {
        let mut matching =
            Matching { places: vec![None; self.open.len()], occupants: vec![None; self.locations] };
        for (facility, wish) in wishes.iter().enumerate() {
            if self.open[facility].contains(wish.0) {
                matching.place(facility, wish.0);
            }
        }
        for facility in 0..self.open.len() {
            if matching.places[facility].is_none() {
                self.make_room(facility, &mut matching)?;
            }
        }
        let places = matching.places.into_iter().flatten().map(Location);
        Ok(Layout::new(places, self.locations).expect("a matching uses no location twice"))
    }

    /// Places a facility along a shortest augmenting path. If there is none, the facilities that the
    /// search has met are a minimal shortage: the path to any one of them would place all the others.
    fn make_room(&self, newcomer: usize, matching: &mut Matching) -> Result<(), Shortage> {
        let mut seen = FixedBitSet::with_capacity(self.locations);
        let mut claimants = vec![newcomer; self.locations];
        let (mut met, mut next) = (vec![newcomer], 0);
        while let Some(&facility) = met.get(next) {
            next += 1;
            let mut unseen = self.open[facility].clone();
            unseen.difference_with(&seen);
            seen.union_with(&unseen);
            for location in unseen.ones() {
                claimants[location] = facility;
                let Some(occupant) = matching.occupants[location] else {
                    let mut vacant = Some(location);
                    while let Some(location) = vacant {
                        vacant = matching.place(claimants[location], location);
                    }
                    return Ok(());
                };
                met.push(occupant);
            }
        }
        met.sort_unstable();
        let facilities = met.into_iter().map(Facility).collect();
        Err(Shortage { facilities, locations: seen.ones().map(Location).collect() })
    }
}

struct Matching {
    places: Vec<Option<usize>>,
    occupants: Vec<Option<usize>>,
}

impl Matching {
    /// Returns the location that the facility leaves, which the caller must fill.
    fn place(&mut self, facility: usize, location: usize) -> Option<usize> {
        self.occupants[location] = Some(facility);
        self.places[facility].replace(location)
    }
}
