//! What a sweep is before any round: its bound, its prices and its refusals.

use geoqap_model::{Instance, Problem};
use geoqap_testkit::{Shape, plain_instance};

use super::{bundled, resources, sweep_of, variant};
use crate::sweep::values::PriceTable;
use crate::{Refusal, SweepPlan};

#[test]
fn the_cut_bounds_past_the_tables_have_their_known_values() {
    for (name, bound) in [("sko42", 15410), ("tho40", 232_246)] {
        assert_eq!(crate::root_bound(&bundled(name), &resources(2)), Ok(bound));
    }
}

#[test]
fn prices_that_would_break_a_symmetry_or_the_range_are_refused() {
    let problem = Problem::new(&plain_instance(3, 20, Shape::Grid));
    let prices = sweep_of(&problem, variant(0), &resources(1)).unwrap().prices().to_vec();
    let accepts = |spoil: &dyn Fn(&mut Vec<PriceTable>)| {
        let mut prices = prices.clone();
        spoil(&mut prices);
        SweepPlan::new(&problem).unwrap().with_prices(prices).is_some()
    };
    assert!(accepts(&|_| {}));
    assert!(!accepts(&|prices| prices[0][1][0] += 1));
    assert!(!accepts(&|prices| prices[0].iter_mut().for_each(|level| level[0] = -1)));
    assert!(!accepts(&|prices| prices[0].iter_mut().for_each(|level| level[0] = i32::MAX)));
    assert!(!accepts(&|prices| _ = prices[1][2].pop()));
    assert!(!accepts(&|prices| _ = prices.pop()));
}

#[test]
fn it_refuses_by_cause() {
    let refusal = |instance: &Instance| SweepPlan::new(&Problem::new(instance)).err();
    assert_eq!(refusal(&plain_instance(0, 12, Shape::Space)), Some(Refusal::TooManyAxes(3)));
    assert_eq!(refusal(&plain_instance(0, 72, Shape::Grid)), Some(Refusal::TooLargeToSweep(72)));
    assert!(matches!(refusal(&plain_instance(0, 8, Shape::Asymmetric)), Some(Refusal::NotRectilinear(_))));
    assert_eq!(refusal(&plain_instance(0, 64, Shape::Grid)), None);
}
