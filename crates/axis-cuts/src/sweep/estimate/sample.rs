//! The quick estimate that every round gets. It counts work, so all runs choose the same rounds.

use std::ops::Range;

use super::sampler::{Sampler, Strata};
use crate::sweep::runtime::{Batches, Halt};
use crate::sweep::tree::Round;

/// The strata at each depth below the root. Deeper nodes have one.
const STRATA: [usize; 5] = [8, 4, 2, 2, 2];

/// What the search of a round is expected to take.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sample {
    /// For each stratum of the root's children: where it ends, and the effort up to there.
    efforts: Vec<(usize, f64)>,
    pub(crate) nodes: f64,
}

impl Sample {
    pub(crate) fn new(round: &Round, batches: &Batches) -> Result<Self, Halt> {
        let strata = strata_of(round.roots.len(), 8 + round.roots.len().isqrt());
        let results = batches.run(strata.len(), &|job, deadline, words| {
            let below_root: Strata =
                |depth, children| strata_of(children, STRATA.get(depth).copied().unwrap_or(1));
            let work =
                Sampler::new(round, below_root, job as u64, deadline).stratum(0, strata[job].clone())?;
            words.extend([work.effort, work.nodes].map(f64::to_bits));
            Ok(0)
        })?;
        let mut sample = Self::default();
        for (stratum, &[effort, nodes]) in strata.iter().zip(results.concat().as_chunks().0) {
            sample.efforts.push((stratum.end, sample.effort() + f64::from_bits(effort)));
            sample.nodes += f64::from_bits(nodes);
        }
        Ok(sample)
    }

    pub(crate) fn effort(&self) -> f64 {
        self.efforts.last().map_or(0.0, |last| last.1)
    }

    /// The effort of the root's first children.
    pub(crate) fn effort_before(&self, child: usize) -> f64 {
        let stratum = self.efforts.partition_point(|&(end, _)| end <= child);
        let (start, before) = stratum.checked_sub(1).map_or((0, 0.0), |earlier| self.efforts[earlier]);
        let within =
            |&(end, after): &(usize, f64)| (after - before) * (child - start) as f64 / (end - start) as f64;
        before + self.efforts.get(stratum).map_or(0.0, within)
    }
}

/// Cuts the places of `children` into at most `count` runs, which grow with the square of their number.
fn strata_of(children: usize, count: usize) -> Vec<Range<usize>> {
    let count = count.min(children);
    let start = move |stratum: usize| {
        stratum + ((children - count) as f64 * (stratum as f64 / count as f64).powi(3)) as usize
    };
    (0..count).map(move |stratum| start(stratum)..start(stratum + 1)).collect()
}
