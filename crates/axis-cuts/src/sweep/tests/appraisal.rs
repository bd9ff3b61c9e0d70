//! The estimate from a timed sample, by its count of nodes.

use geoqap_model::{Cost, Problem, qaplib};

use super::{LIST_LENGTHS, resources, sweep_of};
use crate::{CutPath, CutSearch, Outcome};

#[test]
fn an_appraisals_error_bar_holds_the_true_count_of_nodes() {
    fn nodes_below(path: &mut dyn CutPath, outcome: Outcome, depth: usize, cutoff: Cost) -> f64 {
        let Outcome::Branched(children) = outcome else { return 0.0 };
        let of_child = |child| match path.visit(depth, child, None, cutoff) {
            Outcome::Skipped | Outcome::RestPruned => 0.0,
            outcome => 1.0 + nodes_below(path, outcome, depth + 1, cutoff),
        };
        (0..children).map(of_child).sum()
    }
    let problem = Problem::new(&qaplib::read_instance(geoqap_testkit::bundled("nug20")).unwrap());
    let mut sweep = sweep_of(&problem, LIST_LENGTHS[2]).unwrap();
    sweep.set_ceiling(2570, &resources()).unwrap();
    let mut path = sweep.path();
    let root = path.visit_root(None, 2570);
    let nodes = nodes_below(&mut *path, root, 0, 2570);
    drop(path);
    let estimates: Vec<_> =
        (0..20).map(|seed| sweep.appraise(2570, 30.0, seed, &resources()).unwrap().nodes).collect();
    let held =
        estimates.iter().filter(|estimate| (estimate.mean - nodes).abs() <= 2.0 * estimate.error).count();
    let mean = estimates.iter().map(|estimate| estimate.mean).sum::<f64>() / 20.0;
    assert!(held >= 17 && (0.9..1.1).contains(&(mean / nodes)), "{nodes}: {estimates:?}");
    assert!(estimates.iter().all(|estimate| estimate.error < 0.5 * nodes), "{estimates:?}");
}
