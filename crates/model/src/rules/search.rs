//! Finds a layout that keeps the rules, or shows that there is none.
//!
//! A node narrows its choices and matches the facilities to them. If that layout breaks a rule, the node branches on
//! one of the rule's facilities. Rules that have often failed come first, and the search starts again at growing
//! intervals to heed that (Boussemart and others 2004).

use super::Rules;
use crate::capacity::Seats;
use crate::{Choices, Layout, Location, Matrix};

/// The nodes before the first restart.
const FIRST_RUN: u64 = 100;

/// Why a search gave no layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotFound {
    /// There is none.
    Impossible,
    /// It was stopped first.
    Stopped,
}

pub(crate) struct Search<'a> {
    pub(crate) rules: &'a Rules,
    pub(crate) distances: &'a Matrix,
    pub(crate) seats: &'a Seats,
    /// The layout to stay near.
    pub(crate) wishes: &'a [Location],
}

struct Progress {
    nodes: u64,
    restart: u64,
    /// By rule.
    failures: Vec<u64>,
}

impl Search<'_> {
    /// `should_stop` is told the number of nodes so far.
    pub(crate) fn run(
        &self,
        choices: &Choices,
        should_stop: &dyn Fn(u64) -> bool,
    ) -> Result<Layout, NotFound> {
        let first_run = FIRST_RUN + self.rules.facilities().len() as u64;
        let mut progress = Progress { nodes: 0, restart: first_run, failures: vec![0; self.rules.len()] };
        loop {
            match self.visit(choices.clone(), &mut progress, should_stop) {
                Err(NotFound::Stopped) if progress.nodes == progress.restart => progress.restart *= 3,
                outcome => return outcome,
            }
        }
    }

    fn visit(
        &self,
        mut choices: Choices,
        progress: &mut Progress,
        should_stop: &dyn Fn(u64) -> bool,
    ) -> Result<Layout, NotFound> {
        if progress.nodes == progress.restart || should_stop(progress.nodes) {
            return Err(NotFound::Stopped);
        }
        progress.nodes += 1;
        if let Err(rule) = self.rules.narrow_or_blame(&mut choices) {
            progress.failures[rule] += 1;
            return Err(NotFound::Impossible);
        }
        let layout = choices.layout_near(self.wishes).map_err(|_| NotFound::Impossible)?;
        let broken =
            self.rules.list.iter().zip(&progress.failures).filter(|(rule, _)| !rule.holds(&layout.0));
        let Some((rule, _)) = broken.max_by_key(|&(_, failures)| failures) else { return Ok(layout) };
        let sizes =
            rule.facilities().iter().map(|&facility| (choices.open[facility.0].count_ones(..), facility));
        // Among equals, the wishes decide, so that different wishes lead to different layouts.
        let undecided = sizes.filter(|&(size, _)| size > 1);
        let (_, facility) = undecided
            .min_by_key(|&(size, facility)| (size, self.wishes[facility.0]))
            .ok_or(NotFound::Impossible)?;

        let mut places: Vec<usize> = choices.open[facility.0].ones().collect();
        // The free seats of one location are all alike.
        places.dedup_by_key(|seat| self.seats.0[*seat]);
        let wish = self.wishes[facility.0].0;
        places
            .sort_by_key(|&place| (self.seats.0[place] != self.seats.0[wish], self.distances[(wish, place)]));
        for place in places {
            let mut child = choices.clone();
            child.set(facility, [Location(place)]);
            match self.visit(child, progress, should_stop) {
                Err(NotFound::Impossible) => {}
                outcome => return outcome,
            }
        }
        Err(NotFound::Impossible)
    }
}
