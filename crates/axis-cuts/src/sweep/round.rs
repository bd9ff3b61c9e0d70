//! A round: the tree of all layouts below a ceiling.

use geoqap_model::Cost;

use super::axis::Post;
use super::gap_cost::Valued;
use super::pass::{Pass, gap_number, gap_of};
use super::roots::Root;
use super::setup::Setup;
use super::stem::{Anchored, Branch, Stem};
use crate::search::{Choice, follows_links};
use crate::set::Facilities;

pub(super) struct Round {
    pub(super) setup: Setup,
    pub(super) passes: Vec<Pass>,
    /// In sorted order.
    pub(super) roots: Vec<Root>,
    pub(super) ceiling: Cost,
}

impl Round {
    /// The pass and the post of an anchor's gap.
    pub(super) fn post(&self, gap: u32) -> Option<(&Pass, Post)> {
        let (streamed, direction, layer) = gap_of(gap as usize);
        let pass = self.passes.iter().find(|pass| pass.streamed == streamed)?;
        let mut posts = pass.axis(&self.setup).0.searched_posts();
        Some((pass, posts.find(|post| (post.direction, post.layer) == (direction, layer))?))
    }

    /// Whether choices that came from a file can be followed from the root.
    pub(super) fn has_path(&self, path: &[Choice]) -> bool {
        let Some((anchor, mut rest)) = path.split_first().filter(|_| !self.passes.is_empty()) else {
            return true;
        };
        let Some((pass, post)) = self.post(anchor.gap) else { return false };
        let (setup, axis) = (&self.setup, pass.axis(&self.setup).0);
        let anchored =
            Anchored::new(axis, post, Valued { value: axis.list(post).least, set: Facilities::EMPTY });
        let mut stem =
            Stem { far: Facilities::EMPTY, far_layers: axis.across(post.layer), growth: 0, spent: 0 };
        let far_gap = |stem: &Stem| {
            stem.far_layers.checked_sub(1).map(|layer| gap_number(pass.streamed, 1 - post.direction, layer))
        };
        let is_on_stem = |choice: &Choice| choice.gap as usize != pass.middle_gap(setup);
        while anchored.grows(&setup.flows, &stem)
            || stem.may_grow_late() && rest.first().is_some_and(is_on_stem)
        {
            let Some((branch, later)) = rest.split_first() else { return true };
            if Some(branch.gap as usize) != far_gap(&stem) {
                return false;
            }
            (stem, rest) = (stem.grown(Branch { spent: 0, set: Facilities::EMPTY, inside: 0 }), later);
        }
        let open = [Some(pass.middle_gap(setup)), pass.gaps[anchor.gap as usize].next, far_gap(&stem)];
        rest.first().is_none_or(|first| first.gap as usize == pass.middle_gap(setup))
            && follows_links(&setup.plan, &pass.gaps, open.into_iter().flatten().collect(), rest)
    }
}
