//! The dynamic programme's kernel: g(S) = min over i in S of g(S − i), plus the cost of S at a gap.
//!
//! Dropping a high member leads to the same column of another row, so whole rows are compared.
//! Dropping a low member leads to another column, so sixteen rows are transposed and compared at once.

use arrayvec::ArrayVec;

use super::costs::StageCosts;
use super::lane::{LANES, Lane, Vector, by_lane};
use super::layer::Layer;
use super::shape::{Band, Subsets, one_less};
use crate::MAX_FACILITIES;

/// Fills one band from the layer of sets with one member less. The first layer has none before it.
#[inline(always)]
pub(super) fn grow<L: Lane>(
    subsets: &Subsets,
    smaller: Option<&Layer<L>>,
    costs: Option<&StageCosts<L>>,
    band: &Band,
    entries: &mut [Vector<L>],
) {
    let panel = &band.panel;
    let mut columns = Vec::new();
    let mut row_costs = vec![[L::zeroed(); LANES]; panel.stride];
    for (first, group) in band.rows.clone().step_by(LANES).zip(entries.chunks_exact_mut(LANES * panel.stride))
    {
        match smaller.map(|smaller| (smaller, smaller.shape.panel(panel.high))) {
            Some((smaller, Some(narrower))) => {
                transpose_rows(&smaller.vectors()[narrower.vectors(first..first + LANES)], &mut columns);
                drop_low_members(columns.as_flattened(), &subsets.low_parents[panel.low], panel.low, group);
            }
            Some((_, None)) => group.fill([L::MAX; LANES]),
            None => group.fill([L::zeroed(); LANES]),
        }
        for (&high, row) in
            subsets.high.of_size[panel.high][first..].iter().zip(group.chunks_exact_mut(panel.stride))
        {
            if let Some(smaller) = smaller.filter(|_| high != 0) {
                drop_high_members(subsets, smaller, high, row);
            }
            if let Some(costs) = costs {
                costs.fill(panel, high, &mut row_costs);
                for (entries, costs) in row.iter_mut().zip(&row_costs) {
                    *entries = by_lane(*entries, costs, L::plus_saturating);
                }
            }
        }
    }
}

#[inline(always)]
fn least<L: Lane>(a: Vector<L>, b: &Vector<L>) -> Vector<L> {
    by_lane(a, b, L::min)
}

/// Turns sixteen rows into one vector per column.
#[inline(always)]
fn transpose_rows<L: Lane>(rows: &[Vector<L>], columns: &mut Vec<[Vector<L>; LANES]>) {
    let stride = rows.len() / LANES;
    columns.resize(stride, [[L::zeroed(); LANES]; LANES]);
    for (at, tile) in columns.iter_mut().enumerate() {
        let mut straight = [[L::zeroed(); LANES]; LANES];
        for row in 0..LANES {
            straight[row] = rows[row * stride + at];
        }
        *tile = L::transpose(&straight);
    }
}

/// Sets each column of sixteen rows to the least of its `low` parent columns.
#[inline(always)]
fn drop_low_members<L: Lane>(columns: &[Vector<L>], parents: &[u16], low: usize, rows: &mut [Vector<L>]) {
    let stride = rows.len() / LANES;
    let mut tile = [[L::MAX; LANES]; LANES];
    for (at, parents) in parents.chunks(LANES * low).enumerate() {
        for (column, parents) in tile.iter_mut().zip(parents.chunks_exact(low)) {
            let mut best = [L::MAX; LANES];
            for &parent in parents {
                best = least(best, &columns[usize::from(parent)]);
            }
            *column = best;
        }
        for (row, vector) in L::transpose(&tile).iter().enumerate() {
            rows[row * stride + at] = *vector;
        }
    }
}

#[inline(always)]
fn drop_high_members<L: Lane>(subsets: &Subsets, smaller: &Layer<L>, high: u32, row: &mut [Vector<L>]) {
    let panel =
        smaller.shape.panel(high.count_ones() as usize - 1).expect("the sets with one high member less");
    let vectors = smaller.vectors();
    let mut parents = ArrayVec::<&[Vector<L>], MAX_FACILITIES>::new();
    for parent in one_less(high) {
        let rank = subsets.high.rank(parent);
        parents.push(&vectors[panel.vectors(rank..rank + 1)]);
    }
    // Several rows at a time keep more loads from memory in flight. A short group repeats its last.
    for parents in parents.chunks(4) {
        let parent = |index: usize| &parents[index.min(parents.len() - 1)][..row.len()];
        let (a, b, c, d) = (parent(0), parent(1), parent(2), parent(3));
        for at in 0..row.len() {
            row[at] = least(least(least(row[at], &a[at]), &b[at]), &least(c[at], &d[at]));
        }
    }
}
