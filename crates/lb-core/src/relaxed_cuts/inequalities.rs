//! The paper's K3, H5, H7 and larger graphs, on one gap: a sum of an odd number of terms ±zᵢ has a square of at least one.

use std::collections::HashSet;

use arrayvec::ArrayVec;
use fastrand::Rng;
use geoqap_model::Matrix;

const MAX_TERMS: usize = 9;
/// Less violated ones are not worth their time.
const LEAST_VIOLATION: f64 = 0.01;
/// The variants that are tried for each new inequality.
const VARIANTS: usize = 4;

/// Its terms in rising order, each with whether it is subtracted. The first is added.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Inequality(ArrayVec<(u16, bool), MAX_TERMS>);

impl Inequality {
    fn new(mut terms: ArrayVec<(u16, bool), MAX_TERMS>) -> Self {
        terms.sort_unstable();
        assert!(terms.len() % 2 == 1 && terms.windows(2).all(|pair| pair[0].0 < pair[1].0));
        let first = terms[0].1;
        terms.iter_mut().for_each(|term| term.1 ^= first);
        Self(terms)
    }

    /// Each pair of terms, the lower first, with the product of their signs.
    #[inline(always)]
    pub(super) fn for_each_pair(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for (place, &(i, a)) in self.0.iter().enumerate() {
            self.0[place + 1..].iter().for_each(|&(j, b)| visit(i.into(), j.into(), sign(a != b)));
        }
    }

    pub(super) fn pairs(&self) -> f64 {
        (self.0.len() * (self.0.len() - 1) / 2) as f64
    }

    /// The least sum over its pairs.
    pub(super) fn least(&self) -> f64 {
        (1.0 - self.0.len() as f64) / 2.0
    }

    /// By how much a matrix that stands for zzᵀ falls short of that. Only its upper triangle is read.
    #[inline(always)]
    pub(super) fn violation(&self, moments: &Matrix<f64>) -> f64 {
        let mut sum = 0.0;
        self.for_each_pair(|i, j, sign| sum += sign * moments[(i, j)]);
        self.least() - sum
    }

    /// What it becomes if an entry of z equals the first, or its opposite, and is left out. `None` if it has both.
    pub(super) fn given(&self, entry: usize, is_equal: bool) -> Option<Self> {
        let entry = entry as u16;
        let moved = |&(i, is_negative): &(u16, bool)| {
            if i == entry { (0, is_negative == is_equal) } else { (i - u16::from(i > entry), is_negative) }
        };
        let terms: ArrayVec<_, MAX_TERMS> = self.0.iter().map(moved).collect();
        (terms.iter().filter(|term| term.0 == 0).count() < 2).then(|| Self::new(terms))
    }

    /// A variant with two more terms or none, after each term has been exchanged for the best one that is free.
    fn improved(&self, moments: &Matrix<f64>, rng: &mut Rng) -> Self {
        let (mut terms, order) = (self.0.clone(), moments.rows());
        let mut sums = vec![0.0; order];
        let add = |sums: &mut [f64], (i, is_negative): (u16, bool)| {
            sums.iter_mut()
                .zip(moments.row(i.into()))
                .for_each(|(sum, entry)| *sum += sign(is_negative) * entry);
        };
        let best = |sums: &[f64], terms: &[(u16, bool)]| {
            let mut best = (-1.0, (0, false));
            for (i, &sum) in (0..).zip(sums) {
                if sum.abs() > best.0 && terms.iter().all(|term| term.0 != i) {
                    best = (sum.abs(), (i, sum > 0.0));
                }
            }
            best.1
        };
        terms.iter().for_each(|&term| add(&mut sums, term));
        let length =
            if terms.len() + 2 <= MAX_TERMS.min(order) && rng.bool() { terms.len() + 2 } else { terms.len() };
        rng.shuffle(&mut terms);
        let (dropped, is_negative) = terms.remove(0);
        add(&mut sums, (dropped, !is_negative));
        let other = std::iter::repeat_with(|| rng.u16(..order as u16))
            .find(|&i| terms.iter().all(|term| term.0 != i));
        let mut next = other.map(|i| (i, sums[usize::from(i)] > 0.0));
        for _ in 0..3 * length {
            if terms.len() == length {
                let (oldest, is_negative) = terms.remove(0);
                add(&mut sums, (oldest, !is_negative));
            }
            let term = next.take().unwrap_or_else(|| best(&sums, &terms));
            add(&mut sums, term);
            terms.push(term);
        }
        Self::new(terms)
    }
}

#[inline(always)]
fn sign(is_negative: bool) -> f64 {
    if is_negative { -1.0 } else { 1.0 }
}

/// Up to `count` that the symmetric `moments` violate most, for their length: triangles, and variants of those `in_use`.
pub(super) fn most_violated(
    moments: &Matrix<f64>,
    in_use: &[&Inequality],
    count: usize,
    rng: &mut Rng,
) -> Vec<Inequality> {
    let (order, mut found) = (moments.rows(), Vec::new());
    for (i, j) in (0..order).flat_map(|j| (0..j).map(move |i| (i, j))) {
        for is_negative in [false, true] {
            let sum = |k: usize| moments[(i, k)] + sign(is_negative) * moments[(j, k)];
            let needed = 1.0 + LEAST_VIOLATION + sign(is_negative) * moments[(i, j)];
            let third = (j + 1..order)
                .filter(|&k| sum(k).abs() > needed)
                .max_by(|&k, &l| sum(k).abs().total_cmp(&sum(l).abs()));
            let triangle = |k: usize| [(i as u16, false), (j as u16, is_negative), (k as u16, sum(k) > 0.0)];
            found.extend(third.map(|k| Inequality::new(triangle(k).into_iter().collect())));
        }
    }
    for _ in 0..if in_use.is_empty() { 0 } else { VARIANTS * count } {
        found.push(in_use[rng.usize(..in_use.len())].improved(moments, rng));
    }
    let judge = |new: Inequality| {
        Some((new.violation(moments), new))
            .filter(|it| it.0 > LEAST_VIOLATION)
            .map(|(violation, new)| (violation / new.pairs().sqrt(), new))
    };
    let mut found = Vec::from_iter(found.into_iter().filter_map(judge));
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen: HashSet<Inequality> = in_use.iter().copied().cloned().collect();
    found.into_iter().map(|it| it.1).filter(|new| seen.insert(new.clone())).take(count).collect()
}
