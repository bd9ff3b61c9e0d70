//! Cheap sets of a gap, by exchanging members. They only steer.

use fastrand::Rng;
use geoqap_model::Matrix;

use super::gap::Gap;

/// In each search, the descent starts from the cheapest earlier set and from this many random ones.
const RANDOM_STARTS: usize = 2;

pub(super) struct CheapSets {
    weights: Matrix<f64>,
    size: usize,
    /// The sets that once were the cheapest, each with its cut.
    known: Vec<(f64, Vec<bool>)>,
}

impl CheapSets {
    pub(super) fn new(gap: &Gap) -> Self {
        Self { weights: gap.weights.map(|weight| weight as f64), size: gap.size, known: Vec::new() }
    }

    /// The standard deviation of the weights.
    pub(super) fn spread(&self) -> f64 {
        let weights = self.weights.entries();
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        (weights.iter().map(|weight| (weight - mean).powi(2)).sum::<f64>() / weights.len() as f64).sqrt()
    }

    /// Probably the cheapest set under these linear costs, and its cost.
    pub(super) fn cheapest(&mut self, linear: &[i128], rng: &mut Rng) -> (f64, Vec<bool>) {
        let linear = Vec::from_iter(linear.iter().map(|&cost| cost as f64));
        let cost = |(cut, set): &(f64, Vec<bool>)| {
            cut + linear.iter().zip(set).filter(|it| *it.1).map(|it| it.0).sum::<f64>()
        };
        let earlier =
            self.known.iter().map(|known| (cost(known), &known.1)).min_by(|a, b| a.0.total_cmp(&b.0));
        let random = (0..RANDOM_STARTS).map(|_| {
            let mut is_member = Vec::from_iter((0..linear.len()).map(|i| i < self.size));
            rng.shuffle(&mut is_member);
            is_member
        });
        let found = earlier
            .map(|earlier| earlier.1.clone())
            .into_iter()
            .chain(random)
            .map(|set| self.descend(set, &linear));
        let best = found.min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("some start");
        if !self.known.contains(&best) {
            self.known.push(best.clone());
        }
        (cost(&best), best.1)
    }

    fn descend(&self, mut is_member: Vec<bool>, linear: &[f64]) -> (f64, Vec<bool>) {
        let (count, weights) = (linear.len(), &self.weights);
        let with = |i: usize, is_member: &[bool], side: bool| {
            weights.row(i).iter().zip(is_member).filter(|it| *it.1 == side).map(|it| it.0).sum::<f64>()
        };
        // What each facility adds if it joins the set, or saves if it leaves.
        let mut adds = Vec::from_iter(
            (0..count).map(|i| linear[i] + with(i, &is_member, false) - with(i, &is_member, true)),
        );
        for _ in 0..count {
            let (inside, outside): (Vec<usize>, Vec<usize>) = (0..count).partition(|&i| is_member[i]);
            let mut best = (0.0, 0, 0);
            for (&i, &j) in inside.iter().flat_map(|i| outside.iter().map(move |j| (i, j))) {
                let change = adds[j] - adds[i] + 2.0 * weights[(i, j)];
                if change < best.0 {
                    best = (change, i, j);
                }
            }
            let (change, leaver, joiner) = best;
            if change == 0.0 {
                break;
            }
            is_member.swap(leaver, joiner);
            (0..count).for_each(|k| adds[k] += 2.0 * (weights[(leaver, k)] - weights[(joiner, k)]));
        }
        ((0..count).filter(|&i| is_member[i]).map(|i| with(i, &is_member, false)).sum(), is_member)
    }
}
