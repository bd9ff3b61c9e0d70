//! What a sweep is before any round: its bound, its prices and its refusals.

use geoqap_model::{Executor, Instance, Matrix, Problem};
use geoqap_testkit::{Shape, plain_instance};

use super::{bundled, reached_by_sweep, resources, sweep_of, variant};
use crate::sweep::values::PriceTable;
use crate::{Job, Jobs, Refusal, Resources, SweepPlan};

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

struct Limited<'a>(&'a Resources, u64);

impl Jobs for Limited<'_> {
    fn run(&self, count: usize, job: Job) -> Option<Vec<Vec<u64>>> {
        Jobs::run(self.0, count, job)
    }

    fn crew(&self) -> &Executor {
        &self.0.crew
    }

    fn effort_limit(&self) -> u64 {
        self.1
    }
}

#[test]
fn a_round_in_which_countless_sets_tie_gives_up_at_its_limit() {
    let pairs =
        Matrix::from_fn(42, 42, |i, j| i64::from(i % 2 == 0 && j == i + 1 && i < 36) * (1 + i as i64));
    let (problem, threads) = (Problem::new(&Instance::on_grid(pairs, 7, 6).unwrap()), resources(1));
    let jobs = Limited(&threads, 30_000_000);
    let outcome = crate::Sweep::new(SweepPlan::new(&problem).unwrap(), &threads, &jobs)
        .and_then(|mut sweep| sweep.set_ceiling(sweep.bound() + 300, &jobs));
    assert_eq!(outcome, Err(Refusal::TooSlow));
}

#[test]
fn a_round_that_has_given_up_is_whole_at_the_next_try() {
    let (problem, threads) = (bundled("nug20"), resources(2));
    let [mut fresh, mut tried] = [(); 2].map(|()| sweep_of(&problem, variant(0), &threads).unwrap());
    for limit in [0, 100_000, 1_000_000] {
        assert_eq!(tried.set_ceiling(2580, &Limited(&threads, limit)), Err(Refusal::TooSlow));
    }
    let [fresh, tried] =
        [&mut fresh, &mut tried].map(|sweep| reached_by_sweep(&problem, sweep, 2580, &threads));
    assert!(fresh == tried && !fresh.is_empty());
}
