//! One round of the search: a population that is kept diverse at first, and converges as the round ends.

use std::cell::LazyCell;

use fastrand::Rng;
use geoqap_model::{Deadline, Executor, Layout, Problem};

use super::Heuristic;
use super::budget::Budget;
use super::local::{LocalSearch, random_layout};
use super::population::{Breeding, Member};
use super::relaxation::Relaxation;

/// More time goes in equal parts to longer walks, more members and more generations. These are the
/// first two, as multiples of the cube root of the round's steps for each facility.
const DEPTH: f64 = 0.75;
const MEMBERS: f64 = 0.8;
const MAX_MEMBERS: usize = 100;
/// At first, survivors must differ in this share of the facilities.
const FIRST_SPACING: f64 = 0.8;
/// The best layout of earlier rounds joins only this late, or it would take the population over.
const REUNION: f64 = 0.7;
/// Fewer steps for each facility are not worth finding the symmetries for.
const MIN_STEPS_FOR_SYMMETRIES: f64 = 100.0;
/// With more locations, the first members come from annealing, which gets this share of the round.
const MAX_SMALL_SIZE: usize = 128;
const FOUNDING_SHARE: f64 = 0.4;
/// And with fewer steps than this for each facility, annealing gets all of it.
const MIN_BREEDING_STEPS: f64 = 3000.0;
/// The relaxation is left out if it may take more than this share of the effort.
const RELAXATION_SHARE: f64 = 0.5;

pub(super) struct Search<'a> {
    pub(super) heuristic: &'a Heuristic<'a>,
    pub(super) local: &'a dyn LocalSearch,
    pub(super) executor: &'a Executor,
    pub(super) deadline: &'a Deadline,
    pub(super) rng: Rng,
    pub(super) best: Member,
}

fn movers(problem: &Problem) -> f64 {
    (problem.real_facilities() - problem.pins().len()) as f64
}

/// Whether the work of `steps` of tabu search is better spent on annealing alone.
pub(super) fn prefers_annealing(problem: &Problem, steps: f64) -> bool {
    problem.size() > MAX_SMALL_SIZE && steps < MIN_BREEDING_STEPS * movers(problem)
}

impl Search<'_> {
    /// Solves the relaxation from even shares, and then from the layout that was given. A short walk follows each.
    /// Returns the effort.
    pub(super) fn relax(&mut self) -> f64 {
        let (Heuristic { problem, effort, start, target, .. }, local) = (self.heuristic, self.local);
        let (each, deadline, mut spent) = (Relaxation::effort(problem), self.deadline, 0.0);
        let relaxation = LazyCell::new(|| Relaxation::new(problem));
        for start in std::iter::once(None).chain(start.map(Some)) {
            if spent + each > RELAXATION_SHARE * effort || self.best.cost <= *target {
                break;
            }
            let Some(layout) = relaxation.solve(start, deadline) else { break };
            spent += each;
            let steps = if problem.cost(&layout) > *target { movers(problem) as usize / 4 } else { 0 };
            self.batch(1, &|rng| {
                if steps > 0 { local.walk(&layout, steps, rng, deadline) } else { layout.clone() }
            });
        }
        spent
    }

    pub(super) fn round(&mut self, mut budget: Budget) {
        let (problem, local, threads) = (self.heuristic.problem, self.local, self.executor.threads());
        let (steps, movers) = (budget.effort * threads as f64 / local.step_effort(), movers(problem));
        if prefers_annealing(problem, steps) {
            self.batch(threads, &|rng| local.anneal(&random_layout(problem, rng), budget.clone(), rng));
            return;
        }
        let scale = (steps / movers).cbrt();
        let depth = ((DEPTH * scale).max(2.0) * movers) as usize + 8;
        let count = ((MEMBERS * scale) as usize).clamp(2, MAX_MEMBERS);
        let each = count.div_ceil(threads);
        let breeding = Breeding::new(problem, steps > MIN_STEPS_FOR_SYMMETRIES * movers);
        let (mut members, mut veteran) = (Vec::new(), Some(self.best.clone()));
        if problem.size() > MAX_SMALL_SIZE {
            let founder = Budget::new(FOUNDING_SHARE * budget.effort / each as f64, &budget.deadline);
            members = self.batch(each * threads, &|rng| {
                local.anneal(&random_layout(problem, rng), founder.clone(), rng)
            });
            budget.spend(FOUNDING_SHARE * budget.effort);
        }
        loop {
            let mut pool = self.batch(each * threads, &|rng| {
                let start = if members.len() < 2 {
                    random_layout(problem, rng)
                } else {
                    breeding.child(&members, rng)
                };
                local.walk(&start, depth, rng, &budget.deadline)
            });
            // Setting a walk up takes about a step for each facility.
            budget.spend(each as f64 * (depth as f64 + movers) * local.step_effort());
            let Some(progress) = budget.progress().filter(|_| self.best.cost > self.heuristic.target) else {
                return;
            };
            pool.append(&mut members);
            pool.extend(veteran.take_if(|_| progress > REUNION));
            members =
                breeding.survivors(pool, count, 1 + (FIRST_SPACING * movers * (1.0 - progress)) as usize);
        }
    }

    /// Makes `count` layouts on all threads, each from a seed of its own. Past the deadline, it makes
    /// only the first.
    fn batch(&mut self, count: usize, make: &(dyn Fn(&mut Rng) -> Layout + Sync)) -> Vec<Member> {
        let (problem, deadline) = (self.heuristic.problem, self.deadline);
        let seeds = (0..count).map(|index| (index, self.rng.fork())).collect();
        let made = self.executor.run(seeds, |(index, mut rng)| {
            (index == 0 || !deadline.has_passed()).then(|| Member::new(problem, make(&mut rng)))
        });
        let made: Vec<Member> = made.into_iter().flatten().collect();
        if let Some(best) =
            made.iter().min_by_key(|member| member.cost).filter(|new| new.cost < self.best.cost)
        {
            self.best = best.clone();
        }
        (self.heuristic.observer)(self.best.cost);
        made
    }
}
