//! The result of a merge, as text, JSON and files.

use std::path::{Path, PathBuf};

use geoqap_bnb::{Merged, Method};
use geoqap_model::text::printable;
use geoqap_model::{Problem, Sense};
use indicatif::HumanCount;
use serde::Serialize;

use crate::input::{Account, Input, gap_percent};
use crate::output::{self, Exact, ListJson, ListReport, Placement};

/// The text names the files of at most this many unfinished parts.
const MAX_NAMED_FILES: usize = 8;

/// Rising numbers, with their runs drawn together: `1, 4-7`.
fn runs(numbers: &[u32]) -> String {
    let of_run = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(of_run).collect::<Vec<_>>().join(", ")
}

pub(super) struct Report {
    pub(super) merged: Merged,
    pub(super) instance: Option<(Problem, Input)>,
}

#[derive(Serialize)]
pub(super) struct Json<'a> {
    instance: Option<&'a str>,
    status: &'static str,
    sense: &'static str,
    objective: Exact,
    lower_bound: Exact,
    upper_bound: Exact,
    gap_percent: f64,
    tolerance: Exact,
    permutation: Vec<usize>,
    assignment: Option<Vec<Placement>>,
    #[serde(flatten)]
    list: Option<ListJson>,
    method: Method,
    nodes: u64,
    parts: u32,
    missing: &'a [u32],
    unfinished: Vec<u32>,
    #[serde(flatten)]
    account: Account,
}

impl Report {
    fn unfinished(&self) -> Vec<u32> {
        self.merged.unfinished.iter().map(|&(number, _)| number).collect()
    }

    fn list(&self) -> Option<ListReport<'_>> {
        let instance = self.instance.as_ref().map(|(problem, input)| (input, problem));
        Some(ListReport { list: self.merged.list.as_ref()?, instance })
    }

    fn verdict(&self) -> String {
        match self.merged.is_optimal {
            true => output::proved(self.merged.tolerance),
            false => output::stopped(false, self.merged.tolerance, "incomplete"),
        }
    }

    pub(super) fn text(&self) -> String {
        let Merged { is_optimal, layout, objective, bound, sense, parts, missing, unfinished, .. } =
            &self.merged;
        let gap = if *is_optimal {
            String::new()
        } else {
            format!(" (gap {:.2}%)", gap_percent(*objective, *bound))
        };
        let name = |(problem, input): &(Problem, Input)| {
            ("instance", format!("{} ({})", input.name, problem.geometry()))
        };
        let mut facts: Vec<_> = self.instance.iter().map(name).collect();
        facts.push(("status", self.verdict()));
        facts.extend(self.instance.iter().flat_map(|(_, input)| input.assumed()));
        facts.extend([
            ("objective", objective.to_string()),
            (output::bound_name(*sense), format!("{bound}{gap}")),
            ("permutation", output::permutation(layout)),
            ("method", self.merged.method.to_string()),
            ("nodes", HumanCount(self.merged.nodes).to_string()),
            ("parts", format!("{} of {parts} finished", *parts as usize - missing.len() - unfinished.len())),
        ]);
        facts.extend(self.list().map(ListReport::fact));
        facts.extend((!missing.is_empty()).then(|| ("missing", runs(missing))));
        let with_file =
            |(number, path): &(u32, PathBuf)| format!("{number} ({})", printable(&path.to_string_lossy()));
        facts.extend(match unfinished.len() {
            0 => None,
            1..=MAX_NAMED_FILES => {
                Some(("unfinished", unfinished.iter().map(with_file).collect::<Vec<_>>().join(", ")))
            }
            _ => Some(("unfinished", runs(&self.unfinished()))),
        });
        let grid = |(problem, input): &(Problem, Input)| {
            format!("\n{}", output::grid::draw(&input.instance, problem, layout))
        };
        output::facts(&facts)
            + &self.instance.as_ref().map(grid).unwrap_or_default()
            + &self.list().map(ListReport::text).unwrap_or_default()
    }

    pub(super) fn json(&self) -> Json<'_> {
        let Merged {
            is_optimal,
            ref layout,
            objective,
            bound,
            sense,
            tolerance,
            method,
            nodes,
            parts,
            ref missing,
            ..
        } = self.merged;
        let placements = |(problem, input): &(Problem, Input)| {
            output::placements(&input.instance, layout, input.has_distances_first(problem))
        };
        Json {
            instance: self.instance.as_ref().map(|(_, input)| input.name.as_str()),
            status: if is_optimal { "optimal" } else { "incomplete" },
            sense: if sense == Sense::Maximize { "maximize" } else { "minimize" },
            objective: Exact(objective),
            lower_bound: Exact(bound.min(objective)),
            upper_bound: Exact(bound.max(objective)),
            gap_percent: gap_percent(objective, bound),
            tolerance: Exact(tolerance),
            permutation: layout.to_numbers(),
            assignment: self.instance.as_ref().map(placements),
            list: self.list().map(ListReport::json),
            method,
            nodes,
            parts,
            missing,
            unfinished: self.unfinished(),
            account: self.instance.as_ref().map(|(_, input)| input.account.clone()).unwrap_or_default(),
        }
    }

    pub(super) fn picture(&self) -> Option<String> {
        let ((problem, input), Merged { is_optimal, layout, bound, sense, .. }) =
            (self.instance.as_ref()?, &self.merged);
        let beside =
            if *is_optimal { String::new() } else { format!(", {} {bound}", output::bound_name(*sense)) };
        Some(output::svg::draw(
            input,
            problem,
            layout,
            self.merged.list.as_ref(),
            &(self.verdict() + &beside),
        ))
    }

    pub(super) fn save_layout(&self, path: &Path) -> anyhow::Result<()> {
        let Merged { layout, objective, .. } = &self.merged;
        match &self.instance {
            Some((problem, input)) => {
                output::save_layout(path, input, problem, layout, self.merged.list.as_ref())
            }
            None => output::save(
                path,
                &format!("{} {objective}\n{}\n", layout.locations().len(), output::permutation(layout)),
            ),
        }
    }
}
