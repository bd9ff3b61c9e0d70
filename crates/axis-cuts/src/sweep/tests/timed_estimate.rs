//! The estimate from a timed sample, by its count of nodes.

use geoqap_model::Part;

use super::{Walk, bundled, plan_of, resources, sweep_of, variant};
use crate::Sweep;

#[test]
fn an_estimates_error_bar_holds_the_true_count_of_nodes() {
    let (problem, threads) = (bundled("nug20"), resources(1));
    let mut sweep = sweep_of(&problem, variant(0), &threads).unwrap();
    sweep.set_ceiling(2570, &threads).unwrap();
    let nodes = Walk::new(&problem, 2570).through(&sweep).nodes as f64;
    let estimates: Vec<_> =
        (0..20).map(|seed| sweep.timed_estimate(2570, 30.0, seed, &threads).unwrap().nodes).collect();
    let held =
        estimates.iter().filter(|estimate| (estimate.mean - nodes).abs() <= 2.0 * estimate.error).count();
    let mean = estimates.iter().map(|estimate| estimate.mean).sum::<f64>() / 20.0;
    assert!(held >= 17 && (0.9..1.1).contains(&(mean / nodes)), "{nodes}: {estimates:?}");
    assert!(estimates.iter().all(|estimate| estimate.error < 0.5 * nodes), "{estimates:?}");
}

#[test]
fn an_estimate_from_slices_of_parts_is_right_on_average() {
    let (problem, threads, parts) = (bundled("nug20"), resources(1), 16);
    let sweep_for = |part| {
        let plan = plan_of(&problem, variant(0)).unwrap().with_part(part).dealing_residents(true);
        Sweep::new(plan, &threads, &threads).unwrap()
    };
    let nodes_of = |number| {
        let mut sweep = sweep_for(Part::new(number, parts).unwrap());
        sweep.set_ceiling(2570, &threads).unwrap();
        Walk::new(&problem, 2570).through(&sweep).nodes as f64
    };
    let (nodes, mut sweep) = ((1..=parts).map(nodes_of).sum::<f64>(), sweep_for(Part::WHOLE));
    let estimate = sweep.timed_estimate_of_parts(2570, (parts, 60), (2.0, 0), &threads).unwrap();
    assert!(
        (estimate.nodes.mean - nodes).abs() < 3.0 * estimate.nodes.error
            && estimate.nodes.error < 0.3 * nodes,
        "{nodes}: {estimate:?}"
    );
    assert_eq!(estimate.slices.round(), 16.0);
}
