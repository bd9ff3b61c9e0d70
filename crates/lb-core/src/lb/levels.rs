//! The distinct flows z₁ < z₂ < …, and the threshold T among them.

use geoqap_model::Matrix;

/// With more distinct flows below T than this, neighbouring ones share an interval.
const MAX_INTERVALS: usize = 8;

/// The entries above the diagonal, rising.
pub(crate) fn sorted_pairs(matrix: &Matrix) -> Vec<i64> {
    let mut entries: Vec<i64> =
        (0..matrix.rows()).flat_map(|row| &matrix.row(row)[row + 1..]).copied().collect();
    entries.sort_unstable();
    entries
}

/// Step 1 of LB: the flow T that minimises ψ = |η₁ / 2 − η₂|, where η₁ is what the flows have above
/// T and η₂ what they lack below it. A signed triangle turns two of the one into one of the other.
pub(crate) fn threshold(sorted: &[i64]) -> i64 {
    let total: i128 = sorted.iter().copied().map(i128::from).sum();
    let mut sum_below = 0;
    let imbalances = sorted.iter().zip(0..).map(|(&flow, count_below)| {
        let lack = count_below * i128::from(flow) - sum_below;
        let surplus = total - sorted.len() as i128 * i128::from(flow) + lack;
        sum_below += i128::from(flow);
        ((surplus - 2 * lack).abs(), flow)
    });
    imbalances.min().map_or(0, |(_, flow)| flow)
}

/// The levels z₂, …, T that the small flows are raised to in turn.
pub(super) fn levels(sorted: &[i64], threshold: i64) -> Vec<i64> {
    let mut distinct = sorted[..sorted.partition_point(|&flow| flow <= threshold)].to_vec();
    distinct.dedup();
    let steps = distinct.len().saturating_sub(1);
    let intervals = steps.min(MAX_INTERVALS);
    (1..=intervals).map(|interval| distinct[interval * steps / intervals]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_threshold_leaves_twice_as_much_above_it_as_is_missing_below() {
        let sorted = [0, 1, 2, 4, 6];
        assert_eq!(threshold(&sorted), 2);
        assert_eq!(levels(&sorted, 2), [1, 2]);
    }

    #[test]
    fn many_distinct_flows_share_intervals_that_end_at_the_threshold() {
        assert_eq!(levels(&(0..100).collect::<Vec<_>>(), 40), [5, 10, 15, 20, 25, 30, 35, 40]);
    }
}
