//! The sweep of one axis alone: its stems, and its cheapest chain.

use geoqap_model::vectorized;

use super::anchors::Anchors;
use super::axis::Axis;
use super::flows::{Flows, Value};
use super::gap_scan::GapScan;
use super::halt::Halt;
use super::jobs::Batches;
use super::pricing::flow_spread;
use super::scan_order::ScanOrder;
use super::share::Share;
use super::stem::{Anchored, Grower, Stem};

/// Takes the stems from an anchor to one that is fully grown.
type Visit<'a> = &'a mut dyn FnMut(&mut Grower, &[Stem]) -> Result<(), Halt>;

/// What the sweeps of one axis need.
#[derive(Clone, Copy)]
pub(super) struct Survey<'a> {
    pub(super) flows: &'a Flows,
    pub(super) order: &'a ScanOrder,
    pub(super) axis: &'a Axis,
    pub(super) capacity: usize,
}

impl<'a> Survey<'a> {
    pub(super) fn scan(&self, direction: usize, layer: usize) -> GapScan<'a> {
        let Self { flows, order, axis, capacity } = *self;
        GapScan {
            flows,
            order,
            side: axis.side(direction),
            layer,
            kept: axis.kept_behind(layer),
            share: Share::ALL,
            capacity,
        }
    }

    /// The value of the cheapest chain. The limit rises until a sweep finds some chain.
    pub(super) fn minimum(&self, batches: &Batches) -> Result<Value, Halt> {
        let Self { flows, axis, capacity, .. } = *self;
        let step = (2.0 * flow_spread(flows, &axis.sides[0].gaps[axis.middle])) as Value + 1;
        let mut room = 0;
        loop {
            let limit = axis.base() + room;
            let anchors = Anchors::new(self, limit, Share::ALL, batches)?;
            let results = batches.run(anchors.jobs(), &|job, deadline, words| {
                let (mut grower, mut least) = (Grower::new(flows, capacity, deadline), limit + 1);
                let effort = anchors.run(job, deadline, &mut |post, anchor| {
                    let anchored = Anchored::new(axis, post, anchor);
                    for_each_stem(&mut grower, &anchored, least - 1, &mut |grower, stems| {
                        let stem = &stems[stems.len() - 1];
                        let far = grower.far.solve(anchored.far(stem), least - 1 - stem.spent)?;
                        least = far.map_or(least, |far| stem.spent + far);
                        Ok(())
                    })
                })?;
                words.extend((least <= limit).then_some(least as u32 as u64));
                Ok(effort + grower.effort())
            })?;
            if let Some(least) = results.iter().flatten().map(|&word| word as u32 as Value).min() {
                return Ok(least);
            }
            room += step + room / 3;
        }
    }
}

/// Visits the fully grown stems of an anchor that may have a chain of at most `limit`.
pub(super) fn for_each_stem(
    grower: &mut Grower,
    anchored: &Anchored,
    limit: Value,
    visit: Visit,
) -> Result<(), Halt> {
    let planted = vectorized(
        #[inline(always)]
        || grower.plant(anchored, limit),
    );
    planted?.map_or(Ok(()), |stem| grow(grower, anchored, &mut vec![stem], limit, visit))
}

fn grow(
    grower: &mut Grower,
    anchored: &Anchored,
    stems: &mut Vec<Stem>,
    limit: Value,
    visit: Visit,
) -> Result<(), Halt> {
    let stem = stems[stems.len() - 1];
    if !anchored.grows(grower.far.flows, &stem) {
        return visit(grower, stems);
    }
    let mut branches = Vec::new();
    vectorized(
        #[inline(always)]
        || grower.branches(anchored, &stem, limit, &mut branches),
    )?;
    for branch in branches {
        stems.push(stem.grown(branch));
        grow(grower, anchored, stems, limit, visit)?;
        stems.pop();
    }
    Ok(())
}
