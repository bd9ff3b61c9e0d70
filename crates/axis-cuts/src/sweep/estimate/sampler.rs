//! Searches a stratified sample of a subtree: one child of each stratum stands for all of it.
//!
//! Each child's chance is the inverse of its weight, so the estimates are unbiased.

use std::ops::Range;
use std::time::Instant;

use fastrand::Rng;
use geoqap_model::{Cost, Deadline};

use crate::search::{CutPath, Outcome};
use crate::sweep::runtime::Halt;
use crate::sweep::tree::{Round, SweepPath};

/// Cuts the children of a node into strata, given its parent's depth and their number.
/// They are sorted by bound and the work lies in the first, so the strata should be short there.
pub(super) type Strata = fn(usize, usize) -> Vec<Range<usize>>;

/// What some subtrees are expected to take.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    /// In rough nanoseconds, which are counted and so the same in every run.
    pub(super) effort: f64,
    pub(super) nodes: f64,
    /// The time of the nodes that the sample left out.
    pub(super) skipped_seconds: f64,
}

pub(super) struct Sampler<'a> {
    path: SweepPath<'a>,
    strata: Strata,
    rng: Rng,
    ceiling: Cost,
    deadline: &'a Deadline,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(round: &'a Round, strata: Strata, seed: u64, deadline: &'a Deadline) -> Self {
        let path = SweepPath::new(round, deadline);
        Self { path, strata, rng: Rng::with_seed(seed), ceiling: round.ceiling, deadline }
    }

    /// The work below some children of the node at `depth`, judged by one of them.
    pub(super) fn stratum(&mut self, depth: usize, children: Range<usize>) -> Result<Work, Halt> {
        let (weight, start) = (children.len() as f64, (children.len() > 1).then(Instant::now));
        let outcome = self.path.visit(depth, self.rng.usize(children), None, self.ceiling);
        let mut work = Work { effort: self.path.take_effort() as f64, nodes: 1.0, skipped_seconds: 0.0 };
        match outcome {
            Outcome::Branched(count) => {
                for stratum in (self.strata)(depth, count) {
                    let below = self.stratum(depth + 1, stratum)?;
                    work.effort += below.effort;
                    work.nodes += below.nodes;
                    work.skipped_seconds += below.skipped_seconds;
                }
            }
            Outcome::Pruned | Outcome::Leaf => {}
            Outcome::Skipped | Outcome::RestPruned => work.nodes = 0.0,
            Outcome::OutOfMemory => return Err(Halt::OutOfMemory),
            Outcome::Stopped => return Err(Halt::Stopped),
        }
        if depth == 0 && self.deadline.has_passed() {
            return Err(Halt::Stopped);
        }
        let taken = start.map_or(0.0, |start| start.elapsed().as_secs_f64());
        Ok(Work {
            effort: weight * work.effort,
            nodes: weight * work.nodes,
            skipped_seconds: weight * work.skipped_seconds + (weight - 1.0) * taken,
        })
    }
}
