//! One thread's path through the DNN tree.

use std::ops::Range;
use std::sync::Arc;

use geoqap_dnn::{Node, Progress};
use geoqap_model::{Cost, Executor};

use super::handover::Handover;
use super::position::{Branching, Position};
use super::tree::{DnnTree, Stage, effort_of, layout_near};
use crate::assignment_tree::{Narrowing, branch_of, cell_of};
use crate::engine::{Decision, Stack, Tally, Tree, Visit};

/// The cheap tree tries a node twice, with the effort of so many of its DNN steps: before it is
/// bounded, and before it is branched on.
const STEPS_BEFORE_BOUNDING: u64 = 1;
const STEPS_BEFORE_BRANCHING: u64 = 30;

struct Frame<'t, 'a> {
    position: Position<'t>,
    node: Arc<Node<'a>>,
    branching: Branching,
}

pub(super) struct DnnStack<'t, 'a> {
    tree: &'t DnnTree<'a>,
    frames: Vec<Frame<'t, 'a>>,
    /// The visit that was paused.
    paused: Option<(Position<'t>, Stage<'a>)>,
    handover: Handover<'t>,
    alone: Executor,
}

impl<'t, 'a> DnnStack<'t, 'a> {
    pub(super) fn new(tree: &'t DnnTree<'a>) -> Self {
        let handover = Handover::new(tree.cheap.walker());
        Self { tree, frames: Vec::new(), paused: None, handover, alone: Executor::new(1) }
    }

    /// The first stage of a child; `None` if it has no layout.
    fn start(&mut self, depth: usize, child: usize, cutoff: Cost) -> Option<(Position<'t>, Stage<'a>)> {
        let parent = &self.frames[depth];
        let (cell, (position, mut excluded)) =
            (parent.branching.children[child], parent.position.child(&parent.branching, child));
        let unfinished =
            self.tree.unfinished.lock().extract_if(.., |(path, _)| *path == position.path).next();
        if let Some((_, stage)) = unfinished {
            match &stage {
                Stage::TryingFirst(node) => self.hand_over(&position, node, STEPS_BEFORE_BOUNDING),
                Stage::TryingAgain(node) => self.hand_over(&position, node, STEPS_BEFORE_BRANCHING),
                Stage::Bounding(_) | Stage::Branching(_) => {}
            }
            self.frames.truncate(depth + 1);
            return Some((position, stage));
        }
        if let Some(mut narrowing) = Narrowing::new(self.tree.problem) {
            let open = parent
                .node
                .prospects(cutoff)
                .into_iter()
                .filter(|cell| parent.position.is_free(cell.facility));
            narrowing.open.extend(open.map(|cell| (cell.facility, cell.location)));
            narrowing.exclude(position.path.iter().copied().map(cell_of), &mut excluded).then_some(())?;
        }
        let is_the_same = !cell.is_open && excluded.is_empty();
        if let Some(node) =
            self.tree.find(&position.path).or_else(|| is_the_same.then(|| Arc::clone(&parent.node)))
        {
            return Some((position, Stage::Branching(node)));
        }
        self.frames.truncate(depth + 1);
        let node = self.frames[depth].node.child((cell.facility, cell.location), &excluded, cutoff)?;
        self.hand_over(&position, &node, STEPS_BEFORE_BOUNDING);
        Some((position, Stage::TryingFirst(node)))
    }

    fn hand_over(&mut self, position: &Position, node: &Node, steps: u64) {
        let effort = if self.tree.hands_over { steps * self.tree.demands.step_effort } else { 0 };
        self.handover.start(&position.path, node.bound(), effort.into());
    }

    /// Takes a node through its stages, until it is done or has to pause.
    fn work_on(
        &mut self,
        position: Position<'t>,
        mut stage: Stage<'a>,
        subject: Option<u32>,
        tally: &mut Tally,
    ) -> Visit {
        loop {
            stage = match stage {
                Stage::TryingFirst(node) => match self.handover.advance(tally) {
                    Some(true) => return Visit::Pruned,
                    Some(false) => Stage::Bounding(node),
                    None => Stage::TryingFirst(node),
                },
                Stage::Bounding(mut node) => {
                    let progress = node.advance(tally.cutoff, &self.alone, &self.tree.deadline);
                    tally.effort += effort_of(node.take_effort());
                    match progress {
                        Progress::Pruned => return Visit::Pruned,
                        Progress::Working => Stage::Bounding(node),
                        Progress::Open => {
                            let found = layout_near(&node, self.tree.problem, &self.tree.deadline);
                            found.into_iter().for_each(|found| tally.offer(found));
                            self.hand_over(&position, &node, STEPS_BEFORE_BRANCHING);
                            Stage::TryingAgain(self.tree.hold(&position.path, node))
                        }
                    }
                }
                Stage::TryingAgain(node) => match self.handover.advance(tally) {
                    Some(true) => return Visit::Pruned,
                    Some(false) => Stage::Branching(node),
                    None => Stage::TryingAgain(node),
                },
                Stage::Branching(node) => return self.branch(position, node, subject, tally),
            };
            if tally.should_pause() {
                let bound = match &stage {
                    Stage::TryingFirst(node) | Stage::Bounding(node) => node.bound(),
                    Stage::TryingAgain(node) | Stage::Branching(node) => node.bound(),
                };
                self.paused = Some((position, stage));
                return Visit::Unfinished(Some(bound.min(tally.cutoff)));
            }
        }
    }

    fn branch(
        &mut self,
        position: Position<'t>,
        node: Arc<Node<'a>>,
        subject: Option<u32>,
        tally: &mut Tally,
    ) -> Visit {
        tally.spend(self.tree.demands.step_effort / 16 + 1);
        let prospects = node.prospects(tally.cutoff);
        let forced = subject.map(|subject| position.branching(branch_of(subject), &prospects));
        let Some(branching) = forced.or_else(|| position.best_branching(&prospects)) else {
            tally.offer_leaf(self.tree.problem, node.likely_layout(), node.bound());
            return Visit::Pruned;
        };
        let (depth, children) = (position.path.len(), branching.children.len());
        // The deeper frames of an earlier path stay for now: the next one may share their nodes.
        let frame = Frame { position, node, branching };
        match self.frames.get_mut(depth) {
            Some(old) => *old = frame,
            None => self.frames.push(frame),
        }
        Visit::Branched(children)
    }
}

impl Drop for DnnStack<'_, '_> {
    fn drop(&mut self) {
        self.tree.kept.lock().extend(self.frames.drain(..).map(|frame| frame.node));
        self.tree
            .unfinished
            .lock()
            .extend(self.paused.take().map(|(position, stage)| (position.path, stage)));
    }
}

impl Stack for DnnStack<'_, '_> {
    const HAS_STABLE_ORDER: bool = false;

    fn visit_root(&mut self, subject: Option<u32>, tally: &mut Tally) -> Visit {
        if self.tree.root.bound() >= tally.cutoff {
            return Visit::Pruned;
        }
        self.branch(
            Position::root(&self.tree.symmetries, self.tree.cheap.free_at_root()),
            Arc::clone(&self.tree.root),
            subject,
            tally,
        )
    }

    fn visit(&mut self, depth: usize, child: usize, subject: Option<u32>, tally: &mut Tally) -> Visit {
        let paused = self.paused.take();
        if self.child_bound(depth, child) >= tally.cutoff {
            return Visit::RestPruned;
        }
        match paused.or_else(|| self.start(depth, child, tally.cutoff)) {
            Some((position, stage)) => {
                let before = tally.effort;
                let visit = self.work_on(position, stage, subject, tally);
                *self.tree.spent.lock() += tally.effort - before;
                visit
            }
            None => Visit::Pruned,
        }
    }

    fn decision(&self, depth: usize, child: usize) -> Decision {
        self.frames[depth].branching.decision(child)
    }

    fn child_bound(&self, depth: usize, child: usize) -> Cost {
        self.frames[depth].branching.children[child].bound
    }

    fn locate(&self, depth: usize, first: Decision, _: Decision) -> Range<usize> {
        self.frames[depth].branching.place_of(first).map_or(0..0, |place| place..place + 1)
    }

    fn forget(&mut self) {
        self.paused = None;
    }
}
