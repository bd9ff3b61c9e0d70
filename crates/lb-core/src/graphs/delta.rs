//! Δ of a small graph, by trying its placements on an unbounded grid.

use super::Graph;

type Point = Vec<i64>;

impl Graph {
    /// Δ: by how much the total edge length exceeds the number of edges, at best, when the vertices
    /// lie on distinct points of an unbounded unit grid. The time is exponential in the vertices.
    ///
    /// `None` unless the graph is connected, all weights are 1, and there is a dimension.
    pub fn delta(&self, dimensions: usize) -> Option<i64> {
        if dimensions == 0 || self.edges.is_empty() || self.edges.iter().any(|edge| edge.weight != 1) {
            return None;
        }
        let earlier = self.earlier_neighbours()?;
        (0..).find(|&slack| fits(&earlier, &mut vec![vec![0; dimensions]], slack))
    }

    /// Renumbers the vertices so that each has neighbours before it, and lists those.
    fn earlier_neighbours(&self) -> Option<Vec<Vec<usize>>> {
        let (mut order, mut earlier) = (vec![0], vec![Vec::new()]);
        while order.len() < self.vertices {
            let placed_neighbours = |vertex| -> Vec<usize> {
                (0..order.len()).filter(|&index| self.weight(order[index], vertex) != 0).collect()
            };
            let (vertex, neighbours) = (0..self.vertices)
                .filter(|vertex| !order.contains(vertex))
                .map(|vertex| (vertex, placed_neighbours(vertex)))
                .max_by_key(|(_, neighbours)| neighbours.len())
                .filter(|(_, neighbours)| !neighbours.is_empty())?;
            order.push(vertex);
            earlier.push(neighbours);
        }
        Some(earlier)
    }
}

/// Whether the remaining vertices can be placed with at most `slack` of further excess length.
fn fits(earlier: &[Vec<usize>], placed: &mut Vec<Point>, slack: i64) -> bool {
    let Some(neighbours) = earlier.get(placed.len()) else { return true };
    ball(&placed[neighbours[0]], slack + 1).into_iter().any(|point| {
        let excess: i64 = neighbours.iter().map(|&other| distance(&point, &placed[other]) - 1).sum();
        if excess > slack || placed.contains(&point) {
            return false;
        }
        placed.push(point);
        let rest_fits = fits(earlier, placed, slack - excess);
        placed.pop();
        rest_fits
    })
}

fn distance(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

fn ball(centre: &[i64], radius: i64) -> Vec<Point> {
    let Some((last, others)) = centre.split_last() else { return vec![Vec::new()] };
    let mut points = Vec::new();
    for offset in -radius..=radius {
        for mut point in ball(others, radius - offset.abs()) {
            point.push(last + offset);
            points.push(point);
        }
    }
    points
}
