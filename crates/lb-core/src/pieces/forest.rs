//! The order of the facilities: a depth-first search of the flows.
//!
//! Each facility's subtree is a *piece*. No flow joins two subtrees that lie side by side, so whatever is left after the
//! first facilities of a piece falls into whole pieces, whose least costs add up.

use std::ops::Range;

use fastrand::Rng;
use geoqap_model::{Cost, Matrix};

/// The searches that are tried, divided by the facilities and their flows.
const TRIAL_WORK: usize = 100_000;
/// What a flow counts for, in steps that it stays open, if it is not the heaviest that leads to its facility.
const LOOSE_STEP: f64 = 4.0;

pub(super) struct Forest {
    /// The facilities that have a flow. All else goes by ranks in this order.
    pub(super) order: Vec<usize>,
    /// Where each one's piece ends.
    pub(super) ends: Vec<usize>,
    /// Each one's flows with earlier ones, heaviest first.
    pub(super) earlier: Vec<Vec<(Cost, usize)>>,
}

impl Forest {
    /// The one in which flows stay open for the shortest time, of many at random.
    pub(super) fn new(weights: &Matrix, seed: u64) -> Self {
        let partners_of = |i: usize| Vec::from_iter((0..weights.rows()).filter(|&j| weights[(i, j)] != 0));
        let (partners, rng) =
            (Vec::from_iter((0..weights.rows()).map(partners_of)), &mut Rng::with_seed(seed));
        let trials = TRIAL_WORK / partners.iter().map(|own| 1 + own.len()).sum::<usize>();
        // A search goes on to the partner with the highest priority, and starts at the highest that is left.
        let mut priorities: Vec<f64> = partners.iter().map(|_| rng.f64()).collect();
        let mut best = Self::of_priorities(weights, &partners, &priorities);
        let (mut least, mut current) = (best.looseness(), best.looseness());
        for trial in 0..trials.min(2 * partners.len().pow(2)) {
            let mut changed = priorities.clone();
            for _ in 0..rng.usize(1..4) {
                changed[rng.usize(..partners.len())] = rng.f64();
            }
            if rng.usize(..4) == 0 {
                let top = changed.iter().copied().fold(1.0, f64::max);
                changed[rng.usize(..partners.len())] = top + 1e-6;
            }
            let forest = Self::of_priorities(weights, &partners, &changed);
            let looseness = forest.looseness();
            if looseness < current * (1.0 + 0.05 * (1.0 - trial as f64 / trials as f64)) {
                (priorities, current) = (changed, looseness);
            }
            if looseness < least {
                (best, least) = (forest, looseness);
            }
        }
        best
    }

    fn of_priorities(weights: &Matrix, partners: &[Vec<usize>], priorities: &[f64]) -> Self {
        let (mut is_seen, mut order) = (Vec::from_iter(partners.iter().map(Vec::is_empty)), Vec::new());
        visit(&Vec::from_iter(0..partners.len()), (partners, priorities), &mut is_seen, &mut order);
        let (order, sizes): (Vec<usize>, Vec<usize>) = order.into_iter().unzip();
        let mut ranks = vec![0; partners.len()];
        order.iter().enumerate().for_each(|(rank, &facility)| ranks[facility] = rank);
        let earlier = |&i: &usize| {
            let flows =
                partners[i].iter().filter(|&&j| ranks[j] < ranks[i]).map(|&j| (weights[(i, j)], ranks[j]));
            let mut flows: Vec<_> = flows.collect();
            flows.sort_unstable_by(|a, b| b.cmp(a));
            flows
        };
        let ends = sizes.iter().enumerate().map(|(rank, size)| rank + size).collect();
        Self { earlier: order.iter().map(earlier).collect(), ends, order }
    }

    /// A flow that stays open for long is bounded weakly, and a facility that hangs by a light one has many cells to try.
    fn looseness(&self) -> f64 {
        let of_flow = |rank: usize, place: usize, (flow, other): (Cost, usize)| {
            let closing = if place > 0 { LOOSE_STEP } else { 0.0 };
            (flow as f64).sqrt() * ((rank - other) as f64 + closing)
        };
        let of_rank = |(rank, flows): (usize, &Vec<(Cost, usize)>)| {
            flows.iter().enumerate().map(|(place, &flow)| of_flow(rank, place, flow)).sum::<f64>()
        };
        self.earlier.iter().enumerate().map(of_rank).sum()
    }

    /// The first ranks of the pieces that these ranks fall into.
    pub(super) fn pieces(&self, ranks: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        let first = Some(ranks.start).filter(|&rank| rank < ranks.end);
        std::iter::successors(first, move |&rank| Some(self.ends[rank]).filter(|&next| next < ranks.end))
    }
}

/// Appends the subtrees of those of `next` that are not seen, the smallest first, each facility with the size of its own.
fn visit(
    next: &[usize],
    graph: (&[Vec<usize>], &[f64]),
    is_seen: &mut [bool],
    order: &mut Vec<(usize, usize)>,
) {
    let (start, (partners, priorities)) = (order.len(), graph);
    while let Some(&first) =
        next.iter().filter(|&&it| !is_seen[it]).max_by(|&&a, &&b| priorities[a].total_cmp(&priorities[b]))
    {
        let at = order.len();
        is_seen[first] = true;
        order.push((first, 0));
        visit(&partners[first], graph, is_seen, order);
        let (size, mut place) = (order.len() - at, start);
        order[at].1 = size;
        while place < at && order[place].1 <= size {
            place += order[place].1;
        }
        order[place..].rotate_right(size);
    }
}
