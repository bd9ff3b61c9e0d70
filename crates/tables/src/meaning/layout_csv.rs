//! Layouts written as CSV.

use geoqap_model::{Decimal, Facility, Instance, Layout};

use super::layout_list::HEADER;
use crate::names::escaped;

/// A layout as CSV under the header `facility,location`, which [`read_layout`](crate::read_layout) reads back. A name
/// that a spreadsheet would run as a formula gets a leading `'`.
pub fn layout_csv(instance: &Instance, layout: &Layout) -> String {
    csv_text(["facility", "location"], named_places(instance, layout))
}

/// Layouts as CSV, numbered from one, each with its stated cost. [`read_layout`](crate::read_layout) reads
/// [any one](crate::TableOptions::layout) of them back.
pub fn layouts_csv(instance: &Instance, layouts: &[(Decimal, Layout)]) -> String {
    let rows = (1..).zip(layouts).flat_map(|(number, (cost, layout)): (usize, _)| {
        named_places(instance, layout)
            .map(move |[facility, location]| [number.to_string(), cost.to_string(), facility, location])
    });
    csv_text(HEADER, rows)
}

fn named_places<'a>(instance: &'a Instance, layout: &'a Layout) -> impl Iterator<Item = [String; 2]> + 'a {
    layout.locations().iter().enumerate().map(|(facility, &location)| {
        [instance.facility_name(Facility(facility)), instance.location_name(location)].map(escaped)
    })
}

fn csv_text<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in [header.map(String::from)].into_iter().chain(rows) {
        writer.write_record(row).expect("memory takes any row");
    }
    String::from_utf8(writer.into_inner().expect("memory takes any row")).expect("the names are text")
}
