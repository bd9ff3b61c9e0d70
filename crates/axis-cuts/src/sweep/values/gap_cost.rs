//! The value of one gap, as a quadratic function of the set behind it.

use super::flows::Flows;
use super::prices::Prices;
use super::value::Value;
use crate::search::{Facilities, MAX_MEMBERS, Stage};

/// Before its shift, a set costs `offset + Σ linear[i] − 2 · width · Σ weights[i][j]`, over its
/// members and its pairs.
pub(crate) struct GapCost {
    pub(crate) size: u32,
    pub(crate) width: i64,
    pub(crate) linear: [i64; MAX_MEMBERS],
    offset: i64,
}

impl GapCost {
    /// The stage's cost, less the prices of the line `behind` it for the set and of the line
    /// `beyond` it for the rest.
    pub(crate) fn new(flows: &Flows, stage: &Stage, behind: &Prices, beyond: &Prices) -> Self {
        let mut linear = flows.flows_to(flows.all);
        for (facility, cost) in stage.linear.iter().enumerate() {
            let prices = i64::from(beyond.each[facility] - behind.each[facility]) << flows.shift;
            linear[facility] = stage.width * linear[facility] + cost + prices;
        }
        let offset = stage.offset - (i64::from(beyond.of(flows.all)) << flows.shift);
        Self { size: stage.size as u32, width: stage.width, linear, offset }
    }

    /// The cost before its shift, given [`Flows::flows_to`] the set.
    #[inline(always)]
    pub(crate) fn exact(&self, set: Facilities, flows_to_set: &[i64; MAX_MEMBERS]) -> i64 {
        let (mut linear, mut inner) = (self.offset, 0);
        for member in set.ranks() {
            linear += self.linear[member];
            inner += flows_to_set[member];
        }
        linear - self.width * inner
    }

    #[inline(never)]
    pub(crate) fn value(&self, flows: &Flows, set: Facilities) -> Value {
        (self.exact(set, &flows.flows_to(set)) >> flows.shift) as Value
    }
}
