//! A missed set would be a wrong "optimal" that no known optimum reveals. So these tests hold the
//! cutoff above the optimum, and ask for every layout below it.

mod completeness;
mod example;
mod following;
mod halves;
mod paths;
mod setup;
mod slices;
mod timed_estimate;

use std::collections::BTreeMap;

use geoqap_model::{Cost, Deadline, Layout, Problem, qaplib};
use geoqap_testkit::{Image, Images};

use super::runtime::{Instructions, Thresholds};
use crate::{Catalogue, CutPath, CutSearch, Outcome, Plan, Refusal, Resources, Sweep, SweepPlan, Tables};

/// Layouts that are not alike, with their costs.
type Layouts = BTreeMap<Image, Cost>;

fn bundled(name: &str) -> Problem {
    Problem::new(&qaplib::read_instance(geoqap_testkit::bundled(name)).unwrap())
}

fn resources(threads: usize) -> Resources {
    Resources::new(threads, 20 << 30, Deadline::never())
}

/// The ways to run a sweep that must all find the same: each of this processor's instructions, with the default
/// thresholds and with three sets of low ones.
fn variant(number: usize) -> Thresholds {
    let available: Vec<Instructions> = Instructions::available().collect();
    let default =
        Thresholds { instructions: available[number / 4 % available.len()], ..Thresholds::default() };
    let low = Thresholds {
        tree_length: 256,
        reported_sets: 2,
        kernel_effort: 3000,
        convex_bound_effort: 100,
        min_undecided: 5,
        decided_per_batch: 3,
        dealt_facilities: 5,
        ..default
    };
    match number % 4 {
        0 => default,
        // Lists of one set make every scan run, and lists of some dozens make both ways meet.
        1 => Thresholds { list_length: 1, widest_half: 0, ..low },
        2 => Thresholds { list_length: 60, widest_half: 6, ..low },
        _ => Thresholds { widest_half: 40, ..low },
    }
}

fn variants() -> std::ops::Range<usize> {
    0..4 * Instructions::available().count()
}

/// `None` if the free locations have three axes.
fn plan_of(problem: &Problem, thresholds: Thresholds) -> Option<SweepPlan> {
    match SweepPlan::new(problem) {
        Err(Refusal::TooManyAxes(_)) => None,
        plan => Some(plan.unwrap().with_thresholds(thresholds)),
    }
}

fn sweep_of(problem: &Problem, thresholds: Thresholds, threads: &Resources) -> Option<Sweep> {
    plan_of(problem, thresholds).map(|plan| Sweep::new(plan, threads, threads).unwrap())
}

fn catalogue_of(problem: &Problem, cutoff: Cost) -> Catalogue {
    let resources = Resources::new(1, 1 << 30, Deadline::never());
    Catalogue::new(
        Tables::build(Plan::new(problem).unwrap(), &resources, &|_| {}).unwrap(),
        cutoff,
        &resources,
    )
    .unwrap()
}

fn below(layouts: &Layouts, cutoff: Cost) -> Layouts {
    layouts.iter().filter(|&(_, &cost)| cost < cutoff).map(|(image, &cost)| (image.clone(), cost)).collect()
}

/// Searches a tree as the engine does, and checks each leaf against the bounds on its path.
struct Walk<'a> {
    problem: &'a Problem,
    images: Images,
    cutoff: Cost,
    /// The cutoff falls by a step with each leaf, down to this.
    last_cutoff: Cost,
    found: Layouts,
    nodes: u64,
}

impl<'a> Walk<'a> {
    fn new(problem: &'a Problem, cutoff: Cost) -> Self {
        Self {
            problem,
            images: Images::of(problem),
            cutoff,
            last_cutoff: cutoff,
            found: Layouts::new(),
            nodes: 0,
        }
    }

    fn add(&mut self, layout: &Layout) {
        let cost = self.problem.cost(layout);
        if cost < self.last_cutoff {
            self.found.insert(self.images.least(layout), cost);
        }
    }

    fn through(self, search: &dyn CutSearch) -> Self {
        self.starting_with(None, search)
    }

    /// A stored path may name any gap for the root to branch on.
    fn starting_with(mut self, gap: Option<u32>, search: &dyn CutSearch) -> Self {
        let mut path = search.path();
        let root = path.visit_root(gap, self.cutoff);
        self.descend(&mut *path, root, 0, Cost::MIN);
        self
    }

    fn descend(&mut self, path: &mut dyn CutPath, outcome: Outcome, depth: usize, bound: Cost) {
        self.nodes += u64::from(outcome != Outcome::Skipped);
        match outcome {
            Outcome::Leaf => {
                let layout = self.problem.complete(path.places(depth));
                assert!(self.problem.admits(&layout) && self.problem.cost(&layout) >= bound);
                self.add(&layout);
                self.cutoff = self.last_cutoff.max(self.cutoff - self.problem.step());
            }
            Outcome::Branched(children) => {
                for child in 0..children {
                    let (choice, own_bound) = (path.choice(depth, child), path.child_bound(depth, child));
                    assert_eq!(path.locate(depth, choice, choice), child..child + 1);
                    assert!(child == 0 || path.child_bound(depth, child - 1) <= own_bound);
                    match path.visit(depth, child, None, self.cutoff) {
                        Outcome::RestPruned => break,
                        outcome => self.descend(path, outcome, depth + 1, bound.max(own_bound)),
                    }
                }
            }
            Outcome::Pruned | Outcome::Skipped => {}
            Outcome::RestPruned | Outcome::OutOfMemory | Outcome::Stopped => panic!("{outcome:?}"),
        }
    }
}

fn reached_by_sweep(problem: &Problem, sweep: &mut Sweep, cutoff: Cost, threads: &Resources) -> Layouts {
    sweep.set_ceiling(cutoff, threads).unwrap();
    Walk::new(problem, cutoff).through(sweep).found
}
