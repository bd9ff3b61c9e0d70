//! The graphs that the paper names.

use super::Graph;

impl Graph {
    /// Hᵢ of Example 1: two sides, with weight 1 between them and −1 within each. The sides are
    /// {0, 1, 4, 6, …} and {2, 3, 5, 7, …}, so a search starts from two negative edges (comment 6).
    pub fn h(vertices: usize) -> Self {
        let side = |vertex: usize| if vertex < 4 { vertex / 2 } else { vertex % 2 };
        Self::on_all_pairs(vertices, |a, b| if side(a) == side(b) { -1 } else { 1 })
    }

    /// G* of Example 2.
    pub fn g_star() -> Self {
        let positive = (0..2).flat_map(|hub| (2..7).map(move |rim| (hub, rim, 1)));
        let negative = [(0, 1), (2, 3), (2, 4), (4, 5), (5, 6), (3, 6)].map(|(a, b)| (a, b, -1));
        Self::new(positive.chain(negative))
    }

    /// The complete graph Kᵢ.
    pub fn complete(vertices: usize) -> Self {
        Self::on_all_pairs(vertices, |_, _| 1)
    }

    /// The cycle Cᵢ through the vertices in order.
    ///
    /// # Panics
    /// If the length is below 3.
    pub fn cycle(length: usize) -> Self {
        Self::closed_path(length, 1)
    }

    /// A cycle of the class M: the edge between its first and last vertex has weight −1.
    ///
    /// # Panics
    /// If the length is below 3.
    pub fn signed_cycle(length: usize) -> Self {
        Self::closed_path(length, -1)
    }

    /// P(q, r, s): three paths of these lengths that share only their ends.
    ///
    /// # Panics
    /// If a length is 0, or two are 1.
    pub fn three_paths([first, second, third]: [usize; 3]) -> Self {
        assert!(first.min(second).min(third) > 0, "a path has an edge");
        let mut inner = first + 1..;
        let mut edges: Vec<_> = (0..first).map(|vertex| (vertex, vertex + 1, 1)).collect();
        for length in [second, third] {
            let mut last = 0;
            for next in inner.by_ref().take(length - 1).chain([first]) {
                edges.push((last, next, 1));
                last = next;
            }
        }
        Self::new(edges)
    }

    fn on_all_pairs(vertices: usize, weight: impl Fn(usize, usize) -> i8) -> Self {
        let pairs = (0..vertices).flat_map(|b| (0..b).map(move |a| (a, b)));
        Self::new(pairs.map(|(a, b)| (a, b, weight(a, b))))
    }

    fn closed_path(length: usize, closing_weight: i8) -> Self {
        assert!(length >= 3, "a cycle has at least three vertices");
        Self::new((1..length).map(|vertex| (vertex - 1, vertex, 1)).chain([(0, length - 1, closing_weight)]))
    }
}
