//! The first scans, which fill an axis's lists and so prove each segment's least value.

use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::sweep::anchors::{Axis, AxisContext, LayerScan};
use crate::sweep::list::List;
use crate::sweep::runtime::{
    Batches, Halt, Thresholds, free_results, items_of_job, job_count, sorted_results,
};
use crate::sweep::scan::{ScanOrder, choices};
use crate::sweep::values::{Flows, VALUE_BITS, Value, Valued, flow_spread, guess_least};

/// How far a list reaches, in percent of its anchors' reach. Queries come from beyond the anchor,
/// where sets have more room than an anchor. But with few segments the far half's first layer is the end's
/// last, which a small scan finds just as well.
const END_REACH: i64 = 115;
const SHORT_END_REACH: i64 = 75;
const INNER_REACH: i64 = 130;
/// How far the lists inside an end reach, in percent of the room, and how long they get.
/// The sets around them are small, so a scan is soon faster.
const OUTER_REACH: i64 = 28;
const MAX_OUTER_LENGTH: usize = 60_000;
/// Looking a set up pays only if the list is much shorter than a scan.
const SCANNED_PER_LISTED: [u64; 2] = [16, 300];
/// Rough nanoseconds to gather, sort and index each word of a list.
const LISTED_EFFORT: u64 = 30;
/// The first lists reach this many spreads of the flows beyond the guessed least.
const FIRST_WIDTH: f64 = 4.0;
const MIN_LENGTH: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct ListBuilder<'a> {
    pub(crate) flows: &'a Flows,
    pub(crate) order: &'a ScanOrder,
    pub(crate) thresholds: &'a Thresholds,
    pub(crate) batches: &'a Batches<'a>,
}

impl ListBuilder<'_> {
    /// Gives each layer up to the middle a short list, whose least value is exact.
    pub(crate) fn find_least(&self, axis: &mut Axis) -> Result<(), Halt> {
        for (direction, layer) in axis.listed_layers() {
            let side = &axis.sides[direction];
            let inner = side.lists.last().filter(|_| layer < side.end_layers).map_or(0, |list| list.least);
            let guess = inner + guess_least(self.flows, &side.gaps[layer]);
            let mut width = (FIRST_WIDTH * flow_spread(self.flows, &side.gaps[layer])) as Value;
            let list = loop {
                let list = self.list(axis, (direction, layer), guess + width)?;
                // If the cap lowered the reach, some set lies just beyond it.
                if !list.sets.is_empty() || list.reach < guess + width {
                    break list;
                }
                width = (2 * width + 1).min(4 << VALUE_BITS);
            };
            axis.sides[direction].lists.push(list);
        }
        Ok(())
    }

    /// Lengthens the lists for the chains up to `limit`, as far as their caps allow.
    pub(crate) fn lengthen(&self, axis: &mut Axis, limit: Value) -> Result<(), Halt> {
        let room = limit - axis.base();
        for (direction, layer) in axis.listed_layers() {
            let segment =
                axis.segments.iter().find(|segment| (segment.direction, segment.layer) == (direction, layer));
            let (width, percent) = match segment {
                Some(&segment) if !segment.is_end => (axis.weighted(segment, room), INNER_REACH),
                Some(&segment) => (
                    axis.weighted(segment, room),
                    if axis.segments.len() > 3 { END_REACH } else { SHORT_END_REACH },
                ),
                None => (room, OUTER_REACH),
            };
            let old = &axis.sides[direction].lists[layer];
            let limit = old.least + (i64::from(width) * percent / 100) as Value;
            if limit > old.reach && !old.is_full {
                axis.sides[direction].lists[layer] = self.list(axis, (direction, layer), limit)?;
            }
        }
        Ok(())
    }

    fn list(&self, axis: &Axis, (direction, layer): (usize, usize), limit: Value) -> Result<List, Halt> {
        let (Self { flows, order, thresholds, batches }, side) = (*self, &axis.sides[direction]);
        let sets = choices(flows.size(), side.gaps[layer].size as usize);
        let useful = match layer + 1 < side.end_layers {
            true => (sets / SCANNED_PER_LISTED[0]).min(MAX_OUTER_LENGTH as u64),
            false => sets / SCANNED_PER_LISTED[1],
        };
        let scan = AxisContext { flows, order, axis, thresholds }.scan(direction, layer);
        let (sets, reach) =
            cheapest(&scan, limit, thresholds.list_length.min(MIN_LENGTH.max(useful as usize)), batches)?;
        tracing::debug!(direction, layer, sets = sets.len(), "list");
        // A list that the mirror rules have halved cannot answer queries.
        let mut list = if scan.kept.is_empty() {
            List::indexed(sets, reach, flows.size(), thresholds.tree_length, batches.crew())
        } else {
            List::unindexed(sets, reach)
        };
        list.is_full = reach < limit;
        Ok(list)
    }
}

/// The sorted sets up to the highest value, at most `limit`, that no more than `cap` of them reach; and that value.
fn cheapest(
    scan: &LayerScan,
    limit: Value,
    cap: usize,
    batches: &Batches,
) -> Result<(Vec<Valued>, Value), Halt> {
    let subcubes = scan.subcubes(limit, batches)?;
    let count = job_count(subcubes.len());
    let (limit, values) = (AtomicI32::new(limit), Mutex::new(Vec::new()));
    let tell = |found: &[Valued]| {
        let mut values = values.lock();
        values.extend(found.iter().map(|entry| entry.value));
        if values.len() > cap + cap / 8 {
            let reach = limit.load(Relaxed).min(*values.select_nth_unstable(cap).1 - 1);
            values.retain(|&value| value <= reach);
            limit.store(reach, Relaxed);
        }
    };
    let results = batches.run(count, &|job, deadline, words| {
        let (mut found, mut told) = (Vec::new(), 0);
        let effort =
            scan.run(items_of_job(&subcubes, job, count), limit.load(Relaxed), deadline, &mut |entry| {
                found.push(entry);
                if found.len() == told + scan.thresholds.reported_sets {
                    tell(&found[told..]);
                    if found.len() > 2 * cap {
                        found.retain(|entry| entry.value <= limit.load(Relaxed));
                    }
                    told = found.len();
                }
                limit.load(Relaxed)
            })?;
        tell(&found[told..]);
        let reach = limit.load(Relaxed);
        words.extend(found.iter().filter(|entry| entry.value <= reach).flat_map(|entry| entry.words()));
        words.push(reach as u32 as u64);
        Ok(effort + LISTED_EFFORT * words.len() as u64)
    })?;
    let reaches = results.iter().filter_map(|words| words.last()).map(|&reach| reach as u32 as Value);
    let mut reach = reaches.min().unwrap_or(limit.into_inner());
    let mut sets = sorted_results(batches.crew(), &results, &|_, words, sets| {
        sets.extend(Valued::read(words).filter(|entry| entry.value <= reach));
    });
    free_results(batches.crew(), results);
    if let Some(first_beyond) = sets.get(cap) {
        reach = first_beyond.value - 1;
        sets.truncate(sets.partition_point(|entry| entry.value <= reach));
    }
    sets.shrink_to_fit();
    Ok((sets, reach))
}
