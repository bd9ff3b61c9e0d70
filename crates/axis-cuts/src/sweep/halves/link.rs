//! Writes the chains of a solved half into a diagram, from the outermost layer inward.

use geoqap_model::vectorized;

use super::diagram::{Diagram, Link};
use super::half::Half;
use super::solver::{HalfSolver, Parent};
use crate::search::Facilities;
use crate::sweep::runtime::Halt;
use crate::sweep::values::{Value, Valued};

/// A set is linked from many parents, so a diagram may be this many times as long as a layer.
const LINKS_PER_SET: usize = 8;
/// Rough nanoseconds for a set whose successors are looked up.
const LINKED_EFFORT: u64 = 25;

impl HalfSolver<'_> {
    /// Adds to `diagram` the chains of the half that was solved last, as far as `room` beyond the
    /// cheapest and down to the `lowest` layer. That must be within the limit of the solve.
    /// Returns the number of the half's own list.
    pub(crate) fn link(
        &mut self,
        half: Half,
        room: Value,
        lowest: usize,
        diagram: &mut Diagram,
    ) -> Result<u32, Halt> {
        let (first, filled_by_solve) = (diagram.lists(), self.lowest_filled);
        self.parents.clear();
        self.parents.push(Parent { entry: Valued { value: 0, set: half.within }, room });
        for layer in (lowest..half.layers).rev() {
            if layer < self.lowest_filled {
                self.fill_for(&half, layer, &self.needs_of_parents(&half, layer))?;
            }
            self.link_layer(layer, diagram)?;
        }
        // Further layers were filled for this room only.
        self.lowest_filled = filled_by_solve;
        Ok(first)
    }

    /// The sets of the lowest layer that was linked last.
    pub(crate) fn lowest_sets(&self) -> impl Iterator<Item = Facilities> {
        self.parents.iter().map(|parent| parent.entry.set)
    }

    /// Each parent, with the limit up to which it needs a layer's sets.
    fn needs_of_parents(&self, half: &Half, layer: usize) -> Vec<Valued> {
        let (side, above) = (half.side, half.side.prices_above(layer + 1, half.layers));
        let need = |&Parent { entry: Valued { value: key, set }, room }| {
            let inside = key + side.prices[layer + 2].of(set) - side.gaps[layer + 1].value(self.flows, set);
            Valued { value: inside + room + above.of(half.within - set), set }
        };
        self.parents.iter().map(need).collect()
    }

    fn link_layer(&mut self, layer: usize, diagram: &mut Diagram) -> Result<(), Halt> {
        vectorized(
            #[inline(always)]
            || {
                let Self { by_layer, parents, children, places, .. } = self;
                let first_child = diagram.lists() + parents.len() as u32;
                children.clear();
                places.clear();
                places.resize(by_layer[layer].sets.len(), 0);
                for parent in parents.iter() {
                    let before = diagram.links();
                    let effort = by_layer[layer].for_each_within(
                        parent.entry.set,
                        parent.room,
                        #[inline(always)]
                        |place, entry, excess| {
                            if places[place] == 0 {
                                children.push(Parent { entry, room: 0 });
                                places[place] = children.len() as u32;
                            }
                            let child = &mut children[places[place] as usize - 1];
                            child.room = child.room.max(parent.room - excess);
                            diagram.push(Link::new(
                                entry.set,
                                excess as u32,
                                first_child + places[place] - 1,
                            ));
                        },
                    );
                    assert!(diagram.links() > before, "a set with a chain has a successor");
                    diagram.end_list();
                    if diagram.links() > LINKS_PER_SET * self.capacity {
                        return Err(Halt::OutOfMemory);
                    }
                    self.scanner.spend(LINKED_EFFORT + effort, self.deadline)?;
                }
                std::mem::swap(parents, children);
                Ok(())
            },
        )
    }
}
