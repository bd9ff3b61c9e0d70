//! Finds the copies of a small graph in a signed graph, by backtracking on bit sets.

use fixedbitset::FixedBitSet;
use geoqap_model::Deadline;

use super::SignedGraph;
use crate::graphs::Graph;

/// How many vertices are tried between two looks at the clock.
const CLOCK_INTERVAL: usize = 256;

/// A search that can go on after each copy, even if the signed graph has lost edges since.
pub(crate) struct Search<'a> {
    /// For each vertex of the pattern, its earlier neighbours and whether the edge is positive.
    links: Vec<Vec<(usize, bool)>>,
    /// For each vertex, the last earlier one with the same neighbours. Twins are placed in order.
    twins: Vec<Option<usize>>,
    /// For each vertex, the images not yet tried.
    untried: Vec<FixedBitSet>,
    images: Vec<usize>,
    deadline: &'a Deadline,
}

impl<'a> Search<'a> {
    pub(crate) fn new(pattern: &Graph, size: usize, deadline: &'a Deadline) -> Self {
        let vertices = 0..pattern.vertices();
        let links_of = |vertex| {
            let edges = pattern.edges().iter().filter(|edge| edge.to == vertex);
            edges.map(|edge| (edge.from, edge.weight > 0)).collect()
        };
        let are_twins =
            |a, b| vertices.clone().all(|c| c == a || c == b || pattern.weight(a, c) == pattern.weight(b, c));
        let mut untried = vec![FixedBitSet::with_capacity(size); pattern.vertices()];
        untried[0].insert_range(..);
        Self {
            links: vertices.clone().map(links_of).collect(),
            twins: vertices.clone().map(|b| (0..b).rfind(|&a| are_twins(a, b))).collect(),
            untried,
            images: Vec::new(),
            deadline,
        }
    }

    /// The vertices of the next copy; `None` when there is none, or the deadline has passed.
    pub(crate) fn next_copy(&mut self, graph: &SignedGraph) -> Option<&[usize]> {
        self.images.pop();
        self.drop_lost_edges(graph);
        for tried in 0.. {
            let vertex = self.images.len();
            if tried % CLOCK_INTERVAL == 0 && self.deadline.has_passed() {
                return None;
            }
            let Some(image) = self.untried[vertex].minimum() else {
                self.images.pop()?;
                continue;
            };
            self.untried[vertex].remove(image);
            self.images.push(image);
            if self.images.len() == self.links.len() {
                break;
            }
            let untried = &mut self.untried[vertex + 1];
            untried.insert_range(self.twins[vertex + 1].map_or(0, |twin| self.images[twin])..);
            self.images.iter().for_each(|&taken| untried.remove(taken));
            self.keep_linked(vertex + 1, graph);
        }
        Some(&self.images)
    }

    /// Backs up to the first vertex whose edges are no longer all there.
    fn drop_lost_edges(&mut self, graph: &SignedGraph) {
        let is_lost = |vertex: usize, &(earlier, is_positive): &(usize, bool)| {
            !neighbours(graph, self.images[earlier], is_positive)[self.images[vertex]]
        };
        let broken = (0..self.images.len()).find(|&at| self.links[at].iter().any(|link| is_lost(at, link)));
        if let Some(vertex) = broken {
            self.untried[vertex + 1..].iter_mut().for_each(FixedBitSet::clear);
            self.images.truncate(vertex);
        }
        (0..=self.images.len()).for_each(|vertex| self.keep_linked(vertex, graph));
    }

    fn keep_linked(&mut self, vertex: usize, graph: &SignedGraph) {
        for &(earlier, is_positive) in &self.links[vertex] {
            self.untried[vertex].intersect_with(neighbours(graph, self.images[earlier], is_positive));
        }
    }
}

fn neighbours(graph: &SignedGraph, vertex: usize, is_positive: bool) -> &FixedBitSet {
    if is_positive { graph.positive(vertex) } else { graph.negative(vertex) }
}

#[cfg(test)]
mod tests {
    use geoqap_model::Matrix;

    use super::*;

    #[test]
    fn each_copy_of_a_complete_graph_is_found_once() {
        let (graph, never) = (SignedGraph::new(&Matrix::filled(7, 7, 1), 0, 0), Deadline::never());
        let mut search = Search::new(&Graph::complete(4), 7, &never);
        assert_eq!(std::iter::from_fn(|| search.next_copy(&graph).map(drop)).count(), 35);
    }
}
