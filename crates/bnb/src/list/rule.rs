//! Which layouts a list is to hold.

use std::fmt;
use std::str::FromStr;

use geoqap_model::{Cost, Decimal, Instance, Problem};
use serde::{Deserialize, Serialize};

/// The most layouts in a list. Sparse flows can tie in billions.
pub const MAX_LISTED: usize = 10_000;

/// How much worse than the optimum a listed layout may be. As text it is `22` or `2%`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Within {
    /// In the units of the [stated cost](Instance::stated_cost).
    Amount(Decimal),
    /// In percent of the optimum's magnitude.
    Percent(Decimal),
}

/// A text that is no [`Within`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected an amount such as 22, or a percentage such as 2%, that is zero or more")]
#[non_exhaustive]
pub struct ParseWithinError;

impl FromStr for Within {
    type Err = ParseWithinError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let percent = text.strip_suffix('%');
        let number = percent.unwrap_or(text).trim();
        let number = number.parse().or_else(|_| Decimal::from_scientific(number));
        let number = number.ok().filter(|number| *number >= Decimal::ZERO).ok_or(ParseWithinError)?;
        Ok(if percent.is_some() { Self::Percent(number) } else { Self::Amount(number) })
    }
}

impl fmt::Display for Within {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Amount(amount) => write!(formatter, "{}", amount.max(&Decimal::ZERO)),
            Self::Percent(percent) => write!(formatter, "{}%", percent.max(&Decimal::ZERO)),
        }
    }
}

impl TryFrom<String> for Within {
    type Error = ParseWithinError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<Within> for String {
    fn from(within: Within) -> Self {
        within.to_string()
    }
}

/// The settings that ask for a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rule {
    pub(crate) best: Option<usize>,
    pub(crate) within: Option<Within>,
    pub(crate) differ: usize,
}

impl Rule {
    /// The layouts to look for. One more than the cap shows that the cap was reached.
    pub(super) fn count(self) -> usize {
        self.best.unwrap_or(usize::MAX).clamp(1, MAX_LISTED + 1)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = [
            self.best.map(|best| format!("--best {best}")),
            self.within.map(|within| format!("--within {within}")),
            (self.differ > 1).then(|| format!("--differ {}", self.differ)),
        ];
        formatter.write_str(&flags.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }
}

/// The costs that a [`Within`] allows, in the search's units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Range {
    /// What a layout may cost more than the best, besides any percentage.
    margin: Cost,
    /// All costs are multiples of the step, and below the top.
    step: Cost,
    top: Cost,
}

impl Range {
    /// For a problem whose costs lie within these limits.
    pub(crate) fn new(rule: Rule, instance: &Instance, problem: &Problem, [least, most]: [Cost; 2]) -> Self {
        let amount = if let Some(Within::Amount(amount)) = rule.within { amount } else { Decimal::ZERO };
        // Rounded entries must not push a layout out of the list.
        let amount = amount.saturating_add(instance.tolerance());
        let (mut margin, mut too_much) = (0, most - least + 1);
        while margin + 1 < too_much {
            let middle = margin.midpoint(too_much);
            if instance.in_user_units(middle) <= amount { margin = middle } else { too_much = middle }
        }
        Self { margin, step: problem.step(), top: problem.round_up(most + 1) }
    }

    /// The least cost that is not `within` that of the `best` layout.
    pub(super) fn end(self, within: Option<Within>, best: Option<Cost>) -> Cost {
        let Some((within, best)) = within.zip(best) else { return self.top };
        let share = match within {
            Within::Amount(_) => Some(0),
            Within::Percent(percent) => percent
                .checked_mul(best.unsigned_abs().into())
                .and_then(|product| Cost::try_from((product / Decimal::ONE_HUNDRED).floor()).ok()),
        };
        let (margin, step) =
            (share.unwrap_or(Cost::MAX).max(0).saturating_add(self.margin), self.step.max(1));
        best.saturating_add(margin - margin % step).saturating_add(step).min(self.top)
    }
}
