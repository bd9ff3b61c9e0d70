//! A layout in JSON: by numbers, and by names.

use geoqap_model::{Facility, Instance, Layout};
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Placement {
    facility: String,
    location: String,
}

pub(crate) fn placements(instance: &Instance, layout: &Layout) -> Vec<Placement> {
    let placement = |(index, &location)| Placement {
        facility: instance.facility_name(Facility(index)),
        location: instance.location_name(location),
    };
    layout.locations().iter().enumerate().map(placement).collect()
}

/// The location of each facility, counted from one.
pub(crate) fn permutation(layout: &Layout) -> Vec<usize> {
    layout.locations().iter().map(|location| location.0 + 1).collect()
}
