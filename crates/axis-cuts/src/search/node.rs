//! A node of the search, and how a child is bounded.

use super::block::{Block, Quota};
use super::cut_list::{CutList, ListedCut, first_compatible};
use super::set::Facilities;
use super::source::{CutSource, GapLinks, Successors};

/// The cuts of a gap that is open when a search starts.
pub(crate) enum Start<'a, 'b, C> {
    /// A long list that outlives the search.
    Shared(&'a [C]),
    Copied(&'b [C]),
}

/// An open gap: the next one outward from a fixed cut, or the middle one of an untouched axis.
struct End<'a, C> {
    gap: usize,
    /// The facilities and locations that its cuts divide.
    within: Block,
    shared: Option<&'a [C]>,
    own: CutList<C>,
    /// The blocks that both this gap and the branching gap run through. A child's cut halves each,
    /// and the quota of one half settles that of the other.
    crossings: Vec<Quota>,
    /// Such blocks with vacancies, where each half needs its own quota.
    loose_crossings: Vec<Block>,
    /// For the child at hand: its quotas, and the place of the first cut that meets them.
    quotas: Vec<Quota>,
    first: usize,
}

impl<C: ListedCut> End<'_, C> {
    /// The compatible cuts, sorted.
    #[inline(always)]
    fn cuts(&self) -> &[C] {
        self.shared.unwrap_or(self.own.cuts())
    }
}

pub(super) struct Node<'a, C> {
    pub(super) blocks: Vec<Block>,
    /// Only the first `open` are in use. The last of those is the one branched on.
    ends: Vec<End<'a, C>>,
    open: usize,
    /// The excess of the fixed cuts, plus the least of each open gap.
    pub(super) excess: u32,
    /// The groups of twins that share a block.
    twins: Vec<Facilities>,
}

impl<'a, C: ListedCut> Node<'a, C> {
    pub(super) fn new(axes: usize) -> Self {
        let end = || End {
            gap: 0,
            within: Block::EMPTY,
            shared: None,
            own: CutList::new(),
            crossings: Vec::new(),
            loose_crossings: Vec::new(),
            quotas: Vec::new(),
            first: 0,
        };
        let ends = std::iter::repeat_with(end).take(2 * axes).collect();
        Self { blocks: Vec::new(), ends, open: 0, excess: 0, twins: Vec::new() }
    }

    /// Becomes the node with these blocks and this excess, and as yet no open gap.
    pub(super) fn restart(&mut self, blocks: &[Block], excess: u32) {
        self.blocks.clear();
        self.blocks.extend(blocks);
        (self.open, self.excess) = (0, excess);
    }

    /// Opens a gap, all of whose cuts are compatible. Returns false if that prunes the node.
    #[inline(always)]
    pub(super) fn open(&mut self, gap: usize, within: Block, cuts: Start<'a, '_, C>, slack: u32) -> bool {
        let end = &mut self.ends[self.open];
        (end.gap, end.within) = (gap, within);
        end.shared = match cuts {
            Start::Shared(cuts) => Some(&cuts[..cuts.partition_point(|cut| cut.excess() < slack)]),
            Start::Copied(cuts) => {
                end.own.filter(cuts, &[], slack.saturating_sub(self.excess));
                None
            }
        };
        let Some(cheapest) = end.cuts().first() else { return false };
        self.excess += cheapest.excess();
        self.open += 1;
        self.excess < slack
    }

    pub(super) fn is_leaf(&self) -> bool {
        self.open == 0
    }

    /// The gap that is branched on, and the cuts that lead to the children.
    #[inline(always)]
    pub(super) fn children(&self) -> (usize, &[C]) {
        let end = &self.ends[self.open - 1];
        (end.gap, end.cuts())
    }

    /// The excess of a child, before the other gaps are filtered.
    #[inline(always)]
    pub(super) fn child_excess(&self, child: usize) -> u32 {
        let cuts = self.children().1;
        self.excess - cuts[0].excess() + cuts[child].excess()
    }

    /// Chooses the gap to branch on, unless it is `forced`, and prepares for the children.
    #[inline(always)]
    pub(super) fn branch(&mut self, gaps: &[GapLinks], twins: &[Facilities], forced: Option<usize>) {
        let ends = &mut self.ends[..self.open];
        // The root starts on its longest list, which is then never filtered. Below it the middle
        // gaps come first, since they split the most blocks, and then the shortest list.
        let merit = |end: &End<'_, C>| {
            let length = end.cuts().len();
            (
                !gaps[end.gap].is_middle,
                if end.shared.is_some() { usize::MAX - length } else { length },
                end.gap,
            )
        };
        let chosen = match forced {
            Some(gap) => ends.iter().position(|end| end.gap == gap),
            None => (0..ends.len()).min_by_key(|&place| merit(&ends[place])),
        };
        ends.swap(chosen.expect("an open gap"), self.open - 1);
        let (branching, others) = ends.split_last_mut().expect("an open gap");
        let behind = gaps[branching.gap].behind;
        for end in others.iter_mut() {
            end.crossings.clear();
            end.loose_crossings.clear();
        }
        self.twins.clear();
        for block in self.blocks.iter().filter(|block| block.is_split_by(behind)) {
            for end in others.iter_mut() {
                let other = gaps[end.gap].behind;
                match (block.is_split_by(other), block.vacancies()) {
                    (true, 0) => end.crossings.push(block.quota(other & behind)),
                    (true, _) => end.loose_crossings.push(*block),
                    (false, _) => {}
                }
            }
            self.twins
                .extend(twins.iter().map(|&class| class & block.facilities).filter(|twins| twins.len() > 1));
        }
    }

    /// Puts the children in the order that stored paths rely on.
    #[inline(always)]
    pub(super) fn sort_children(&mut self) {
        self.ends[self.open - 1].own.sort();
    }

    /// Whether a cut passes over a twin for a later one. Exchanging the two gives a sibling with the same costs.
    #[inline(always)]
    pub(super) fn mirrors_a_sibling(&self, cut: C) -> bool {
        self.twins.iter().any(|&twins| !(twins & cut.set()).precedes(twins - cut.set()))
    }

    /// Makes `child` the node with `cut` fixed, whose excess is still `room` below the slack.
    /// Returns the room that its open gaps leave, or `None` if it is pruned.
    #[inline(always)]
    pub(super) fn fix(
        &mut self,
        cut: C,
        mut room: u32,
        source: &impl CutSource<Cut = C>,
        child: &mut Self,
        (buffer, effort): (&mut Vec<C>, &mut u64),
    ) -> Option<u32> {
        let (branching, others) = self.ends[..self.open].split_last_mut().expect("an open gap");
        let gaps = source.gaps();
        let gap = &gaps[branching.gap];
        let behind = Block { facilities: cut.set(), locations: gap.behind };
        for end in others.iter_mut() {
            let other = &gaps[end.gap];
            end.quotas.clear();
            end.quotas.extend(end.crossings.iter().map(|quota| quota.among(cut.set())));
            for block in &end.loose_crossings {
                end.quotas.extend(
                    [block.within(behind), block.without(behind)].map(|half| half.quota(other.behind)),
                );
            }
            let cuts = end.cuts();
            let must_be_dearer = other.no_dearer.contains(&branching.gap);
            let start =
                if must_be_dearer { cuts.partition_point(|other| other.excess() < cut.excess()) } else { 0 };
            let first = start + first_compatible(&cuts[start..], &end.quotas, cuts[0].excess() + room)?;
            room -= cuts[first].excess() - cuts[0].excess();
            end.first = first;
        }

        child.blocks.clear();
        for block in &self.blocks {
            for part in [block.within(behind), block.without(behind)] {
                if !part.locations.is_empty() {
                    child.blocks.push(part);
                }
            }
        }

        child.open = others.len();
        for (next, is_opposite) in [(gap.opposite, true), (gap.next, false)] {
            let Some(next) = next else { continue };
            let within =
                if is_opposite { branching.within.without(behind) } else { branching.within.within(behind) };
            let end = &mut child.ends[child.open];
            let inside = child.blocks.iter().filter(|block| !(block.locations & within.locations).is_empty());
            end.quotas.clear();
            // Without vacancies, the cut's size settles the quota of one block.
            let settled = usize::from(within.vacancies() == 0);
            end.quotas.extend(inside.skip(settled).map(|block| block.quota(gaps[next].behind)));
            // Each of the root's cuts is fixed only once.
            let recurs = branching.shared.is_none();
            let request = Successors {
                of: cut,
                gap: next,
                is_opposite,
                within: within.facilities,
                reach: room,
                recurs,
            };
            end.own.filter(source.successors(request, buffer, effort), &end.quotas, room);
            room -= end.own.cuts().first()?.excess();
            (end.gap, end.within) = (next, within);
            child.open += 1;
        }

        for end in &mut child.ends[others.len()..child.open] {
            end.own.shorten(end.cuts()[0].excess() + room);
        }
        for (end, parents) in child.ends.iter_mut().zip(others) {
            let cuts = &parents.cuts()[parents.first..];
            let dearest = if gap.no_dearer.contains(&parents.gap) { cut.excess() + 1 } else { u32::MAX };
            end.own.filter(cuts, &parents.quotas, dearest.min(cuts[0].excess() + room));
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
