//! The move tree, for a limit on the moves. Its upper levels choose who moves, and its lower ones where to.
//!
//! A layout has one set of movers, so it is one leaf. `docs/internals/move-tree.md` has the two bounds.

mod changes;
mod places;
mod placing;
mod stack;

use geoqap_model::{Cost, Deadline, Executor, Problem};

use self::changes::Changes;
use self::places::Places;
use self::stack::MoveStack;
use crate::engine::{Decision, Fit, OpenNode, Tree, Walk, Walker};

/// The sets of this many movers are dealt out to the parts of a proof.
const DIVIDING_DEPTH: usize = 4;

pub(crate) struct MoveTree<'a> {
    places: Places<'a>,
    changes: Changes,
    /// The least that each facility changes the cost by if it moves, rising. The first `forced` may not stay, and
    /// stand apart from that order.
    candidates: Vec<(Cost, usize)>,
    forced: usize,
}

impl<'a> MoveTree<'a> {
    /// `None` if the deadline passes first.
    pub(crate) fn new(problem: &'a Problem, executor: &Executor, deadline: &Deadline) -> Option<Self> {
        let places = Places::new(problem);
        let changes = Changes::new(&places);
        let least = |facility| (!deadline.has_passed()).then(|| (changes.least(&places, facility), facility));
        let candidates =
            executor.run((0..places.homes.len()).collect(), least).into_iter().collect::<Option<Vec<_>>>()?;
        let mut candidates =
            Vec::from_iter(candidates.into_iter().filter_map(|(least, facility)| Some((least?, facility))));
        let may_stay = |facility: usize| places.is_open(problem.choices(), facility, places.homes[facility]);
        candidates.sort_by_key(|&(least, facility)| (may_stay(facility), least));
        let forced = candidates.partition_point(|&(_, facility)| !may_stay(facility));
        Some(Self { places, changes, candidates, forced })
    }

    /// Some copies of the matrices, and in each thread a table for each move.
    pub(crate) fn bytes_for(problem: &Problem, most: usize, threads: usize) -> u64 {
        (size_of::<Cost>() * problem.size() * (6 * problem.size() + 6 * threads * (most + 1))) as u64
    }
}

impl Tree for MoveTree<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        Box::new(Walker::new(MoveStack::new(self)))
    }

    fn bytes(&self, threads: usize) -> u64 {
        Self::bytes_for(self.places.problem, self.places.most, threads)
    }

    /// A decision names its child, so a child that is missing was pruned.
    fn fit(&self, node: &OpenNode, _: Cost) -> Fit {
        let size = self.places.problem.size() as u64;
        let is_step = |step: &Decision| step.rank == 0 && step.value.max(step.subject.into()) <= size;
        if node.through.is_none() && node.path.iter().all(is_step) { Fit::Same } else { Fit::Foreign }
    }

    fn definition(&self) -> Vec<i64> {
        self.candidates.iter().map(|&(_, facility)| facility as i64).collect()
    }

    /// No node's branch depends on the cutoff, so only the depth matters.
    fn dividing_subjects(&self, _: u32) -> Vec<u32> {
        vec![0; DIVIDING_DEPTH]
    }
}
