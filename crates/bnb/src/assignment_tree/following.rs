//! Follows known layouts down the assignment tree, visiting only the nodes that hold one of them or an image of it.

use geoqap_model::{Cost, Layout, Problem};
use geoqap_node_bound::Strength;
use geoqap_testkit::{Image, Images, LargeGrid};

use super::stack::AssignmentStack;
use super::{AssignmentTree, cell_of};
use crate::engine::{Request, Stack, Tally, Visit};

struct Follower<S> {
    stack: S,
    images: Images,
    cost: Cost,
    cutoff: Cost,
}

/// Whether the tree comes to a leaf that holds the layout, with no bound above its cost on the way.
pub(crate) fn comes_to(stack: impl Stack, problem: &Problem, layout: &Layout, cutoff: Cost) -> bool {
    let mut follower = Follower { stack, images: Images::of(problem), cost: problem.cost(layout), cutoff };
    let images: Vec<Image> = follower.images.all(layout).into_iter().collect();
    follower.visit(None, &images)
}

impl<S: Stack> Follower<S> {
    /// Visits the root or a child, which holds these images.
    fn visit(&mut self, from: Option<(usize, usize)>, images: &[Image]) -> bool {
        let mut tally = Tally::new(self.cutoff, &|_| Request::GoOn);
        tally.keeps_cutoff = true;
        let (depth, visit) = match from {
            Some((depth, child)) => (depth + 1, self.stack.visit(depth, child, None, &mut tally)),
            None => (0, self.stack.visit_root(None, &mut tally)),
        };
        let Visit::Branched(children) = visit else {
            // A leaf gives the best of its few layouts.
            let is_own = |layout: &Layout| {
                let cells = from.map(|(depth, child)| cell_of(self.stack.decision(depth, child)));
                cells.is_none_or(|(facility, location)| layout[facility] == location)
            };
            return tally.found.last().is_some_and(|leaf| leaf.cost <= self.cost && is_own(&leaf.layout));
        };
        (0..children).any(|child| {
            let (facility, location) = cell_of(self.stack.decision(depth, child));
            let holders = images.iter().filter(|image| image[location.0] == self.images.class(facility));
            let holders: Vec<Image> = holders.cloned().collect();
            !holders.is_empty()
                && self.stack.child_bound(depth, child) <= self.cost
                && self.visit(Some((depth, child)), &holders)
        })
    }
}

#[test]
fn glb_and_lb_come_to_the_leaves_of_good_layouts_on_up_to_64_locations() {
    for (seed, grid) in (0..).zip(LargeGrid::ALL) {
        let (problem, layouts) = grid.draw(seed, 20);
        for (strength, (cost, layout)) in
            [Strength::Glb, Strength::Lb].into_iter().zip([&layouts[0], &layouts[19]])
        {
            let tree = AssignmentTree::new(&problem, strength, u64::MAX);
            assert!(
                comes_to(AssignmentStack::new(&tree), &problem, layout, cost + 1),
                "{strength:?} on {grid:?}"
            );
        }
    }
}
