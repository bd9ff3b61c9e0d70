//! Strings splits into as few axes as a bounded search finds.

use std::cmp::Reverse;

use super::Axis;
use super::splits::Split;

/// How many placements are tried for each number of axes.
const PLACEMENT_BUDGET: usize = 20_000;
/// Beyond this many axes, their number is not minimised.
const MAX_SEARCHED_AXES: usize = 4;

/// The splits of one axis. Seen from location 0 they form two arms, one in each direction.
/// Along an arm each far side lies within the one before, and the arms share no location.
#[derive(Clone, Default)]
struct Chain<'a> {
    arms: [Vec<&'a Split>; 2],
}

impl Chain<'_> {
    /// The arm that `split` extends, given that it is no larger than any split placed so far.
    fn arm_for(&self, split: &Split) -> Option<usize> {
        (0..2).find(|&arm| match self.arms[arm].last() {
            Some(last) => split.far_side.is_subset(&last.far_side),
            None => {
                self.arms[1 - arm].first().is_none_or(|first| split.far_side.is_disjoint(&first.far_side))
            }
        })
    }

    fn to_axis(&self, locations: usize) -> Axis {
        let mut coordinates = vec![0; locations];
        for (arm, direction) in self.arms.iter().zip([1, -1]) {
            for split in arm {
                split.far_side.ones().for_each(|location| coordinates[location] += direction * split.width);
            }
        }
        Axis::new(&coordinates)
    }
}

pub(super) fn axes(mut splits: Vec<Split>, locations: usize) -> Vec<Axis> {
    splits.sort_by_key(|split| Reverse(split.far_side.count_ones(..)));
    let chains = (1..=MAX_SEARCHED_AXES)
        .chain([splits.len()])
        .find_map(|count| {
            let (mut budget, mut best) = (PLACEMENT_BUDGET + splits.len(), None);
            place(&splits, &mut vec![Chain::default(); count], &mut budget, &mut best);
            best
        })
        .unwrap_or_default();
    let used = chains.iter().filter(|chain| !chain.arms[0].is_empty());
    let mut axes: Vec<Axis> = used.map(|chain| chain.to_axis(locations)).collect();
    // The axis along which the numbering runs comes first, so that pictures match the file.
    axes.sort_by_key(|axis| axis.line_of.iter().position(|&line| line != axis.line_of[0]));
    axes
}

/// Few long chains tie more gaps together than even ones, and so tend to give a stronger cut bound.
/// Ties go by the sizes of the sides, which do not depend on how the locations are numbered.
fn merit(chains: &[Chain<'_>]) -> Vec<(usize, Vec<usize>)> {
    let smaller_side = |split: &&Split| split.far_side.count_ones(..).min(split.far_side.count_zeroes(..));
    let of_chain = |chain: &Chain<'_>| {
        let mut sides: Vec<usize> = chain.arms.iter().flatten().map(smaller_side).collect();
        sides.sort_unstable();
        (sides.len(), sides)
    };
    let mut merits: Vec<_> = chains.iter().map(of_chain).collect();
    merits.sort_unstable_by(|a, b| b.cmp(a));
    merits
}

/// Tries each way to add `splits` to the chains while the budget lasts, and keeps the best.
fn place<'a>(
    splits: &'a [Split],
    chains: &mut [Chain<'a>],
    budget: &mut usize,
    best: &mut Option<Vec<Chain<'a>>>,
) {
    let Some((split, rest)) = splits.split_first() else {
        // A comparison costs about as much as placing every split again.
        *budget = budget.saturating_sub(chains.iter().flat_map(|chain| &chain.arms).map(Vec::len).sum());
        if best.as_ref().is_none_or(|best| merit(chains) > merit(best)) {
            *best = Some(chains.to_vec());
        }
        return;
    };
    for index in 0..chains.len() {
        let Some(arm) = chains[index].arm_for(split) else { continue };
        if *budget == 0 {
            return;
        }
        *budget -= 1;
        chains[index].arms[arm].push(split);
        place(rest, chains, budget, best);
        chains[index].arms[arm].pop();
        if chains[index].arms[0].is_empty() {
            break; // The chains after an empty one are empty too, and would fare alike.
        }
    }
}
