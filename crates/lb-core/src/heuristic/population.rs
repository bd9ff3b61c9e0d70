//! Layouts that breed: how two make a child, and which survive.

use fastrand::Rng;
use geoqap_model::{Cost, Layout, Location, Problem, Symmetries};

use super::local::admitted;

/// Comparing two layouts under more symmetries than this would take longer than it helps.
const MAX_SYMMETRIES: usize = 15;

#[derive(Clone)]
pub(super) struct Member {
    /// The highest there is, if the layout breaks a rule.
    pub(super) cost: Cost,
    pub(super) layout: Layout,
}

impl Member {
    pub(super) fn new(problem: &Problem, layout: Layout) -> Self {
        Self {
            cost: if problem.rules().hold(layout.locations()) { problem.cost(&layout) } else { Cost::MAX },
            layout,
        }
    }
}

pub(super) struct Breeding<'a> {
    problem: &'a Problem,
    /// Permutations of the locations that keep the costs, the identity first.
    symmetries: Vec<Vec<Location>>,
}

impl<'a> Breeding<'a> {
    /// Finding the symmetries pays only in a longer search.
    pub(super) fn new(problem: &'a Problem, uses_symmetries: bool) -> Self {
        let mut symmetries = vec![(0..problem.size()).map(Location).collect()];
        if uses_symmetries {
            symmetries.extend(Symmetries::of(problem).permutations().iter().take(MAX_SYMMETRIES).cloned());
        }
        Self { problem, symmetries }
    }

    /// The symmetry that brings `other` nearest to `layout`, and how many facilities then differ.
    fn align(&self, layout: &Layout, other: &Layout) -> (&[Location], usize) {
        let pairs = || layout.locations().iter().zip(other.locations()).take(self.problem.real_facilities());
        let images = self
            .symmetries
            .iter()
            .map(|image| (&image[..], pairs().filter(|&(&own, other)| own != image[other.0]).count()));
        images.min_by_key(|image| image.1).expect("the identity")
    }

    /// The region around a random location comes from one parent, and the rest from the other as far
    /// as it can. So most neighbours stay neighbours.
    pub(super) fn child(&self, members: &[Member], rng: &mut Rng) -> Layout {
        let (problem, size, first) = (self.problem, self.problem.size(), rng.usize(..members.len()));
        let second = (first + rng.usize(1..members.len())) % members.len();
        let [inner, outer] = [first, second].map(|parent| &members[parent].layout);
        let image = self.align(inner, outer).0;
        let mut nearest: Vec<Location> = inner.locations()[..problem.real_facilities()].to_vec();
        rng.shuffle(&mut nearest);
        let from_centre = problem.distances().row(nearest[0].0);
        nearest.sort_by_key(|location| from_centre[location.0]);
        let mut is_taken = vec![false; size];
        nearest[..nearest.len() / 2].iter().for_each(|location| is_taken[location.0] = true);
        let mut places: Vec<_> =
            inner.locations().iter().map(|own| is_taken[own.0].then_some(own.0)).collect();
        let outer: Vec<_> = outer.locations().iter().map(|location| image[location.0]).collect();
        for parent in [&outer, inner.locations()] {
            for (place, wish) in places.iter_mut().zip(parent) {
                if place.is_none() && !is_taken[wish.0] {
                    (*place, is_taken[wish.0]) = (Some(wish.0), true);
                }
            }
        }
        let mut vacant: Vec<usize> = (0..size).filter(|&location| !is_taken[location]).collect();
        rng.shuffle(&mut vacant);
        let places: Vec<usize> =
            places.into_iter().filter_map(|place| place.or_else(|| vacant.pop())).collect();
        admitted(problem, Layout::from_permutation(&places))
    }

    /// Takes the best, one by one, that differ in at least `spacing` facilities from all taken before.
    /// If none is left that does, it takes the one that differs most.
    pub(super) fn survivors(&self, pool: Vec<Member>, count: usize, spacing: usize) -> Vec<Member> {
        let mut pool: Vec<_> = pool.into_iter().map(|member| (member, spacing)).collect();
        let mut survivors = Vec::new();
        while survivors.len() < count
            && let Some(next) = (0..pool.len()).min_by_key(|&at| (spacing - pool[at].1, pool[at].0.cost))
        {
            let (survivor, _) = pool.swap_remove(next);
            for (member, distance) in &mut pool {
                *distance = self.align(&survivor.layout, &member.layout).1.min(*distance);
            }
            survivors.push(survivor);
        }
        survivors
    }
}
