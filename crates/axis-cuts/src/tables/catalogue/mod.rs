//! The cuts that a layout cheaper than the incumbent could use.
//!
//! The *excess* of a cut is what choosing it adds to the bound, and the *slack* is what separates
//! the bound from the incumbent. A better layout has less excess in all than there is slack.

mod build;
mod cache;
mod cut;
mod gap;
mod index;
mod middle;
mod select;
mod successors;
mod tree;

use geoqap_model::{Cost, Facility, Location};
use num_integer::Integer;

pub use cut::Cut;
pub use gap::{Gap, GapId};

use self::cache::Cache;
use self::index::Index;
use self::successors::Window;
use crate::search::GapLinks;
use crate::tables::programme::with_chains;
use crate::{Set, Tables};

/// A node's own effort covers a list that takes this many nanoseconds. On sparse flows lists take far more.
const USUAL_LIST_EFFORT: u64 = 1000;

/// The middle cuts of each axis, and the successors of any cut on request.
pub struct Catalogue {
    tables: Tables,
    gaps: Vec<Gap>,
    links: Vec<GapLinks>,
    twins: Vec<Set<Facility>>,
    /// For each distinct axis, its middle cuts.
    middle_cuts: Vec<Vec<Cut>>,
    /// For each half and stage, the index of its layer, if that pays.
    indexes: Vec<Vec<Option<Index>>>,
    cache: Cache,
    /// Chain costs are shifted right by this, so that any sum of excesses fits in 30 bits.
    shift: u32,
    /// The lists are complete below this excess.
    reach: u32,
    /// Whether memory sufficed for the whole slack.
    is_complete: bool,
    bytes: u64,
}

impl Catalogue {
    /// The gaps of all axes, indexed by [`GapId`].
    #[inline]
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    /// Each axis's middle gap, and its cuts in sorted order.
    pub fn middles(&self) -> impl Iterator<Item = (GapId, &[Cut])> {
        let kinds = with_chains!(&self.tables.chains, |chains| &chains.schedule.meeting_of);
        kinds.iter().enumerate().map(|(axis, &kind)| (GapId(axis), &self.middle_cuts[kind][..]))
    }

    /// All free facilities, and all free locations.
    pub fn everything(&self) -> (Set<Facility>, Set<Location>) {
        (Set::first(self.tables.plan.size()), Set::first(self.tables.plan.size()))
    }

    /// The classes of interchangeable facilities. Within a block, a search needs only the cuts that
    /// take a class's earliest members.
    #[inline]
    pub fn twins(&self) -> &[Set<Facility>] {
        &self.twins
    }

    /// The sorted cuts of `gap` among the facilities `within` the gap before it: all with an excess
    /// below `reach`, and perhaps more. A list that `recurs` is cached. Others are put in `buffer`.
    #[inline(always)]
    pub fn successors<'a>(
        &'a self,
        gap: GapId,
        within: Set<Facility>,
        reach: u32,
        recurs: bool,
        buffer: &'a mut Vec<Cut>,
    ) -> &'a [Cut] {
        self.counted_successors((gap, within, reach, recurs), buffer, &mut 0)
    }

    /// As [`successors`](Self::successors), and adds the rough nanoseconds of a slow list to `effort`.
    #[inline(always)]
    fn counted_successors<'a>(
        &'a self,
        (gap, within, reach, recurs): (GapId, Set<Facility>, u32, bool),
        buffer: &'a mut Vec<Cut>,
        effort: &mut u64,
    ) -> &'a [Cut] {
        let gap = &self.gaps[gap.0];
        let list = (gap.half << 8 | gap.stage << 1 | usize::from(gap.mirrors_middle)) as u64;
        let key = list << 32 | within.bits();
        if recurs && let Some(cuts) = self.cache.get(key, reach) {
            return cuts;
        }
        let will_cache = recurs && !self.cache.is_full();
        // Some room to spare saves most later rebuilds.
        let reach = if will_cache { (reach + reach / 2).max(self.reach / 8) } else { reach };
        let listing = geoqap_model::vectorized(
            #[inline(always)]
            || self.list_successors(gap, within, reach, buffer),
        );
        *effort += listing.saturating_sub(USUAL_LIST_EFFORT);
        if will_cache {
            self.cache.insert(key, reach, buffer);
        }
        buffer
    }

    #[inline(always)]
    fn list_successors(&self, gap: &Gap, within: Set<Facility>, reach: u32, cuts: &mut Vec<Cut>) -> u64 {
        let lowest = with_chains!(&self.tables.chains, |chains| {
            let middle_set = self.everything().0 - within;
            let layer = &chains.layers[gap.half][gap.stage];
            if gap.mirrors_middle {
                Into::<u64>::into(layer.entry(&chains.subsets, middle_set.0)) >> self.shift
            } else {
                0
            }
        });
        let mut window = Window::new(lowest as u32, reach, cuts);
        let index = self.indexes[gap.half][gap.stage].as_ref();
        if !match index {
            Some(index) => index.offer(within, &mut window),
            None => false,
        } {
            window.restart();
            with_chains!(&self.tables.chains, |chains| {
                let layer = &chains.layers[gap.half][gap.stage];
                successors::offer_all(&chains.subsets, layer, self.shift, within, &mut window);
            });
        }
        window.finish()
    }

    /// How much shifting can overstate a sum of excesses: by less than one for each gap.
    fn rounding(&self) -> u32 {
        if self.shift == 0 { 0 } else { self.gaps.len() as u32 }
    }

    /// The excess that every layout cheaper than `cutoff` stays below.
    #[inline]
    pub fn slack(&self, cutoff: Cost) -> u32 {
        let units = self.tables.plan.units_below(cutoff, self.tables.base);
        units.map_or(0, |units| (units >> self.shift).min(1 << 30) as u32 + 1 + self.rounding())
    }

    /// Numbers that stand for all that its paths depend on. Catalogues can take over each other's paths only if
    /// theirs are equal.
    pub fn definition(&self) -> Vec<i64> {
        let gaps = self.gaps.iter().map(|gap| gap.behind.bits() as i64);
        self.tables.plan.definition().into_iter().chain(gaps).chain([self.shift.into()]).collect()
    }

    /// A lower bound on the layouts with at least this excess.
    pub fn bound(&self, excess: u32) -> Cost {
        let exact = Cost::from(excess.saturating_sub(self.rounding())) << self.shift;
        Integer::next_multiple_of(&(self.tables.base + self.tables.plan.unit * exact), &self.tables.plan.step)
    }

    /// If memory was short: the cost from which the lists no longer cover every layout.
    pub fn ceiling(&self) -> Option<Cost> {
        (!self.is_complete).then(|| self.bound(self.reach))
    }

    /// The most bytes that the tables, the lists and a search on them hold at once, the cache aside.
    pub fn bytes(&self) -> u64 {
        self.bytes.max(self.tables.plan.table_bytes())
    }

    /// Whether part of the linear term is outside the tables, and so outside [`bound`](Self::bound).
    #[inline]
    pub fn has_remainder(&self) -> bool {
        self.tables.plan.remainder.is_some()
    }

    /// The least that this part costs when `facilities` go to `locations`: each takes its cheapest.
    pub fn least_remainder(&self, facilities: Set<Facility>, locations: Set<Location>) -> Cost {
        self.tables.plan.least_remainder(facilities.widened(), locations.widened())
    }
}

#[cfg(test)]
mod tests {
    use geoqap_model::{Deadline, Problem};
    use geoqap_testkit::{Shape, plain_instance};

    use super::*;
    use crate::{Plan, Resources};

    #[test]
    fn the_index_and_the_cache_give_the_successors_that_the_tables_give() {
        let (problem, resources) = (
            Problem::new(&plain_instance(1, 20, Shape::Grid)),
            Resources::new(2, 1 << 30, Deadline::never()),
        );
        let [fast, mut plain] = [(); 2].map(|()| {
            let tables = Tables::build(Plan::new(&problem).unwrap(), &resources, &|_| {}).unwrap();
            let cutoff = tables.bound() + 200;
            Catalogue::new(tables, cutoff, &resources).unwrap()
        });
        assert!(plain.indexes.iter_mut().flatten().filter_map(Option::take).count() > 0);
        let mut compared = 0;
        for (gap, cuts) in fast.middles() {
            let next = fast.gaps()[gap.0].next.unwrap();
            for (cut, reach) in
                cuts.iter().take(300).flat_map(|cut| [40, 1, 15, 200].map(|reach| (cut, reach)))
            {
                let listed = |catalogue: &Catalogue, recurs| {
                    let mut cuts =
                        catalogue.successors(next, cut.set, reach, recurs, &mut Vec::new()).to_vec();
                    cuts.retain(|cut| cut.excess < reach);
                    cuts
                };
                let expected = listed(&plain, false);
                assert_eq!([&listed(&fast, false), &listed(&fast, true)], [&expected; 2]);
                compared += expected.len();
            }
        }
        assert!(compared > 10_000);
    }
}
