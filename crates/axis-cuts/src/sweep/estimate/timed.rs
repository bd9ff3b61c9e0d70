//! What the search of a round would take, from a timed sample of its anchors, with an error bar.
//!
//! Each anchor is drawn by its own lot, and stands for the inverse of its chance (Horvitz and Thompson 1952).
//! So the estimate is unbiased, and the squares of its terms bound its variance, as they are independent.

use std::ops::Range;
use std::time::Instant;

use fastrand::Rng;

use super::sampler::Sampler;
use crate::sweep::runtime::{Batches, Halt, items_of_job, job_count};
use crate::sweep::tree::{Pass, Root, Round};
use crate::sweep::values::Value;

/// So many of a node's cheapest children are searched for sure. A later one's chance falls with its place.
const SURE_CHILDREN: usize = 48;

/// An amount that was estimated from a sample.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Estimated {
    /// The estimate.
    pub mean: f64,
    /// Its standard error, or a little more.
    pub error: f64,
}

impl Estimated {
    fn add(&mut self, term: f64) {
        (self.mean, self.error) = (self.mean + term, self.error.hypot(term));
    }
}

/// What a round would take on one thread of this machine.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TimedEstimate {
    /// The seconds that its lists, its residents and the scans for its anchors took.
    pub preparation: f64,
    /// The seconds of the anchors' partners, and of the search.
    pub seconds: Estimated,
    /// The nodes of the search.
    pub nodes: Estimated,
    /// The anchors, with or without a partner.
    pub anchors: u64,
    /// Those of them that were drawn.
    pub drawn: u64,
    /// The bytes of the lists and the residents, and those expected of the anchors.
    pub bytes: u64,
}

/// An anchor that was drawn, the anchors that it stands for, and the seconds that its partner took.
struct Drawn {
    root: Option<Root>,
    weight: f64,
    seconds: f64,
}

/// Gives a round with residents a sample of its roots, and searches below those. The sample's own time is in
/// the estimate, so `preparation` is minus that time, for the caller to add the whole time to.
pub(crate) fn timed_estimate(
    round: &mut Round,
    rarity: f64,
    seed: u64,
    batches: &Batches,
) -> Result<TimedEstimate, Halt> {
    let (mut estimate, mut drawn) = (TimedEstimate::default(), Vec::new());
    for pass in &round.passes {
        estimate.anchors += draw(round, pass, rarity, seed, batches, &mut drawn)?;
    }
    estimate.drawn = drawn.len() as u64;
    estimate.preparation = -drawn.iter().map(|anchor| anchor.seconds).sum::<f64>();
    for alone in drawn.extract_if(.., |anchor| anchor.root.is_none()) {
        estimate.seconds.add(alone.weight * alone.seconds);
    }
    drawn.sort_unstable_by_key(|anchor| anchor.root);
    round.roots = drawn.iter().filter_map(|anchor| anchor.root).collect();
    let (round, count) = (&*round, job_count(drawn.len()));
    let results = batches.run(count, &|job, deadline, words| {
        let mut sampler = Sampler::new(round, growing_strata, seed ^ job as u64, deadline);
        for root in (job..drawn.len()).step_by(count) {
            let (start, below) = (Instant::now(), sampler.stratum(0, root..root + 1)?);
            words.extend(
                [start.elapsed().as_secs_f64(), below.skipped_seconds, below.nodes].map(f64::to_bits),
            );
        }
        Ok(0)
    })?;
    for (job, words) in results.iter().enumerate() {
        for (anchor, amounts) in items_of_job(&drawn, job, count).zip(words.as_chunks().0) {
            let [taken, skipped, nodes] = amounts.map(f64::from_bits);
            estimate.preparation -= taken;
            estimate.seconds.add(anchor.weight * (anchor.seconds + taken + skipped));
            estimate.nodes.add(anchor.weight * nodes);
            estimate.bytes += (anchor.weight * size_of::<Root>() as f64) as u64;
        }
    }
    Ok(estimate)
}

/// Adds the anchors of a pass that are drawn: the cheapest for sure, and the dearest with a chance of one in
/// `rarity`. Returns the number of all.
fn draw(
    round: &Round,
    pass: &Pass,
    rarity: f64,
    seed: u64,
    batches: &Batches,
    drawn: &mut Vec<Drawn>,
) -> Result<u64, Halt> {
    let (setup, slack) = (&round.setup, round.slack());
    let (axis, minimum) = (setup.axis(pass.streamed), setup.minimum(pass.streamed));
    let anchors = pass.anchors(setup, slack, batches)?;
    let (base, seed) = (axis.base(), Rng::with_seed(seed).u64(..));
    let results = batches.run(anchors.jobs(), &|job, deadline, words| {
        let mut rng = Rng::with_seed(seed ^ (2 * job + pass.streamed) as u64);
        words.push(0);
        anchors.run(job, deadline, &mut |segment, anchor| {
            words[0] += 1;
            let height = f64::from(axis.anchor_bound(segment, anchor.value) - base)
                / f64::from(minimum + slack as Value - base);
            let weight = rarity.powf(height);
            if rng.f64() * weight < 1.0 {
                let (start, root) =
                    (Instant::now(), Root::new(setup, pass, slack, (segment, anchor), &mut 0));
                words.extend([
                    weight.to_bits(),
                    start.elapsed().as_secs_f64().to_bits(),
                    root.is_some().into(),
                ]);
                words.extend(root.map_or([0; _], Root::words));
            }
            if words[0] % 64 == 0 && deadline.has_passed() { Err(Halt::Stopped) } else { Ok(()) }
        })
    })?;
    for &[weight, seconds, has_partner, ref root @ ..] in
        results.iter().flat_map(|words| words[1..].as_chunks::<{ 3 + Root::WORDS }>().0)
    {
        let root = (has_partner == 1).then(|| Root::from_words(root));
        drawn.push(Drawn { root, weight: f64::from_bits(weight), seconds: f64::from_bits(seconds) });
    }
    Ok(results.iter().map(|words| words[0]).sum())
}

fn growing_strata(_: usize, children: usize) -> Vec<Range<usize>> {
    let from =
        |start: usize| (start < children).then(|| start..children.min(start + 1 + start / SURE_CHILDREN));
    std::iter::successors(from(0), |stratum| from(stratum.end)).collect()
}
