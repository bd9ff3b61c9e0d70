//! Two ways to guess the splits that add up to a distance matrix.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::Matrix;

/// Split decomposition takes about n⁵ steps, so larger matrices go without.
const MAX_ISOLATION_SIZE: usize = 40;

/// A gap with some locations on each side.
pub(super) struct Split {
    /// The side that does not hold location 0.
    pub(super) far_side: FixedBitSet,
    pub(super) width: i64,
}

/// Finds the gaps that two neighbours straddle: every location is nearer to one of the two by
/// exactly their distance. This covers grids of any dimension whose holes leave them connected.
pub(super) fn between_neighbours(distances: &Matrix) -> Option<Vec<Split>> {
    let size = distances.rows();
    let mut widths = BTreeMap::new();
    for (a, b) in (0..size).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let width = distances[(a, b)];
        let lead = |location: usize| distances[(a, location)] - distances[(b, location)];
        // Starting at `a` meets a location between the two early.
        if width > 0 && (a..size).chain(0..a).all(|location| lead(location).abs() == width) {
            let mut far_side = FixedBitSet::with_capacity(size);
            far_side.extend((0..size).filter(|&location| lead(location) != lead(0)));
            widths.insert(far_side, width);
        }
    }
    Some(widths.into_iter().map(|(far_side, width)| Split { far_side, width }).collect())
}

/// Bandelt and Dress's split decomposition, which covers any points of the plane. It adds one
/// location at a time to either side of each split, and keeps the splits that stay isolated.
pub(super) fn by_isolation(distances: &Matrix) -> Option<Vec<Split>> {
    let size = distances.rows();
    if size > MAX_ISOLATION_SIZE {
        return None;
    }
    // Each split so far: its two sides, and twice its isolation index.
    let mut splits: Vec<([Vec<usize>; 2], i64)> = Vec::new();
    for newcomer in 1..size {
        let mut candidates = vec![([(0..newcomer).collect(), Vec::new()], i64::MAX, 1)];
        for (sides, index) in splits.drain(..) {
            candidates.extend([(sides.clone(), index, 0), (sides, index, 1)]);
        }
        for (mut sides, index, joined) in candidates {
            sides[joined].push(newcomer);
            let index = index.min(doubled_isolation(distances, newcomer, &sides[joined], &sides[1 - joined]));
            if index > 0 {
                splits.push((sides, index));
            }
        }
    }
    let to_split = |([_, far], index): ([Vec<usize>; 2], i64)| {
        let mut far_side = FixedBitSet::with_capacity(size);
        far_side.extend(far);
        (index % 2 == 0).then_some(Split { far_side, width: index / 2 })
    };
    splits.into_iter().map(to_split).collect()
}

/// Twice the isolation index, over the quartets that hold `newcomer`.
fn doubled_isolation(distances: &Matrix, newcomer: usize, own_side: &[usize], other_side: &[usize]) -> i64 {
    let d = |from: usize, to: usize| distances[(from, to)];
    let mut least = i64::MAX;
    for &partner in own_side {
        for (rank, &x) in other_side.iter().enumerate() {
            for &y in &other_side[..=rank] {
                let across = (d(newcomer, x) + d(partner, y)).max(d(newcomer, y) + d(partner, x));
                least = least.min(across - d(newcomer, partner) - d(x, y));
                if least <= 0 {
                    return 0;
                }
            }
        }
    }
    least
}
