//! The hashes that tie a checkpoint to an instance, to one normal form of it, and to one tree.

use geoqap_model::{Facility, Instance, Location, Part, Problem, Rules, Sense};
use sha2::{Digest, Sha256};

use crate::engine::Tree;

pub(super) fn of(instance: &Instance, problem: &Problem) -> String {
    let constant = problem.geometry().rectilinear_part().map_or(0, |(_, constant)| constant);
    hash(instance, problem.rules(), problem.is_swapped(), constant)
}

/// The orientation of the [literal](Problem::literal) normal form that a checkpoint belongs to, unless
/// it belongs to `problem`. Releases differ in what they recognise, and paths hold only in their own form.
pub(super) fn literal_orientation(stored: &str, instance: &Instance, problem: &Problem) -> Option<bool> {
    if stored == of(instance, problem) {
        return None;
    }
    [false, true].into_iter().find(|&is_swapped| stored == hash(instance, problem.rules(), is_swapped, 0))
}

fn hash(instance: &Instance, rules: &Rules, is_swapped: bool, constant: i64) -> String {
    let mut hash = Sha256::new();
    let mut add = |numbers: &[i64]| add_list(&mut hash, numbers);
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
    // No list before this is both optional and empty.
    if instance.capacities().is_some() || !rules.is_empty() {
        add(&[]);
        add(&Vec::from_iter(instance.capacities().into_iter().flatten().map(|&capacity| capacity as i64)));
        rules.definitions().iter().for_each(|numbers| add(numbers));
    }
    format!("{:x}", hash.finalize())
}

/// Of all that a tree's paths depend on, and of how it is divided. `None` if they depend on the problem alone.
pub(crate) fn tree_hash(tree: &dyn Tree, part: Part) -> Option<String> {
    let subjects = if part == Part::WHOLE { Vec::new() } else { tree.dividing_subjects(part.count()) };
    let (lists, mut hash) =
        ([tree.definition(), subjects.into_iter().map(i64::from).collect()], Sha256::new());
    lists.iter().for_each(|numbers| add_list(&mut hash, numbers));
    lists.iter().any(|numbers| !numbers.is_empty()).then(|| format!("{:x}", hash.finalize()))
}

fn add_list(hash: &mut Sha256, numbers: &[i64]) {
    hash.update((numbers.len() as u64).to_le_bytes());
    for numbers in numbers.chunks(512) {
        hash.update(numbers.iter().map(|number| number.to_le_bytes()).collect::<Vec<_>>().as_flattened());
    }
}

fn numbers_of(places: &[(Facility, Location)]) -> Vec<i64> {
    places.iter().flat_map(|place| [place.0.0 as i64, place.1.0 as i64]).collect()
}
