//! Lists of layouts, against all layouts.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use geoqap_axis_cuts::{Plan, SweepPlan};
use geoqap_bnb::{
    LayoutList, MAX_LISTED, MergeError, Method, Settings, SolveError, Solver, Status, Within, merge, solve,
};
use geoqap_model::{Cost, Decimal, Facility, Instance, Layout, Matrix, Part, Problem};
use geoqap_testkit::{
    Image, Images, Shape, for_each_layout, plain_instance, random_instance, sparse_instance,
    with_random_forbidden,
};
use sha2::{Digest, Sha256};

use crate::common::{bundled, unaided};
use crate::threads_as_processes::on_processes;

const METHODS: [Method; 6] =
    [Method::Glb, Method::Lb, Method::Cuts, Method::Sweep, Method::Dnn, Method::Auto];

/// Every layout of an instance, by brute force.
struct Judge {
    instance: Instance,
    problem: Problem,
    images: Images,
    /// One image of each kind, cheapest first.
    kinds: Vec<(Cost, Image)>,
}

impl Judge {
    fn new(instance: Instance) -> Self {
        let problem = Problem::new(&instance);
        let (images, mut seen, mut kinds) = (Images::of(&problem), BTreeSet::new(), Vec::new());
        for_each_layout(instance.facilities(), instance.locations(), instance.pins(), |layout| {
            let own = problem.problem_layout(layout);
            if instance.forbidden_placement(layout).is_none() && !seen.contains(&images.own(&own)) {
                seen.extend(images.all(&own));
                kinds.push((problem.instance_cost(instance.cost(layout)), images.own(&own)));
            }
        });
        kinds.sort();
        Self { instance, problem, images, kinds }
    }

    /// The fewest facilities that move from a layout to any of some images. Empty places and their twins do not count.
    fn moves(&self, from: &Image, to: &BTreeSet<Image>) -> usize {
        let last = self.problem.size() - 1;
        let empty = (self.instance.facilities() <= last).then(|| self.images.class(Facility(last)));
        let moves = |to: &Image| from.iter().zip(to).filter(|(a, b)| a != b && Some(**a) != empty).count();
        to.iter().map(moves).min().unwrap()
    }

    /// Random list settings that often leave out some layouts, and often not.
    fn rule(&self, rng: &mut Rng, mut settings: Settings) -> Settings {
        let (best, rank) = (self.kinds[0].0, rng.usize(..self.kinds.len().min(60)));
        let margin = self.kinds[rank].0 - best + rng.i64(0..2);
        let within = match rng.bool() || best == 0 {
            true => Within::Amount(margin.into()),
            false => Within::Percent((Decimal::from(100 * margin) / Decimal::from(best.abs())).round_dp(1)),
        };
        (settings.best, settings.within, settings.differ) = match rng.usize(..6) {
            0 => (None, Some(within), 1),
            1 => (Some(rng.usize(1..40)), None, 1),
            2 => (Some(rng.usize(1..40)), Some(within), 1),
            3 => (Some(rng.usize(2..8)), Some(within), rng.usize(2..5)),
            _ => (Some(rng.usize(2..8)), None, rng.usize(2..=self.problem.size() + 1)),
        };
        settings
    }

    /// Asserts that each layout is the cheapest that the earlier ones allow, and that the list ends where it should.
    /// A list that is not complete only has to keep the rules among its own layouts.
    #[track_caller]
    fn assert_right(&self, list: &LayoutList, settings: &Settings) {
        let Self { instance, problem, images, kinds } = self;
        let context = || format!("{settings:?}\n{instance:?}\n{list:?}");
        let cost = |layout: &Layout| problem.instance_cost(instance.cost(layout));
        let best = cost(&list.layouts[0].layout);
        let is_within = |cost: Cost| match settings.within {
            Some(Within::Amount(amount)) => Decimal::from(cost - best) <= amount,
            Some(Within::Percent(percent)) => {
                Decimal::from(100 * (cost - best)) <= percent * Decimal::from(best.abs())
            }
            _ => true,
        };
        let mut allowed: Vec<_> = kinds.iter().filter(|kind| is_within(kind.0)).collect();
        for listed in &list.layouts {
            let (layout, own) = (&listed.layout, images.all(&problem.problem_layout(&listed.layout)));
            assert!(instance.broken_pin(layout).is_none() && instance.forbidden_placement(layout).is_none());
            assert_eq!(listed.objective, instance.stated_cost(layout));
            assert!(allowed.iter().any(|kind| own.contains(&kind.1)), "a layout too many: {}", context());
            assert!(!list.is_complete || cost(layout) == allowed[0].0, "a layout is missing: {}", context());
            allowed.retain(|kind| self.moves(&kind.1, &own) >= settings.differ);

            let first = &list.layouts[0].layout;
            let shown = layout.locations().iter().zip(first.locations()).filter(|(a, b)| a != b).count();
            let fewest = self.moves(&images.own(&problem.problem_layout(first)), &own);
            assert!(
                shown == fewest || instance.facilities() < instance.locations() && shown > fewest,
                "{}",
                context()
            );
        }
        assert!(list.layouts.is_sorted_by_key(|listed| cost(&listed.layout)));
        assert!(settings.best.is_none_or(|count| list.layouts.len() <= count));
        let is_full = Some(list.layouts.len()) == settings.best;
        assert!(!list.is_complete || is_full || allowed.is_empty(), "it ends early: {}", context());
    }

    fn takes(&self, method: Method) -> bool {
        match method {
            Method::Cuts => Plan::new(&self.problem).is_ok(),
            Method::Sweep => SweepPlan::new(&self.problem).is_ok(),
            _ => true,
        }
    }
}

/// Instances of every kind, half of them with mirrors and twins.
fn judges(count: u64, sizes: &[usize]) -> impl Iterator<Item = (Rng, Judge)> {
    (0..count).map(|seed| {
        let (mut rng, size) = (Rng::with_seed(seed), sizes[seed as usize % sizes.len()]);
        let shape = if rng.bool() { Shape::Grid } else { rng.choice(Shape::ALL).unwrap() };
        let instance = match rng.usize(..5) {
            0 => sparse_instance(seed, size, shape),
            1 if size > 2 => with_random_forbidden(random_instance(seed, size, shape), seed),
            2 => plain_instance(seed, size, shape),
            _ => random_instance(seed, size, shape),
        };
        (rng, Judge::new(instance))
    })
}

fn with_checkpoint(settings: &Settings, path: &Path) -> Settings {
    let mut settings = settings.clone();
    settings.checkpoint = Some(path.into());
    settings
}

fn solve_parts(instance: &Instance, settings: &Settings, count: u32, folder: &Path) -> Vec<PathBuf> {
    let solve_one = |number: u32| {
        let path = folder.join(format!("{}-{number}", settings.method));
        let mut settings = with_checkpoint(settings, &path);
        (settings.part, settings.seed) = (Part::new(number, count).ok(), number.into());
        solve(instance, &settings).unwrap();
        path
    };
    (1..=count).map(solve_one).collect()
}

#[test]
fn every_method_lists_what_brute_force_lists() {
    let mut listed = [0; METHODS.len()];
    for (mut rng, judge) in judges(400, &[6, 7, 4, 6, 5, 1, 6, 7, 3, 6, 2, 8, 6]) {
        for (method, listed) in METHODS.into_iter().zip(&mut listed) {
            // A DNN step takes far longer than a whole search of the others.
            if !judge.takes(method) || method == Method::Dnn && rng.usize(..4) > 0 {
                continue;
            }
            let threads = rng.usize(1..3);
            let mut settings = judge.rule(&mut rng, unaided(method, threads));
            settings.heuristic = rng.bool();
            let solution = solve(&judge.instance, &settings).unwrap();
            let list = solution.list.unwrap();
            assert!(
                solution.status == Status::Optimal && list.is_complete && !list.is_capped,
                "{settings:?}"
            );
            assert_eq!((&solution.layout, solution.bound), (&list.layouts[0].layout, solution.objective));
            judge.assert_right(&list, &settings);
            *listed += list.layouts.len();
        }
    }
    assert!(listed.iter().all(|&count| count > 500), "{listed:?}");
}

#[test]
fn a_list_that_is_stopped_and_resumed_in_any_number_of_processes_is_the_same() {
    let (folder, mut stops) = (tempfile::tempdir().unwrap(), 0);
    for (case, (mut rng, judge)) in judges(48, &[6, 6, 6, 6, 7]).enumerate() {
        let (method, path) = (METHODS[case % METHODS.len()], folder.path().join(case.to_string()));
        if !judge.takes(method) {
            continue;
        }
        let asked = judge.rule(&mut rng, with_checkpoint(&unaided(method, 2), &path));
        let mut settings = asked.clone();
        for run in 1.. {
            (settings.node_limit, settings.heuristic) =
                (Some(rng.u64(1..5 << run.min(20))), rng.usize(..4) == 0);
            let run = |cluster: &dyn crate::Cluster| {
                Solver::new(&judge.instance, &settings).in_cluster(cluster).run()
            };
            let lists: Vec<_> =
                on_processes(rng.usize(1..4), run).into_iter().map(|it| it.unwrap()).collect();
            lists.iter().for_each(|solution| judge.assert_right(solution.list.as_ref().unwrap(), &asked));
            if lists[0].status == Status::Optimal {
                assert!(lists.iter().all(|solution| solution.list.as_ref().unwrap().is_complete));
                break;
            }
            // The checkpoint knows its list.
            (settings.resume, settings.best, settings.within) = (Some(path.clone()), None, None);
            stops += 1;
        }
    }
    assert!(stops > 60, "{stops}");
}

#[test]
fn the_parts_of_every_method_list_together_what_brute_force_lists() {
    let (mut compared, mut partial) = (0, 0);
    for (case, (mut rng, judge)) in judges(150, &[6, 7, 5, 6, 7]).enumerate() {
        let (method, folder) = (METHODS[case % METHODS.len()], tempfile::tempdir().unwrap());
        if !judge.takes(method) {
            continue;
        }
        let mut settings = judge.rule(&mut rng, unaided(method, 1));
        settings.heuristic = rng.bool();
        let paths = solve_parts(&judge.instance, &settings, rng.u32(1..5), folder.path());
        for instance in [Some(&judge.instance), None] {
            let merged = merge(&paths, instance).unwrap();
            let list = merged.list.unwrap();
            assert!(merged.is_optimal && list.is_complete && merged.unfinished.is_empty(), "{settings:?}");
            assert_eq!(merged.layout, list.layouts[0].layout);
            judge.assert_right(&list, &settings);
        }
        if let Ok(merged) = merge(&paths[1..], None) {
            judge.assert_right(merged.list.as_ref().unwrap(), &settings);
            partial += usize::from(!merged.list.unwrap().is_complete);
        }
        compared += 1;
    }
    assert!(compared > 100 && partial > 50, "{compared}, {partial}");
}

#[test]
fn the_heuristic_lists_what_it_finds_and_claims_no_more() {
    let mut whole = 0;
    for (mut rng, judge) in judges(20, &[7]) {
        let mut settings = judge.rule(&mut rng, Settings::default());
        let proved = solve(&judge.instance, &settings).unwrap().list.unwrap();
        settings.method = Method::Heuristic;
        let found = solve(&judge.instance, &settings).unwrap().list.unwrap();
        judge.assert_right(&found, &settings);
        let costs = |list: &LayoutList| Vec::from_iter(list.layouts.iter().map(|listed| listed.objective));
        whole += usize::from(costs(&found) == costs(&proved) && !found.is_complete);
    }
    assert!(whole >= 12, "{whole}");
}

#[test]
fn nug30_has_123_layouts_within_24() {
    let mut settings = Settings::default();
    settings.within = "24".parse().ok();
    let list = solve(&bundled("nug30"), &settings).unwrap().list.unwrap();
    assert_eq!((list.layouts.len(), list.is_complete), (123, true));
}

#[test]
fn countless_ties_end_at_the_cap_and_still_have_alternatives() {
    // Six pairs, which can lie side by side in millions of ways.
    let flows = Matrix::from_fn(12, 12, |i, j| if i + 6 == j { j as i64 } else { 0 });
    let (instance, mut settings) = (Instance::on_grid(flows, 4, 4).unwrap(), unaided(Method::Glb, 2));
    settings.within = "0".parse().ok();
    let solution = solve(&instance, &settings).unwrap();
    let list = solution.list.unwrap();
    assert_eq!((solution.status, list.is_capped, list.is_complete), (Status::Optimal, true, false));
    assert!(list.layouts.len() == MAX_LISTED && list.layouts.iter().all(|it| it.objective == 51.into()));

    (settings.best, settings.differ) = (Some(3), 7);
    let list = solve(&instance, &settings).unwrap().list.unwrap();
    assert!(list.is_complete && list.layouts.len() == 3);
}

#[test]
fn a_checkpoint_gives_only_the_list_that_its_search_has_kept() {
    let (instance, folder) = (bundled("nug12"), tempfile::tempdir().unwrap());
    let path = folder.path().join("search");
    let run = |best, node_limit, is_resumed: bool| {
        let mut settings = with_checkpoint(&unaided(Method::Glb, 1), &path);
        (settings.best, settings.node_limit, settings.resume) =
            (best, node_limit, is_resumed.then(|| path.clone()));
        solve(&instance, &settings).map_err(|error| error.to_string())
    };
    run(None, Some(100), false).unwrap();
    assert!(run(Some(5), None, true).unwrap_err().contains("has begun without a list"));
    // A finished proof has dropped nothing that a search from the root would not find.
    run(None, None, true).unwrap();
    assert_eq!(run(Some(5), None, true).unwrap().list.unwrap().layouts.len(), 5);
    assert!(run(Some(6), None, true).unwrap_err().contains("that of --best 5, and not of --best 6"));

    let mut settings = unaided(Method::Glb, 1);
    let mut paths = solve_parts(&instance, &settings, 2, folder.path());
    (settings.best, settings.method) = (Some(3), Method::Lb);
    paths[1] = solve_parts(&instance, &settings, 2, folder.path()).remove(1);
    let refusal = merge(&paths, None).unwrap_err().to_string();
    assert!(refusal.contains("has the list of --best 3") && refusal.contains("has no list"), "{refusal}");
}

#[test]
fn a_search_that_has_passed_over_a_layout_of_the_heuristic_proves_nothing() {
    let (instance, folder) = (bundled("nug12"), tempfile::tempdir().unwrap());
    let alter = |path: &Path, from: &str, to: &str| {
        let text = std::fs::read_to_string(path).unwrap().replace(from, to);
        let covered = text.rsplit_once("sha256 ").unwrap().0;
        std::fs::write(path, format!("{covered}sha256 {:x}\n", Sha256::digest(covered))).unwrap();
    };
    let mut settings = unaided(Method::Glb, 1);
    settings.within = "10".parse().ok();
    let paths = solve_parts(&instance, &settings, 2, folder.path());
    paths.iter().for_each(|path| alter(path, r#""reached":true"#, r#""reached":false"#));
    assert_eq!(merge(&paths, None).unwrap_err(), MergeError::Missed(578.into()));

    solve(&instance, &with_checkpoint(&settings, &paths[0])).unwrap();
    alter(&paths[0], r#""reached":true"#, r#""reached":false"#);
    settings.resume = Some(paths[0].clone());
    assert_eq!(solve(&instance, &settings).unwrap_err(), SolveError::Missed(578.into()));
}
