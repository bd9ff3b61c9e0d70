//! Repeated measurements of one quantity.

/// The median and the extremes of some measurements. All are NaN if there are none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sample {
    pub(super) median: f64,
    pub(super) least: f64,
    pub(super) most: f64,
}

impl FromIterator<f64> for Sample {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        let (at, last) =
            (|index: usize| values.get(index).copied().unwrap_or(f64::NAN), values.len().saturating_sub(1));
        Self { median: at(last / 2).midpoint(at(last.div_ceil(2))), least: at(0), most: at(last) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_of_an_even_count_lies_between_the_middle_two() {
        assert_eq!(Sample::from_iter([9.0, 1.0, 2.0, 4.0]), Sample { median: 3.0, least: 1.0, most: 9.0 });
        assert_eq!(Sample::from_iter([9.0, 1.0, 2.0]).median, 2.0);
    }
}
