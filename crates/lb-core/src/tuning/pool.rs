//! The copies of one family that have a multiplier, or are about to get one.

use std::collections::HashSet;

use fastrand::Rng;
use geoqap_model::{Cost, Matrix};

use super::separation::Separation;
use crate::Reduction;
use crate::graphs::Family;

/// Three searches a step and facility for triangles; for larger graphs fewer, as they take longer.
const SEARCH_EFFORT: usize = 27;

pub(super) struct Pool {
    pub(super) family: Family,
    least_cost: f64,
    separation: Option<Separation>,
    members: Vec<Member>,
    /// The vertices of each member in turn.
    vertices: Vec<usize>,
    fingerprints: HashSet<u64>,
}

struct Member {
    multiplier: f64,
    slope: f64,
}

impl Pool {
    pub(super) fn new(family: &Family, least_cost: Cost, is_searched: bool) -> Self {
        Self {
            family: family.clone(),
            least_cost: least_cost as f64,
            separation: is_searched.then(|| Separation::new(family.graph())),
            members: Vec::new(),
            vertices: Vec::new(),
            fingerprints: HashSet::new(),
        }
    }

    pub(super) fn add(&mut self, vertices: &[usize], multiplier: f64) {
        self.fingerprints.insert(self.family.graph().fingerprint(vertices));
        self.members.push(Member { multiplier, slope: 0.0 });
        self.vertices.extend_from_slice(vertices);
    }

    /// Looks for new copies that cost less under `implied` than any layout allows.
    pub(super) fn separate(&mut self, implied: &Matrix<f64>, rng: &mut Rng) {
        let Some(mut separation) = self.separation.take() else { return };
        let edges = self.family.graph().edges().len();
        for _ in 0..(SEARCH_EFFORT * implied.rows()).div_ceil(edges.max(3).pow(2)) {
            let (vertices, cost) = separation.cheap_copy(implied, rng);
            if cost < self.least_cost
                && !self.fingerprints.contains(&self.family.graph().fingerprint(vertices))
            {
                self.add(vertices, 0.0);
            }
        }
        self.separation = Some(separation);
    }

    /// Sets each member's slope, adds the effect of a step of length 1 to `change`, and drops the
    /// members that would stay at zero.
    pub(super) fn find_slopes(&mut self, implied: &Matrix<f64>, change: &mut Matrix<f64>) {
        let graph = self.family.graph();
        let (order, mut index) = (graph.vertices(), 0);
        while let Some(member) = self.members.get_mut(index) {
            let vertices = &self.vertices[index * order..][..order];
            member.slope = self.least_cost - graph.cost(vertices, implied);
            if member.multiplier > 0.0 || member.slope > 0.0 {
                graph.add_to(change, vertices, -member.slope);
                index += 1;
                continue;
            }
            self.fingerprints.remove(&graph.fingerprint(vertices));
            self.members.swap_remove(index);
            let last = self.members.len() * order;
            self.vertices.copy_within(last.., index * order);
            self.vertices.truncate(last);
        }
    }

    /// Moves each multiplier up its slope, but not below zero, and the flows with it.
    pub(super) fn step(&mut self, rate: f64, flows: &mut Matrix<f64>) {
        let graph = self.family.graph();
        for (member, vertices) in self.members.iter_mut().zip(self.vertices.chunks_exact(graph.vertices())) {
            let change = (rate * member.slope).max(-member.multiplier);
            member.multiplier += change;
            graph.add_to(flows, vertices, -change);
        }
    }

    /// Subtracts the members, with their multipliers times `units` and rounded.
    pub(super) fn subtract_from(&self, reduction: &mut Reduction, units: f64) {
        let copies = self.vertices.chunks_exact(self.family.graph().vertices());
        for (member, vertices) in self.members.iter().zip(copies) {
            reduction.subtract_rounded(&self.family, vertices, units * member.multiplier);
        }
    }
}
