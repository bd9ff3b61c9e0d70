//! The estimate from a timed sample, by its count of nodes.

use super::{Walk, bundled, resources, sweep_of, variant};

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
