//! Seeded instances on any points: random ones, and ones with a planted, provable optimum.
//!
//! # Why a planted layout is optimal
//!
//! With the same weight on every pair, all layouts cost the same. To that the generator adds
//! PB-graphs (Palubeckis 1997): graphs whose every cut has a non-negative weight, and which
//! therefore cost at least zero under rectilinear distances (his Lemma 2). It adds only graphs that
//! cost exactly zero in the planted layout. So no layout costs less than the constant weights do,
//! and the planted one costs just that. The negative edges take weight away, but never below zero.
//!
//! ```
//! use geoqap_model::Matrix;
//! use geoqap_model::generate::{Settings, planted};
//!
//! let points = Matrix::from_fn(12, 2, |at, axis| [at % 4, at / 4][axis] as i64);
//! let planted = planted(&points, &Settings::default())?;
//! assert_eq!(planted.instance.cost(&planted.layout), planted.optimum);
//! # Ok::<(), geoqap_model::InstanceError>(())
//! ```

use fastrand::Rng;

use crate::instance::rectilinear_distances;
use crate::{Cost, Instance, InstanceError, Layout, Matrix};

/// How many random graphs are tried for each pair of locations.
const TRIALS_PER_PAIR: usize = 8;

/// What to generate. The same settings give the same instance on every machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The seed of the random numbers.
    pub seed: u64,
    /// The share of the pairs that have a flow, from 0 to 1. A planted instance keeps the flows
    /// between neighbours, so it can come out denser.
    pub density: f64,
    /// The largest random flow, and the constant flow that a planted instance starts from.
    pub flow: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { seed: 1, density: 0.5, flow: 10 }
    }
}

impl Settings {
    fn pairs_with_flow(&self, pairs: usize) -> usize {
        ((self.density * pairs as f64).round() as usize).min(pairs)
    }
}

/// An instance, and a layout of it that is optimal by construction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Planted {
    /// The instance. Its flows are symmetric and non-negative.
    pub instance: Instance,
    /// An optimal layout.
    pub layout: Layout,
    /// The least cost: that of the constant flows alone.
    pub optimum: Cost,
}

/// An instance on `points` with symmetric flows, drawn evenly from 1 to [`Settings::flow`].
pub fn random(points: &Matrix, settings: &Settings) -> Result<Instance, InstanceError> {
    let size = rectilinear_distances(points)?.rows();
    let rng = &mut Rng::with_seed(settings.seed);
    let pairs = shuffled(rng, all_pairs(size));
    let mut flows = Matrix::filled(size, size, 0);
    for &pair in &pairs[..settings.pairs_with_flow(pairs.len())] {
        add(&mut flows, pair, rng.u32(1..=settings.flow.max(1)).into());
    }
    Instance::from_points(flows, points.clone())
}

/// An instance on `points` whose optimum is known.
pub fn planted(points: &Matrix, settings: &Settings) -> Result<Planted, InstanceError> {
    let size = rectilinear_distances(points)?.rows();
    let constant = Matrix::from_fn(size, size, |a, b| if a == b { 0 } else { settings.flow.max(1).into() });
    let uniform = Instance::from_points(constant, points.clone())?;
    let optimum = uniform.cost(&Layout::identity(size));

    // Until the shuffle at the end, each facility has the number of its planted location.
    let rng = &mut Rng::with_seed(settings.seed);
    let mut weights = uniform.flows().clone();
    add_tight_graphs(rng, &mut weights, uniform.distances());
    thin_out(rng, &mut weights, uniform.distances(), settings);

    let places = shuffled(rng, (0..size).collect());
    let flows = Matrix::from_fn(size, size, |a, b| weights[(places[a], places[b])]);
    let instance = Instance::from_points(flows, points.clone())?;
    Ok(Planted { instance, layout: Layout::from_permutation(&places), optimum })
}

/// Adds random multiples of the graphs H3 and H5, wherever they cost nothing.
fn add_tight_graphs(rng: &mut Rng, weights: &mut Matrix, distances: &Matrix) {
    let size = weights.rows();
    for trial in 0..TRIALS_PER_PAIR * size * (size - 1) / 2 {
        // H_k has +1 between its even and its odd vertices, and -1 among each kind.
        let vertices: Vec<usize> =
            (0..if trial % 8 == 0 { 3 } else { 5 }).map(|_| below(rng, size)).collect();
        let edge =
            |(a, b): (usize, usize)| ((vertices[a], vertices[b]), if (a + b) % 2 == 1 { 1 } else { -1 });
        let edges: Vec<_> = all_pairs(vertices.len()).into_iter().map(edge).collect();
        let is_tight = edges.iter().map(|&(pair, sign)| sign * distances[pair]).sum::<Cost>() == 0;
        if is_tight && edges.iter().all(|edge| distances[edge.0] > 0) {
            let room = edges.iter().filter(|edge| edge.1 < 0).map(|edge| weights[edge.0]).min().unwrap_or(0);
            // Leaving a unit on every pair leaves the density to `thin_out`.
            let multiple = rng.i64(0..room);
            edges.iter().for_each(|&(pair, sign)| add(weights, pair, sign * multiple));
        }
    }
}

/// Empties pairs until the density is met, by moving a pair's weight onto a detour that is no
/// longer: a multiple of the tight triangle H3.
fn thin_out(rng: &mut Rng, weights: &mut Matrix, distances: &Matrix, settings: &Settings) {
    let size = weights.rows();
    let stops = |(a, b): (usize, usize)| {
        let lies_between = move |&stop: &usize| {
            let legs = [distances[(a, stop)], distances[(stop, b)]];
            legs[0] > 0 && legs[1] > 0 && legs[0] + legs[1] == distances[(a, b)]
        };
        (0..size).filter(lies_between)
    };
    let pairs = shuffled(rng, all_pairs(size));
    let surplus = pairs.len() - settings.pairs_with_flow(pairs.len());
    let mut emptied: Vec<_> =
        pairs.into_iter().filter(|&pair| stops(pair).next().is_some()).take(surplus).collect();
    // Weight moves only to shorter pairs, so going from the longest down refills none.
    emptied.sort_by_key(|&pair| -distances[pair]);
    for (a, b) in emptied {
        let stops: Vec<usize> = stops((a, b)).collect();
        let (stop, weight) = (stops[below(rng, stops.len())], weights[(a, b)]);
        for (pair, change) in [((a, b), -weight), ((a, stop), weight), ((stop, b), weight)] {
            add(weights, pair, change);
        }
    }
}

fn add(weights: &mut Matrix, (a, b): (usize, usize), change: i64) {
    weights[(a, b)] += change;
    weights[(b, a)] += change;
}

fn all_pairs(size: usize) -> Vec<(usize, usize)> {
    (0..size).flat_map(|b| (0..b).map(move |a| (a, b))).collect()
}

/// Drawn as 32 bits, since what `Rng` gives for a `usize` depends on the machine.
fn below(rng: &mut Rng, end: usize) -> usize {
    rng.u32(..end as u32) as usize
}

fn shuffled<T>(rng: &mut Rng, mut items: Vec<T>) -> Vec<T> {
    (1..items.len()).for_each(|last| items.swap(last, below(rng, last + 1)));
    items
}
