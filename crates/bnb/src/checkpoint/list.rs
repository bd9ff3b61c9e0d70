//! A list of layouts in a checkpoint.

use geoqap_model::{Cost, Instance, Layout, Part, Problem};
use serde::{Deserialize, Serialize};

use super::part::Amount;
use super::seats;
use crate::engine::Incumbent;
use crate::list::{Entry, Likeness, Range, Rule, Shortlist};

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ListRecord {
    pub(super) rule: Rule,
    pub(super) cutoff: Cost,
    settled: usize,
    pub(super) layouts: Vec<LayoutRecord>,
    /// Only a part has it, to be merged without the instance.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) problem: Option<ProblemRecord>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LayoutRecord {
    pub(super) cost: Amount,
    pub(super) permutation: Vec<usize>,
    reached: bool,
}

/// What a list needs to know of its problem.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProblemRecord {
    range: Range,
    symmetries: Likeness,
    /// Whether the symmetries are those of the inverse layouts.
    swapped: bool,
}

impl ProblemRecord {
    pub(super) fn new(list: &Shortlist, problem: &Problem) -> Self {
        Self { range: list.range, symmetries: list.likeness.clone(), swapped: problem.is_swapped() }
    }

    pub(super) fn empty_list(&self, rule: Rule, part: Part) -> Shortlist {
        Shortlist::new(rule, self.range, self.symmetries.clone(), part != Part::WHOLE)
    }

    /// A layout of the instance as its list has it, or the other way round.
    pub(super) fn reoriented(&self, layout: Layout) -> Layout {
        layout.inverse().filter(|_| self.swapped).unwrap_or(layout)
    }

    pub(super) fn locations(&self) -> Result<usize, String> {
        self.symmetries.size().ok_or_else(|| "its symmetries are not valid".into())
    }
}

impl ListRecord {
    pub(super) fn new(list: &Shortlist, instance: &Instance, problem: &Problem, is_part: bool) -> Self {
        let record = |entry: &Entry| {
            let cost = Amount {
                minimised: entry.cost,
                stated: instance.stated_cost(&problem.instance_layout(&entry.layout)),
            };
            LayoutRecord {
                cost,
                permutation: seats::numbers(problem, &entry.layout),
                reached: entry.is_reached,
            }
        };
        Self {
            rule: list.rule,
            cutoff: list.cutoff(),
            settled: list.settled,
            layouts: list.entries().into_iter().map(record).collect(),
            problem: is_part.then(|| ProblemRecord::new(list, problem)),
        }
    }

    /// Fills an `empty` list. `read` makes a stored layout one of that list, and gives its cost.
    pub(super) fn restore(
        &self,
        mut empty: Shortlist,
        incumbent_cost: Cost,
        read: impl Fn(&LayoutRecord) -> Result<Incumbent, String>,
    ) -> Result<Shortlist, String> {
        for (index, record) in self.layouts.iter().enumerate() {
            let of_layout = |cause| format!("layout {} of its list is not valid: {cause}", index + 1);
            let Incumbent { cost, layout } = read(record).map_err(of_layout)?;
            if cost != record.cost.minimised {
                return Err(of_layout("it does not have its cost".into()));
            }
            empty.offer(cost, &layout, record.reached);
        }
        let best = empty.entries().first().map(|best| best.cost);
        if best != Some(incumbent_cost) || self.cutoff < incumbent_cost || self.settled > empty.picks() {
            return Err("its list does not fit its layout".into());
        }
        empty.settled = self.settled;
        empty.lower_cutoff(self.cutoff);
        Ok(empty)
    }
}
