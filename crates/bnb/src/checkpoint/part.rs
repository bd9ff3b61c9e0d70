//! What the checkpoint of a part holds besides its search: enough to merge it without the instance.

use geoqap_model::{Cost, Decimal, Instance, Part, Problem, Sense};
use serde::{Deserialize, Serialize};

use crate::engine::Frontier;

/// A value that is stored as its text.
mod as_text {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub(super) fn deserialize<'a, D: Deserializer<'a>, T: FromStr<Err: Display>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

/// A cost or a bound: as the search has it, and in the user's units and sense.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Amount {
    pub(super) minimised: Cost,
    #[serde(with = "as_text")]
    pub(super) stated: Decimal,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PartRecord {
    #[serde(with = "as_text")]
    pub(super) name: Part,
    pub(super) maximize: bool,
    #[serde(with = "as_text")]
    pub(super) tolerance: Decimal,
    pub(super) objective: Amount,
    /// For the layouts of all parts, and for this part's.
    pub(super) whole_bound: Amount,
    pub(super) own_bound: Amount,
}

impl PartRecord {
    pub(super) fn new(name: Part, instance: &Instance, problem: &Problem, frontier: &Frontier) -> Self {
        let bound =
            |minimised| Amount { minimised, stated: instance.stated_bound(problem.instance_cost(minimised)) };
        let stated = instance.stated_cost(&problem.instance_layout(&frontier.incumbent.layout));
        Self {
            name,
            maximize: instance.sense() == Sense::Maximize,
            tolerance: instance.tolerance(),
            objective: Amount { minimised: frontier.incumbent.cost, stated },
            whole_bound: bound(frontier.whole_bound()),
            own_bound: bound(frontier.lower_bound()),
        }
    }
}
