//! The worked example of `docs/internals/sweep.md`.

use geoqap_model::{Instance, Matrix, Problem};

use super::{Walk, resources};
use crate::{Sweep, SweepPlan};

#[test]
fn the_worked_example_has_the_anchors_and_the_optimum_that_its_page_gives() {
    let flows = Matrix::from_rows(&[
        [0, 2, 3, 0, 1, 0],
        [0, 0, 0, 0, 2, 1],
        [0, 0, 0, 4, 2, 0],
        [0, 0, 0, 0, 1, 0],
        [0, 0, 0, 0, 0, 1],
        [0, 0, 0, 0, 0, 0],
    ]);
    let (problem, threads) = (Problem::new(&Instance::on_grid(flows, 3, 2).unwrap()), resources(1));
    let prices = vec![vec![vec![0; 6], vec![0, 1, 0, 0, 0, 0], vec![0; 6]], vec![vec![0; 6]; 2]];
    let plan = SweepPlan::new(&problem).unwrap().with_prices(prices).unwrap();
    let mut sweep = Sweep::new(plan, &threads, &threads).unwrap();
    sweep.set_ceiling(21, &threads).unwrap();
    let name =
        |set: crate::search::Facilities| set.ranks().map(|rank| char::from(b'A' + rank as u8)).collect();
    let anchors: Vec<(String, u32)> =
        sweep.round.roots.iter().map(|root| (name(root.set), root.rank)).collect();
    assert_eq!((sweep.bound(), anchors), (17, vec![("DF".into(), 2), ("EF".into(), 3)]));
    assert!(Walk::new(&problem, 21).through(&sweep).found.into_values().eq([20]));
}
