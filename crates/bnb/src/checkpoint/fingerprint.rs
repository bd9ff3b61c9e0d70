//! The hash that ties a checkpoint to an instance, and to one normal form of it.

use geoqap_model::{Facility, Instance, Location, Problem, Sense};
use sha2::{Digest, Sha256};

pub(super) fn of(instance: &Instance, problem: &Problem) -> String {
    let constant = problem.geometry().rectilinear_part().map_or(0, |(_, constant)| constant);
    hash(instance, problem.is_swapped(), constant)
}

/// The orientation of the [literal](Problem::literal) normal form that a checkpoint belongs to, unless
/// it belongs to `problem`. Releases differ in what they recognise, and paths hold only in their own form.
pub(super) fn literal_orientation(stored: &str, instance: &Instance, problem: &Problem) -> Option<bool> {
    if stored == of(instance, problem) {
        return None;
    }
    [false, true].into_iter().find(|&is_swapped| stored == hash(instance, is_swapped, 0))
}

fn hash(instance: &Instance, is_swapped: bool, constant: i64) -> String {
    let mut hash = Sha256::new();
    let mut add = |numbers: &[i64]| {
        hash.update((numbers.len() as u64).to_le_bytes());
        for numbers in numbers.chunks(512) {
            hash.update(numbers.iter().map(|number| number.to_le_bytes()).collect::<Vec<_>>().as_flattened());
        }
    };
    for matrix in [Some(instance.flows()), Some(instance.distances()), instance.linear(), instance.points()] {
        add(matrix.map_or(&[], |matrix| matrix.entries()));
    }
    add(&numbers_of(instance.pins()));
    add(&[
        instance.flow_places().into(),
        instance.distance_places().into(),
        (instance.sense() == Sense::Maximize).into(),
        is_swapped.into(),
    ]);
    if constant != 0 {
        add(&[constant]);
    }
    // These come in pairs, so they cannot be taken for the constant.
    if !instance.forbidden().is_empty() {
        add(&numbers_of(instance.forbidden()));
    }
    format!("{:x}", hash.finalize())
}

fn numbers_of(places: &[(Facility, Location)]) -> Vec<i64> {
    places.iter().flat_map(|place| [place.0.0 as i64, place.1.0 as i64]).collect()
}
