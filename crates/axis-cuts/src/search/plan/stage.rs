//! The cost of one gap, as a function of the set of facilities behind it.

use geoqap_model::Matrix;
use num_integer::Integer;

use crate::search::set::Facilities;

/// A gap seen from one side. A set S of `size` facilities behind it costs
/// `width · cut(S) + Σ linear[i] over S + offset`, which lies in `0..=span`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stage {
    pub(crate) size: usize,
    pub(crate) width: i64,
    pub(crate) linear: Vec<i64>,
    pub(crate) offset: i64,
    pub(crate) span: i64,
}

impl Stage {
    pub(super) fn new(size: usize, width: i64, linear: Vec<i64>, weights: &Matrix) -> Self {
        let count = weights.rows();
        // Every such cut crosses equally many pairs, so it lies between the sums of the extreme ones.
        let pairs = (0..count).flat_map(|i| weights.row(i)[..i].iter().copied()).collect();
        let (least_cut, most_cut) = extreme_sums(pairs, size * (count - size));
        let (least_linear, most_linear) = extreme_sums(linear.clone(), size);
        let (least, most) = (width * least_cut + least_linear, width * most_cut + most_linear);
        Self { size, width, linear, offset: -least, span: most - least }
    }

    /// The same gap from the other side: the complement of a set costs here what the set costs there.
    pub(super) fn reversed(&self) -> Self {
        Self {
            size: self.linear.len() - self.size,
            linear: self.linear.iter().map(|cost| -cost).collect(),
            offset: self.offset + self.linear.iter().sum::<i64>(),
            ..*self
        }
    }

    pub(super) fn common_divisor(&self) -> i64 {
        self.linear.iter().fold(self.width, |divisor, cost| divisor.gcd(cost))
    }

    pub(super) fn divided_by(&self, unit: i64) -> Self {
        Self {
            size: self.size,
            width: self.width / unit,
            linear: self.linear.iter().map(|cost| cost / unit).collect(),
            offset: self.offset / unit,
            span: self.span / unit,
        }
    }

    /// What `set` costs, computed plainly.
    pub(crate) fn cost(&self, set: Facilities, weights: &Matrix) -> i64 {
        let outside = Facilities::first(weights.rows()) - set;
        let of_member =
            |i| self.linear[i] + self.width * outside.ranks().map(|j| weights[(i, j)]).sum::<i64>();
        self.offset + set.ranks().map(of_member).sum::<i64>()
    }
}

/// The sums of the `count` least and of the `count` greatest values.
fn extreme_sums(mut values: Vec<i64>, count: usize) -> (i64, i64) {
    values.sort_unstable();
    (values[..count].iter().sum(), values[values.len() - count..].iter().sum())
}
