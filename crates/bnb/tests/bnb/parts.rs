//! A proof in parts, and their merge.

use std::path::{Path, PathBuf};

use geoqap_bnb::{Method, Settings, Solution, SolveError, Solver, Status, merge, solve};
use geoqap_model::{Instance, Part};
use geoqap_testkit::{Shape, optimum, plain_instance, random_instance};

use crate::common::{bundled, from_optimum, unaided};
use crate::threads_as_processes::on_processes;

const METHODS: [Method; 6] =
    [Method::Glb, Method::Lb, Method::Cuts, Method::Sweep, Method::Dnn, Method::Auto];

fn of_part(settings: &Settings, (number, count): (u32, u32), folder: &Path) -> (Settings, PathBuf) {
    let (mut settings, path) =
        (settings.clone(), folder.join(format!("{}-{number}-{count}", settings.method)));
    (settings.part, settings.checkpoint) = (Part::new(number, count).ok(), Some(path.clone()));
    (settings, path)
}

fn solve_parts(
    instance: &Instance,
    settings: &Settings,
    count: u32,
    folder: &Path,
) -> (Vec<Solution>, Vec<PathBuf>) {
    let solve_one = |number| {
        let (mut settings, path) = of_part(settings, (number, count), folder);
        (settings.threads, settings.seed) = (1 + number as usize % 2, number.into());
        (solve(instance, &settings).unwrap(), path)
    };
    (1..=count).map(solve_one).unzip()
}

#[test]
fn from_poor_incumbents_the_parts_of_every_method_equal_brute_force() {
    let (mut compared, mut misled) = (0, 0);
    for (size, seed) in [(1, 1), (2, 2), (4, 4), (6, 10), (8, 5)]
        .into_iter()
        .flat_map(|(size, seeds)| (0..seeds).map(move |seed| (size, seed)))
    {
        for shape in [Shape::Grid, Shape::Holes, Shape::Space, Shape::Asymmetric] {
            let (instance, folder) = (random_instance(seed, size, shape), tempfile::tempdir().unwrap());
            let best = optimum(&instance);
            for method in METHODS.into_iter().filter(|&method| solve(&instance, &unaided(method, 1)).is_ok())
            {
                let (parts, paths) =
                    solve_parts(&instance, &unaided(method, 1), 2 + seed as u32 % 4, folder.path());
                for part in &parts {
                    assert!(
                        (part.bound.min(part.objective)..=part.bound.max(part.objective)).contains(&best)
                    );
                    assert_eq!(
                        part.status,
                        if part.bound == part.objective { Status::Optimal } else { Status::PartDone }
                    );
                    misled += usize::from(part.objective != best);
                }
                let merged = merge(&paths, Some(&instance)).unwrap();
                assert!(merged.is_optimal && merged.missing.is_empty() && merged.unfinished.is_empty());
                assert_eq!(instance.cost(&merged.layout), best, "{method}, {seed}, {size}, {shape:?}");
                assert_eq!(
                    (merged.objective, merged.bound),
                    (instance.stated_cost(&merged.layout), instance.stated_bound(best))
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 400 && misled > 100, "{compared}, {misled}");
}

#[test]
fn parts_share_the_work_and_do_not_repeat_it() {
    for (name, method) in [("nug15", Method::Glb), ("nug20", Method::Cuts), ("nug20", Method::Sweep)] {
        let (instance, folder) = (bundled(name), tempfile::tempdir().unwrap());
        let settings = from_optimum(&instance, method, 1);
        let whole = solve(&instance, &settings).unwrap().nodes;
        let nodes: Vec<u64> =
            solve_parts(&instance, &settings, 4, folder.path()).0.iter().map(|part| part.nodes).collect();
        let (sum, most) = (nodes.iter().sum::<u64>(), nodes.iter().max().unwrap());
        assert!(sum < 2 * whole && 2 * most < sum, "{method}: {nodes:?} of {whole}");
    }
}

/// Parts that one release has searched are merged with those of a later one, so none may move.
#[test]
fn the_optimum_stays_in_the_same_parts() {
    let (instance, folder) = (plain_instance(1, 12, Shape::Grid), tempfile::tempdir().unwrap());
    let holders = |method| -> Vec<usize> {
        let parts = solve_parts(&instance, &unaided(method, 1), 24, folder.path()).0;
        let best = parts.iter().map(|part| part.objective).min().unwrap();
        (1..=24).filter(|number| parts[number - 1].objective == best).collect()
    };
    assert_eq!([Method::Glb, Method::Cuts, Method::Sweep].map(holders), [vec![10], vec![1], vec![6, 23]]);
}

#[test]
fn stopped_parts_give_a_true_bound_and_go_on_in_any_number_of_processes() {
    for (name, method, best) in
        [("nug12", Method::Lb, 578), ("nug15", Method::Cuts, 1150), ("nug20", Method::Sweep, 2570)]
    {
        let (instance, folder, mut settings) =
            (bundled(name), tempfile::tempdir().unwrap(), unaided(method, 1));
        settings.node_limit = Some(5);
        let paths = solve_parts(&instance, &settings, 3, folder.path()).1;
        for (done, path) in paths.iter().enumerate() {
            let merged = merge(&paths, None).unwrap();
            assert!(
                !merged.is_optimal && merged.bound <= best.into() && merged.unfinished.len() == 3 - done,
                "{merged:?}"
            );
            // The checkpoint says which part it is, and by which method.
            let mut settings = unaided(Method::Auto, 2);
            (settings.resume, settings.checkpoint) = (Some(path.clone()), Some(path.clone()));
            let solutions = on_processes(1 + done, |cluster| {
                Solver::new(&instance, &settings).in_cluster(cluster).run().unwrap()
            });
            assert!(
                solutions.iter().all(|part| part.status == Status::PartDone
                    && part.method == method
                    && part.bound < best)
            );
        }
        let (all, some) = (merge(&paths, None).unwrap(), merge(&paths[1..], None).unwrap());
        assert!(all.is_optimal && all.objective == best.into());
        assert!(!some.is_optimal && some.missing == [1] && some.bound < best.into());
    }
}

#[test]
fn what_does_not_belong_together_is_refused_by_cause() {
    let (instance, folder) = (bundled("nug12"), tempfile::tempdir().unwrap());
    let saved = |instance: &Instance, method, part, node_limit| {
        let (mut settings, path) = of_part(&unaided(method, 1), part, folder.path());
        settings.node_limit = node_limit;
        solve(instance, &settings).unwrap();
        path
    };
    let (first, whole) =
        (saved(&instance, Method::Lb, (1, 2), None), saved(&instance, Method::Lb, (0, 0), Some(9)));
    let others = [
        (first.clone(), "each part once"),
        (whole.clone(), "whole search"),
        (saved(&instance, Method::Lb, (2, 3), None), "divide the proof differently"),
        (saved(&instance, Method::Sweep, (2, 2), None), "trees differ"),
        (saved(&plain_instance(0, 12, Shape::Grid), Method::Lb, (2, 2), Some(9)), "another instance"),
        (folder.path().join("absent"), "absent: cannot merge"),
    ];
    for (other, cause) in others {
        let refusal = merge(&[&first, &other], None).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert!(merge(&[&first], Some(&bundled("nug15"))).unwrap_err().to_string().contains("another instance"));
    assert!(merge(&[&first, &saved(&instance, Method::Glb, (2, 2), None)], None).unwrap().is_optimal);

    let resumes =
        [(first, Method::Lb, (2, 2), "not part 2/2"), (whole, Method::Lb, (1, 2), "cannot be divided")];
    let after_a_round =
        (saved(&instance, Method::Sweep, (1, 2), Some(1)), Method::Glb, (1, 2), "whose tree is not");
    for (path, method, part, cause) in resumes.into_iter().chain([after_a_round]) {
        let mut settings = of_part(&unaided(method, 1), part, folder.path()).0;
        settings.resume = Some(path);
        let Err(SolveError::Checkpoint { cause: given, .. }) = solve(&instance, &settings) else {
            panic!("{cause}")
        };
        assert!(given.contains(cause), "{given}");
    }
}

#[test]
fn auto_commits_a_part_to_no_method_before_it_has_had_time_to_choose() {
    let (instance, folder) = (bundled("nug20"), tempfile::tempdir().unwrap());
    let (mut late, path) = of_part(&Settings::default(), (1, 2), folder.path());
    late.deadline = late.deadline.within(std::time::Duration::ZERO);
    assert_eq!(solve(&instance, &late).unwrap().status, Status::TimeLimit);
    let mut again = of_part(&Settings::default(), (1, 2), folder.path()).0;
    again.resume = Some(path.clone());
    let (other, other_path) = of_part(&unaided(Method::Auto, 1), (2, 2), folder.path());
    assert_eq!(solve(&instance, &again).unwrap().method, solve(&instance, &other).unwrap().method);
    assert!(merge(&[path, other_path], None).unwrap().is_optimal);
}
