//! The engine's view of a tree of cuts, be it the tables' or the sweep's.

use std::ops::Range;

use geoqap_axis_cuts::{Choice, CutPath, CutSearch, Outcome};
use geoqap_model::{Cost, Problem};

use crate::engine::{Decision, Fit, OpenNode, Stack, Tally, Visit, Walk, Walker};

pub(crate) fn walker<'a>(problem: &'a Problem, search: &'a dyn CutSearch) -> Box<dyn Walk + 'a> {
    Box::new(Walker::new(CutStack { problem, path: search.path() }))
}

/// Follows a stored node from the root, and looks for each of its choices among the children.
///
/// A child that is missing may have been pruned, since the cutoff has fallen. That is certain only if it would
/// come after all others. Elsewhere it may as well be a child of another tree.
pub(crate) fn fit(search: &dyn CutSearch, node: &OpenNode, cutoff: Cost) -> Fit {
    let choices: Vec<Choice> = node.path.iter().copied().map(choice_of).collect();
    let through = node.through.map(choice_of);
    if !search.has_path(&choices)
        || through.is_some_and(|last| choices.last().is_none_or(|first| last < *first))
    {
        return Fit::Foreign;
    }
    let (mut path, mut parent) = (search.path(), None);
    for (depth, &choice) in choices.iter().enumerate() {
        let outcome = match parent {
            Some(child) => path.visit(depth - 1, child, Some(choice.gap), cutoff),
            None => path.visit_root(Some(choice.gap), cutoff),
        };
        let children = match outcome {
            Outcome::Branched(children) => children,
            Outcome::Pruned | Outcome::RestPruned => return Fit::Same,
            Outcome::Leaf | Outcome::Skipped => return Fit::Foreign,
            Outcome::OutOfMemory | Outcome::Stopped => return Fit::Unknown,
        };
        for end in [Some(choice), through.filter(|_| depth + 1 == choices.len())].into_iter().flatten() {
            let place = path.locate(depth, end, end);
            let has_other_rank = |child| Choice { rank: end.rank, ..path.choice(depth, child) } == end;
            if place.is_empty() && (0..children).any(has_other_rank) {
                return Fit::Foreign;
            } else if place.is_empty() && place.start < children {
                return Fit::Until(depth);
            }
        }
        parent = path.locate(depth, choice, choice).next();
        if parent.is_none() {
            break;
        }
    }
    Fit::Same
}

/// A hash of the root's children, with their ranks.
pub(crate) fn hash_of_root(search: &dyn CutSearch, cutoff: Cost) -> u64 {
    let mut path = search.path();
    let Outcome::Branched(children) = path.visit_root(None, cutoff) else { return 0 };
    // Checkpoints hold it, so it must stay the same. A cryptographic hash would keep all threads waiting.
    let mix = |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let choices = (0..children).map(|child| path.choice(0, child));
    choices.fold(0, |hash, Choice { rank, gap, set }| {
        mix(mix(hash, set), u64::from(rank) << 32 | u64::from(gap))
    })
}

pub(crate) fn choice_of(Decision { subject, rank, value }: Decision) -> Choice {
    Choice { rank, gap: subject, set: value }
}

struct CutStack<'a> {
    problem: &'a Problem,
    path: Box<dyn CutPath + 'a>,
}

impl CutStack<'_> {
    #[inline(always)]
    fn conclude(&mut self, outcome: Outcome, parent: Option<(usize, usize)>, tally: &mut Tally) -> Visit {
        tally.spend(self.path.take_effort());
        match outcome {
            Outcome::Branched(children) => Visit::Branched(children),
            Outcome::Pruned => Visit::Pruned,
            Outcome::Leaf => {
                let (depth, bound) = parent.map_or((0, Cost::MIN), |(depth, child)| {
                    (depth + 1, self.path.child_bound(depth, child))
                });
                tally.offer_leaf(self.problem, self.problem.complete(self.path.places(depth)), bound);
                Visit::Pruned
            }
            Outcome::Skipped => Visit::Skipped,
            Outcome::RestPruned => Visit::RestPruned,
            Outcome::OutOfMemory => Visit::OutOfMemory,
            Outcome::Stopped => Visit::Unfinished(None),
        }
    }
}

impl Stack for CutStack<'_> {
    const HAS_STABLE_ORDER: bool = true;

    fn visit_root(&mut self, subject: Option<u32>, tally: &mut Tally) -> Visit {
        let outcome = self.path.visit_root(subject, tally.cutoff);
        self.conclude(outcome, None, tally)
    }

    #[inline(always)]
    fn visit(&mut self, depth: usize, child: usize, subject: Option<u32>, tally: &mut Tally) -> Visit {
        let outcome = self.path.visit(depth, child, subject, tally.cutoff);
        self.conclude(outcome, Some((depth, child)), tally)
    }

    fn decision(&self, depth: usize, child: usize) -> Decision {
        let Choice { rank, gap, set } = self.path.choice(depth, child);
        Decision { subject: gap, rank, value: set }
    }

    fn child_bound(&self, depth: usize, child: usize) -> Cost {
        self.path.child_bound(depth, child)
    }

    fn locate(&self, depth: usize, first: Decision, last: Decision) -> Range<usize> {
        self.path.locate(depth, choice_of(first), choice_of(last))
    }
}
