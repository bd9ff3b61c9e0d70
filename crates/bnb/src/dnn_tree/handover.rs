//! Lets the cheap tree try a node, for a fraction of what the DNN bound would spend on it.
//!
//! No rule says in advance where the cheap tree wins: it does wherever few facilities matter, and
//! where layouts differ by less than the DNN bound can tell apart. A failed try is forgotten.

use geoqap_model::Cost;

use crate::effort::Effort;
use crate::engine::{Decision, OpenNode, Request, Stretch, Tally, Walk};

/// The effort between two looks at the engine's requests.
const SLICE: Effort = Effort::millis(2.0);

pub(super) struct Handover<'a> {
    walker: Box<dyn Walk + 'a>,
    effort_left: Effort,
}

impl<'a> Handover<'a> {
    pub(super) fn new(walker: Box<dyn Walk + 'a>) -> Self {
        Self { walker, effort_left: Effort::ZERO }
    }

    pub(super) fn start(&mut self, path: &[Decision], bound: Cost, effort: Effort) {
        self.walker.enter(OpenNode { path: path.to_vec(), ..OpenNode::root(bound) });
        self.effort_left = effort;
    }

    /// Searches a little. Returns whether the node is done with, once that is known.
    pub(super) fn advance(&mut self, tally: &mut Tally) -> Option<bool> {
        if self.effort_left == Effort::ZERO {
            return Some(false);
        }
        let mut own = Tally::new(tally.cutoff, &|_| Request::GoOn);
        own.keeps_cutoff = tally.keeps_cutoff;
        let stretch = self.walker.walk(&mut own, self.effort_left.min(SLICE), u64::MAX);
        self.effort_left = self.effort_left - own.effort.max(1.into());
        tally.effort += own.effort;
        own.found.into_iter().for_each(|found| tally.offer(found));
        match stretch {
            Stretch::Finished => Some(true),
            Stretch::OutOfMemory => Some(false),
            Stretch::Unfinished | Stretch::Paused => None,
        }
    }
}
