//! The cuts of an axis's middle gap, each with the excess of the cheapest chain through it.

use super::Cut;
use super::select::{Source, for_each_below};
use crate::search::{Mirror, Plan, Set};
use crate::tables::programme::ChainCosts;
use crate::tables::programme::lane::Lane;
use crate::tables::programme::meeting::{Meeting, RowBuffer};
use crate::tables::programme::shape::Band;

pub(super) struct MiddleCuts<'a, L: Lane> {
    pub(super) plan: &'a Plan,
    pub(super) chains: &'a ChainCosts<L>,
    pub(super) meeting: &'a Meeting<L>,
    pub(super) mirror: Mirror,
    pub(super) shift: u32,
}

impl<L: Lane> Source for MiddleCuts<'_, L> {
    fn scan(&self, band: &Band, reach: u32, report: &mut dyn FnMut(&[Cut])) {
        geoqap_model::vectorized(
            #[inline(always)]
            || self.scan_rows(band, reach, report),
        );
    }
}

impl<L: Lane> MiddleCuts<'_, L> {
    #[inline(always)]
    fn scan_rows(&self, Band { panel, rows }: &Band, reach: u32, report: &mut dyn FnMut(&[Cut])) {
        let mut cuts = Vec::with_capacity(panel.columns);
        let (subsets, minimum) = (&self.chains.subsets, self.meeting.minimum);
        let limit = minimum + (u64::from(reach) << self.shift);
        let everything = Set::first(subsets.members);
        let mut buffer = RowBuffer::new(panel);
        for row in rows.clone().filter(|&row| self.meeting.row_minimum(panel, row) < limit) {
            let high = subsets.high.of_size[panel.high][row];
            let halves = self.meeting.layer(self.chains, 0).row(panel, row);
            for_each_below(self.meeting.row(self.chains, panel, row, &mut buffer), limit, |column, chain| {
                let set = Set::new(subsets.join(high, subsets.low.of_size[panel.low][column]));
                let chain = match self.mirror {
                    // The earlier of a set and its complement is kept.
                    Mirror::AtGap
                        if self.plan.with_earliest_twins(set.widened())
                            > self.plan.with_earliest_twins((everything - set).widened()) =>
                    {
                        return;
                    }
                    // The cheaper side is kept behind the middle gap, so the other costs at least as much.
                    Mirror::AtLine => chain.max(2 * halves[column].into()),
                    _ => chain,
                };
                if chain < limit {
                    let excess = chain.checked_sub(minimum).expect("no chain is cheaper than the cheapest");
                    cuts.push(Cut { excess: (excess >> self.shift) as u32, set });
                }
            });
            report(&cuts);
            cuts.clear();
        }
    }
}
