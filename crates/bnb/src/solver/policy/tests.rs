//! The policy alone, on made-up standings.

use geoqap_model::{Deadline, qaplib};

use super::*;
use crate::context::Context;
use crate::effort::WorkEstimate;
use crate::methods::METHODS;

fn problem(name: &str) -> Problem {
    Problem::new(&qaplib::read_instance(geoqap_testkit::bundled(name)).unwrap())
}

#[test]
fn dense_grids_are_left_to_the_cut_method_and_large_tables_to_the_sweep() {
    let entrants = |name| {
        let (problem, settings) = (problem(name), Settings::default());
        let layout = problem.feasible_layout();
        let entries = entries(&Context::new(&problem, &settings, 1, &|_| {}), METHODS, &layout);
        let names = METHODS
            .iter()
            .zip(entries)
            .filter_map(|(method, entry)| entry.map(|_| method.name().to_string()));
        names.collect::<Vec<_>>().join(" ")
    };
    let expected = ["glb lb cuts sweep", "glb lb sweep", "glb lb sweep", "glb lb sweep dnn"];
    assert_eq!(["nug20", "nug30", "wil50", "ste36a"].map(entrants), expected);
}

/// The efforts that runners have had when one of them finishes. Each has a true effort and a claim, in seconds.
fn simulate(runners: &[(f64, f64)]) -> Vec<f64> {
    let (problem, settings) = (problem("nug12"), Settings { heuristic: false, ..Settings::default() });
    let mut policy = Policy::new(&problem, &settings, 1.0, None);
    let estimate =
        |effort| Some(WorkEstimate { effort: Effort::seconds(effort), nodes: 1.0, error: Some(3.0) });
    let ready = Record { handicap: 1.0, condition: Condition::Ready, ..Record::default() };
    let mut records: Vec<_> =
        runners.iter().map(|runner| Record { estimate: estimate(runner.1), ..ready }).collect();
    loop {
        let standings =
            Standings { records: &records, bound: 0, has_tuned_bounds: true, left: None, memory: 0 };
        let Turn::Search { runner, effort, .. } = policy.next(&standings) else { continue };
        let (record, (whole, claim)) = (&mut records[runner], runners[runner]);
        record.overrun += effort - record.estimate.unwrap().effort;
        record.spent = (record.spent + effort).min(Effort::seconds(whole));
        record.estimate = estimate(claim * (1.0 - record.spent.as_seconds() / whole));
        if record.spent == Effort::seconds(whole) {
            return records.iter().map(|record| record.spent.as_seconds()).collect();
        }
    }
}

#[test]
fn a_rival_gets_less_the_further_it_is_behind() {
    let spent = simulate(&[(10.0, 10.0), (20.0, 20.0), (1000.0, 1000.0), (1e9, 1e9)]);
    assert!(
        spent[0] == 10.0 && (0.3..=1.0).contains(&spent[1]) && spent[2] < 0.1 && spent[3] == 0.0,
        "{spent:?}"
    );
}

#[test]
fn no_claim_however_low_costs_more_than_a_small_factor() {
    for claim in [1e-6, 1e-3, 1.0, 9.0] {
        let total: f64 = simulate(&[(1e6, claim), (10.0, 10.0)]).iter().sum();
        assert!(total < 40.0, "{total} for {claim}");
    }
}

#[test]
fn a_tree_that_is_only_known_to_be_large_does_not_take_the_lead() {
    let (problem, settings) = (problem("nug12"), Settings { heuristic: false, ..Settings::default() });
    let records = [(1e4, Some(2.0)), (1.0, None)].map(|(seconds, error)| Record {
        handicap: 1.0,
        condition: Condition::Ready,
        spent: Effort::seconds(10.0),
        is_sampled: true,
        estimate: Some(WorkEstimate { effort: Effort::seconds(seconds), nodes: 1.0, error }),
        ..Record::default()
    });
    let standings = Standings { records: &records, bound: 0, has_tuned_bounds: true, left: None, memory: 0 };
    let mut policy = Policy::new(&problem, &settings, 1.0, None);
    let turn =
        std::iter::repeat_with(|| policy.next(&standings)).find(|turn| !matches!(turn, Turn::QuickBound(_)));
    assert!(matches!(turn, Some(Turn::Search { runner: 1, leads: false, .. })), "{turn:?}");
}

#[test]
fn with_no_proof_in_reach_the_time_goes_to_bounds_and_to_the_heuristic() {
    let (problem, limit) = (problem("nug12"), Duration::from_secs(1000));
    let settings = Settings { deadline: Deadline::never().within(limit), ..Settings::default() };
    let estimate = Some(WorkEstimate { effort: Effort::seconds(1e9), nodes: 1.0, error: Some(3.0) });
    let turns = |reach| {
        let records = [None, reach].map(|reach| Record {
            condition: Condition::Ready,
            estimate,
            reach,
            ..Record::default()
        });
        let (mut policy, left) =
            (Policy::new(&problem, &settings, 1.0, Some(limit)), Some((limit, Effort::seconds(1000.0))));
        [false, true, true, true].map(|has_tuned_bounds| {
            policy.next(&Standings { records: &records, bound: 10, has_tuned_bounds, left, memory: 0 })
        })
    };
    assert!(matches!(
        turns(Some(11)),
        [
            Turn::TunedBounds(_),
            Turn::Heuristic { time: Some(_), .. },
            Turn::OwnBound { runner: 1, .. },
            Turn::Search { runner: 1, .. }
        ]
    ));
    assert!(matches!(
        turns(Some(10)),
        [Turn::TunedBounds(_), Turn::Heuristic { time: None, .. }, Turn::End(_), _]
    ));
}
