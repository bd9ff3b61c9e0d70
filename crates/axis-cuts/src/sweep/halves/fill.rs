//! Finds the sets of a half: each layer from its list or by a scan, and then the layers inside it.

use geoqap_model::vectorized;

use super::half::Half;
use super::solver::HalfSolver;
use crate::search::Facilities;
use crate::sweep::list::List;
use crate::sweep::runtime::Halt;
use crate::sweep::scan::Scan;
use crate::sweep::values::{NO_VALUE, Value, Valued};

/// Rough nanoseconds for a set that is found.
const FOUND_SET_EFFORT: u64 = 25;

/// The sets of one layer inside `within`, whose value is at least `least` and, with the least prices
/// of the half's other members, at most `limit`.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    half: &'a Half<'a>,
    layer: usize,
    within: Facilities,
    least: Value,
    limit: Value,
    /// If there are any, only the sets inside one of these are needed, and only up to its own limit.
    parents: &'a [Valued],
    /// It gives up if there are more.
    capacity: usize,
}

impl Wanted<'_> {
    /// The layer's list, if it reaches far enough and is faster than a scan.
    #[inline(always)]
    fn list(&self) -> Option<&List> {
        let scan_effort = self.half.scan_effort(self.layer, self.within);
        let list = self.half.side.lists.get(self.layer);
        list.filter(|list| list.effort(self.limit).is_some_and(|effort| effort <= scan_effort))
    }

    /// How far to read the list, if a scan of each parent that needs more beats one scan of all.
    #[inline(always)]
    fn reach_beside_scans(&self) -> Option<Value> {
        let Self { half, layer, within, parents, .. } = *self;
        let (each, at_once) =
            (half.scan_effort(layer, parents.first()?.set), half.scan_effort(layer, within));
        let list = half.side.lists.get(layer).filter(|list| list.effort(NO_VALUE).is_some())?;
        let reach = list.reach_with(at_once / 2);
        let needy = parents.iter().filter(|parent| parent.value > reach).count() as u64;
        (needy.saturating_mul(each) < at_once / 2).then_some(reach)
    }
}

impl HalfSolver<'_> {
    /// Fills a layer with the sets inside `within` whose cheapest chain costs at least `least`
    /// and, with the least prices of the half's other members, at most `limit`.
    pub(crate) fn fill(
        &mut self,
        half: &Half,
        layer: usize,
        within: Facilities,
        (least, limit): (Value, Value),
    ) -> Result<(), Halt> {
        self.fill_with(Wanted { half, layer, within, least, limit, parents: &[], capacity: self.capacity })
    }

    /// Fills the layer of a half's first successors, unless more than `capacity` of them are in question.
    pub(crate) fn fill_first(
        &mut self,
        half: &Half,
        (least, limit): (Value, Value),
        capacity: usize,
    ) -> Result<(), Halt> {
        let (layer, capacity) = (half.layers - 1, capacity.min(self.capacity));
        self.fill_with(Wanted { half, layer, within: half.within, least, limit, parents: &[], capacity })
    }

    /// Fills a layer for some sets of the next layer, each of which comes with its own limit.
    pub(crate) fn fill_for(&mut self, half: &Half, layer: usize, parents: &[Valued]) -> Result<(), Halt> {
        let (mut within, mut limit) = (Facilities::EMPTY, NO_VALUE);
        for parent in parents {
            (within, limit) = (within | parent.set, limit.max(parent.value));
        }
        self.fill_with(Wanted {
            half,
            layer,
            within,
            least: NO_VALUE,
            limit,
            parents,
            capacity: self.capacity,
        })
    }

    fn fill_with(&mut self, wanted: Wanted) -> Result<(), Halt> {
        let Wanted { half, layer, .. } = wanted;
        vectorized(
            #[inline(always)]
            || {
                let mut sets = std::mem::take(&mut self.by_layer[layer].sets);
                sets.clear();
                self.lowest_filled = layer;
                self.find_chains(wanted, &mut sets)?;
                self.scanner.spend(FOUND_SET_EFFORT * sets.len() as u64, self.deadline)?;
                self.by_layer[layer].refill(sets, &half.side.prices[layer + 1]);
                Ok(())
            },
        )
    }

    /// Finds sets by the value of their cheapest chain. The end's lists hold just that. Otherwise
    /// the sets are found by the value of their gap, with a bound for the layers inside.
    #[inline(always)]
    fn find_chains(&mut self, mut wanted: Wanted, sets: &mut Vec<Valued>) -> Result<(), Halt> {
        let Wanted { half, layer, within, limit, .. } = wanted;
        let is_in_end = layer < half.side.end_layers;
        let lowest_gap = if is_in_end { NO_VALUE } else { half.lowest[layer] };
        if is_in_end {
            wanted.least = wanted.least.max(half.lowest[layer]);
        }
        let has_chains = is_in_end && wanted.list().is_some();
        if is_in_end
            && !has_chains
            && let Some(reach) = wanted.reach_beside_scans()
        {
            return self.find_by_parents(wanted, reach, sets);
        }
        let query = match has_chains {
            true => wanted,
            false => Wanted {
                least: lowest_gap,
                limit: limit - self.bound(half, layer, within, limit - lowest_gap),
                ..wanted
            },
        };
        match query.list().filter(|_| has_chains || !is_in_end) {
            _ if query.limit < query.least => {}
            Some(list) => self.look_up(query, (list, query.limit), sets),
            None => self.scan(query, sets)?,
        }
        if sets.len() > wanted.capacity {
            return Err(Halt::OutOfMemory);
        }
        if has_chains { Ok(()) } else { self.add_inner_chains(wanted, sets) }
    }

    /// Finds an end's sets up to `reach` in its list, and dearer ones by scans of the parents that need them.
    #[inline(always)]
    fn find_by_parents(&mut self, wanted: Wanted, reach: Value, sets: &mut Vec<Valued>) -> Result<(), Halt> {
        let Wanted { half, layer, least, limit, parents, .. } = wanted;
        for parent in parents.iter().filter(|parent| parent.value > reach) {
            let limit = parent.value - self.bound(half, layer, parent.set, parent.value - NO_VALUE);
            self.scan(Wanted { within: parent.set, least: NO_VALUE, limit, ..wanted }, sets)?;
            if sets.len() > wanted.capacity {
                return Err(Halt::OutOfMemory);
            }
        }
        sets.sort_unstable_by_key(|entry| entry.set);
        sets.dedup();
        self.scanner.effort += FOUND_SET_EFFORT * sets.len() as u64;
        self.add_inner_chains(Wanted { least: least.max(reach + 1), ..wanted }, sets)?;
        // The layers inside serve only the sets that were scanned.
        self.lowest_filled = layer;
        self.look_up(wanted, (&half.side.lists[layer], reach.min(limit)), sets);
        if sets.len() > wanted.capacity { Err(Halt::OutOfMemory) } else { Ok(()) }
    }

    /// Reads the list as far as `reach`.
    #[inline(always)]
    fn look_up(
        &mut self,
        Wanted { half, layer, within, least, limit, capacity, .. }: Wanted,
        (list, reach): (&List, Value),
        sets: &mut Vec<Valued>,
    ) {
        let above = half.side.prices_above(layer, half.layers);
        self.scanner.effort += list.for_each_within(
            within,
            (least, reach),
            #[inline(always)]
            |entry| {
                if entry.value + above.of(half.within - entry.set) <= limit {
                    sets.push(entry);
                }
                if sets.len() > capacity { NO_VALUE } else { reach }
            },
        );
    }

    #[inline(always)]
    fn scan(
        &mut self,
        Wanted { half, layer, within, least, limit, capacity, .. }: Wanted,
        sets: &mut Vec<Valued>,
    ) -> Result<(), Halt> {
        let above = half.side.prices_above(layer, half.layers);
        let (gap, limit) = (&half.side.gaps[layer], limit - above.of(half.within));
        let scan = Scan { flows: self.flows, gap, discount: above, inside: Facilities::EMPTY, free: within };
        self.scanner.scan(&scan, limit, self.deadline, &mut |Valued { value, set }| {
            let value = value + above.of(set);
            if value >= least {
                sets.push(Valued { value, set });
            }
            if sets.len() > capacity { NO_VALUE } else { limit }
        })
    }

    /// Adds to each set's value that of the cheapest chain inside it, and keeps those that are still wanted.
    #[inline(always)]
    fn add_inner_chains(
        &mut self,
        Wanted { half, layer, least, limit, .. }: Wanted,
        sets: &mut Vec<Valued>,
    ) -> Result<(), Halt> {
        if layer > 0 && !sets.is_empty() {
            let mut parents = std::mem::take(&mut self.by_layer[layer - 1].parents);
            parents.clear();
            parents.extend(sets.iter().map(|entry| Valued { value: limit - entry.value, ..*entry }));
            self.fill_for(half, layer - 1, &parents)?;
            self.by_layer[layer - 1].parents = parents;
        }
        let (above, mut kept) = (half.side.prices_above(layer, half.layers), 0);
        for place in 0..sets.len() {
            let Valued { mut value, set } = sets[place];
            if layer > 0 {
                let (inner, own) = (&mut self.by_layer[layer - 1], value + half.side.prices[layer].of(set));
                let (first, effort) = inner.first_within(set, limit - own - above.of(half.within - set));
                self.scanner.spend(effort, self.deadline)?;
                let Some(first) = first else { continue };
                value = own + first;
            }
            sets[kept] = Valued { value, set };
            kept += usize::from(value >= least);
        }
        sets.truncate(kept);
        Ok(())
    }
}
