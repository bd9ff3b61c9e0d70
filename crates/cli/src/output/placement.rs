//! A layout by names, and the moves between two.

use std::fmt;

use geoqap_model::text::printable;
use geoqap_model::{Facility, Instance, Layout, Problem};
use serde::Serialize;

use crate::input::Input;

#[derive(Serialize)]
pub(crate) struct Placement {
    facility: String,
    location: String,
}

/// The location of each real facility. With the distances first, a layout lists the facility on each location.
pub(crate) fn by_facility(layout: &Layout, has_distances_first: bool) -> Layout {
    layout.inverse().filter(|_| has_distances_first).unwrap_or_else(|| layout.clone())
}

/// The place of each facility.
pub(crate) fn placements(instance: &Instance, layout: &Layout, has_distances_first: bool) -> Vec<Placement> {
    let layout = by_facility(layout, has_distances_first);
    let placement = |(index, &location)| Placement {
        facility: instance.facility_name(Facility(index)),
        location: instance.location_name(location),
    };
    layout.locations().iter().enumerate().map(placement).collect()
}

#[derive(Serialize)]
pub(crate) struct Move {
    facility: String,
    from: String,
    to: String,
}

impl fmt::Display for Move {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&printable(&format!("{}: {} -> {}", self.facility, self.from, self.to)))
    }
}

pub(crate) fn moves(input: &Input, problem: &Problem, from: &Layout, to: &Layout) -> Vec<Move> {
    let [from, to] =
        [from, to].map(|layout| placements(&input.instance, layout, input.has_distances_first(problem)));
    let movers = from.into_iter().zip(to).filter(|(from, to)| from.location != to.location);
    movers.map(|(from, to)| Move { facility: from.facility, from: from.location, to: to.location }).collect()
}
