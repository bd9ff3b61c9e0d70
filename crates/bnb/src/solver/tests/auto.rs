//! The race and the estimates, with methods whose claims may be far off.

use super::super::estimates::estimates_of;
use super::toy::CHILDREN;
use super::*;
use crate::Status;
use crate::effort::Effort;
use crate::error::Failure;
use crate::methods::Needs;

const NODES: u64 = CHILDREN as u64 + 1;

fn toy(name: Method, seconds: f64, claim: f64) -> Toy {
    Toy { seconds, claim, ..Toy::named(name) }
}

#[test]
fn the_quickest_method_gets_nearly_all_and_a_hopeless_one_nothing() {
    for processes in [1, 2] {
        let (hopeless, quick) = (toy(Method::Glb, 1e6, 1e6), toy(Method::Dnn, 1.0, 1.0));
        let solution = solve_on(processes, &[&hopeless, &quick], &unaided(Method::Auto));
        assert_eq!(
            (solution.status, solution.method, solution.objective),
            (Status::Optimal, Method::Dnn, optimum())
        );
        assert_eq!(solution.nodes, NODES);
    }
}

#[test]
fn a_long_preparation_is_begun_only_if_the_leader_needs_longer() {
    for (seconds, winner) in [(1.0, Method::Glb), (100.0, Method::Dnn)] {
        let needs = Needs { effort: Effort::seconds(2.0), bytes: 0 };
        let (first, second) = (toy(Method::Glb, seconds, seconds), Toy { needs, ..Toy::named(Method::Dnn) });
        assert_eq!(solve_on(1, &[&first, &second], &unaided(Method::Auto)).method, winner);
        assert_eq!(second.built.lock().len(), usize::from(winner == Method::Dnn));
    }
}

#[test]
fn the_race_goes_on_when_a_method_refuses_or_runs_out_of_memory() {
    let (slow, mut refusing) = (toy(Method::Dnn, 4.0, 4.0), Toy::named(Method::Glb));
    refusing.first_step = Some(|_| Err(Failure::refusal("no room")));
    let too_large = Toy { ceilings: vec![optimum()], ..Toy::named(Method::Glb) };
    for first in [refusing, too_large] {
        let solution = solve_on(2, &[&first, &slow], &unaided(Method::Auto));
        assert_eq!((solution.status, solution.method), (Status::Optimal, Method::Dnn));
    }
}

#[test]
fn a_method_that_outlasts_its_claim_is_overtaken_and_its_bound_stays() {
    for processes in [1, 2] {
        let needs = Needs { effort: Effort::millis(100.0), bytes: 0 };
        let (mut boastful, honest) =
            (toy(Method::Glb, 100.0, 0.01), Toy { needs, ..toy(Method::Dnn, 5.0, 5.0) });
        boastful.first_step = Some(|preparation| {
            preparation.frontier.raise(optimum() - 1);
            Ok(())
        });
        let solution = solve_on(processes, &[&boastful, &honest], &unaided(Method::Auto));
        assert_eq!(
            (solution.status, solution.method, solution.objective),
            (Status::Optimal, Method::Dnn, optimum())
        );
        assert!(solution.nodes <= NODES + 4, "{}", solution.nodes);
        assert_eq!(honest.built.lock()[0].1, optimum() - 1);
    }
}

#[test]
fn trees_that_do_not_fit_side_by_side_take_each_others_place() {
    let needs = Needs { effort: Effort::millis(1.0), bytes: 60 << 20 };
    let [first, second] =
        [(Method::Glb, 0.01), (Method::Dnn, 0.1)].map(|(name, claim)| Toy { needs, ..toy(name, 1.0, claim) });
    for (limit, expected) in [(4000 << 20, 2..=2), (100 << 20, 3..=usize::MAX)] {
        let settings = Settings { memory_limit: Some(limit), ..unaided(Method::Auto) };
        assert_eq!(solve_on(1, &[&first, &second], &settings).objective, optimum());
        let builds: usize =
            [&first, &second].iter().map(|toy| std::mem::take(&mut *toy.built.lock()).len()).sum();
        assert!(expected.contains(&builds), "{builds}");
    }
}

#[test]
fn the_checkpoint_is_the_leaders_whoever_had_the_last_turn() {
    let (leader, rival, folder) =
        (toy(Method::Glb, 1.0, 1.0), toy(Method::Dnn, 2.5, 2.5), tempfile::tempdir().unwrap());
    let checkpoint = Some(folder.path().join("search"));
    let mut has_raced = false;
    for limit in 1..NODES {
        let settings = Settings {
            checkpoint: checkpoint.clone(),
            node_limit: Some(limit),
            threads: 1,
            ..unaided(Method::Auto)
        };
        assert_eq!(solve_on(1, &[&leader, &rival], &settings).method, Method::Glb);
        let solution =
            solve_on(1, &[&leader], &Settings { resume: checkpoint.clone(), ..unaided(Method::Glb) });
        assert_eq!((solution.status, solution.objective), (Status::Optimal, optimum()));
        has_raced |= solution.nodes > NODES;
    }
    assert!(has_raced);
}

#[test]
fn a_stored_search_is_not_given_up_for_lack_of_memory() {
    let (stored, folder) =
        (Toy { ceilings: vec![optimum()], ..Toy::named(Method::Dnn) }, tempfile::tempdir().unwrap());
    let checkpoint = Some(folder.path().join("search"));
    solve_on(
        1,
        &[&stored],
        &Settings { checkpoint: checkpoint.clone(), node_limit: Some(9), ..unaided(Method::Dnn) },
    );
    let settings = Settings { resume: checkpoint, ..unaided(Method::Auto) };
    let solution = solve_on(1, &[&Toy::named(Method::Glb), &stored], &settings);
    assert_eq!((solution.status, solution.method), (Status::MemoryLimit, Method::Dnn));
}

#[test]
fn an_estimate_has_a_range_or_says_that_the_time_was_too_short() {
    let needs = Needs { effort: Effort::seconds(1e6), bytes: 0 };
    let (quick, slow) = (toy(Method::Glb, 4.0, 4.0), Toy { needs, ..Toy::named(Method::Dnn) });
    let mut settings = unaided(Method::Auto);
    settings.deadline = settings.deadline.within(std::time::Duration::from_secs(600));
    let estimates = estimates_of(&[&quick, &slow], &instance(), &settings).unwrap().estimates;
    let (seconds, (least, most)) = (estimates[0].seconds.unwrap(), estimates[0].range.unwrap());
    assert!(
        (most / least - 9.0).abs() < 1e-6
            && least < seconds
            && seconds < most
            && !estimates[0].is_out_of_time
    );
    assert!(estimates[1].is_out_of_time && estimates[1].is_lower_limit && slow.built.lock().is_empty());
}
