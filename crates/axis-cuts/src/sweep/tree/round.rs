//! A round: the residents and the anchors of all layouts below a ceiling.

use std::ops::Range;

use geoqap_model::Cost;

use super::pass::{Pass, gap_number, gap_of};
use super::roots::{AnchorFilter, Root, find_roots};
use super::slices::{Candidates, Position, WHOLE_ROUND};
use crate::search::{Choice, follows_links};
use crate::sweep::anchors::Segment;
use crate::sweep::bound::Setup;
use crate::sweep::residents::{Residents, middle_candidates, resident_room};
use crate::sweep::runtime::{Batches, Halt};

pub(crate) struct Round {
    pub(crate) setup: Setup,
    pub(crate) candidates: Candidates,
    /// The residents that the passes hold.
    pub(crate) slice: Range<Position>,
    pub(crate) passes: Vec<Pass>,
    /// In sorted order.
    pub(crate) roots: Vec<Root>,
    pub(crate) ceiling: Cost,
}

impl Round {
    /// The round that holds no layout.
    pub(crate) fn empty(setup: Setup) -> Self {
        Self {
            ceiling: setup.bound_at(0),
            setup,
            candidates: Candidates::default(),
            slice: WHOLE_ROUND,
            passes: Vec::new(),
            roots: Vec::new(),
        }
    }

    pub(crate) fn clear(&mut self) {
        (self.passes, self.roots, self.ceiling) = (Vec::new(), Vec::new(), self.setup.bound_at(0));
        (self.candidates, self.slice) = (Candidates::default(), WHOLE_ROUND);
    }

    pub(crate) fn slack(&self) -> u32 {
        self.setup.slack(self.ceiling)
    }

    /// Gives an empty round its ceiling, and lists that suit it.
    pub(crate) fn raise_to(&mut self, ceiling: Cost, batches: &Batches) -> Result<(), Halt> {
        self.ceiling = ceiling;
        let (slack, setup) = (self.slack(), &mut self.setup);
        (0..setup.axes.len()).try_for_each(|axis| {
            let room = if setup.own_anchors(axis).is_some() { slack } else { resident_room(slack) };
            setup.lengthen_lists(axis, room, batches)
        })
    }

    /// If a symmetry exchanges the axes, the one with less excess can always be the resident one, so one pass does.
    pub(crate) fn gather_candidates(&mut self, batches: &Batches) -> Result<(), Halt> {
        let (slack, setup) = (self.slack(), &self.setup);
        for streamed in (0..setup.axes.len()).filter(|_| slack > 0) {
            let Some(own) = setup.own_anchors(streamed) else { continue };
            let key = |set| Some(setup.key(set)).filter(|&key| setup.has_residents(own, key));
            let limits = (setup.limit(1 - streamed, resident_room(slack)), self.bytes_for_slice());
            self.candidates.sets[streamed] =
                middle_candidates(&setup.context(1 - streamed), batches, limits, &key)?;
            tracing::debug!(streamed, sets = self.candidates.sets[streamed].len(), "candidates");
        }
        Ok(())
    }

    /// Replaces the passes by those of its slice.
    pub(crate) fn gather_residents(&mut self, batches: &Batches) -> Result<(), Halt> {
        (self.passes, self.roots) = (Vec::new(), Vec::new());
        let (slack, setup) = (self.slack(), &self.setup);
        for streamed in (0..setup.axes.len()).filter(|&axis| slack > 0 && setup.own_anchors(axis).is_some()) {
            let sets = self.candidates.within(streamed, &self.slice);
            if sets.is_empty() && self.slice != WHOLE_ROUND {
                continue;
            }
            let (context, minimum) = (setup.context(1 - streamed), setup.minimum(1 - streamed));
            let room = setup.limit(1 - streamed, resident_room(slack)) - minimum;
            let residents = Residents::new(&context, batches, sets, (minimum, room), self.bytes_left())?;
            tracing::debug!(streamed, residents = residents.middles.len(), bytes = residents.bytes(), "pass");
            self.passes.push(Pass::new(&setup.plan, streamed, residents));
        }
        Ok(())
    }

    pub(super) fn gather_roots(&mut self, only: AnchorFilter, batches: &Batches) -> Result<(), Halt> {
        self.roots = find_roots(&self.setup, &self.passes, (self.slack(), only), batches, self.bytes_left())?;
        tracing::debug!(anchors = self.roots.len(), "roots");
        Ok(())
    }

    /// Of the residents and the anchors.
    pub(crate) fn bytes(&self) -> u64 {
        self.passes.iter().map(|pass| pass.residents.bytes()).sum::<u64>()
            + size_of_val(&self.roots[..]) as u64
    }

    pub(super) fn bytes_for_slice(&self) -> u64 {
        let candidates: usize = self.candidates.sets.iter().map(|sets| size_of_val(&sets[..])).sum();
        self.setup.thresholds.round_bytes.saturating_sub(candidates as u64)
    }

    fn bytes_left(&self) -> u64 {
        self.bytes_for_slice().saturating_sub(self.bytes())
    }

    /// The pass and the segment of an anchor's gap.
    pub(super) fn segment(&self, gap: u32) -> Option<(&Pass, Segment)> {
        let (streamed, direction, layer) = gap_of(gap as usize);
        let pass = self.passes.iter().find(|pass| pass.streamed == streamed)?;
        let mut segments = self.setup.axis(streamed).searched_segments();
        Some((pass, segments.find(|segment| (segment.direction, segment.layer) == (direction, layer))?))
    }

    /// Whether the gaps of a stored path come in an order that the tree can take.
    pub(crate) fn has_path(&self, path: &[Choice]) -> bool {
        let Some((anchor, rest)) = path.split_first().filter(|_| !self.passes.is_empty()) else {
            return true;
        };
        let Some((pass, segment)) = self.segment(anchor.gap) else { return false };
        let (setup, middle) = (&self.setup, pass.middle_gap(&self.setup));
        let (grown, paired) =
            rest.split_at(rest.iter().take_while(|choice| choice.gap as usize != middle).count());
        let far_layers = setup.axis(pass.streamed).across(segment.layer);
        let mut far_gaps =
            (0..far_layers).rev().map(|layer| gap_number(pass.streamed, 1 - segment.direction, layer));
        let grows_in_order = grown.iter().all(|choice| far_gaps.next() == Some(choice.gap as usize));
        let open = [Some(middle), pass.gaps[anchor.gap as usize].next, far_gaps.next()];
        grows_in_order
            && grown.len() <= segment.most_growth
            && (paired.is_empty() || grown.len() >= segment.least_growth)
            && follows_links(&setup.plan, &pass.gaps, open.into_iter().flatten().collect(), paired)
    }
}
