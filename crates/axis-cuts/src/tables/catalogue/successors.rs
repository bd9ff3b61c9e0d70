//! The next cuts outward from a fixed one.

use geoqap_model::Facility;

use super::Cut;
use crate::Set;
use crate::tables::programme::lane::Lane;
use crate::tables::programme::layer::Layer;
use crate::tables::programme::shape::Subsets;

/// Rough nanoseconds for each subset that is looked up, and for each that is kept and sorted.
const LOOKED_UP_EFFORT: u64 = 4;
const SORTED_EFFORT: u64 = 25;

/// Collects the subsets whose chains cost less than `reach` more than the cheapest subset's.
///
/// Choosing a subset T adds exactly that difference to the bound, since the bound so far counted
/// the cheapest. Subsets below `lowest` are left out, and the bound so far counted at least `lowest`.
pub(super) struct Window<'a> {
    lowest: u32,
    reach: u32,
    least: u32,
    /// Until [`Window::finish`], each holds its chain's cost in place of an excess.
    cuts: &'a mut Vec<Cut>,
    /// The rough nanoseconds of finding the offers.
    pub(super) effort: u64,
}

impl<'a> Window<'a> {
    #[inline(always)]
    pub(super) fn new(lowest: u32, reach: u32, cuts: &'a mut Vec<Cut>) -> Self {
        cuts.clear();
        Self { lowest, reach, least: u32::MAX, cuts, effort: 0 }
    }

    /// The cost from which offers are of no interest.
    #[inline(always)]
    pub(super) fn end(&self) -> u32 {
        self.least.saturating_add(self.reach)
    }

    #[inline(always)]
    pub(super) fn offer(&mut self, cost: u32, set: Set<Facility>) {
        if cost < self.end() {
            self.least = self.least.min(cost.max(self.lowest));
            if cost >= self.lowest {
                self.cuts.push(Cut { excess: cost, set });
            }
        }
    }

    /// Forgets the cuts offered so far, but not how cheap they were.
    pub(super) fn restart(&mut self) {
        self.cuts.clear();
    }

    /// Returns the work of making the list.
    #[inline(always)]
    pub(super) fn finish(self) -> u64 {
        let end = self.end();
        self.cuts.retain(|cut| cut.excess < end);
        self.cuts.iter_mut().for_each(|cut| cut.excess -= self.least);
        self.cuts.sort_unstable();
        self.effort + SORTED_EFFORT * self.cuts.len() as u64
    }
}

/// Offers every subset of `within` that the layer holds: the plain twin of the index.
pub(super) fn offer_all<L: Lane>(
    subsets: &Subsets,
    layer: &Layer<L>,
    shift: u32,
    within: Set<Facility>,
    window: &mut Window<'_>,
) {
    let (high, low) = subsets.split(within.0);
    let mut columns = Vec::new();
    for panel in layer.shape.panels() {
        if panel.high > high.count_ones() as usize || panel.low > low.count_ones() as usize {
            continue;
        }
        columns.clear();
        for_each_subset(low, panel.low, &mut |low| columns.push((low, subsets.low.rank(low))));
        for_each_subset(high, panel.high, &mut |high| {
            let row = layer.row(panel, subsets.high.rank(high));
            window.effort += LOOKED_UP_EFFORT * columns.len() as u64;
            for &(low, column) in &columns {
                window.offer((row[column].into() >> shift) as u32, Set::new(subsets.join(high, low)));
            }
        });
    }
}

fn for_each_subset(set: u32, size: usize, visit: &mut impl FnMut(u32)) {
    /// Drops `count` of the `droppable` members of `set`.
    fn drop_members(set: u32, mut droppable: u32, count: u32, visit: &mut impl FnMut(u32)) {
        if count == 0 {
            return visit(set);
        }
        for _ in count..=droppable.count_ones() {
            let member = droppable & droppable.wrapping_neg();
            droppable ^= member;
            drop_members(set ^ member, droppable, count - 1, visit);
        }
    }
    drop_members(set, set, set.count_ones() - size as u32, visit);
}
