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
/// The jobs that a thinned scan runs.
const SCANNED_JOBS: usize = 32;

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
    /// The slices that the residents fall into, in all parts together.
    pub slices: f64,
}

/// The result of some work, and its seconds on all threads together.
pub(crate) fn timed<T>(batches: &Batches, work: impl FnOnce() -> Result<T, Halt>) -> Result<(T, f64), Halt> {
    let (start, before) = (Instant::now(), batches.crew().work());
    let (result, after) = (work()?, batches.crew().work());
    let serial = start.elapsed().saturating_sub(after.elapsed - before.elapsed);
    Ok((result, (serial + after.total - before.total).as_secs_f64()))
}

/// An anchor that was drawn, the anchors that it stands for, and the seconds that its partner took.
struct Drawn {
    root: Option<Root>,
    weight: f64,
    seconds: f64,
}

/// Gives a round with residents a sample of its roots, and searches below those. The sample's own time is in
/// the estimate, so `preparation` is minus that time, for the caller to add the whole time to.
///
/// If it `thins_scans`, it runs only a few of the jobs that scan for the dearer anchors.
pub(crate) fn timed_estimate(
    round: &mut Round,
    (rarity, thins_scans): (f64, bool),
    seed: u64,
    batches: &Batches,
) -> Result<TimedEstimate, Halt> {
    let (mut estimate, mut drawn, slack) =
        (TimedEstimate { slices: 1.0, ..Default::default() }, Vec::new(), round.slack());
    for pass in &round.passes {
        let mut draw = |excesses, most_jobs| {
            Draw { round, pass, rarity, seed, excesses, most_jobs }.run(batches, &mut estimate, &mut drawn)
        };
        let cheap = if thins_scans { slack / 2 } else { slack };
        draw((None, cheap), usize::MAX)?;
        if cheap < slack {
            draw((Some(cheap), slack), SCANNED_JOBS)?;
        }
    }
    estimate.drawn = drawn.len() as u64;
    estimate.preparation -= drawn.iter().map(|anchor| anchor.seconds).sum::<f64>();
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

/// Draws the cheapest anchors of a pass for sure, and the dearest with a chance of one in `rarity`.
struct Draw<'a> {
    round: &'a Round,
    pass: &'a Pass,
    rarity: f64,
    seed: u64,
    /// It looks at the anchors whose bound has at least the first excess, and less than the second.
    excesses: (Option<u32>, u32),
    /// It runs about this many of the jobs that find them, which then stand for all.
    most_jobs: usize,
}

impl Draw<'_> {
    fn run(
        &self,
        batches: &Batches,
        estimate: &mut TimedEstimate,
        drawn: &mut Vec<Drawn>,
    ) -> Result<(), Halt> {
        let &Self { round, pass, rarity, excesses: (least, most), .. } = self;
        let (setup, slack, mut rng) = (&round.setup, round.slack(), Rng::with_seed(self.seed));
        let (axis, minimum) = (setup.axis(pass.streamed), setup.minimum(pass.streamed));
        let (anchors, base, seed) = (pass.anchors(setup, most, batches)?, axis.base(), rng.u64(..));
        let stride = anchors.jobs().div_ceil(self.most_jobs).max(1);
        let jobs = Vec::from_iter((rng.usize(..stride)..anchors.jobs()).step_by(stride));
        let results = batches.run(jobs.len(), &|number, deadline, words| {
            let (mut rng, start) =
                (Rng::with_seed(seed ^ (2 * jobs[number] + pass.streamed) as u64), Instant::now());
            let (mut count, mut for_partners) = (0_u64, 0.0);
            anchors.run(jobs[number], deadline, &mut |segment, anchor| {
                let bound = axis.anchor_bound(segment, anchor.value);
                if least.is_some_and(|least| bound < minimum + least as Value) {
                    return Ok(());
                }
                let weight =
                    rarity.powf(f64::from(bound - base) / f64::from(minimum + slack as Value - base));
                if rng.f64() * weight < 1.0 {
                    let (start, root) =
                        (Instant::now(), Root::new(setup, pass, slack, (segment, anchor), &mut 0));
                    let seconds = start.elapsed().as_secs_f64();
                    for_partners += seconds;
                    words.extend([
                        (stride as f64 * weight).to_bits(),
                        seconds.to_bits(),
                        root.is_some().into(),
                    ]);
                    words.extend(root.map_or([0; _], Root::words));
                }
                count += 1;
                if count % 64 == 0 && deadline.has_passed() { Err(Halt::Stopped) } else { Ok(()) }
            })?;
            words.extend([count, (start.elapsed().as_secs_f64() - for_partners).to_bits()]);
            Ok(0)
        })?;
        for words in &results {
            let (records, &[count, scanning]) = words.split_last_chunk().expect("each job ends with them");
            estimate.anchors += stride as u64 * count;
            estimate.seconds.add((stride - 1) as f64 * f64::from_bits(scanning));
            for &[weight, seconds, has_partner, ref root @ ..] in records.as_chunks::<{ 3 + Root::WORDS }>().0
            {
                let root = (has_partner == 1).then(|| Root::from_words(root));
                drawn.push(Drawn { root, weight: f64::from_bits(weight), seconds: f64::from_bits(seconds) });
            }
        }
        Ok(())
    }
}

fn growing_strata(_: usize, children: usize) -> Vec<Range<usize>> {
    let from =
        |start: usize| (start < children).then(|| start..children.min(start + 1 + start / SURE_CHILDREN));
    std::iter::successors(from(0), |stratum| from(stratum.end)).collect()
}
