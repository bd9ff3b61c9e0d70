//! A layout in JSON, by names.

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
