//! Which layouts a problem admits, and how to come by one.

use crate::rules::Search;
use crate::{Choices, Facility, Layout, Location, Matrix, NotFound, Problem, Rules};

/// The nodes of a search that must be quick, besides one for each facility that the rules speak of.
const QUICK_NODES: u64 = 200;
/// And those for each rule that may be no part of a conflict, times the locations.
const CONFLICT_WORK: u64 = 100_000;

#[derive(Clone, Debug)]
pub(crate) struct Admission {
    rules: Rules,
    /// What the pins and the forbidden places leave open, and what the rules leave of that.
    stated: Choices,
    choices: Choices,
    /// The same as a table, unless the pins alone account for it.
    is_allowed: Option<Matrix<bool>>,
}

impl Admission {
    pub(crate) fn new(
        size: usize,
        pins: &[(Facility, Location)],
        forbidden: &[(Facility, Location)],
        rules: Rules,
    ) -> Self {
        let stated = Choices::new([size; 2], pins, forbidden);
        let mut choices = stated.clone();
        // Choices always hold a layout. If the rules leave none, a search will say so.
        if !rules.is_empty() && (!rules.narrow(&mut choices) || choices.layout_near(&[]).is_err()) {
            choices = stated.clone();
        }
        let mut is_pinned = vec![[false; 2]; size];
        for (facility, location) in pins {
            (is_pinned[facility.0][0], is_pinned[location.0][1]) = (true, true);
        }
        let allows = |i: usize, k: usize| is_pinned[i][0] || is_pinned[k][1] || choices.open[i].contains(k);
        let is_allowed =
            (!forbidden.is_empty() || !rules.is_empty()).then(|| Matrix::from_fn(size, size, allows));
        Self {
            is_allowed: is_allowed.filter(|table| table.entries().contains(&false)),
            rules,
            stated,
            choices,
        }
    }
}

impl Problem {
    /// Whether some free location is forbidden to some free facility.
    #[inline]
    pub fn has_forbidden(&self) -> bool {
        self.admission.is_allowed.is_some()
    }

    /// False if a free location is forbidden to a free facility, be it outright or plainly by the rules. It says
    /// nothing of pins, and is true wherever the facility or the location is pinned.
    #[inline]
    pub fn is_allowed(&self, facility: Facility, location: Location) -> bool {
        self.admission.is_allowed.as_ref().is_none_or(|is_allowed| is_allowed[(facility.0, location.0)])
    }

    /// The instance's rules, for this problem's facilities and locations.
    #[doc(hidden)]
    #[inline]
    pub fn rules(&self) -> &Rules {
        &self.admission.rules
    }

    /// The locations that are open to each facility before any search.
    #[doc(hidden)]
    pub fn choices(&self) -> &Choices {
        &self.admission.choices
    }

    /// Whether a layout keeps the pins and the rules, and avoids the forbidden places.
    pub fn admits(&self, layout: &Layout) -> bool {
        (0..self.size()).map(Facility).all(|facility| self.choices().allows(facility, layout[facility]))
            && self.rules().hold(layout.locations())
    }

    /// A layout that the problem [`admits`](Self::admits), unless it has rules that a brief search cannot keep. Only the
    /// facilities that are out of place in `layout` move, and those that must make room for them.
    pub fn repair(&self, layout: &Layout) -> Layout {
        let nodes = QUICK_NODES + self.rules().facilities().len() as u64;
        self.admitted_near(layout, &|spent| spent >= nodes).unwrap_or_else(|_| {
            self.choices().layout_near(layout.locations()).expect("the choices hold a layout")
        })
    }

    /// Some layout, as [`repair`](Self::repair) gives it.
    pub fn feasible_layout(&self) -> Layout {
        self.repair(&self.complete(self.free_locations()))
    }

    /// A layout that the problem admits, near to this one. `should_stop` is told the number of nodes so far.
    #[doc(hidden)]
    pub fn admitted_near(
        &self,
        layout: &Layout,
        should_stop: &dyn Fn(u64) -> bool,
    ) -> Result<Layout, NotFound> {
        self.search(self.rules(), layout).run(self.choices(), should_stop)
    }

    /// If the rules leave no layout: the numbers of some that do so too, and as few as brief searches can tell.
    #[doc(hidden)]
    pub fn conflicting_rules(&self, should_stop: &dyn Fn() -> bool) -> Vec<usize> {
        let (all, wishes) = (&self.rules().list, self.complete(self.free_locations()));
        let is_spent = |nodes| nodes > CONFLICT_WORK / self.size() as u64 || should_stop();
        let mut conflict: Vec<usize> = (0..all.len()).collect();
        for spared in 0..all.len() {
            let others =
                conflict.iter().filter(|&&rule| rule != spared).map(|&rule| all[rule].clone()).collect();
            if self.search(&others, &wishes).run(&self.admission.stated, &is_spent)
                == Err(NotFound::Impossible)
            {
                conflict.retain(|&rule| rule != spared);
            }
        }
        conflict
    }

    fn search<'a>(&'a self, rules: &'a Rules, wishes: &'a Layout) -> Search<'a> {
        Search { rules, distances: self.distances(), seats: &self.seats, wishes: wishes.locations() }
    }
}
