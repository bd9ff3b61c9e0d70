//! What a stage costs, for a whole row of sets at once.
//!
//! With H the high members and L the low ones, cut(H ∪ L) = cut(H) + cut(L) − 2 · W(H, L), and the
//! last term is a sum of one precomputed row per member of H. The sums wrap, which does no harm:
//! the true total lies within the lane's range, so it is the one value with that remainder.

use geoqap_model::Matrix;

use super::lane::{LANES, Lane, Vector, by_lane};
use super::shape::{Panel, Subsets};
use crate::Set;
use crate::search::Stage;

pub(crate) struct StageCosts<L> {
    /// The cost of each high part on its own.
    of_high: Vec<L>,
    /// For each size of low part: the parts' own costs, then a row for each high member's cross term.
    of_low: Vec<Vec<Vec<Vector<L>>>>,
}

impl<L: Lane> StageCosts<L> {
    pub(super) fn new(stage: &Stage, weights: &Matrix, subsets: &Subsets) -> Self {
        let (members, low_bits) = (subsets.members, subsets.low_bits);
        let link = |i: usize, j: usize| L::wrapped(-2 * stage.width * weights[(i, j)]);
        // The links of `member` to each subset of `bits` members from `first` on.
        let links = |member: usize, first: usize, bits: usize| {
            let mut sums = vec![L::zeroed(); 1 << bits];
            for bit in 0..bits {
                let (without, with) = sums.split_at_mut(1 << bit);
                let link = link(member, first + bit);
                with.iter_mut().zip(without).for_each(|(sum, earlier)| *sum = earlier.plus_wrapping(link));
            }
            sums
        };
        let own_costs = |first: usize, bits: usize, of_empty: i64| {
            let mut costs = vec![L::wrapped(of_empty)];
            for bit in 0..bits {
                let member = first + bit;
                let alone =
                    L::wrapped(stage.linear[member] + stage.width * weights.row(member).iter().sum::<i64>());
                let mut with = links(member, first, bit);
                with.iter_mut()
                    .zip(&costs)
                    .for_each(|(sum, &cost)| *sum = sum.plus_wrapping(cost).plus_wrapping(alone));
                costs.append(&mut with);
            }
            costs
        };
        let mut terms = vec![own_costs(0, low_bits, 0)];
        terms.extend((low_bits..members).map(|member| links(member, 0, low_bits)));
        let in_columns = |parts: &Vec<u32>| {
            let vector = |term: &[L], parts: &[u32]| {
                std::array::from_fn(|lane| term[parts[lane.min(parts.len() - 1)] as usize])
            };
            terms.iter().map(|term| parts.chunks(LANES).map(|parts| vector(term, parts)).collect()).collect()
        };
        Self {
            of_high: own_costs(low_bits, members - low_bits, stage.offset),
            of_low: subsets.low.of_size.iter().map(in_columns).collect(),
        }
    }

    /// The costs of the row with the high part `high`.
    #[inline(always)]
    pub(super) fn fill(&self, panel: &Panel, high: u32, costs: &mut [Vector<L>]) {
        let (terms, own) = (&self.of_low[panel.low], self.of_high[high as usize]);
        for (cost, &low) in costs.as_flattened_mut().iter_mut().zip(terms[0].as_flattened()) {
            *cost = low.plus_wrapping(own);
        }
        for member in Set::<()>::new(high).ranks() {
            for (costs, links) in costs.iter_mut().zip(&terms[1 + member]) {
                *costs = by_lane(*costs, links, L::plus_wrapping);
            }
        }
    }
}
