//! The sets that may be the middle of a resident. Solving their halves tells which of them are.

use geoqap_model::Deadline;

use crate::search::Facilities;
use crate::sweep::anchors::{Anchor, AnchorFinder, AxisContext, Extent, Grower, OwnAnchors, Segment};
use crate::sweep::halves::Diagram;
use crate::sweep::runtime::{Batches, Halt, MemoryMeter, free_results, sorted_results};
use crate::sweep::values::Value;

/// A set that may be the middle of a resident. They sort by their keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub(crate) struct Candidate {
    pub(crate) key: u64,
    pub(crate) set: Facilities,
}

/// Sorting takes this many times the candidates' own bytes.
const SORTING_FACTOR: u64 = 3;

/// Among them are the middle sets of all chains up to `limit` that the mirror rules keep, unless they get no `key`.
pub(crate) fn middle_candidates(
    context: &AxisContext,
    batches: &Batches,
    (limit, bytes): (Value, u64),
    key: &(dyn Fn(Facilities) -> Option<u64> + Sync),
) -> Result<Vec<Candidate>, Halt> {
    let AxisContext { flows, axis, thresholds, .. } = *context;
    let anchors = AnchorFinder::new(context, limit, OwnAnchors::ALL, batches)?;
    // A cheaper side beside its own mirror image would be within the limit, so one of its sets is an anchor.
    // If all anchors grow as far as the middle, the other side need not be looked at.
    let reaches_middle = |segment: &Segment| segment.layer + segment.least_growth == axis.middle;
    let is_one_sided = axis.mirror.orders_sides() && axis.segments.iter().all(reaches_middle);
    let job = |job, deadline: &Deadline, meter: &MemoryMeter, words: &mut Vec<u64>| {
        let (mut grower, mut scratch) = (Grower::new(flows, thresholds, deadline), Diagram::new());
        let effort = anchors.run(job, deadline, &mut |segment, set| {
            let (anchor, before) = (Anchor::new(axis, segment, set), words.len());
            let extent = if is_one_sided { Extent::FirstSide } else { Extent::Chain };
            grower.for_each_grown(&anchor, limit, extent, &mut |grower| {
                if is_one_sided {
                    words.push(flows.opposite(grower.last().far).bits());
                    return Ok(());
                }
                add_middles(grower, &anchor, limit, &mut scratch, words)
            })?;
            words.extract_if(before.., |&mut set| key(Facilities::new(set)).is_none()).for_each(drop);
            meter.add(size_of_val(&words[before..]) as u64)
        })?;
        Ok(effort + grower.effort())
    };
    let (executor, mut distinct) = (batches.crew(), Vec::new());
    let read = |_, words: &[u64], sets: &mut Vec<u64>| sets.extend(words);
    batches.run_in_groups((anchors.jobs(), bytes), job, |_, mut results| {
        results.push(std::mem::take(&mut distinct));
        distinct = sorted_results(executor, &results, &read);
        free_results(executor, results);
        let fits = SORTING_FACTOR * (distinct.len() * size_of::<Candidate>()) as u64 <= bytes;
        fits.then_some(()).ok_or(Halt::OutOfMemory)
    })?;
    let candidate = |set| Some(Candidate { key: key(set)?, set });
    let mut candidates = Vec::from_iter(distinct.into_iter().map(Facilities::new).filter_map(candidate));
    candidates.sort_unstable();
    Ok(candidates)
}

/// Adds the middle sets of the chains that complete the partial chain at hand, and of their mirror images.
fn add_middles(
    grower: &mut Grower,
    anchor: &Anchor,
    limit: Value,
    scratch: &mut Diagram,
    words: &mut Vec<u64>,
) -> Result<(), Halt> {
    let (axis, flows, last) = (anchor.axis, grower.far.flows, grower.last());
    // Whether the resident starts at the far end, and its middle gap's layer as seen from there.
    let mut views = axis.mirror.resident_directions().map(|direction| {
        let starts_far = direction != anchor.segment.direction;
        (starts_far, axis.middle_layer(usize::from(!starts_far)))
    });
    let mut room = 0;
    // A set of the partial chain is met from many anchors, and is better judged once than each time.
    if views.clone().any(|(_, layer)| layer < last.far_layers) {
        let Some(far) = grower.far.solve(anchor.far(&last), limit - last.spent)? else { return Ok(()) };
        room = limit - last.spent - far;
    }
    views.try_for_each(|(starts_far, layer)| {
        let mut add = |far: Facilities| {
            let set = if starts_far { far } else { flows.opposite(far) };
            words.extend((axis.mirror.kept_behind_middle() - set).is_empty().then_some(set.bits()));
        };
        if let Some(chain) = grower.chains.iter().find(|chain| chain.far_layers == layer) {
            add(chain.far);
        } else {
            scratch.truncate(0);
            grower.far.link(anchor.far(&last), room, layer, scratch)?;
            grower.far.lowest_sets().for_each(add);
        }
        Ok(())
    })
}
