//! All rules of an instance or a problem, taken together.

use std::sync::Arc;

use super::Rule;
use crate::{Choices, Facility, Instance, Layout, Location, Matrix};

/// Conditions on the places of several facilities together. They carry no cost, so a bound may ignore them.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub(crate) list: Vec<Arc<dyn Rule>>,
    facilities: Vec<Facility>,
}

impl FromIterator<Arc<dyn Rule>> for Rules {
    fn from_iter<I: IntoIterator<Item = Arc<dyn Rule>>>(rules: I) -> Self {
        let list = Vec::from_iter(rules);
        let mut facilities: Vec<Facility> = list.iter().flat_map(|rule| rule.facilities()).copied().collect();
        facilities.sort_unstable();
        facilities.dedup();
        Self { list, facilities }
    }
}

impl PartialEq for Rules {
    fn eq(&self, other: &Self) -> bool {
        self.definitions() == other.definitions()
    }
}

impl Eq for Rules {}

impl Rules {
    /// How many there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The facilities that any of them speaks of, in order.
    pub fn facilities(&self) -> &[Facility] {
        &self.facilities
    }

    /// Whether the layout with these places keeps them all.
    pub fn hold(&self, places: &[Location]) -> bool {
        self.list.iter().all(|rule| rule.holds(places))
    }

    /// Closes locations that their facilities take in no layout that keeps them, and reads no other's choices.
    /// Returns false if that leaves no layout.
    pub fn narrow(&self, choices: &mut Choices) -> bool {
        self.narrow_or_blame(choices).is_ok()
    }

    /// The error is the rule that narrowed last.
    pub(super) fn narrow_or_blame(&self, choices: &mut Choices) -> Result<(), usize> {
        let (mut last, mut is_settled) = (0, vec![false; self.facilities.len()]);
        loop {
            let mut has_narrowed = false;
            for (facility, is_settled) in self.facilities.iter().zip(&mut is_settled) {
                let mut open = choices.open[facility.0].ones();
                if let (only, None, false) = (open.next().ok_or(last)?, open.next(), *is_settled) {
                    let others = self.facilities.iter().filter(|&other| other != facility);
                    others.for_each(|other| choices.open[other.0].remove(only));
                    (*is_settled, has_narrowed) = (true, true);
                }
            }
            for (number, rule) in self.list.iter().enumerate() {
                if rule.narrow(choices) {
                    if rule.facilities().iter().any(|facility| choices.open[facility.0].is_clear()) {
                        return Err(number);
                    }
                    (last, has_narrowed) = (number, true);
                }
            }
            if !has_narrowed {
                return Ok(());
            }
        }
    }

    /// Names each two facilities that would break one by changing places, in a layout that keeps them all.
    pub fn bar_swaps(&self, places: &[Location], bar: &mut dyn FnMut(usize, usize)) {
        self.list.iter().for_each(|rule| rule.bar_swaps(places, bar));
    }

    /// Pairs of facilities, and the least and the greatest of these distances that a rule leaves them.
    pub fn distance_ranges(&self, distances: &Matrix) -> Vec<([Facility; 2], [i64; 2])> {
        self.list.iter().filter_map(|rule| rule.distance_range(distances)).collect()
    }

    /// The tightest limit on the moves from a layout, and the instance's location of each facility there.
    pub fn move_limit(&self) -> Option<(usize, &[Location])> {
        self.list.iter().filter_map(|rule| rule.move_limit()).min()
    }

    /// Numbers for each, whatever their order. Checkpoints hold their hash.
    pub fn definitions(&self) -> Vec<Vec<i64>> {
        let mut definitions: Vec<_> = self.list.iter().map(|rule| rule.definition()).collect();
        definitions.sort_unstable();
        definitions.dedup();
        definitions
    }
}

impl Instance {
    /// What each rule demands, in words. Pins and forbidden places are not among them.
    pub fn rules(&self) -> Vec<String> {
        self.rules.list.iter().map(|rule| rule.demand(self)).collect()
    }

    /// Says that the first matrix holds the distances, as in some QAPLIB files. Rules that are added from now on
    /// then speak of the rows of the second matrix. Layouts, pins and forbidden places keep their orientation.
    ///
    /// It has no effect once there are rules, or unless each location has a facility of its own.
    #[must_use]
    pub fn with_distances_first(mut self) -> Self {
        let is_square = self.facilities() == self.locations() && self.capacities.is_none();
        self.has_distances_first |= is_square && self.rules.is_empty() && self.points().is_none();
        self
    }

    pub(super) fn with_rule(mut self, rule: impl Rule + 'static) -> Self {
        self.rules = self.rules.list.iter().cloned().chain([Arc::new(rule) as _]).collect();
        self
    }

    /// A layout as the rules read it.
    pub(super) fn by_facility(&self, layout: &Layout) -> Layout {
        layout.inverse().filter(|_| self.has_distances_first).unwrap_or_else(|| layout.clone())
    }

    pub(crate) fn broken_rules(&self, layout: &Layout) -> Vec<String> {
        let places = self.by_facility(layout).0;
        let broken = self.rules.list.iter().filter(|rule| !rule.holds(&places));
        let sentence = |rule: &Arc<dyn Rule>| {
            format!("the layout breaks the rule that {}: {}", rule.demand(self), rule.breach(self, &places))
        };
        broken.map(sentence).collect()
    }
}
