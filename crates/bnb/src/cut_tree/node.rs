//! A node of the cut tree, and how a child is bounded.

use arrayvec::ArrayVec;
use geoqap_axis_cuts::{Catalogue, Cut, GapId, MAX_FACILITIES, Set};
use geoqap_model::Facility;

use super::block::{Block, CutList, Quota, first_compatible};

type Quotas = ArrayVec<Quota, MAX_FACILITIES>;

/// An open gap: the next one outward from a fixed cut, or the middle one of an untouched axis.
pub(super) struct End<'a> {
    pub(super) gap: GapId,
    /// The facilities and locations that its cuts divide.
    within: Block,
    /// At the root, the catalogue's own list.
    shared: Option<&'a [Cut]>,
    own: CutList,
    /// The blocks that both this gap and the branching gap run through. A child's cut halves each,
    /// and the quota of one half settles that of the other.
    crossings: Quotas,
    /// For the child at hand: its quotas, and the place of the first cut that meets them.
    quotas: Quotas,
    first: usize,
}

impl End<'_> {
    /// The compatible cuts, sorted.
    #[inline(always)]
    fn cuts(&self) -> &[Cut] {
        self.shared.unwrap_or(self.own.cuts())
    }
}

pub(super) struct Node<'a> {
    pub(super) blocks: ArrayVec<Block, MAX_FACILITIES>,
    /// Only the first `open` are in use. The last of those is the one branched on.
    ends: Vec<End<'a>>,
    open: usize,
    /// The excess of the fixed cuts, plus the least of each open gap.
    pub(super) excess: u32,
    /// The groups of twins that share a block.
    twins: ArrayVec<Set<Facility>, MAX_FACILITIES>,
}

impl<'a> Node<'a> {
    pub(super) fn new(catalogue: &Catalogue) -> Self {
        let nothing = Block { facilities: Set::EMPTY, locations: Set::EMPTY };
        let end = || End {
            gap: GapId(0),
            within: nothing,
            shared: None,
            own: CutList::default(),
            crossings: Quotas::new(),
            quotas: Quotas::new(),
            first: 0,
        };
        let ends = std::iter::repeat_with(end).take(2 * catalogue.middles().count()).collect();
        Self { blocks: ArrayVec::new(), ends, open: 0, excess: 0, twins: ArrayVec::new() }
    }

    /// Becomes the root. Returns false if some axis has no cut within the slack.
    pub(super) fn become_root(&mut self, catalogue: &'a Catalogue, slack: u32) -> bool {
        let (facilities, locations) = catalogue.everything();
        let everything = Block { facilities, locations };
        self.blocks = [everything].into_iter().collect();
        (self.open, self.excess) = (0, 0);
        for (end, (gap, cuts)) in self.ends.iter_mut().zip(catalogue.middles()) {
            let cuts = &cuts[..cuts.partition_point(|cut| cut.excess < slack)];
            let Some(cheapest) = cuts.first() else { return false };
            (end.gap, end.within, end.shared) = (gap, everything, Some(cuts));
            self.open += 1;
            self.excess += cheapest.excess;
        }
        self.excess < slack
    }

    pub(super) fn is_leaf(&self) -> bool {
        self.open == 0
    }

    /// The gap that is branched on, and the cuts that lead to the children.
    #[inline(always)]
    pub(super) fn children(&self) -> (GapId, &[Cut]) {
        let end = &self.ends[self.open - 1];
        (end.gap, end.cuts())
    }

    /// The excess of a child, before the other gaps are filtered.
    #[inline(always)]
    pub(super) fn child_excess(&self, child: usize) -> u32 {
        let cuts = self.children().1;
        self.excess - cuts[0].excess + cuts[child].excess
    }

    /// Chooses the gap to branch on, unless it is `forced`, and prepares for the children.
    #[inline(always)]
    pub(super) fn branch(&mut self, catalogue: &Catalogue, forced: Option<GapId>) {
        let ends = &mut self.ends[..self.open];
        // The root starts on its longest list, which is then never filtered. Below it the middle
        // gaps come first, since they split the most blocks, and then the shortest list.
        let merit = |end: &End<'_>| {
            let (length, is_middle) = (end.cuts().len(), end.gap.0 < catalogue.middles().count());
            (!is_middle, if end.shared.is_some() { usize::MAX - length } else { length }, end.gap.0)
        };
        let chosen = match forced {
            Some(gap) => ends.iter().position(|end| end.gap == gap),
            None => (0..ends.len()).min_by_key(|&place| merit(&ends[place])),
        };
        ends.swap(chosen.expect("an open gap"), self.open - 1);
        let (branching, others) = ends.split_last_mut().expect("an open gap");
        let behind = catalogue.gaps()[branching.gap.0].behind;
        others.iter_mut().for_each(|end| end.crossings.clear());
        self.twins.clear();
        for block in self.blocks.iter().filter(|block| block.is_split_by(behind)) {
            for end in others.iter_mut() {
                let other = catalogue.gaps()[end.gap.0].behind;
                if block.is_split_by(other) {
                    end.crossings.push(block.quota(other & behind));
                }
            }
            let twins = catalogue.twins().iter().map(|&class| class & block.facilities);
            self.twins.extend(twins.filter(|twins| twins.len() > 1));
        }
    }

    /// Whether a cut passes over a twin for a later one. Exchanging the two gives a sibling with the same costs.
    #[inline(always)]
    pub(super) fn mirrors_a_sibling(&self, cut: Cut) -> bool {
        self.twins.iter().any(|&twins| !(twins & cut.set).precedes(twins - cut.set))
    }

    /// Makes `child` the node with `cut` fixed, whose excess is still `room` below the slack.
    /// Returns the room that its open gaps leave, or `None` if it is pruned.
    #[inline(always)]
    pub(super) fn fix(
        &mut self,
        cut: Cut,
        mut room: u32,
        catalogue: &Catalogue,
        child: &mut Self,
        buffer: &mut Vec<Cut>,
    ) -> Option<u32> {
        let (branching, others) = self.ends[..self.open].split_last_mut()?;
        let gap = &catalogue.gaps()[branching.gap.0];
        for end in others.iter_mut() {
            end.quotas.clear();
            end.quotas
                .extend(end.crossings.iter().map(|quota| Quota { among: quota.among & cut.set, ..*quota }));
            let cuts = end.cuts();
            let must_be_dearer = catalogue.gaps()[end.gap.0].no_dearer.contains(&branching.gap);
            let start =
                if must_be_dearer { cuts.partition_point(|other| other.excess < cut.excess) } else { 0 };
            let first = start + first_compatible(&cuts[start..], &end.quotas, cuts[0].excess + room)?;
            room -= cuts[first].excess - cuts[0].excess;
            end.first = first;
        }

        let behind = Block { facilities: cut.set, locations: gap.behind };
        child.blocks.clear();
        for block in &self.blocks {
            for part in [block.within(behind), block.without(behind)] {
                if !part.locations.is_empty() {
                    child.blocks.push(part);
                }
            }
        }

        child.open = others.len();
        for (next, within) in [(gap.opposite, branching.within.without(behind)), (gap.next, behind)] {
            let Some(next) = next else { continue };
            let end = &mut child.ends[child.open];
            let inside = child.blocks.iter().filter(|block| !(block.locations & within.locations).is_empty());
            end.quotas.clear();
            // The cut's size settles the quota of one block.
            end.quotas.extend(inside.skip(1).map(|block| block.quota(catalogue.gaps()[next.0].behind)));
            // Each of the root's cuts is fixed only once, so its successors are not worth caching.
            let cuts =
                catalogue.successors(next, within.facilities, room, branching.shared.is_none(), buffer);
            end.own.filter(cuts, &end.quotas, room);
            room -= end.own.cuts().first()?.excess;
            (end.gap, end.within) = (next, within);
            child.open += 1;
        }

        for end in &mut child.ends[others.len()..child.open] {
            end.own.shorten(end.cuts()[0].excess + room);
        }
        for (end, parents) in child.ends.iter_mut().zip(others) {
            let cuts = &parents.cuts()[parents.first..];
            let dearest = if gap.no_dearer.contains(&parents.gap) { cut.excess + 1 } else { u32::MAX };
            end.own.filter(cuts, &parents.quotas, dearest.min(cuts[0].excess + room));
            end.own.cuts().first()?;
            (end.gap, end.within) = (parents.gap, parents.within);
        }
        Some(room)
    }

    /// The cuts in the open lists.
    #[inline(always)]
    pub(super) fn listed(&self) -> usize {
        self.ends[..self.open].iter().map(|end| end.own.cuts().len()).sum()
    }
}
