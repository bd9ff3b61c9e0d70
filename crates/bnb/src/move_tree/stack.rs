//! One thread's path through the move tree.

use std::ops::Range;

use geoqap_model::{Choices, Cost, Facility};

use super::MoveTree;
use super::placing::{Placing, Tables};
use crate::engine::{Decision, Stack, Tally, Visit};

/// Rough nanoseconds: for any node, for each cell of its bound, and for each facility if other rules are narrowed.
const NODE_EFFORT: usize = 60;
const CELL_EFFORT: usize = 16;
const RULE_EFFORT: usize = 100;

#[derive(Clone, Copy)]
enum Step {
    /// The next mover is the candidate of this rank.
    Add(usize),
    /// There is no further mover.
    Close,
    /// A mover, its place, and what it adds there.
    Place(usize, usize, Cost),
}

#[derive(Default)]
struct Node {
    movers: Vec<usize>,
    /// The sum of their least changes.
    change: Cost,
    /// In use once all movers are known.
    placing: Placing,
    /// Sorted by bound.
    children: Vec<(Cost, Step)>,
}

pub(super) struct MoveStack<'a> {
    tree: &'a MoveTree<'a>,
    nodes: Vec<Node>,
    choices: Choices,
    tables: Tables,
}

impl<'a> MoveStack<'a> {
    pub(super) fn new(tree: &'a MoveTree<'a>) -> Self {
        let choices = tree.places.problem.choices().clone();
        Self { tree, nodes: vec![Node::default()], choices, tables: Tables::default() }
    }

    /// The children of a set to which the candidates from the rank `next` on may be added.
    #[inline(always)]
    fn choose_mover(&mut self, depth: usize, next: usize, subject: Option<u32>, tally: &mut Tally) -> Visit {
        let (MoveTree { places, changes, candidates, .. }, node) = (self.tree, &mut self.nodes[depth]);
        let left = places.most.saturating_sub(node.movers.len());
        if left == 0 || next == candidates.len() {
            node.placing.start(self.tree, &node.movers);
            return self.choose_place(depth, subject, tally);
        }
        let base = changes.cost + node.change;
        let add = |rank: usize| {
            let others = candidates[rank + 1..].iter().take(left - 1).map(|other| other.0.min(0));
            (places.problem.round_up(base + candidates[rank].0 + others.sum::<Cost>()), Step::Add(rank))
        };
        node.children.clear();
        node.children.extend((next..candidates.len()).map(add).take_while(|child| child.0 < tally.cutoff));
        let own = places.problem.round_up(base);
        node.children.insert(node.children.partition_point(|child| child.0 < own), (own, Step::Close));
        tally.spend((NODE_EFFORT + node.children.len() * left) as u64);
        Visit::Branched(node.children.len())
    }

    /// Branches on the mover with the fewest cheap seats, unless a stored path names another.
    #[inline(always)]
    fn choose_place(&mut self, depth: usize, subject: Option<u32>, tally: &mut Tally) -> Visit {
        let (problem, Self { tree, nodes, choices, tables }) = (self.tree.places.problem, self);
        let Node { placing, children, .. } = &mut nodes[depth];
        let columns = placing.seats.len();
        tally.spend((NODE_EFFORT + CELL_EFFORT * placing.waiting.len() * columns) as u64);
        let Some(bound) = placing.bound(tree, tally.cutoff.saturating_mul(2) - 1, tables) else {
            return Visit::Pruned;
        };
        // The tree itself keeps the limit on the moves.
        if problem.rules().len() > 1 {
            tally.spend((RULE_EFFORT * tree.places.homes.len()) as u64);
            restrict(tree, placing, choices);
            if !problem.rules().narrow(choices) {
                return Visit::Pruned;
            }
        }
        let row_of = |row: usize| &tables.reduced[row * columns..][..columns];
        let named = placing.waiting.iter().position(|&mover| Some(mover as u32 + 1) == subject);
        let second_least = |&row: &usize| row_of(row).iter().copied().filter(|&cost| cost > 0).min();
        let Some(row) = named.or_else(|| (0..placing.waiting.len()).max_by_key(second_least)) else {
            let layout = tree
                .places
                .layout(&places_of(tree, placing), |one, seat| problem.choices().allows(one, seat));
            tally.offer_leaf(problem, layout.expect("each place has room"), placing.cost);
            return Visit::Pruned;
        };
        let mover = placing.waiting[row];
        children.clear();
        for (column, (&place, &more)) in placing.seats.iter().zip(row_of(row)).enumerate() {
            let least = problem.round_up((bound + more + 1).div_euclid(2));
            let is_open = tree.places.may_go(mover, place) && tree.places.is_open(choices, mover, place);
            if least < tally.cutoff && is_open && !placing.seats[..column].contains(&place) {
                children.push((least, Step::Place(mover, place, tables.linear[row * columns + column])));
            }
        }
        children.sort_by_key(|child| child.0);
        Visit::Branched(children.len())
    }
}

/// Those that wait are still at home.
fn places_of(tree: &MoveTree, placing: &Placing) -> Vec<usize> {
    let mut places = tree.places.homes.clone();
    placing.placed.iter().for_each(|&(mover, place)| places[mover] = place);
    places
}

fn restrict(tree: &MoveTree, placing: &Placing, choices: &mut Choices) {
    let open = tree.places.problem.choices();
    for (facility, own) in places_of(tree, placing).chunks(1).enumerate() {
        let places = if placing.waiting.contains(&facility) { &placing.seats } else { own };
        let seats = places.iter().flat_map(|&place| tree.places.seats_of(place));
        choices.set(Facility(facility), seats.filter(|&seat| open.allows(Facility(facility), seat)));
    }
}

impl Stack for MoveStack<'_> {
    const HAS_STABLE_ORDER: bool = false;

    fn visit_root(&mut self, subject: Option<u32>, tally: &mut Tally) -> Visit {
        let forced = &self.tree.candidates[..self.tree.forced];
        self.nodes[0].movers = forced.iter().map(|candidate| candidate.1).collect();
        self.nodes[0].change = forced.iter().map(|candidate| candidate.0).sum();
        self.choose_mover(0, forced.len(), subject, tally)
    }

    #[inline(always)]
    fn visit(&mut self, depth: usize, child: usize, subject: Option<u32>, tally: &mut Tally) -> Visit {
        let (bound, step) = self.nodes[depth].children[child];
        if bound >= tally.cutoff {
            return Visit::RestPruned;
        }
        if depth + 1 == self.nodes.len() {
            self.nodes.push(Node::default());
        }
        let [parent, node, ..] = &mut self.nodes[depth..] else { unreachable!("it was just added") };
        match step {
            Step::Add(rank) => {
                let (change, mover) = self.tree.candidates[rank];
                node.movers.clone_from(&parent.movers);
                node.movers.push(mover);
                node.change = parent.change + change;
                return self.choose_mover(depth + 1, rank + 1, subject, tally);
            }
            Step::Close => node.placing.start(self.tree, &parent.movers),
            Step::Place(mover, place, adds) => node.placing.descend(&parent.placing, (mover, place), adds),
        }
        self.choose_place(depth + 1, subject, tally)
    }

    /// The subject is the mover that gets a place, counted from one.
    fn decision(&self, depth: usize, child: usize) -> Decision {
        let (subject, value) = match self.nodes[depth].children[child].1 {
            Step::Close => (0, 0),
            Step::Add(rank) => (0, rank + 1),
            Step::Place(mover, place, _) => (mover + 1, place),
        };
        Decision { subject: subject as u32, rank: 0, value: value as u64 }
    }

    fn child_bound(&self, depth: usize, child: usize) -> Cost {
        self.nodes[depth].children[child].0
    }

    fn locate(&self, depth: usize, first: Decision, _: Decision) -> Range<usize> {
        let place = (0..self.nodes[depth].children.len()).find(|&child| self.decision(depth, child) == first);
        place.map_or(0..0, |place| place..place + 1)
    }
}
