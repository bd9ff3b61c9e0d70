//! What a round would take in parts and slices, if it is too large to be prepared at all.
//!
//! Some slices of random parts are built and sampled. Each stands for its part in proportion to its middle sets.

use fastrand::Rng;
use geoqap_model::Part;

use super::timed::{Estimated, TimedEstimate, timed, timed_estimate};
use crate::sweep::runtime::{Batches, Halt};
use crate::sweep::tree::{Round, WHOLE_ROUND};

/// The round has its candidates, which took each part `preparation` seconds. It loses them.
pub(crate) fn estimate_of_parts(
    round: &mut Round,
    preparation: f64,
    (parts, samples): (u32, u32),
    (rarity, seed): (f64, u64),
    batches: &Batches,
) -> Result<TimedEstimate, Halt> {
    let (all, rng) = (std::mem::take(&mut round.candidates.sets), &mut Rng::with_seed(seed));
    let (mut sum, mut terms) =
        (TimedEstimate { preparation: f64::from(parts) * preparation, ..Default::default() }, Vec::new());
    for sample in 0..samples {
        // Parts take the passes in turn, and so do the samples.
        let number = (2 * rng.u32(..parts) + sample % 2) % parts;
        round.setup.part = Part::new(number + 1, parts).expect("one of them");
        for (streamed, sets) in all.iter().enumerate() {
            let own = round.setup.own_anchors(streamed);
            let is_own = |key| own.is_some_and(|own| round.setup.has_residents(own, key));
            round.candidates.sets[streamed] = sets.iter().copied().filter(|set| is_own(set.key)).collect();
        }
        round.choose_slice(rng.f64(), batches)?;
        let (own, seconds) = timed(batches, || {
            round.gather_residents(batches)?;
            timed_estimate(round, (rarity, true), rng.u64(..), batches)
        })?;
        let [whole, slice] =
            [&WHOLE_ROUND, &round.slice].map(|slice| round.candidates.count(slice).max(1) as f64);
        let weight = f64::from(parts) * whole / slice;
        tracing::info!(part = number + 1, whole, slice, bytes = round.bytes(), seconds, ?own, "sample");
        terms.push(
            [seconds + own.preparation + own.seconds.mean, own.nodes.mean].map(|amount| weight * amount),
        );
        (sum.anchors, sum.drawn) = (sum.anchors.max(own.anchors), sum.drawn + own.drawn);
        sum.bytes = sum.bytes.max(round.setup.bytes() + round.bytes());
        sum.slices += weight / f64::from(samples);
    }
    [sum.seconds, sum.nodes] = [0, 1].map(|amount| {
        let (count, mean) =
            (terms.len() as f64, terms.iter().map(|term| term[amount]).sum::<f64>() / terms.len() as f64);
        let squares: f64 = terms.iter().map(|term| (term[amount] - mean).powi(2)).sum();
        Estimated { mean, error: (squares / (count * (count - 1.0))).sqrt() }
    });
    Ok(sum)
}
