//! Procedures CYCLES, CYCLES2 and LONG_CYCLES, with the selection rules F₁ to F₇ of comment 5.
//!
//! Each raises the flows below a level, by subtracting cycles whose one negative edge is such a
//! flow and whose other edges are flows above T.

use std::cmp::Reverse;

use geoqap_model::{Axis, Deadline};

use super::{Lb, SignedGraph};
use crate::graphs::Family;
use crate::{Descent, Reduction};

/// Steps 2, 3 and 4 of CYCLES.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    /// Triangles that cost nothing in the heuristic's layout, so that subtracting them loses nothing.
    TightTriangles,
    Triangles,
    Quadrangles,
}

/// One call of CYCLES, CYCLES2 or LONG_CYCLES.
pub(super) struct Cycles<'call, 'a> {
    reduction: &'call mut Reduction<'a>,
    graph: SignedGraph,
    threshold: i64,
    level: i64,
    deadline: &'call Deadline,
}

impl<'call, 'a> Cycles<'call, 'a> {
    pub(super) fn new(
        reduction: &'call mut Reduction<'a>,
        threshold: i64,
        level: i64,
        deadline: &'call Deadline,
    ) -> Self {
        let graph = SignedGraph::new(reduction.residual().flows(), threshold, level);
        Self { reduction, graph, threshold, level, deadline }
    }

    /// CYCLES; or CYCLES2, where one positive edge of a cycle may be a flow of exactly T.
    pub(super) fn short(mut self, is_cycles2: bool, layout: &mut Descent, lb: &Lb) {
        for (step, length) in [(Step::TightTriangles, 3), (Step::Triangles, 3), (Step::Quadrangles, 4)] {
            let family = Family::signed_cycle(length);
            let mut edges = self.graph.negative_edges();
            while let Some(cycle) = self.select(step, is_cycles2, &mut edges, layout.places()) {
                self.graph.subtract(self.reduction, &family, &cycle);
                for (&i, &j) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    layout.set_flow(i, j, self.flow(i, j) as f64);
                }
                if lb.repeats_heuristic {
                    layout.search(lb.patience, lb.perturbation, self.deadline);
                }
            }
        }
    }

    /// LONG_CYCLES. CYCLES has left no short ones, so a shortest path closes a long one.
    pub(super) fn long(mut self) {
        for (i, j) in self.graph.negative_edges() {
            while self.graph.negative(i)[j]
                && !self.deadline.has_passed()
                && let Some(cycle) = self.graph.shortest_path(i, j)
            {
                self.graph.subtract(self.reduction, &Family::signed_cycle(cycle.len()), &cycle);
            }
        }
    }

    /// The best cycle on the negative edge with the least F₁, then F₄. Forgets edges that are spent.
    fn select(
        &self,
        step: Step,
        is_cycles2: bool,
        edges: &mut Vec<(usize, usize)>,
        places: &[usize],
    ) -> Option<Vec<usize>> {
        let distances = self.reduction.residual().distances();
        let (mut best, mut best_rank) = (None, (i64::MAX, 0));
        edges.retain(|&(i, j)| {
            let f1 = distances[(places[i], places[j])];
            if !self.graph.negative(i)[j] || f1 > best_rank.0 {
                return self.graph.negative(i)[j];
            }
            let f4 = if step == Step::TightTriangles { self.rectangle(places[i], places[j]) } else { 0 };
            if (f1, f4) >= best_rank {
                return true;
            }
            if self.deadline.has_passed() {
                return false;
            }
            // The flow of T drops by as much as the negative edge rises, and must not end below it.
            let may_borrow = is_cycles2 && self.flow(i, j) + self.threshold >= 2 * self.level;
            let cycle = match step {
                Step::Quadrangles => self.quadrangle(i, j, may_borrow, places),
                _ => self.triangle(i, j, may_borrow, step == Step::TightTriangles, places),
            };
            // Only tightness can come back, when the layout changes.
            let is_alive = cycle.is_some() || step == Step::TightTriangles;
            if cycle.is_some() {
                (best, best_rank) = (cycle, (f1, f4));
            }
            is_alive
        });
        best
    }

    /// By the least F₂, then the greatest F₅, then F₆. All tight triangles have the same F₂.
    fn triangle(
        &self,
        i: usize,
        j: usize,
        may_borrow: bool,
        tight: bool,
        places: &[usize],
    ) -> Option<Vec<usize>> {
        let distance = |a: usize, b: usize| self.reduction.residual().distances()[(places[a], places[b])];
        let ranked = self.heavy_neighbours(i, may_borrow).filter_map(|k| {
            let (first, second) = (self.flow(i, k), self.flow(j, k));
            let f2 = distance(i, k) + distance(j, k);
            let qualifies =
                self.is_heavy_path(&[first, second], may_borrow) && (!tight || f2 == distance(i, j));
            (qualifies && k != j).then_some((f2, Reverse(first.min(second)), Reverse(first.max(second)), k))
        });
        ranked.min().map(|(.., k)| vec![i, k, j])
    }

    /// By the least F₃, then the greatest F₇.
    fn quadrangle(&self, i: usize, j: usize, may_borrow: bool, places: &[usize]) -> Option<Vec<usize>> {
        let distance = |a: usize, b: usize| self.reduction.residual().distances()[(places[a], places[b])];
        let ends: Vec<usize> = self.heavy_neighbours(j, may_borrow).collect();
        let middles = self.heavy_neighbours(i, may_borrow).flat_map(|k| ends.iter().map(move |&l| (k, l)));
        let ranked = middles.filter_map(|(k, l)| {
            let flows = [self.flow(i, k), self.flow(k, l), self.flow(j, l)];
            let rank =
                || (distance(i, k) + distance(k, l) + distance(j, l), Reverse(flows.into_iter().min()));
            (k != l && self.is_heavy_path(&flows, may_borrow)).then(|| (rank(), k, l))
        });
        ranked.min().map(|(_, k, l)| vec![i, k, l, j])
    }

    fn heavy_neighbours(&self, i: usize, may_borrow: bool) -> impl Iterator<Item = usize> {
        let flows = self.reduction.residual().flows().row(i);
        let lenders = (0..if may_borrow { flows.len() } else { 0 })
            .filter(move |&k| k != i && flows[k] == self.threshold);
        self.graph.positive(i).ones().chain(lenders)
    }

    fn is_heavy_path(&self, flows: &[i64], may_borrow: bool) -> bool {
        flows.iter().all(|&flow| flow >= self.threshold)
            && flows.iter().filter(|&&flow| flow == self.threshold).count() <= usize::from(may_borrow)
    }

    fn flow(&self, i: usize, j: usize) -> i64 {
        self.reduction.residual().flows()[(i, j)]
    }

    /// F₄: the number of grid points in the rectangle that two locations span.
    fn rectangle(&self, k: usize, l: usize) -> usize {
        let locations = self.reduction.residual().locations();
        let side = |axis: &Axis| axis.line_of(locations[k]).abs_diff(axis.line_of(locations[l])) + 1;
        self.reduction.problem.geometry().axes().iter().map(side).fold(1, usize::saturating_mul)
    }
}
