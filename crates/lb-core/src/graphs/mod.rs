//! Section 2 of the paper: small weighted graphs whose least cost is known.
//!
//! ```
//! use geoqap_lb_core::graphs::Graph;
//!
//! assert!(Graph::h(5).is_pb());
//! assert_eq!(Graph::h(5).rho(), Some(1.5));
//! assert_eq!(Graph::three_paths([2, 2, 4]).delta(2), Some(2));
//! ```

mod copies;
mod delta;
mod family;
mod named;

pub use family::Family;

/// An edge of a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Edge {
    /// The lower end.
    pub from: usize,
    /// The higher end.
    pub to: usize,
    /// The weight, never zero.
    pub weight: i8,
}

/// An undirected graph with weighted edges, on vertices counted from zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Graph {
    vertices: usize,
    edges: Vec<Edge>,
}

impl Graph {
    /// The graph with these edges, each as two vertices and a weight. Weight zero means no edge.
    ///
    /// # Panics
    /// If an edge is a loop or is listed twice.
    pub fn new(edges: impl IntoIterator<Item = (usize, usize, i8)>) -> Self {
        let as_edge = |(a, b, weight): (usize, usize, i8)| Edge { from: a.min(b), to: a.max(b), weight };
        let mut edges: Vec<Edge> = edges.into_iter().map(as_edge).collect();
        let vertices = edges.iter().map(|edge| edge.to + 1).max().unwrap_or(0);
        edges.retain(|edge| edge.weight != 0);
        edges.sort_unstable();
        assert!(edges.iter().all(|edge| edge.from != edge.to), "a graph has no loops");
        assert!(edges.is_sorted_by(|a, b| (a.from, a.to) < (b.from, b.to)), "an edge is listed once");
        Self { vertices, edges }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// The edges, in order of their ends.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The weight between two vertices; zero if there is no edge.
    pub fn weight(&self, a: usize, b: usize) -> i8 {
        let found = self.edges.binary_search_by_key(&(a.min(b), a.max(b)), |edge| (edge.from, edge.to));
        found.map_or(0, |index| self.edges[index].weight)
    }

    /// Whether this is a PB-graph: no bisection cuts a negative total weight. Tries them all.
    ///
    /// # Panics
    /// If there are more than 32 vertices.
    pub fn is_pb(&self) -> bool {
        assert!(self.vertices <= 32, "too many bisections to try");
        let cut_weight = |side: u32| -> i64 {
            let is_cut = |edge: &&Edge| (side >> edge.from ^ side >> edge.to) & 1 == 1;
            self.edges.iter().filter(is_cut).map(|edge| i64::from(edge.weight)).sum()
        };
        (0..1 << self.vertices.saturating_sub(1)).all(|side| cut_weight(side) >= 0)
    }

    /// The ratio ρ of positive to negative weight, if there is any negative. Smaller is better.
    pub fn rho(&self) -> Option<f64> {
        let total = |sign: f64| -> f64 {
            self.edges.iter().map(|edge| (sign * f64::from(edge.weight)).max(0.0)).sum()
        };
        (total(-1.0) > 0.0).then(|| total(1.0) / total(-1.0))
    }

    /// Lifting: this graph with further edges, if each has a new end and the result is a PB-graph.
    ///
    /// # Panics
    /// As [`Graph::new`] and [`Graph::is_pb`] do.
    pub fn lifted(&self, new_edges: &[(usize, usize, i8)]) -> Option<Self> {
        if new_edges.iter().any(|&(a, b, _)| a.max(b) < self.vertices) {
            return None;
        }
        let old_edges = self.edges.iter().map(|edge| (edge.from, edge.to, edge.weight));
        Some(Self::new(old_edges.chain(new_edges.iter().copied()))).filter(Self::is_pb)
    }

    /// Every lifting by one new vertex with weights −1, 0 and 1. Tries all 3ⁿ choices.
    ///
    /// # Panics
    /// If there are more than 20 vertices.
    pub fn liftings(&self) -> impl Iterator<Item = Self> + '_ {
        let choices = 3_u32.checked_pow(self.vertices as u32).expect("at most 20 vertices");
        (0..choices).filter_map(|choice| {
            let edge_to = |old: usize| (old, self.vertices, (choice / 3_u32.pow(old as u32) % 3) as i8 - 1);
            self.lifted(&(0..self.vertices).map(edge_to).collect::<Vec<_>>())
        })
    }
}
