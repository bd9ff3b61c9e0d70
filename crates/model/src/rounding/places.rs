//! How many decimal places the flows and the distances keep.

use super::unrounded::{Unrounded, largest, power_of_ten};
use crate::MAX_COST;

/// Digits this far below the largest number are taken for the noise of floating point.
const NOISE: f64 = 1e-13;
/// The most decimal places that a [`Decimal`](crate::Decimal) can report.
pub(crate) const MAX_PLACES: u32 = 28;

/// The places of the flows and of the distances: as many as fit, and no more than are needed.
///
/// They fit if every pair could have the largest flow over the longest distance. That is a little
/// stricter than the instance's own limit, and leaves the tuned bounds room for their multipliers.
pub(super) fn choose(data: &Unrounded) -> [u32; 2] {
    let lengths = data.points.as_ref().map_or(&data.distances, |points| &points.offsets);
    let origin = data.points.as_ref().map_or(0.0, |points| largest(&points.origin));
    let linear = data.linear.as_ref().map_or(&[][..], |linear| linear.entries());
    let [for_flows, for_distances, for_linear] =
        [(data.flows.entries(), 0.0), (lengths.entries(), origin), (linear, 0.0)]
            .map(|(entries, origin)| places_needed(entries, noise(entries, origin)));
    let [flow, distance, cost] = [data.flows.entries(), data.distances.entries(), linear].map(largest);

    let (size, room) = (data.size(), 0.9 * MAX_COST as f64);

    let mut places = [for_flows.max(for_linear.saturating_sub(for_distances)), for_distances];
    while places[1] > 0 && origin * power_of_ten(places[1]) > room {
        places[1] -= 1;
    }
    while places != [0, 0] {
        let [flow_scale, distance_scale] = places.map(power_of_ten);
        let (flow, distance) = (flow * flow_scale + 1.0, distance * distance_scale + 1.0);
        let reach = size * size * flow * distance + size * cost * flow_scale * distance_scale;
        if reach <= room && places[0] + places[1] <= MAX_PLACES {
            break;
        }
        // The finer matrix gives up a digit, so one of short exact entries stays as it is.
        let flows_give = places[0] > for_flows || places[1] == 0 || places[0] > 0 && flow >= distance;
        places[usize::from(!flows_give)] -= 1;
    }
    places
}

/// The powers of ten that bring the flows and the distances near 1, if their own units would cost one of them more
/// than three of its digits. Otherwise none, so that a stored search still finds its instance rounded as before.
pub(super) fn shifts(data: &Unrounded) -> [i32; 2] {
    let sizes = [&data.flows, &data.distances].map(|matrix| largest(matrix.entries()));
    // Costs beyond the limit stay refused.
    if sizes.contains(&0.0) || sizes[0] * sizes[1] * data.size().powi(2) > MAX_COST as f64 {
        return [0; 2];
    }
    let shifts = sizes.map(|size| -size.log10().floor() as i32);
    let shifted = data.shifted(shifts);
    let linear =
        shifted.linear.as_ref().map_or(0.0, |linear| largest(linear.entries()) * linear.rows() as f64);
    let origin = shifted.points.as_ref().map_or(0.0, |points| largest(&points.origin));
    // A linear term or an origin that dwarfs the rest must still fit.
    if linear.max(origin) > MAX_COST as f64 / 2.0 {
        return [0; 2];
    }
    let digits = |data: &Unrounded, shifts: [i32; 2]| {
        let places = choose(data);
        let lengths = data.points.as_ref().map_or(&data.distances, |points| &points.offsets);
        let kept =
            |side: usize, entries: &[f64]| match places[side] < places_needed(entries, noise(entries, 0.0)) {
                true => places[side] as i32 - shifts[side],
                false => i32::MAX / 2,
            };
        kept(0, data.flows.entries()).min(kept(1, lengths.entries()))
    };
    if digits(&shifted, [0; 2]) > digits(data, shifts) + 3 { shifts } else { [0; 2] }
}

/// The size of the noise in entries that are counted from an `origin` of some magnitude.
pub(super) fn noise(entries: &[f64], origin: f64) -> f64 {
    let largest = largest(entries);
    // However far the origin, nine digits of the entries count.
    NOISE * origin.clamp(largest, 1e4 * largest)
}

/// The fewest places that hold every entry but for noise: one for 0.30000000000000004.
fn places_needed(entries: &[f64], noise: f64) -> u32 {
    let mut places = 0;
    for entry in entries {
        let is_held = |scale: f64| (entry * scale - (entry * scale).round()).abs() <= noise * scale;
        while places < MAX_PLACES && !is_held(power_of_ten(places)) {
            places += 1;
        }
    }
    places
}
