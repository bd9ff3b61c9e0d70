//! Forbidden places, under every method.

use geoqap_bnb::{Method, Settings, SolveError, Status, solve};
use geoqap_model::{Facility, Instance, Layout, Location, Matrix, Sense};
use geoqap_testkit::{Shape, optimum, random_instance, sparse_instance, with_random_forbidden};

use crate::common::{METHODS, assert_proves, bundled, from_optimum, unaided};

fn exact_methods() -> impl Iterator<Item = Method> {
    METHODS.into_iter().filter(|&method| method != Method::Sweep).chain([Method::Sweep])
}

/// Whether a method takes the distances. Forbidden places make it refuse only if they tell apart locations on one point.
fn takes(method: Method, instance: &Instance) -> bool {
    let geometry = geoqap_model::Problem::new(instance).geometry().to_string();
    if geometry.contains("shared") && matches!(method, Method::Cuts | Method::Sweep) {
        return false;
    }
    !matches!(solve(instance, &unaided(method, 1)), Err(SolveError::Method(_)))
}

#[test]
fn every_method_equals_brute_force_with_pins_empty_places_and_maximising() {
    let (mut binding, mut proofs) = ([0; 3], 0);
    for (size, seeds) in (2..).zip([2, 4, 8, 12, 24, 12, 6]) {
        for (seed, shape) in (0..seeds).flat_map(|seed| Shape::ALL.map(|shape| (seed, shape))) {
            let free = [random_instance, sparse_instance][seed as usize % 2](seed, size, shape);
            let instance = with_random_forbidden(free.clone(), seed);
            let best = optimum(&instance);
            if best != optimum(&free) {
                binding[0] += usize::from(!free.pins().is_empty());
                binding[1] += usize::from(free.facilities() < size);
                binding[2] += usize::from(free.sense() == Sense::Maximize);
            }
            assert_proves(&instance, &Settings::default(), best);
            for method in exact_methods().filter(|&method| takes(method, &free)) {
                assert_proves(&instance, &unaided(method, 1 + seed as usize % 3), best);
                proofs += 1;
            }
        }
    }
    assert!(binding.iter().all(|&count| count >= 15) && proofs > 1500, "{binding:?} {proofs}");
}

/// Zones keep twins, the sweep's fillers among them, and some of a grid's mirrors and turns.
#[test]
fn symmetries_that_forbidden_places_keep_or_break_lose_no_optimum() {
    let mut rng = fastrand::Rng::with_seed(0);
    for (round, (columns, rows)) in
        [(3, 2), (4, 2), (7, 1), (2, 2), (3, 2)].repeat(16).into_iter().chain([(3, 3); 10]).enumerate()
    {
        let (facilities, kinds) = (columns * rows - round % 3, rng.usize(2..=4));
        let between = Matrix::from_fn(kinds, kinds, |_, _| rng.i64(-2..=5));
        let kind: Vec<usize> = (0..facilities).map(|_| rng.usize(..kinds)).collect();
        let flows = Matrix::from_fn(facilities, facilities, |i, j| between[(kind[i], kind[j])]);
        let mut instance = Instance::on_grid(flows, columns, rows).unwrap();
        for barred in 0..kinds {
            let (zone, rim) = (rng.usize(..4), |at: usize, count: usize| at == 0 || at == count - 1);
            let is_in_zone = |at: &usize| {
                let (x, y) = (at % columns, at / columns);
                [rim(x, columns) && rim(y, rows), !rim(x, columns), y == 0, x == y][zone]
            };
            let members = (0..facilities).filter(|&facility| kind[facility] == barred);
            let places = members.flat_map(|facility| {
                (0..columns * rows).filter(is_in_zone).map(move |at| (Facility(facility), Location(at)))
            });
            instance = instance.clone().with_forbidden(places).unwrap_or(instance);
        }
        let best = optimum(&instance);
        exact_methods().for_each(|method| _ = assert_proves(&instance, &unaided(method, 1), best));
    }
}

#[test]
fn the_methods_agree_beyond_brute_force_and_the_lanes_stay_narrow() {
    for seed in 0..6 {
        let instance = with_random_forbidden(bundled("nug12"), seed);
        let best = solve(&instance, &from_optimum(&instance, Method::Glb, 1)).unwrap().objective;
        for method in exact_methods() {
            let solution = assert_proves(&instance, &unaided(method, 2), best);
            assert!(method != Method::Cuts || solution.method_details.contains("16-bit"));
        }
    }
}

fn nug12_without(facility: usize, location: usize) -> Instance {
    bundled("nug12").with_forbidden([(Facility(facility), Location(location))]).unwrap()
}

#[test]
fn an_initial_layout_on_a_forbidden_place_is_refused() {
    let mut settings = Settings::default();
    settings.initial = Some(Layout::identity(12));
    let error = solve(&nug12_without(2, 2), &settings).unwrap_err();
    assert!(error.to_string().ends_with("it puts facility 3 on location 3, which is forbidden to it"));
}

#[test]
fn a_stopped_search_has_an_allowed_layout_and_resumes_only_with_the_same_forbidden_places() {
    let (instance, folder) = (nug12_without(2, 2), tempfile::tempdir().unwrap());
    for method in exact_methods() {
        let mut settings = unaided(method, 1);
        (settings.checkpoint, settings.node_limit) = (Some(folder.path().join("search")), Some(1));
        let stopped = solve(&instance, &settings).unwrap();
        assert_ne!(stopped.status, Status::Optimal);
        assert_eq!(instance.forbidden_placement(&stopped.layout), None);

        (settings.resume, settings.node_limit) = (settings.checkpoint.take(), None);
        for other in [bundled("nug12"), nug12_without(2, 3)] {
            assert!(solve(&other, &settings).unwrap_err().to_string().contains("forbidden places"));
        }
        assert_proves(&instance, &settings, 578);
    }
}
