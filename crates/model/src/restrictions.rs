//! Where facilities must and must not go: pins and forbidden places.

use crate::capacity::Seats;
use crate::choices::{Choices, Shortage};
use crate::{Facility, Instance, InstanceError, Layout, Location};

/// How many names a message lists.
const MAX_NAMES: usize = 12;

/// Both lists are in order, and together they leave a layout.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Restrictions {
    pins: Vec<(Facility, Location)>,
    forbidden: Vec<(Facility, Location)>,
}

impl Restrictions {
    /// The pins and the forbidden places, by seat.
    pub(crate) fn on(&self, seats: &Seats) -> [Vec<(Facility, Location)>; 2] {
        let pins = self.pins.iter().map(|pin| pin.0).zip(seats.take(self.pins.iter().map(|pin| pin.1)));
        let all_seats =
            |&(facility, location)| seats.of(location).map(move |seat| (facility, Location(seat)));
        [pins.collect(), self.forbidden.iter().flat_map(all_seats).collect()]
    }
}

impl Instance {
    /// Allows only layouts with `facility` on `location`.
    pub fn with_pin(mut self, facility: Facility, location: Location) -> Result<Self, InstanceError> {
        self.require_in_range(facility, location).map_err(InstanceError::Pin)?;
        let refuse = |cause: String| Err(InstanceError::Pin(cause));
        let (name, place) = (self.facility_name(facility), self.location_name(location));
        let others = self.pins().iter().filter(|pin| pin.1 == location && pin.0 != facility);
        let others: Vec<String> = others.map(|pin| self.facility_name(pin.0)).collect();
        match (self.pins().iter().find(|pin| pin.0 == facility), self.capacity(location)) {
            (Some(&(_, same)), _) if same == location => {}
            (Some(&(_, other)), _) => {
                let other = self.location_name(other);
                return refuse(format!(
                    "facility {name} is pinned to both location {other} and location {place}"
                ));
            }
            (None, capacity) if others.len() < capacity => self.restrictions.pins.push((facility, location)),
            (None, 1) => {
                return refuse(format!(
                    "facilities {} and {name} are both pinned to location {place}",
                    others[0]
                ));
            }
            (None, capacity) => {
                let who = list(["facility", "facilities"], [others, vec![name]].concat());
                return refuse(format!("location {place} takes {capacity}, so {who} cannot be pinned to it"));
            }
        }
        self.restrictions.pins.sort_unstable();
        self.with_a_layout_left()
    }

    /// Allows only layouts that put none of these facilities on the location that goes with it.
    /// Errors use the names that the instance has by then.
    ///
    /// ```
    /// use geoqap_model::{Facility, Instance, Location, Matrix};
    ///
    /// let row = Instance::on_grid(Matrix::filled(3, 3, 1), 3, 1)?;
    /// let row = row.with_forbidden([(Facility(0), Location(1)), (Facility(1), Location(1))])?;
    ///
    /// assert_eq!(
    ///     row.with_forbidden([(Facility(2), Location(1))]).unwrap_err().to_string(),
    ///     "no layout is left: facilities 1, 2 and 3 compete for locations 1 and 3, \
    ///      since location 2 is forbidden to them"
    /// );
    /// # Ok::<(), geoqap_model::InstanceError>(())
    /// ```
    pub fn with_forbidden(
        mut self,
        places: impl IntoIterator<Item = (Facility, Location)>,
    ) -> Result<Self, InstanceError> {
        for (facility, location) in places {
            self.require_in_range(facility, location).map_err(InstanceError::Forbidden)?;
            self.restrictions.forbidden.push((facility, location));
        }
        self.restrictions.forbidden.sort();
        self.restrictions.forbidden.dedup();
        self.with_a_layout_left()
    }

    /// The pins, in the order of the facilities.
    pub fn pins(&self) -> &[(Facility, Location)] {
        &self.restrictions.pins
    }

    /// The forbidden places, in order.
    pub fn forbidden(&self) -> &[(Facility, Location)] {
        &self.restrictions.forbidden
    }

    /// Whether `location` is among the forbidden places of `facility`.
    pub fn is_forbidden(&self, facility: Facility, location: Location) -> bool {
        self.forbidden().binary_search(&(facility, location)).is_ok()
    }

    /// The first pin that a layout does not keep.
    pub fn broken_pin(&self, layout: &Layout) -> Option<(Facility, Location)> {
        self.pins().iter().copied().find(|&(facility, location)| layout[facility] != location)
    }

    /// The first facility that a layout puts on a forbidden place, and that place.
    pub fn forbidden_placement(&self, layout: &Layout) -> Option<(Facility, Location)> {
        let mut placements = (0..).map(Facility).zip(layout.locations().iter().copied());
        placements.find(|&(facility, location)| self.is_forbidden(facility, location))
    }

    /// A sentence for each pin, forbidden place and rule that a layout breaks.
    pub fn breaches(&self, layout: &Layout) -> Vec<String> {
        let names = |facility, location| (self.facility_name(facility), self.location_name(location));
        let pins = self.pins().iter().filter(|&&(facility, wanted)| layout[facility] != wanted);
        let pins = pins.map(|&(facility, wanted)| {
            let ((name, place), found) = (names(facility, wanted), self.location_name(layout[facility]));
            format!("the layout breaks the pin {name}={place}: it puts {name} on {found}")
        });
        let forbidden = self.forbidden().iter().filter(|&&(facility, location)| layout[facility] == location);
        let forbidden = forbidden.map(|&(facility, location)| {
            let (name, place) = names(facility, location);
            format!("the layout puts {name} on {place}, which is forbidden to it")
        });
        pins.chain(forbidden).chain(self.broken_rules(layout)).collect()
    }

    fn require_in_range(&self, facility: Facility, location: Location) -> Result<(), String> {
        if facility.0 >= self.facilities() {
            return Err(format!("there are only {} facilities", self.facilities()));
        }
        if location.0 >= self.locations() {
            return Err(format!("there are only {} locations", self.locations()));
        }
        Ok(())
    }

    fn with_a_layout_left(self) -> Result<Self, InstanceError> {
        if self.forbidden().is_empty() {
            return Ok(self);
        }
        if let Some(&(facility, location)) = self.pins().iter().find(|pin| self.is_forbidden(pin.0, pin.1)) {
            let (name, place) = (self.facility_name(facility), self.location_name(location));
            let cause = format!("facility {name} is pinned to location {place}, which is forbidden to it");
            return Err(InstanceError::Forbidden(cause));
        }
        let seats = self.seats();
        let [pins, forbidden] = self.restrictions.on(&seats);
        let choices = Choices::new([self.facilities(), seats.0.len()], &pins, &forbidden);
        match choices.layout_near(Layout::identity(self.facilities()).locations()) {
            Ok(_) => Ok(self),
            Err(shortage) => Err(InstanceError::NoLayout(self.describe(&shortage, &seats, &pins))),
        }
    }

    /// The shortage and the pins are in seats.
    fn describe(&self, shortage: &Shortage, seats: &Seats, pins: &[(Facility, Location)]) -> String {
        let Shortage { facilities, locations } = shortage;
        let names = |some: &[Location]| {
            let mut names: Vec<String> =
                some.iter().map(|seat| self.location_name(seats.0[seat.0])).collect();
            names.dedup();
            names
        };
        let places = |some: &[Location]| list(["location", "locations"], names(some));
        let who =
            list(["facility", "facilities"], facilities.iter().map(|&f| self.facility_name(f)).collect());
        let (claim, them) = match facilities.len() {
            1 => (format!("{who} has nowhere to go"), "it"),
            _ => (format!("{who} compete for {}", places(locations)), "them"),
        };
        let others = (0..seats.0.len()).map(Location).filter(|other| !locations.contains(other));
        let (pinned, forbidden): (Vec<_>, Vec<_>) =
            others.partition(|&other| pins.iter().any(|pin| pin.1 == other));
        let are = |locations: &[Location]| {
            format!("{} {}", places(locations), if names(locations).len() == 1 { "is" } else { "are" })
        };
        // Pins alone always leave a layout, so some location is forbidden.
        let mut text = format!("{claim}, since {} forbidden to {them}", are(&forbidden));
        if !pinned.is_empty() {
            text += &format!(" and {} pinned", are(&pinned));
        }
        text
    }
}

/// "location A", "locations A, B and C", or the first few and "and 20 more".
fn list([one, many]: [&str; 2], mut names: Vec<String>) -> String {
    if names.len() > MAX_NAMES + 1 {
        let rest = names.split_off(MAX_NAMES).len();
        names.push(format!("{rest} more"));
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { format!("{one} {last}") } else { format!("{many} {} and {last}", names.join(", ")) }
}
