//! The real methods in random turns. Whatever the policy does, the bound must hold and no layout may be lost.

use fastrand::Rng;
use geoqap_model::{Instance, Problem};
use geoqap_testkit::{Shape, best_completion, random_instance, with_random_forbidden};

use super::*;
use crate::checkpoint::Checkpoints;
use crate::cluster::Alone;
use crate::context::Context;
use crate::methods::METHODS;
use crate::solver::{result, start};
use crate::{Settings, Solution, solve};

/// A turn that is too short to finish most trees. Preparations may give up, and may drop the other trees.
fn random_turn(race: &Race, rng: &mut Rng) -> Turn {
    let field =
        (0..race.runners.len()).filter(|&runner| race.runners[runner].record.condition != Condition::Out);
    let runner = rng.choice(field.collect::<Vec<_>>()).unwrap();
    let (Record { condition, is_sampled, .. }, effort) =
        (race.runners[runner].record, Effort::nanos(1e5 * rng.f64()));
    match (condition, rng.usize(..12)) {
        (_, 0) => Turn::QuickBound(rng.usize(..policy::QUICK_BOUNDS.len())),
        (Condition::Ready, 1) => Turn::OwnBound { runner, time: Duration::from_millis(2) },
        (Condition::Ready, 2..5) if is_sampled => Turn::Sample { runner, effort },
        (Condition::Ready, _) => {
            Turn::Search { runner, effort, time: None, sampling: effort, leads: rng.bool() }
        }
        _ => Turn::Prepare {
            runner,
            limit: if rng.bool() { effort } else { Effort::ENDLESS },
            drops_others: rng.usize(..8) == 0,
        },
    }
}

/// The solution, and how many methods have searched.
fn race_at_random(instance: &Instance, settings: &Settings, rng: &mut Rng) -> (Solution, usize) {
    let problem = Problem::new(instance);
    let (context, optimum) = (Context::new(&problem, settings, 1, &|_| {}), best_completion(&problem, &[]));
    let checkpoints = Checkpoints::new(instance, &problem, settings, 0);
    let mut run = Run::new(instance, &context, METHODS, &checkpoints, &Alone, problem.feasible_layout());
    start::start(&mut run).unwrap();
    let (mut race, mut searchers) = (Race::new(&mut run).unwrap(), std::collections::BTreeSet::new());
    race.runners = METHODS
        .iter()
        .map(|&method| Runner::new(method, method.needs(&context).ok().map(|needs| (needs, 1.0))))
        .collect();
    while !race.run.is_proved() {
        let turn = random_turn(&race, rng);
        race.cutoff = race.run.state.frontier.cutoff();
        assert!(matches!(race.take(turn), Ok(_) | Err(Failure::Stopped(Status::Optimal))), "{turn:?}");
        assert!(race.run.state.frontier.lower_bound() <= optimum, "{turn:?} on {instance:?}");
        if let Turn::Search { runner, .. } = turn {
            searchers.insert(runner);
        }
    }
    drop(race);
    assert_eq!(run.state.frontier.incumbent.cost, optimum);
    assert!(run.state.frontier.list.as_ref().is_none_or(|list| list.missed(run.searched()).is_none()));
    (result::solution(run, Status::Optimal, Duration::ZERO), searchers.len())
}

#[test]
fn any_order_of_turns_equals_brute_force_and_lists_what_one_method_lists() {
    let mut contested = 0;
    for (seed, shape) in (0..10).flat_map(|seed| Shape::ALL.map(|shape| (seed, shape))) {
        let instance = random_instance(seed, 7 + seed as usize % 2, shape);
        let instance = if seed % 5 == 4 { with_random_forbidden(instance, seed) } else { instance };
        let best = (seed % 3 > 0).then_some(10 * seed as usize);
        let settings =
            Settings { threads: 1 + seed as usize % 2, heuristic: false, best, ..Settings::default() };
        let (raced, searchers) = race_at_random(&instance, &settings, &mut Rng::with_seed(seed));
        let alone = solve(&instance, &Settings { method: Method::Glb, ..settings }).unwrap();
        let costs = |solution: Solution| {
            solution.list.map(|list| list.layouts.iter().map(|listed| listed.objective).collect::<Vec<_>>())
        };
        assert_eq!(costs(raced), costs(alone), "{instance:?}");
        contested += usize::from(searchers > 1);
    }
    assert!(contested > 20, "{contested}");
}
