//! Distances that are rectilinear but for a constant, against brute force.

use geoqap_bnb::{Method, Settings, Status, solve};
use geoqap_model::{Instance, Matrix, Problem, qaplib};
use geoqap_testkit::{Shape, optimum, random_instance};
use serde_json::json;

use crate::common::{Folder, number};

/// `instance` with `constant` added to the distance between any two locations.
fn shifted(instance: &Instance, constant: i64) -> Option<Instance> {
    let plus = |matrix: &Matrix| {
        Matrix::from_fn(matrix.rows(), matrix.rows(), |k, l| matrix[(k, l)] + i64::from(k != l) * constant)
    };
    let (first, second) = (instance.flows(), instance.distances());
    let mut shifted = if Problem::new(instance).is_swapped() {
        Instance::new(plus(first), second.clone()).ok()?
    } else {
        Instance::new(first.clone(), plus(second)).ok()?
    };
    if let Some(linear) = instance.linear() {
        shifted = shifted.with_linear(linear.clone()).ok()?;
    }
    let pinned = instance.pins().iter().try_fold(shifted, |shifted, pin| shifted.with_pin(pin.0, pin.1));
    Some(pinned.ok()?.with_sense(instance.sense()))
}

#[test]
fn every_method_equals_brute_force_with_pins_empty_places_and_either_sense() {
    let mut by_cuts = 0;
    for (seed, shape) in (0..100).flat_map(|seed| Shape::RECTILINEAR.map(|shape| (seed, shape))) {
        let (size, constant) = (4 + seed as usize % 5, [-1, 3, -4, 2][seed as usize % 4]);
        let Some(instance) = shifted(&random_instance(seed, size, shape), constant) else { continue };
        let geometry = Problem::new(&instance).geometry().clone();
        // The cut method may refuse locations that the constant has put on one point.
        let part = geometry.rectilinear_part().filter(|part| part.1 != 0 || *part.0 == geometry);
        let offset = part.map(|part| part.1);
        by_cuts += usize::from(offset.is_some_and(|offset| offset != 0));
        let optimum = optimum(&instance);
        for method in [Method::Auto, Method::Lb].into_iter().chain(offset.map(|_| Method::Cuts)) {
            let mut settings = Settings::default();
            (settings.method, settings.threads, settings.heuristic) = (method, 1, false);
            let solution = solve(&instance, &settings).unwrap();
            let found = (solution.status, solution.objective, solution.bound);
            assert_eq!(found, (Status::Optimal, optimum, optimum), "{method} on {instance:?}");
        }
    }
    assert!(by_cuts > 300, "{by_cuts}");
}

#[test]
fn hops_minus_one_are_solved_by_cuts_drawn_as_a_grid_and_bounded_with_a_certificate() {
    let grid = qaplib::read_instance(geoqap_testkit::bundled("nug12")).unwrap();
    let (hops, flows) = (grid.flows(), grid.distances());
    let shifted = Instance::new(hops.map(|hops| (hops - 1).max(0)), flows.clone()).unwrap();
    let optimum = 578 - flows.entries().iter().sum::<i64>();
    let folder = Folder::new();
    folder.write("hops.dat", qaplib::instance_text(&shifted));

    let text = folder.run("solve hops.dat --method cuts").text();
    assert!(text.contains("proved optimal") && text.contains(&format!(" {optimum}\n")), "{text}");
    assert_eq!(text.lines().filter(|line| line.starts_with('│')).count(), 3, "{text}");
    let info = folder.run("info hops.dat --json").json();
    assert_eq!(json!([info["axes"], info["distance_offset"]]), json!([[4, 3], -1]));
    let bounds = folder.run("bound hops.dat --method cuts,cuts-tuned,lb --certificate lb.json --json").json();
    assert_eq!(number(&bounds[0], "raw"), 512 - 578 + optimum);
    assert!((number(&bounds[0], "raw")..=optimum).contains(&number(&bounds[1], "raw")), "{bounds}");
    assert_eq!(folder.run("check hops.dat lb.json --json").json()["valid"], true);
}
