//! Costs and bounds in the user's units, true of the entries as they were given.

use super::unrounded::to_float;
use crate::text::parse_rounded;
use crate::{Cost, Decimal, Instance, Layout, Sense};

/// As many digits as a spreadsheet shows.
const REPORTED_DIGITS: usize = 15;
const COMPARED_DIGITS: usize = 12;

impl Instance {
    /// A cost in the units that the entries were given in. If they were rounded, it is right to within
    /// the [`tolerance`](Self::tolerance): report [`stated_cost`](Self::stated_cost) and
    /// [`stated_bound`](Self::stated_bound) instead.
    pub fn in_user_units(&self, cost: Cost) -> Decimal {
        match self.rounding() {
            Some(rounding) => to_digits(rounding.in_user_units(cost), REPORTED_DIGITS),
            None => Decimal::new(cost, self.flow_places() + self.distance_places()).normalize(),
        }
    }

    /// A sum of entries of the [distances](Self::distances), or else of the flows, in the units that they were given
    /// in. If they were rounded, it is right to within a few percent, and meant for a drawing.
    pub fn entry_in_user_units(&self, whole: i64, is_distance: bool) -> Decimal {
        let places = if is_distance { self.distance_places() } else { self.flow_places() };
        let unit = self.rounding().map(|rounding| rounding.units[usize::from(is_distance)].log10().round());
        match unit.filter(|&exponent| exponent != -f64::from(places)) {
            Some(exponent) => to_digits(whole as f64 * 10_f64.powf(exponent), REPORTED_DIGITS),
            None => Decimal::new(whole, places).normalize(),
        }
    }

    /// The distance from one location to another, or the entry of whichever matrix holds the distances. If it was
    /// rounded, it is given to a few digits less than the noise of floating point leaves.
    pub(crate) fn stated_distance(&self, at: (usize, usize)) -> Decimal {
        let side = usize::from(!self.has_distances_first);
        match self.rounding() {
            Some(rounding) => to_digits(
                [&rounding.unrounded.flows, &rounding.unrounded.distances][side][at],
                COMPARED_DIGITS,
            ),
            None => self.entry_in_user_units([self.flows(), self.distances()][side][at], side == 1),
        }
    }

    /// A length to the precision of [`stated_distance`](Self::stated_distance).
    pub(crate) fn comparable(&self, length: Decimal) -> Decimal {
        if self.rounding().is_some() { to_digits(to_float(length), COMPARED_DIGITS) } else { length }
    }

    /// The cost of a layout on the entries as they were given: exact, or to 15 digits if they were
    /// rounded.
    ///
    /// # Panics
    /// If the layout is not one of this instance's size.
    pub fn stated_cost(&self, layout: &Layout) -> Decimal {
        assert_eq!(layout.locations().len(), self.facilities(), "the layout places every facility");
        match self.rounding() {
            Some(rounding) => to_digits(rounding.unrounded.cost(layout), REPORTED_DIGITS),
            None => self.in_user_units(self.cost(layout)),
        }
    }

    /// A bound on [`cost`](Self::cost) as one on [`stated_cost`](Self::stated_cost): a lower bound, or
    /// an upper one when maximising. It is widened by what rounding can have changed.
    pub fn stated_bound(&self, bound: Cost) -> Decimal {
        let Some(rounding) = self.rounding() else { return self.in_user_units(bound) };
        let outward = if self.sense() == Sense::Maximize { rounding.error } else { -rounding.error };
        to_digits(rounding.in_user_units(bound) + outward, REPORTED_DIGITS)
    }

    /// The most by which any layout can beat one that is optimal for the rounded entries, in the
    /// user's units. It is zero if nothing was rounded.
    pub fn tolerance(&self) -> Decimal {
        // Both layouts may be off by the error. Going to two digits loses less than the 6% added.
        self.rounding().map_or(Decimal::ZERO, |rounding| to_digits(2.0 * rounding.error * 1.06, 2))
    }

    /// Whether a layout costs what a file says, to within the [`tolerance`](Self::tolerance).
    pub fn has_cost(&self, layout: &Layout, cost: Decimal) -> bool {
        self.stated_cost(layout).saturating_sub(cost).abs() <= self.tolerance()
    }
}

fn to_digits(number: f64, digits: usize) -> Decimal {
    let beyond_range = if number < 0.0 { Decimal::MIN } else { Decimal::MAX };
    parse_rounded(&format!("{number:.*e}", digits - 1)).unwrap_or(beyond_range)
}
