//! The cheapest chain of one axis.

use crate::sweep::anchors::{Anchor, AnchorFinder, AxisContext, Extent, Grower, OwnAnchors};
use crate::sweep::runtime::{Batches, Halt};
use crate::sweep::values::{Value, flow_spread};

/// The value of the cheapest chain. The limit rises until the anchors below it lead to some chain.
pub(super) fn axis_minimum(context: &AxisContext, batches: &Batches) -> Result<Value, Halt> {
    let AxisContext { flows, axis, .. } = *context;
    let (step, mut room) = ((2.0 * flow_spread(flows, &axis.sides[0].gaps[axis.middle])) as Value + 1, 0);
    loop {
        if let Some(least) = cheapest_up_to(context, axis.base() + room, batches)? {
            return Ok(least);
        }
        room += step + room / 3;
    }
}

fn cheapest_up_to(context: &AxisContext, limit: Value, batches: &Batches) -> Result<Option<Value>, Halt> {
    let AxisContext { flows, axis, thresholds, .. } = *context;
    let anchors = AnchorFinder::new(context, limit, OwnAnchors::ALL, batches)?;
    let results = batches.run(anchors.jobs(), &|job, deadline, words| {
        let (mut grower, mut least) = (Grower::new(flows, thresholds, deadline), limit + 1);
        let effort = anchors.run(job, deadline, &mut |segment, set| {
            let anchor = Anchor::new(axis, segment, set);
            grower.for_each_grown(&anchor, least - 1, Extent::Chain, &mut |grower| {
                let chain = grower.last();
                let far = grower.far.solve(anchor.far(&chain), least - 1 - chain.spent)?;
                least = far.map_or(least, |far| chain.spent + far);
                Ok(())
            })
        })?;
        words.extend((least <= limit).then_some(least as u32 as u64));
        Ok(effort + grower.effort())
    })?;
    Ok(results.iter().flatten().map(|&word| word as u32 as Value).min())
}
