//! Finds copies of any small graph that are cheap under given distances.

use fastrand::Rng;
use geoqap_model::Matrix;

use crate::graphs::Graph;

/// A local search over the places of a graph's vertices, with its working memory.
pub(super) struct Separation {
    graph: Graph,
    /// For each vertex, its neighbours and the weights of the edges to them.
    links: Vec<Vec<(usize, f64)>>,
    images: Vec<usize>,
    costs: Vec<f64>,
}

impl Separation {
    pub(super) fn new(graph: &Graph) -> Self {
        let links_of = |vertex| {
            let weights = (0..graph.vertices()).map(|other| (other, f64::from(graph.weight(vertex, other))));
            weights.filter(|link| link.1 != 0.0).collect()
        };
        let links = (0..graph.vertices()).map(links_of).collect();
        Self { graph: graph.clone(), links, images: Vec::new(), costs: Vec::new() }
    }

    /// A copy and its cost. Two vertices go on random facilities and the others where they cost
    /// least. That is exact for a triangle; in a larger graph each vertex then moves once more.
    pub(super) fn cheap_copy(&mut self, distances: &Matrix<f64>, rng: &mut Rng) -> (&[usize], f64) {
        let (size, vertices) = (distances.rows(), self.graph.vertices());
        let first = rng.usize(..size);
        self.images.clear();
        self.images.extend([first, (first + rng.usize(1..size)) % size]);
        for vertex in 2..vertices {
            let image = self.best_image(vertex, distances);
            self.images.push(image);
        }
        if vertices > 3 {
            (0..vertices).for_each(|vertex| self.images[vertex] = self.best_image(vertex, distances));
        }
        (&self.images, self.graph.cost(&self.images, distances))
    }

    fn best_image(&mut self, vertex: usize, distances: &Matrix<f64>) -> usize {
        self.costs.clear();
        self.costs.resize(distances.rows(), 0.0);
        for &(neighbour, weight) in self.links[vertex].iter().filter(|link| link.0 < self.images.len()) {
            let away = distances.row(self.images[neighbour]);
            self.costs.iter_mut().zip(away).for_each(|(cost, away)| *cost += weight * away);
        }
        for (_, &taken) in self.images.iter().enumerate().filter(|&(other, _)| other != vertex) {
            self.costs[taken] = f64::INFINITY;
        }
        let cheaper = |best: (usize, f64), (image, &cost)| if cost < best.1 { (image, cost) } else { best };
        self.costs.iter().enumerate().fold((0, f64::INFINITY), cheaper).0
    }
}
