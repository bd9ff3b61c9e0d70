//! The engine on a made-up tree that counts its leaves: none may be lost, and none searched twice.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geoqap_model::{Cost, Layout};

use super::*;

const CUTOFF: Cost = 1000;

/// Each node is a hash of its path, which decides how many children it has.
struct HashTree<const STABLE: bool> {
    seed: u64,
    depth: usize,
    leaves: AtomicU64,
    /// The wrapping sum of the leaves that were visited.
    checksum: AtomicU64,
    /// Visiting this node panics.
    mine: Option<u64>,
}

impl<const STABLE: bool> HashTree<STABLE> {
    fn new(seed: u64, depth: usize) -> Self {
        Self { seed, depth, leaves: 0.into(), checksum: 0.into(), mine: None }
    }

    fn children(&self, node: u64, depth: usize) -> usize {
        if depth == self.depth { 0 } else { (node % 7) as usize + usize::from(depth < 2) }
    }

    /// The nodes, the leaves and their checksum, by plain recursion.
    fn expected(&self, node: u64, depth: usize) -> [u64; 3] {
        let children = self.children(node, depth);
        let own = if children == 0 { [1, 1, node] } else { [1, 0, 0] };
        let below = (0..children).map(|child| self.expected(child_of(node, child), depth + 1));
        below.fold(own, |sum, part| [0, 1, 2].map(|at| sum[at].wrapping_add(part[at])))
    }

    #[track_caller]
    fn assert_searched_once(&self, frontier: &Frontier) {
        assert_eq!(frontier.open, []);
        let found = [frontier.nodes, self.leaves.swap(0, Relaxed), self.checksum.swap(0, Relaxed)];
        assert_eq!(found, self.expected(self.seed, 0));
    }
}

fn child_of(node: u64, child: usize) -> u64 {
    fastrand::Rng::with_seed(node ^ child as u64).u64(..)
}

impl<const STABLE: bool> Tree for HashTree<STABLE> {
    fn walker(&self) -> Box<dyn Walk + '_> {
        Box::new(Walker::new(HashStack { tree: self, nodes: vec![0; self.depth + 1] }))
    }

    fn bytes(&self, _: usize) -> u64 {
        0
    }

    fn fit(&self, _: &OpenNode, _: Cost) -> Fit {
        Fit::Same
    }
}

struct HashStack<'a, const STABLE: bool> {
    tree: &'a HashTree<STABLE>,
    nodes: Vec<u64>,
}

impl<const STABLE: bool> HashStack<'_, STABLE> {
    fn arrive(&mut self, node: u64, depth: usize, tally: &mut Tally) -> Visit {
        assert_ne!(Some(node), self.tree.mine);
        self.nodes[depth] = node;
        // A worker looks up after every few nodes, so that work changes hands all the time.
        tally.spend(10_000);
        match self.tree.children(node, depth) {
            0 => {
                self.tree.leaves.fetch_add(1, Relaxed);
                self.tree.checksum.fetch_add(node, Relaxed);
                Visit::Pruned
            }
            children => Visit::Branched(children),
        }
    }
}

impl<const STABLE: bool> Stack for HashStack<'_, STABLE> {
    const HAS_STABLE_ORDER: bool = STABLE;

    fn visit_root(&mut self, _: Option<u32>, tally: &mut Tally) -> Visit {
        self.arrive(self.tree.seed, 0, tally)
    }

    fn visit(&mut self, depth: usize, child: usize, _: Option<u32>, tally: &mut Tally) -> Visit {
        self.arrive(child_of(self.nodes[depth], child), depth + 1, tally)
    }

    fn decision(&self, _: usize, child: usize) -> Decision {
        Decision { subject: 0, rank: 0, value: child as u64 }
    }

    fn child_bound(&self, depth: usize, child: usize) -> Cost {
        (10 * depth + child) as Cost
    }

    fn locate(&self, _: usize, first: Decision, last: Decision) -> Range<usize> {
        first.value as usize..last.value as usize + 1
    }
}

fn whole_tree() -> Frontier {
    Frontier {
        list: None,
        root_bound: Cost::MIN,
        incumbent: Incumbent { cost: CUTOFF, layout: Layout::identity(1) },
        open: vec![OpenNode::root(0)],
        nodes: 0,
    }
}

fn rules(threads: usize) -> Rules {
    Rules { threads, ..Rules::default() }
}

fn stress<const STABLE: bool>() {
    let mut steals = 0;
    for seed in 0..150 {
        let tree = HashTree::<STABLE>::new(seed, seed as usize % 11);
        let finish = search(&tree, whole_tree(), &rules([1, 2, 3, 8, 32][seed as usize % 5]), |_| true);
        assert_eq!(finish.stopped_by, None);
        tree.assert_searched_once(&finish.frontier);
        steals += finish.statistics.steals;
    }
    assert!(steals > 0);
}

#[test]
fn every_leaf_is_searched_once_with_more_threads_than_cores() {
    stress::<true>();
    stress::<false>();
}

fn stop_and_go<const STABLE: bool>() {
    let mut rng = fastrand::Rng::with_seed(0);
    for seed in 0..8 {
        let (tree, mut frontier) = (HashTree::<STABLE>::new(seed, 8), whole_tree());
        while !frontier.open.is_empty() {
            let (limit, before) = (rng.u64(..900), frontier.clone());
            frontier =
                search(&tree, frontier, &Rules { node_limit: Some(limit), ..rules(rng.usize(1..6)) }, |_| {
                    true
                })
                .frontier;
            assert!(frontier.nodes == before.nodes + limit || frontier.open.is_empty());
            assert!(frontier.lower_bound() >= before.lower_bound());
        }
        tree.assert_searched_once(&frontier);
    }
}

#[test]
fn a_node_limit_is_exact_and_the_search_goes_on_from_what_it_left() {
    stop_and_go::<true>();
    stop_and_go::<false>();
}

#[test]
fn a_snapshot_holds_exactly_what_is_left_and_disturbs_nothing() {
    let (tree, mut snapshots) = (HashTree::<true>::new(5, 12), Vec::new());
    let finish = search(&tree, whole_tree(), &rules(6), |shared| {
        snapshots.extend((0..3).map(|_| (shared.lower_bound(), shared.frontier())));
        true
    });
    tree.assert_searched_once(&finish.frontier);
    assert!(snapshots.iter().any(|(_, snapshot)| !snapshot.open.is_empty()));
    for (reported, snapshot) in snapshots.iter().step_by(snapshots.len().div_ceil(5)) {
        assert!(*reported <= snapshot.lower_bound());
        assert_eq!(
            search(&tree, snapshot.clone(), &rules(2), |_| true).frontier.nodes,
            finish.frontier.nodes
        );
    }
}

#[test]
#[should_panic(expected = "left != right")]
fn a_panic_in_one_worker_ends_the_search_and_is_not_taken_for_a_proof() {
    let tree = HashTree::<true> { mine: Some(child_of(child_of(5, 0), 0)), ..HashTree::new(5, 9) };
    search(&tree, whole_tree(), &rules(4), |_| true);
}

/// A checkpoint may be written just as a worker panics.
#[test]
fn a_snapshot_after_a_panic_holds_the_nodes_that_the_worker_had() {
    let tree = HashTree::<true> { mine: Some(child_of(child_of(5, 0), 0)), ..HashTree::new(5, 9) };
    let (rules, mut snapshot) = (Rules { awaits_nodes: true, ..rules(1) }, None);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        search(&tree, whole_tree(), &rules, |shared| {
            snapshot = shared.has_ended().then(|| shared.frontier());
            snapshot.is_none()
        })
    }));
    assert!(outcome.is_err());
    assert_eq!(snapshot.unwrap().open, [OpenNode::root(Cost::MIN)]);
}

#[test]
#[should_panic(expected = "less than the bound")]
fn a_root_bound_above_the_incumbent_is_not_taken_for_a_proof() {
    whole_tree().raise(CUTOFF + 1);
}

#[test]
#[should_panic(expected = "less than its bound")]
fn a_leaf_below_its_bound_stops_the_search() {
    let problem =
        geoqap_model::Problem::new(&geoqap_testkit::plain_instance(0, 4, geoqap_testkit::Shape::Grid));
    let layout = Layout::identity(4);
    let bound = problem.cost(&layout) + 1;
    Tally::new(Cost::MAX, &|_| Request::GoOn).offer_leaf(&problem, layout, bound);
}

/// A root with three children, whose bounds are 1, 20 and 30. The node at the given depth is never
/// finished, and proves the bound 25.
struct Endless(usize);

impl Endless {
    fn arrive(&self, depth: usize, tally: &mut Tally) -> Visit {
        tally.spend(1);
        while depth == self.0 && !tally.should_pause() {
            thread::yield_now();
        }
        if depth == self.0 { Visit::Unfinished(Some(25)) } else { Visit::Branched(3) }
    }
}

impl Tree for Endless {
    fn walker(&self) -> Box<dyn Walk + '_> {
        Box::new(Walker::new(Self(self.0)))
    }

    fn bytes(&self, _: usize) -> u64 {
        0
    }

    fn fit(&self, _: &OpenNode, _: Cost) -> Fit {
        Fit::Same
    }
}

impl Stack for Endless {
    const HAS_STABLE_ORDER: bool = true;

    fn visit_root(&mut self, _: Option<u32>, tally: &mut Tally) -> Visit {
        self.arrive(0, tally)
    }

    fn visit(&mut self, _: usize, _: usize, _: Option<u32>, tally: &mut Tally) -> Visit {
        self.arrive(1, tally)
    }

    fn decision(&self, _: usize, child: usize) -> Decision {
        Decision { subject: 0, rank: 0, value: child as u64 }
    }

    fn child_bound(&self, _: usize, child: usize) -> Cost {
        [1, 20, 30][child]
    }

    fn locate(&self, _: usize, first: Decision, last: Decision) -> Range<usize> {
        first.value as usize..last.value as usize + 1
    }
}

#[test]
fn an_unfinished_node_stays_open_and_only_its_own_bound_rises() {
    // With three threads, each gets a child although none ever finishes a visit.
    for (depth, threads, bounds) in [(0, 2, &[25][..]), (1, 1, &[20, 25]), (1, 3, &[25, 25, 30])] {
        let sorted_bounds = |frontier: Frontier| {
            let mut bounds: Vec<Cost> = frontier.open.iter().map(|node| node.bound).collect();
            bounds.sort_unstable();
            bounds
        };
        let finish = search(&Endless(depth), whole_tree(), &rules(threads), |shared| {
            assert!(shared.lower_bound() <= bounds[0]);
            sorted_bounds(shared.frontier()) != bounds || shared.lower_bound() < bounds[0]
        });
        assert_eq!((finish.frontier.nodes, sorted_bounds(finish.frontier)), (depth as u64, bounds.to_vec()));
    }
}
