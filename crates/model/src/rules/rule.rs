//! What the searches, the symmetries, the checkpoints and the messages need to know of a rule.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::capacity::Seats;
use crate::{Choices, Facility, Instance, Location, Matrix};

/// A condition on the places of several facilities together. A kind of rule is one file, which implements this and
/// gives [`Instance`] a method to add it.
pub(crate) trait Rule: Debug + Send + Sync + RefUnwindSafe {
    /// The facilities that it speaks of.
    fn facilities(&self) -> &[Facility];

    /// Whether the layout with these places keeps it.
    fn holds(&self, places: &[Location]) -> bool;

    /// Closes locations that its facilities take in no layout that keeps it, and says whether there were any.
    /// It reads the choices of its own facilities alone.
    fn narrow(&self, choices: &mut Choices) -> bool;

    /// Names each two facilities that would break it by changing places, in a layout that keeps it.
    fn bar_swaps(&self, places: &[Location], bar: &mut dyn FnMut(usize, usize));

    /// Whether it singles out a facility on a location. A change to all layouts that keeps these marks, and those of
    /// [`marks_locations`](Self::marks_locations), must keep the rule: the symmetries go by them.
    fn marks_place(&self, facility: Facility, location: Location) -> bool;

    /// Whether it singles out two locations.
    fn marks_locations(&self, _locations: [Location; 2]) -> bool {
        false
    }

    /// The same rule for the normal form, whose locations are these seats.
    fn on(&self, seats: &Seats) -> Arc<dyn Rule>;

    /// Numbers that tell it from every other rule. Checkpoints hold their hash, so they must stay the same.
    fn definition(&self) -> Vec<i64>;

    /// What it demands, as a clause.
    fn demand(&self, instance: &Instance) -> String;

    /// What a layout that breaks it does instead, as a clause.
    fn breach(&self, instance: &Instance, places: &[Location]) -> String;

    /// If it keeps two facilities within a range of these distances: which two, and the least and the greatest.
    fn distance_range(&self, _distances: &Matrix) -> Option<([Facility; 2], [i64; 2])> {
        None
    }

    /// If it limits the moves from a layout: to how many, and the instance's location of each facility there.
    fn move_limit(&self) -> Option<(usize, &[Location])> {
        None
    }
}
