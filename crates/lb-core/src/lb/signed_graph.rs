//! The paper's graph G̃(W, T₁, T₂).

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use geoqap_model::{Deadline, Matrix};

use super::Search;
use crate::Reduction;
use crate::graphs::Family;

/// A positive edge wherever a flow is above one threshold, a negative one where it is below another.
pub(crate) struct SignedGraph {
    upper: i64,
    lower: i64,
    positive: Vec<FixedBitSet>,
    negative: Vec<FixedBitSet>,
}

impl SignedGraph {
    pub(crate) fn new(flows: &Matrix, upper: i64, lower: i64) -> Self {
        let empty = vec![FixedBitSet::with_capacity(flows.rows()); flows.rows()];
        let mut graph = Self { upper, lower, positive: empty.clone(), negative: empty };
        for i in 0..flows.rows() {
            (0..i).for_each(|j| graph.update(i, j, flows[(i, j)]));
        }
        graph
    }

    fn update(&mut self, i: usize, j: usize, flow: i64) {
        for (from, to) in [(i, j), (j, i)] {
            self.positive[from].set(to, flow > self.upper);
            self.negative[from].set(to, flow < self.lower);
        }
    }

    pub(super) fn positive(&self, vertex: usize) -> &FixedBitSet {
        &self.positive[vertex]
    }

    pub(super) fn negative(&self, vertex: usize) -> &FixedBitSet {
        &self.negative[vertex]
    }

    pub(super) fn negative_edges(&self) -> Vec<(usize, usize)> {
        let edges_from = |i: usize| self.negative[i].ones().filter(move |&j| i < j).map(move |j| (i, j));
        (0..self.negative.len()).flat_map(edges_from).collect()
    }

    /// Subtracts a subgraph with the paper's α: the most that takes no edge past its threshold.
    /// A pair that is no edge, which only CYCLES2 offers, sets no limit.
    pub(super) fn subtract(&mut self, reduction: &mut Reduction, family: &Family, vertices: &[usize]) {
        let pairs = || family.graph().pairs(vertices).map(|(pair, _)| pair);
        let flows = pairs().map(|pair| reduction.residual().flows()[pair]);
        let room = flows.map(|flow| (flow - self.upper).max(self.lower.saturating_sub(flow)));
        let multiplier = room.filter(|&room| room > 0).min().expect("a subgraph has an edge");
        reduction.subtract(family, vertices, multiplier).expect("flows stay between their extremes");
        pairs().for_each(|(i, j)| self.update(i, j, reduction.residual().flows()[(i, j)]));
    }

    /// Subtracts copies of a family, in the order they are found, until none is left.
    pub(super) fn subtract_all(&mut self, reduction: &mut Reduction, family: &Family, deadline: &Deadline) {
        if reduction.least_cost(family).is_none() {
            return;
        }
        let mut search = Search::new(family.graph(), self.positive.len(), deadline);
        while let Some(copy) = search.next_copy(self) {
            self.subtract(reduction, family, copy);
        }
    }

    /// The shortest path of positive edges between two vertices, ends included.
    pub(super) fn shortest_path(&self, from: usize, to: usize) -> Option<Vec<usize>> {
        let parents = self.tree(to);
        parents[from].map(|_| path_to_root(&parents, from))
    }

    /// An odd cycle of positive edges among the vertices that `root` reaches.
    pub(super) fn odd_cycle(&self, root: usize) -> Option<Vec<usize>> {
        let parents = self.tree(root);
        let paths: Vec<Vec<usize>> = (0..parents.len()).map(|end| path_to_root(&parents, end)).collect();
        let is_level = |&(i, j): &(usize, usize)| paths[i].len() == paths[j].len();
        let reached = (0..parents.len()).filter(|&vertex| parents[vertex].is_some());
        let edges = reached.flat_map(|i| self.positive[i].ones().map(move |j| (i, j)));
        let (i, j) = edges.filter(is_level).min_by_key(|&(i, _)| paths[i].len())?;
        let fork = (0..paths[i].len()).find(|&step| paths[i][step] == paths[j][step])?;
        Some(paths[i][..=fork].iter().chain(paths[j][..fork].iter().rev()).copied().collect())
    }

    /// The parent of each vertex in a breadth-first search along positive edges.
    fn tree(&self, root: usize) -> Vec<Option<usize>> {
        let mut parents = vec![None; self.positive.len()];
        parents[root] = Some(root);
        let mut queue = VecDeque::from([root]);
        while let Some(vertex) = queue.pop_front() {
            for next in self.positive[vertex].ones() {
                if parents[next].is_none() {
                    parents[next] = Some(vertex);
                    queue.push_back(next);
                }
            }
        }
        parents
    }
}

fn path_to_root(parents: &[Option<usize>], start: usize) -> Vec<usize> {
    std::iter::successors(Some(start), |&vertex| parents[vertex].filter(|&parent| parent != vertex)).collect()
}
