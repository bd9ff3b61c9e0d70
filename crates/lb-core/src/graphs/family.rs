//! Graphs that may be subtracted, each with the distances on which its least cost holds.

use std::sync::Arc;

use geoqap_model::{Cost, DistanceKind, Geometry, Matrix};

use super::Graph;

/// A named graph with a proved least cost. Its copies on any facilities can be subtracted.
///
/// There is no way to state a least cost: the constructors prove it, or return `None`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Family(Arc<Parts>);

#[derive(Debug, PartialEq, Eq)]
struct Parts {
    name: String,
    graph: Graph,
    rule: Rule,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    SignedCycle,
    Bisections,
    /// Δ holds on unit grids with up to so many dimensions.
    Positive {
        delta: i64,
        dimensions: usize,
    },
}

impl Family {
    /// A PB-graph, valid for rectilinear distances; `None` if [`Graph::is_pb`] says it is not one.
    pub fn pb(name: &str, graph: Graph) -> Option<Self> {
        (!graph.edges().is_empty() && graph.is_pb()).then(|| Self::new(name, graph, Rule::Bisections))
    }

    /// A graph with weights 1, valid on plane unit grids; `None` if it has no [`Graph::delta`].
    pub fn positive(name: &str, graph: Graph) -> Option<Self> {
        let delta = graph.delta(2)?;
        Some(Self::new(name, graph, Rule::Positive { delta, dimensions: 2 }))
    }

    /// [`Graph::signed_cycle`], valid for any metric.
    ///
    /// # Panics
    /// If the length is below 3.
    pub fn signed_cycle(length: usize) -> Self {
        Self::new(&format!("signed C{length}"), Graph::signed_cycle(length), Rule::SignedCycle)
    }

    /// [`Graph::complete`], valid on unit grids; K2 and K3 for any symmetric distances.
    ///
    /// # Panics
    /// If there are fewer than two vertices.
    pub fn complete(vertices: usize) -> Self {
        assert!(vertices >= 2, "a graph to subtract has an edge");
        // Colour the grid like a chessboard: two vertices of one colour are at least 2 apart.
        let delta = (vertices - 1).pow(2) as i64 / 4;
        Self::on_any_grid(&format!("K{vertices}"), Graph::complete(vertices), delta)
    }

    /// Hᵢ for an odd i. With sides of k + 1 and k vertices, a bisection that takes a from the one
    /// and b from the other weighs (a − b)(a − b − 1), which is never negative.
    pub(crate) fn h(vertices: usize) -> Self {
        Self::new(&format!("H{vertices}"), Graph::h(vertices), Rule::Bisections)
    }

    /// A closed walk on a grid has even length, so an odd cycle has an edge longer than 1.
    pub(crate) fn odd_cycle(length: usize) -> Self {
        Self::on_any_grid(&format!("C{length}"), Graph::cycle(length), length as i64 % 2)
    }

    /// Two grid points have at most two common neighbours, and all walks between them one parity.
    pub(crate) fn p222() -> Self {
        Self::on_any_grid("P(2,2,2)", Graph::three_paths([2, 2, 2]), 2)
    }

    /// By the paper's Theorem. In three dimensions the long path finds room, and Δ is 0.
    pub(crate) fn p224() -> Self {
        Self::new("P(2,2,4)", Graph::three_paths([2, 2, 4]), Rule::Positive { delta: 2, dimensions: 2 })
    }

    fn on_any_grid(name: &str, graph: Graph, delta: i64) -> Self {
        Self::new(name, graph, Rule::Positive { delta, dimensions: usize::MAX })
    }

    fn new(name: &str, graph: Graph, rule: Rule) -> Self {
        Self(Arc::new(Parts { name: name.to_owned(), graph, rule }))
    }

    /// The name that reports and certificates use.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.0.graph
    }

    /// A cost that no copy undercuts on `distances`, which are between locations of `geometry`;
    /// `None` if the family is not valid there or does not fit.
    pub(crate) fn least_cost(&self, geometry: &Geometry, distances: &Matrix) -> Option<Cost> {
        let (vertices, edges) = (self.graph().vertices(), self.graph().edges().len());
        if vertices > distances.rows() {
            return None;
        }
        match (self.0.rule, geometry.unit()) {
            // The triangle inequality: the negative edge is no longer than the path that it closes.
            (Rule::SignedCycle, _) => (geometry.kind() >= DistanceKind::Metric).then_some(0),
            // Lemma 2: the cost is a sum of bisections, each times the width of a gap.
            (Rule::Bisections, _) => (geometry.kind() >= DistanceKind::Rectilinear).then_some(0),
            // Inequality (4), in steps of the grid.
            (Rule::Positive { delta, dimensions }, Some(unit)) if geometry.axes().len() <= dimensions => {
                unit.checked_mul(edges as i64 + delta)
            }
            (Rule::Positive { .. }, _) if !distances.is_symmetric() => None,
            // Small enough to try everywhere.
            (Rule::Positive { .. }, _) => match (vertices, edges) {
                (2, 1) => pairs(distances.rows()).map(|pair| distances[pair]).min(),
                (3, 3) => least_triangle(distances),
                _ => None,
            },
        }
    }
}

fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|a| (0..a).map(move |b| (a, b)))
}

fn least_triangle(distances: &Matrix) -> Option<Cost> {
    let through_pair = |(a, b)| {
        let detours = distances.row(a)[..b].iter().zip(distances.row(b)).map(|(to_a, to_b)| to_a + to_b);
        Some(distances[(a, b)] + detours.min()?)
    };
    pairs(distances.rows()).filter_map(through_pair).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stated_least_costs_agree_with_enumeration() {
        let complete = (2..=4).map(Family::complete);
        let others = [Family::odd_cycle(5), Family::odd_cycle(7), Family::p222(), Family::p224()];
        for family in complete.chain(others) {
            let Rule::Positive { delta, dimensions } = family.0.rule else { panic!("a positive graph") };
            for dimensions in 2..=dimensions.min(3) {
                assert_eq!(family.graph().delta(dimensions), Some(delta), "{}", family.name());
            }
        }
        assert!(Family::h(5).graph().is_pb() && Family::h(7).graph().is_pb());
    }
}
