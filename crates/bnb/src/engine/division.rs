//! The nodes of a tree that fall to one part of a proof.
//!
//! Parts have different incumbents, and a tree's own branching depends on those. So the first levels
//! branch on fixed subjects, and the nodes just below them are dealt out by their paths.

use geoqap_model::Part;

#[derive(Clone, Debug)]
pub(crate) struct Division {
    pub(crate) part: Part,
    /// By depth. With none, every node is kept.
    pub(crate) subjects: Vec<u32>,
}

impl Division {
    pub(super) const NONE: Self = Self { part: Part::WHOLE, subjects: Vec::new() };

    /// Whether the node with these values for the subjects is the part's own.
    pub(super) fn owns(&self, values: impl Iterator<Item = u64>) -> bool {
        // Values that share a key stay together, which is no harm.
        self.part.owns(values.fold(0, |key: u64, value| key.rotate_left(11) ^ value))
    }
}
