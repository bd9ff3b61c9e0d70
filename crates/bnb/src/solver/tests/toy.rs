//! A made-up method that uses all that a method may: it tries every layout, slowly.

use std::ops::Range;
use std::time::Duration;

use geoqap_model::{Cost, Layout, Problem};
use parking_lot::Mutex;

use crate::context::Context;
use crate::effort::{Effort, WorkEstimate};
use crate::engine::{
    Decision, Fit, Frontier, Incumbent, OpenNode, Stack, Tally, Tree, TreeData, Visit, Walk, Walker,
};
use crate::error::Failure;
use crate::methods::{ExactMethod, Needs, Preparation, Prepared};
use crate::{Method, Status};

type Step = fn(&mut Preparation) -> Result<(), Failure>;

#[derive(Default)]
pub(super) struct Toy {
    pub(super) name: Method,
    /// The seconds of effort that its search takes, and those that it claims to take.
    pub(super) seconds: f64,
    pub(super) claim: f64,
    pub(super) needs: Needs,
    pub(super) first_step: Option<Step>,
    pub(super) definition: Vec<i64>,
    /// The ceiling of each round.
    pub(super) ceilings: Vec<Cost>,
    /// How long each layout takes.
    pub(super) delay: Duration,
    /// For each tree that was built: its data, and the bound at that time.
    pub(super) built: Mutex<Vec<(f64, Cost)>>,
}

impl Toy {
    pub(super) fn named(name: Method) -> Self {
        Self { name, seconds: 0.01, claim: 0.01, ..Self::default() }
    }
}

impl ExactMethod for Toy {
    fn name(&self) -> Method {
        self.name
    }

    fn needs(&self, _: &Context) -> Result<Needs, String> {
        Ok(self.needs)
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        self.first_step.map_or(Ok(()), |step| step(preparation))?;
        // Left to itself, no two trees would be alike.
        let data = preparation.data()?.unwrap_or_else(fastrand::f64);
        self.built.lock().push((data, preparation.frontier.lower_bound()));
        let problem = preparation.context.problem;
        let mut layouts = permutations(problem.size());
        fastrand::Rng::with_seed(data.to_bits()).shuffle(&mut layouts);
        let (definition, ceilings) = (self.definition.clone(), self.ceilings.clone());
        let (seconds, claim, bytes) = (self.seconds, self.claim, self.needs.bytes);
        Ok(Box::new(ToyTree {
            problem,
            data,
            definition,
            layouts,
            ceilings,
            delay: self.delay,
            seconds,
            claim,
            bytes,
        }))
    }
}

fn permutations(size: usize) -> Vec<Vec<usize>> {
    let Some(last) = size.checked_sub(1) else { return vec![Vec::new()] };
    let insertions = |rest: Vec<usize>| (0..size).map(move |at| [&rest[..at], &[last], &rest[at..]].concat());
    permutations(last).into_iter().flat_map(insertions).collect()
}

/// The children of the root, each of which holds an equal part of the layouts.
pub(super) const CHILDREN: usize = 24;

struct ToyTree<'a> {
    problem: &'a Problem,
    data: f64,
    definition: Vec<i64>,
    layouts: Vec<Vec<usize>>,
    ceilings: Vec<Cost>,
    delay: Duration,
    seconds: f64,
    claim: f64,
    bytes: u64,
}

impl Tree for ToyTree<'_> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        Box::new(Walker::new(ToyStack { tree: self, tried: 0 }))
    }

    fn bytes(&self, _: usize) -> u64 {
        self.bytes
    }

    fn fit(&self, _: &OpenNode, _: Cost) -> Fit {
        Fit::Same
    }

    fn definition(&self) -> Vec<i64> {
        self.definition.clone()
    }

    fn ceiling(&self) -> Option<Cost> {
        self.ceilings.first().copied()
    }
}

impl Prepared for ToyTree<'_> {
    fn details(&self) -> String {
        "every layout".into()
    }

    fn estimate(&self, _: &Context, frontier: &Frontier) -> Option<WorkEstimate> {
        let children = |node: &OpenNode| {
            node.path
                .first()
                .map_or(CHILDREN as u64, |first| node.through.unwrap_or(*first).value - first.value + 1)
        };
        let nodes = frontier.open.iter().map(children).sum::<u64>() as f64;
        Some(WorkEstimate {
            effort: Effort::seconds(self.claim * nodes / CHILDREN as f64),
            nodes,
            error: Some(3.0),
        })
    }

    fn data(&self) -> Option<TreeData> {
        Some(self.data.into())
    }

    fn raise_ceiling(&mut self, preparation: &mut Preparation) -> Result<(), Failure> {
        assert_eq!(preparation.frontier.open, [OpenNode::root(self.ceilings.remove(0))]);
        if self.ceilings.is_empty() { Err(Failure::Stopped(Status::MemoryLimit)) } else { Ok(()) }
    }
}

struct ToyStack<'a> {
    tree: &'a ToyTree<'a>,
    /// The layouts that unfinished visits to the child at hand have tried.
    tried: usize,
}

impl Stack for ToyStack<'_> {
    const HAS_STABLE_ORDER: bool = true;

    fn visit_root(&mut self, _: Option<u32>, tally: &mut Tally) -> Visit {
        tally.spend(1);
        Visit::Branched(CHILDREN)
    }

    fn visit(&mut self, _: usize, child: usize, _: Option<u32>, tally: &mut Tally) -> Visit {
        for permutation in self.tree.layouts.iter().skip(child).step_by(CHILDREN).skip(self.tried) {
            std::thread::sleep(self.tree.delay);
            let layout = Layout::from_permutation(permutation);
            let cost = self.tree.problem.cost(&layout);
            if cost < self.tree.ceiling().unwrap_or(Cost::MAX) {
                tally.offer(Incumbent::new(self.tree.problem, layout));
            }
            self.tried += 1;
            tally.effort += Effort::seconds(self.tree.seconds / self.tree.layouts.len() as f64);
            if tally.should_pause() {
                return Visit::Unfinished(None);
            }
        }
        self.forget();
        Visit::Pruned
    }

    fn decision(&self, _: usize, child: usize) -> Decision {
        Decision { subject: 0, rank: 0, value: child as u64 }
    }

    fn child_bound(&self, _: usize, _: usize) -> Cost {
        Cost::MIN
    }

    fn locate(&self, _: usize, first: Decision, last: Decision) -> Range<usize> {
        first.value as usize..last.value as usize + 1
    }

    fn forget(&mut self) {
        self.tried = 0;
    }
}
