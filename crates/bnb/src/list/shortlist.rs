//! The layouts that a search keeps for a list, and the cutoff that follows from them.
//!
//! The picks are those that the list would hold if no other layout turned up: cheapest first, each far enough
//! from the picks before it. The search must find every layout below the [goal](Shortlist::goal) that they set.
//!
//! If picks must differ, a new layout can displace two of them, and the goal rises. A cutoff cannot rise
//! within a search. So the picks up to the cutoff are then [settled](Shortlist::settle), and another search follows.

use geoqap_model::{Cost, Layout};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::likeness::{Cells, moves};
use super::{LayoutList, Likeness, ListedLayout, MAX_LISTED, Range, Rule};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) cost: Cost,
    #[serde(serialize_with = "write_layout", deserialize_with = "read_layout")]
    pub(crate) layout: Layout,
    /// Whether the tree has come to it, and not only a heuristic.
    pub(crate) is_reached: bool,
    cells: Cells,
}

fn write_layout<S: Serializer>(layout: &Layout, serializer: S) -> Result<S::Ok, S::Error> {
    layout.to_indices().serialize(serializer)
}

fn read_layout<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Layout, D::Error> {
    Ok(Layout::from_permutation(&Vec::deserialize(deserializer)?))
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shortlist {
    pub(crate) rule: Rule,
    pub(crate) range: Range,
    pub(crate) likeness: Likeness,
    /// The least moves between two picks.
    spacing: usize,
    /// Each of the two is sorted by cost, and then by arrival.
    picks: Vec<Entry>,
    spares: Vec<Entry>,
    /// So many picks are final.
    pub(crate) settled: usize,
    /// A layout that was offered and costs less is here, unless it is near a settled pick.
    cutoff: Cost,
}

impl Shortlist {
    /// A part cannot know the other parts' picks. But each pick rules out at most one of any layouts that are
    /// 2M - 1 moves apart, so a part that has enough of those has a goal that is safe for the whole.
    pub(crate) fn new(rule: Rule, range: Range, likeness: Likeness, is_partial: bool) -> Self {
        let near = rule.differ.saturating_sub(1).saturating_mul(1 + usize::from(is_partial));
        let (picks, spares, cutoff) = (Vec::new(), Vec::new(), range.end(None, None));
        Self { rule, range, likeness, spacing: near.saturating_add(1), picks, spares, settled: 0, cutoff }
    }

    pub(crate) fn cutoff(&self) -> Cost {
        self.cutoff
    }

    pub(crate) fn lower_cutoff(&mut self, cutoff: Cost) {
        self.cutoff = self.cutoff.min(cutoff);
    }

    /// The picks are the list if no layout below this cost is missing.
    pub(crate) fn goal(&self) -> Cost {
        self.picks.get(self.rule.count() - 1).map_or(self.end(), |last| last.cost)
    }

    fn end(&self) -> Cost {
        self.range.end(self.rule.within, self.picks.first().map(|best| best.cost))
    }

    pub(crate) fn picks(&self) -> usize {
        self.picks.len()
    }

    /// All that it holds, cheapest first. Offered in this order, they give the same picks.
    pub(crate) fn entries(&self) -> Vec<&Entry> {
        let mut entries: Vec<_> = self.picks.iter().chain(&self.spares).collect();
        entries.sort_by_key(|entry| entry.cost);
        entries
    }

    /// The rough nanoseconds of an offer.
    pub(super) fn offer_effort(&self) -> f64 {
        let comparisons = if self.spacing > 1 { self.picks.len() } else { 0 };
        (self.likeness.entries() * (10 + comparisons) + self.picks.len() + self.spares.len()) as f64
    }

    /// Returns whether the layout was new, and was kept.
    pub(crate) fn offer(&mut self, cost: Cost, layout: &Layout, is_reached: bool) -> bool {
        if cost >= self.goal() {
            return false;
        }
        let images = self.likeness.images(layout);
        let cells = images.iter().min().expect("the identity");
        for entries in [&mut self.picks, &mut self.spares] {
            let first = entries.partition_point(|entry| entry.cost < cost);
            let mut ties = entries[first..].iter_mut().take_while(|entry| entry.cost == cost);
            if let Some(same) = ties.find(|entry| entry.cells == *cells) {
                same.is_reached |= is_reached;
                return false;
            }
        }
        let entry = Entry { cost, layout: layout.clone(), is_reached, cells: cells.clone() };
        let place = self.picks.partition_point(|pick| pick.cost <= cost).max(self.settled);
        match self.first_near(&images, place) {
            Some(pick) if pick < self.settled => return false,
            Some(_) => self.spares.insert(self.spares.partition_point(|spare| spare.cost <= cost), entry),
            None => self.pick(place, entry),
        }
        self.trim();
        true
    }

    /// The first of so many picks that is too near to a layout with these images.
    fn first_near(&self, images: &[Cells], picks: usize) -> Option<usize> {
        let is_near = |pick: &Entry| images.iter().any(|image| moves(image, &pick.cells) < self.spacing);
        self.picks[..if self.spacing > 1 { picks } else { 0 }].iter().position(is_near)
    }

    /// Makes an entry a pick, and chooses the later ones again.
    fn pick(&mut self, place: usize, entry: Entry) {
        if self.spacing == 1 {
            return self.picks.insert(place, entry);
        }
        let mut later = self.picks.split_off(place);
        later.extend(self.spares.drain(self.spares.partition_point(|spare| spare.cost <= entry.cost)..));
        later.sort_by_key(|entry| entry.cost);
        self.picks.push(entry);
        for entry in later {
            let is_pick = self.picks.len() < self.rule.count()
                && self.first_near(&self.likeness.images(&entry.layout), self.picks.len()).is_none();
            if is_pick { &mut self.picks } else { &mut self.spares }.push(entry);
        }
    }

    fn trim(&mut self) {
        let end = self.end();
        for (entries, room) in [(&mut self.picks, self.rule.count()), (&mut self.spares, MAX_LISTED)] {
            let kept = entries.partition_point(|entry| entry.cost < end).min(room);
            self.cutoff = entries.drain(kept..).fold(self.cutoff, |cutoff, entry| cutoff.min(entry.cost));
        }
        self.lower_cutoff(self.goal());
    }

    /// Takes the layouts of another list with the same rule, and its cutoff.
    pub(crate) fn adopt(&mut self, other: &Self) {
        for entry in other.entries() {
            self.offer(entry.cost, &entry.layout, entry.is_reached);
        }
        self.lower_cutoff(other.cutoff);
    }

    /// A layout below `searched` that a heuristic has found and the tree has not. A sound search
    /// leaves none.
    pub(crate) fn missed(&self, searched: Cost) -> Option<&Entry> {
        let mut open = self.picks[self.settled..].iter().chain(&self.spares);
        open.find(|entry| entry.cost < searched && !entry.is_reached).filter(|_| self.likeness.is_complete)
    }

    /// After a search of all below the cutoff: makes the picks up to it final, and raises it to the goal.
    pub(crate) fn settle(&mut self) {
        self.settled = self.picks.partition_point(|pick| pick.cost <= self.cutoff);
        let mut spares = std::mem::take(&mut self.spares);
        spares.retain(|spare| self.first_near(&self.likeness.images(&spare.layout), self.settled).is_none());
        (self.spares, self.cutoff) = (spares, self.goal());
    }

    /// The same layouts, as the list of a whole search.
    pub(crate) fn as_whole(&self) -> Self {
        let mut whole = Self::new(self.rule, self.range, self.likeness.clone(), false);
        if whole.spacing == self.spacing {
            return self.clone();
        }
        whole.adopt(self);
        whole
    }

    /// The list, if no layout below `searched` is missing. Its first layout is turned to match `start`, and the
    /// others to match the first. `listed` makes each one a layout of the instance.
    pub(crate) fn to_list(
        &self,
        searched: Cost,
        start: &Layout,
        listed: impl Fn(&Entry, Layout) -> ListedLayout,
    ) -> LayoutList {
        let (first, is_capped) =
            (self.likeness.turned(&self.picks[0].layout, start), self.picks.len() > MAX_LISTED);
        let turned = |pick| listed(pick, self.likeness.turned(&pick.layout, &first));
        LayoutList {
            layouts: self.picks.iter().take(MAX_LISTED).map(turned).collect(),
            is_complete: !is_capped && searched.min(self.cutoff) >= self.goal(),
            is_capped,
        }
    }
}
