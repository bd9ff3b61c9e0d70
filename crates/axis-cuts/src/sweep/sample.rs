//! Estimates the search of a round from a stratified sample of its nodes.
//!
//! Children are sorted by bound and the work lies in the first, so the strata are short there.

use std::ops::Range;

use fastrand::Rng;
use geoqap_model::{Cost, Deadline};

use super::halt::Halt;
use super::jobs::Batches;
use super::path::SweepPath;
use super::round::Round;
use crate::search::{CutPath, Outcome};

/// The strata at each depth below the root. Deeper nodes have one.
const STRATA: [usize; 5] = [8, 4, 2, 2, 2];

/// What the search of a round is expected to take.
#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    /// For each stratum of the root's children: where it ends, and the effort up to there.
    efforts: Vec<(usize, f64)>,
    pub(super) nodes: f64,
}

impl Sample {
    pub(super) fn new(round: &Round, batches: &Batches) -> Result<Self, Halt> {
        let strata: Vec<Range<usize>> = strata(round.roots.len(), 8 + round.roots.len().isqrt()).collect();
        let results = batches.run(strata.len(), &|job, deadline, words| {
            let mut sampler = Sampler {
                path: SweepPath::new(round, deadline),
                rng: Rng::with_seed(job as u64),
                ceiling: round.ceiling,
                deadline,
            };
            words.extend(sampler.of_stratum(0, strata[job].clone())?.map(f64::to_bits));
            Ok(0)
        })?;
        let mut sample = Self::default();
        for (stratum, &[effort, nodes]) in strata.iter().zip(results.concat().as_chunks().0) {
            sample.efforts.push((stratum.end, sample.effort() + f64::from_bits(effort)));
            sample.nodes += f64::from_bits(nodes);
        }
        Ok(sample)
    }

    pub(super) fn effort(&self) -> f64 {
        self.efforts.last().map_or(0.0, |last| last.1)
    }

    /// The effort of the root's first children.
    pub(super) fn effort_before(&self, child: usize) -> f64 {
        let stratum = self.efforts.partition_point(|&(end, _)| end <= child);
        let (start, before) = stratum.checked_sub(1).map_or((0, 0.0), |earlier| self.efforts[earlier]);
        let within =
            |&(end, after): &(usize, f64)| (after - before) * (child - start) as f64 / (end - start) as f64;
        before + self.efforts.get(stratum).map_or(0.0, within)
    }
}

/// Cuts the places of `children` into at most `count` runs, which grow with the square of their number.
fn strata(children: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
    let count = count.min(children);
    let start = move |stratum: usize| {
        stratum + ((children - count) as f64 * (stratum as f64 / count as f64).powi(3)) as usize
    };
    (0..count).map(move |stratum| start(stratum)..start(stratum + 1))
}

struct Sampler<'a> {
    path: SweepPath<'a>,
    rng: Rng,
    ceiling: Cost,
    deadline: &'a Deadline,
}

impl Sampler<'_> {
    /// The effort and the nodes of some children of the node at `depth`, judged by one of them.
    fn of_stratum(&mut self, depth: usize, children: Range<usize>) -> Result<[f64; 2], Halt> {
        let outcome = self.path.visit(depth, self.rng.usize(children.clone()), None, self.ceiling);
        let mut work = [self.path.take_effort() as f64, 1.0];
        match outcome {
            Outcome::Branched(count) => {
                for stratum in strata(count, STRATA.get(depth).copied().unwrap_or(1)) {
                    let below = self.of_stratum(depth + 1, stratum)?;
                    work = [work[0] + below[0], work[1] + below[1]];
                }
            }
            Outcome::OutOfMemory => return Err(Halt::OutOfMemory),
            Outcome::Stopped => return Err(Halt::Stopped),
            _ => {}
        }
        if depth == 0 && self.deadline.has_passed() {
            return Err(Halt::Stopped);
        }
        Ok(work.map(|of_one| of_one * children.len() as f64))
    }
}
