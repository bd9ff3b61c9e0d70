//! Numbers that identify the sweep's trees of one problem, whatever their ceiling.
//!
//! Rules are represented by what they give for some sample arguments, so that a change to their code shows too.

use geoqap_model::Part;

use crate::search::Facilities;
use crate::sweep::anchors::Segment;
use crate::sweep::bound::Setup;
use crate::sweep::partners::PARTNER_LAYERS;
use crate::sweep::residents::resident_room;
use crate::sweep::values::Value;

const SAMPLE_SLACKS: [u32; 4] = [1, 2, 99, 1000];
/// The values of anchors, above their segment's least.
const SAMPLE_RISES: [Value; 5] = [0, 1, 5, 8, 1001];
const SAMPLE_PART_COUNTS: [u32; 4] = [2, 7, 12, 64];
const SAMPLE_SETS: u64 = 256;

pub(crate) fn definition_of(setup: &Setup) -> Vec<i64> {
    let mut numbers = setup.plan.definition();
    numbers.extend([setup.flows.shift.into(), setup.flows.fillers.bits() as i64, PARTNER_LAYERS as i64]);
    numbers.extend(SAMPLE_SLACKS.map(|slack| i64::from(resident_room(slack))));
    numbers.extend(setup.prices.iter().flatten().flatten().map(|&price| i64::from(price)));
    for (number, axis) in setup.axes.iter().enumerate() {
        numbers.extend([setup.minimum(number).into(), axis.mirror.kept_behind_middle().bits() as i64]);
        for anchor in axis.searched_segments() {
            let Segment { direction, layer, least_growth, most_growth, .. } = anchor;
            numbers.extend([direction, layer, least_growth, most_growth].map(|count| count as i64));
            for value in SAMPLE_RISES.map(|rise| axis.list(anchor).least + rise) {
                let lowest = axis.segments.iter().map(|&segment| axis.lowest_value(segment, anchor, value));
                numbers.extend(lowest.map(i64::from));
            }
        }
        if setup.part != Part::WHOLE {
            numbers.extend(
                SAMPLE_PART_COUNTS.into_iter().flat_map(|count| sample_of_deal(setup, number, count)),
            );
        }
    }
    numbers
}

/// The numbers of the sample sets that the first part of `count` takes as anchors of an axis, and as residents.
fn sample_of_deal(setup: &Setup, streamed: usize, count: u32) -> impl Iterator<Item = i64> {
    let own = Part::new(1, count).ok().and_then(|part| setup.anchors_of_part(part, streamed));
    let set = |number: u64| Facilities::new(number.wrapping_mul(0x9e37_79b9_7f4a_7c15)) & setup.flows.all;
    (0..SAMPLE_SETS)
        .filter(move |&number| {
            own.is_some_and(|own| own.holds(set(number)) && setup.has_residents(own, set(number).bits()))
        })
        .map(|number| number as i64)
}
