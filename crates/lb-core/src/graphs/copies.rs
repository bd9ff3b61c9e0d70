//! A graph placed on facilities: vertex `v` lies on `images[v]`.

use geoqap_model::Matrix;

use super::Graph;

impl Graph {
    /// The pair of facilities under each edge, the lower one first, and the edge's weight.
    pub(crate) fn pairs(&self, images: &[usize]) -> impl Iterator<Item = ((usize, usize), i8)> {
        self.edges.iter().map(|edge| {
            let (i, j) = (images[edge.from], images[edge.to]);
            ((i.min(j), i.max(j)), edge.weight)
        })
    }

    /// What the copy costs if the facilities are these distances apart.
    pub(crate) fn cost(&self, images: &[usize], distances: &Matrix<f64>) -> f64 {
        self.pairs(images).map(|(pair, weight)| f64::from(weight) * distances[pair]).sum()
    }

    /// Adds a multiple of the copy to symmetric flows.
    pub(crate) fn add_to(&self, flows: &mut Matrix<f64>, images: &[usize], multiple: f64) {
        for ((i, j), weight) in self.pairs(images) {
            flows[(i, j)] += multiple * f64::from(weight);
            flows[(j, i)] += multiple * f64::from(weight);
        }
    }

    /// A number that is the same for copies with the same edges, and all but surely not for others.
    pub(crate) fn fingerprint(&self, images: &[usize]) -> u64 {
        let scrambled = |((i, j), weight): ((usize, usize), i8)| {
            fastrand::Rng::with_seed((i as u64) << 32 | (j as u64) << 8 | u64::from(weight as u8)).u64(..)
        };
        self.pairs(images).map(scrambled).fold(0, u64::wrapping_add)
    }
}
