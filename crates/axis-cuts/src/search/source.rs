//! All that the search needs to know of the tables, or of the sweep.

use geoqap_model::Cost;

use super::cut_list::ListedCut;
use super::path::Choice;
use super::plan::Plan;
use super::set::{Facilities, Locations};

/// A gap, and the gaps that open when its cut is fixed. Gaps are known by their numbers.
#[derive(Clone, Debug)]
pub(crate) struct GapLinks {
    pub(crate) behind: Locations,
    /// The next gap among those locations.
    pub(crate) next: Option<usize>,
    /// For a middle gap, the next gap among the other locations.
    pub(crate) opposite: Option<usize>,
    pub(crate) is_middle: bool,
    /// The middle gaps whose cuts must have no more excess than this one's, by symmetry.
    pub(crate) no_dearer: Vec<usize>,
}

/// A request for the cuts that can follow a fixed one.
pub(crate) struct Successors<C> {
    pub(crate) of: C,
    pub(crate) gap: usize,
    /// Whether the gap lies among the locations that are not behind the fixed cut.
    pub(crate) is_opposite: bool,
    /// The facilities that the gap divides.
    pub(crate) within: Facilities,
    /// Cuts with this much excess are not needed.
    pub(crate) reach: u32,
    /// Whether the same list is likely to be asked for again.
    pub(crate) recurs: bool,
}

pub(crate) trait CutSource {
    type Cut: ListedCut;

    /// Whether cuts of equal excess come in the order of their sets.
    const SORTS_TIES: bool;

    fn plan(&self) -> &Plan;

    fn gaps(&self) -> &[GapLinks];

    /// The classes of twins whose order the search imposes.
    fn twins(&self) -> &[Facilities];

    /// A lower bound on the layouts with at least this excess.
    fn bound(&self, excess: u32) -> Cost;

    /// The cuts in sorted order, from a list of the source's own or in `buffer`. If that is slow, it adds to `effort`.
    fn successors<'a>(
        &'a self,
        request: Successors<Self::Cut>,
        buffer: &'a mut Vec<Self::Cut>,
        effort: &mut u64,
    ) -> &'a [Self::Cut];
}

/// Whether each gap of a path is open when its turn comes, and takes a set of the right size.
pub(crate) fn follows_links(plan: &Plan, gaps: &[GapLinks], mut open: Vec<usize>, path: &[Choice]) -> bool {
    path.iter().all(|choice| {
        let Some(place) = open.iter().position(|&gap| gap == choice.gap as usize) else { return false };
        let gap = &gaps[open.swap_remove(place)];
        open.extend(gap.next.into_iter().chain(gap.opposite));
        choice.set.count_ones() == gap.behind.len() && choice.set <= Facilities::first(plan.size()).bits()
    })
}
