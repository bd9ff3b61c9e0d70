//! Follows known layouts down the tree, visiting only the nodes that hold one of them or an image of it.
//! That takes the preparation and little more, so it reaches sizes that nothing can list.

use std::collections::{HashMap, HashSet};

use geoqap_model::{Cost, Deadline, Layout, Part, Problem, qaplib};
use geoqap_testkit::{Image, Images, LargeGrid};

use super::{Layouts, Walk, catalogue_of, plan_of, reached_by_sweep, resources, sweep_of, variant, variants};
use crate::search::{Facilities, Locations};
use crate::sweep::runtime::{Batches, Thresholds};
use crate::sweep::tree::gap_of;
use crate::{CutPath, CutSearch, Outcome, Plan, Resources, Sweep, WHOLE_ROUND};

struct Follower<'a> {
    walk: Walk<'a>,
    plan: &'a Plan,
    /// The locations behind a gap.
    behind: &'a dyn Fn(u32) -> Locations,
}

impl Follower<'_> {
    /// The layouts at the leaves that it comes to.
    fn follow(mut self, search: &dyn CutSearch, layouts: &[(Cost, Layout)]) -> Layouts {
        let images: Vec<Image> =
            layouts.iter().flat_map(|(_, layout)| self.walk.images.all(layout)).collect();
        let mut path = search.path();
        let root = path.visit_root(None, self.walk.cutoff);
        self.descend(&mut *path, root, (0, Cost::MIN), &images.iter().collect::<Vec<_>>());
        self.walk.found
    }

    fn descend(
        &mut self,
        path: &mut dyn CutPath,
        outcome: Outcome,
        (depth, bound): (usize, Cost),
        images: &[&Image],
    ) {
        let Outcome::Branched(children) = outcome else {
            return self.walk.descend(path, outcome, depth, bound);
        };
        let (mut holders, mut last_bound) = (HashMap::new(), Cost::MIN);
        for child in 0..children {
            let (choice, own_bound) = (path.choice(depth, child), path.child_bound(depth, child));
            assert!(std::mem::replace(&mut last_bound, own_bound) <= own_bound);
            let by_set = holders.entry(choice.gap).or_insert_with(|| self.by_set(choice.gap, images));
            let Some(images) = by_set.get(&self.plan.with_earliest_twins(Facilities::new(choice.set))) else {
                continue;
            };
            match path.visit(depth, child, None, self.walk.cutoff) {
                Outcome::RestPruned => break,
                outcome => self.descend(path, outcome, (depth + 1, bound.max(own_bound)), images),
            }
        }
    }

    /// The images by the set that they put behind a gap, with the earliest of each class of twins.
    fn by_set<'i>(&self, gap: u32, images: &[&'i Image]) -> HashMap<Facilities, Vec<&'i Image>> {
        let mut by_set: HashMap<_, Vec<_>> = HashMap::new();
        for &image in images {
            let set = (self.behind)(gap).ranks().fold(Facilities::EMPTY, |set, location| {
                let class = image[self.plan.locations[location].0];
                let fits = |&rank: &usize| {
                    !set.contains(rank) && self.walk.images.class(self.plan.facilities[rank]) == class
                };
                set | Facilities::of((0..self.plan.size()).find(fits))
            });
            by_set.entry(set).or_default().push(image);
        }
        by_set
    }
}

fn cutoff_of(layouts: &[(Cost, Layout)]) -> Cost {
    layouts.iter().map(|&(cost, _)| cost + 1).max().unwrap()
}

fn followed_by_sweep(problem: &Problem, sweep: &mut Sweep, layouts: &[(Cost, Layout)]) -> Layouts {
    sweep.set_ceiling(cutoff_of(layouts), &resources(2)).unwrap();
    followed_in_round(problem, sweep, layouts)
}

/// The same, but of the middle sets and the anchors it keeps only those that some image has behind a gap. The others are
/// nearly all of a large round.
fn followed_from_own_anchors(problem: &Problem, sweep: &mut Sweep, layouts: &[(Cost, Layout)]) -> Layouts {
    let (threads, plan) = (resources(2), &sweep.round.setup.plan);
    let behind: Vec<Locations> =
        plan.axes.iter().flat_map(|axis| axis.behind.iter().flatten().copied()).collect();
    let follower =
        Follower { walk: Walk::new(problem, cutoff_of(layouts)), plan, behind: &|gap| behind[gap as usize] };
    let images: Vec<Image> =
        layouts.iter().flat_map(|(_, layout)| follower.walk.images.all(layout)).collect();
    let sets: HashSet<Facilities> = (0..behind.len() as u32)
        .flat_map(|gap| follower.by_set(gap, &Vec::from_iter(&images)).into_keys())
        .collect();
    let (batches, round) = (&Batches::new(&threads), &mut sweep.round);
    round.raise_to(cutoff_of(layouts), batches).unwrap();
    round.gather_candidates(batches).unwrap();
    for of_pass in &mut round.candidates.sets {
        of_pass.retain(|candidate| sets.contains(&Facilities::new(candidate.key)));
    }
    // It ends once all are found, and the second pass comes first. On wil50, the first has residents that do not fit.
    let images_of = Images::of(problem);
    let (mut start, mut found) = ((sweep.round.setup.axes.len() - 1, 0), Layouts::new());
    for _ in 0..2 * sets.len() {
        sweep.round.gather_slice(start, None, Some(&sets), batches).unwrap();
        found.extend(followed_in_round(problem, sweep, layouts));
        println!("a slice of {} MiB; {} layouts so far", sweep.round.bytes() >> 20, found.len());
        if layouts.iter().all(|(_, layout)| found.contains_key(&images_of.least(layout))) {
            break;
        }
        start =
            Some(sweep.round.slice.end).filter(|&end| end != WHOLE_ROUND.end).unwrap_or(WHOLE_ROUND.start);
    }
    found
}

fn followed_in_round(problem: &Problem, sweep: &Sweep, layouts: &[(Cost, Layout)]) -> Layouts {
    let plan = &sweep.round.setup.plan;
    let behind = &|gap| {
        let (axis, direction, layer) = gap_of(gap as usize);
        plan.axes[axis].behind[direction][layer]
    };
    Follower { walk: Walk::new(problem, cutoff_of(layouts)), plan, behind }.follow(sweep, layouts)
}

#[track_caller]
fn assert_holds(
    reached: &Layouts,
    problem: &Problem,
    layouts: &[(Cost, Layout)],
    case: impl std::fmt::Debug,
) {
    let images = Images::of(problem);
    let lost = layouts.iter().filter(|(_, layout)| !reached.contains_key(&images.least(layout))).count();
    assert_eq!(lost, 0, "of {} in {case:?}", layouts.len());
}

#[test]
fn the_sweep_comes_to_the_leaves_of_good_layouts_on_up_to_64_locations() {
    for (number, grid) in LargeGrid::ALL.into_iter().enumerate() {
        let (problem, layouts) = grid.draw(number as u64, 40);
        let thresholds = Thresholds { widest_half: [4096, 8][number % 2], ..Thresholds::default() };
        let mut sweep = sweep_of(&problem, thresholds, &resources(2)).unwrap();
        assert_holds(&followed_by_sweep(&problem, &mut sweep, &layouts), &problem, &layouts, grid);
    }
}

#[test]
fn the_tables_come_to_the_leaves_of_good_layouts_where_pins_leave_few_enough() {
    for (seed, (columns, rows)) in (0..).zip([(6, 6), (7, 7), (10, 5), (8, 8)]) {
        let grid = LargeGrid {
            pins: columns * rows - 23,
            empty: seed as usize % 3,
            ..LargeGrid::full(columns, rows)
        };
        let (problem, layouts) = grid.draw(seed, 40);
        let (catalogue, plan) = (catalogue_of(&problem, cutoff_of(&layouts)), &Plan::new(&problem).unwrap());
        let behind = &|gap| catalogue.gaps()[gap as usize].behind.widened();
        let follower = Follower { walk: Walk::new(&problem, cutoff_of(&layouts)), plan, behind };
        assert_holds(&follower.follow(&catalogue, &layouts), &problem, &layouts, grid);
    }
}

/// With this many facilities, a part's scans leave out the anchors of other groups.
#[test]
fn some_part_comes_to_each_leaf_on_36_locations() {
    for seed in 0..4 {
        let ((problem, layouts), threads) = (LargeGrid::full(6, 6).draw(seed, 60), resources(2));
        let of_part = |number| {
            let plan = plan_of(&problem, Thresholds::default())
                .unwrap()
                .with_part(Part::new(number, 4).unwrap())
                .dealing_residents(seed % 2 == 0);
            followed_by_sweep(&problem, &mut Sweep::new(plan, &threads, &threads).unwrap(), &layouts)
        };
        let parts: Vec<Layouts> = (1..=4).map(of_part).collect();
        assert!(parts.iter().any(|own| own.len() < layouts.len()));
        assert_holds(&parts.into_iter().flatten().collect(), &problem, &layouts, seed);
    }
}

#[test]
fn past_the_tables_the_variants_list_the_same_layouts_and_all_that_a_local_search_finds() {
    let ((problem, layouts), threads) = (LargeGrid::full(7, 5).draw(9, 100), resources(2));
    let list = |number| {
        let mut sweep = sweep_of(&problem, variant(number), &threads).unwrap();
        reached_by_sweep(&problem, &mut sweep, cutoff_of(&layouts), &threads)
    };
    let lists: Vec<Layouts> = variants().step_by(4).chain([variants().end - 1]).map(list).collect();
    assert!(lists.iter().all(|list| *list == lists[0]));
    assert_holds(&lists[0], &problem, &layouts, "all variants");
}

/// Each line of the file `GEOQAP_LAYOUTS` holds a cost and a permutation of the QAPLIB file `GEOQAP_INSTANCE`.
/// The sweep gets 8 GiB.
#[test]
#[ignore = "it needs an instance and some of its layouts"]
fn the_sweep_comes_to_the_leaves_of_the_layouts_in_a_file() {
    let [instance, file] = ["GEOQAP_INSTANCE", "GEOQAP_LAYOUTS"].map(|name| std::env::var(name).expect(name));
    let problem = Problem::new(&qaplib::read_instance(instance).unwrap());
    let of_line = |line: &str| {
        let numbers: Vec<usize> = line.split_whitespace().map(|number| number.parse().unwrap()).collect();
        let layout = problem.problem_layout(&Layout::from_numbers(&numbers[1..], problem.size()).unwrap());
        assert_eq!(problem.cost(&layout), numbers[0] as Cost);
        (problem.cost(&layout), layout)
    };
    let layouts: Vec<_> = std::fs::read_to_string(&file).unwrap().lines().map(of_line).collect();
    let mut sweep =
        sweep_of(&problem, Thresholds::default(), &Resources::new(2, 8 << 30, Deadline::never())).unwrap();
    assert_holds(&followed_from_own_anchors(&problem, &mut sweep, &layouts), &problem, &layouts, &file);
    println!("reached all {} layouts below {}", layouts.len(), cutoff_of(&layouts));
}
