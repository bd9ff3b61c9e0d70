//! The result of a solve, as text, JSON and a picture.

use geoqap_bnb::{Method, Solution, Status};
use geoqap_model::{Decimal, Problem, Sense};
use indicatif::HumanCount;
use serde::Serialize;

use super::change::{Change, saving_name};
use super::savings::{self, Saving};
use crate::input::{Account, Input, gap_percent};
use crate::output::{self, Exact, ListJson, ListReport, Placement};

pub(super) struct Report<'a> {
    pub(super) input: &'a Input,
    pub(super) problem: &'a Problem,
    pub(super) solution: &'a Solution,
    /// From the layout of `--initial`.
    pub(super) change: Option<Change>,
    pub(super) savings: &'a [Saving],
    pub(super) threads: usize,
    pub(super) processes: usize,
}

#[derive(Serialize)]
pub(super) struct Json<'a> {
    instance: &'a str,
    status: Status,
    sense: &'static str,
    objective: Exact,
    lower_bound: Exact,
    upper_bound: Exact,
    bound_source: &'static str,
    gap_percent: f64,
    #[serde(flatten)]
    part: Option<PartJson>,
    tolerance: Exact,
    permutation: Vec<usize>,
    assignment: Vec<Placement>,
    #[serde(flatten)]
    change: Option<&'a Change>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    savings: &'a [Saving],
    #[serde(flatten)]
    list: Option<ListJson>,
    method: Method,
    method_details: &'a str,
    geometry: String,
    threads: usize,
    processes: usize,
    nodes: u64,
    seconds: f64,
    search_seconds: f64,
    steals: u64,
    peak_memory_bytes: Option<u64>,
    #[serde(flatten)]
    account: &'a Account,
}

#[derive(Serialize)]
struct PartJson {
    part: String,
    part_bound: Exact,
}

impl Report<'_> {
    fn objective(&self) -> Decimal {
        self.input.instance.stated_cost(&self.solution.layout)
    }

    fn bound(&self) -> Decimal {
        self.input.instance.stated_bound(self.solution.bound)
    }

    fn part(&self) -> Option<PartJson> {
        let (part, bound) = self.solution.part?;
        Some(PartJson { part: part.to_string(), part_bound: Exact(self.input.instance.stated_bound(bound)) })
    }

    fn gap(&self) -> f64 {
        let is_exact = self.input.instance.tolerance().is_zero();
        if is_exact { self.solution.gap() } else { gap_percent(self.objective(), self.bound()) }
    }

    fn is_maximised(&self) -> bool {
        self.input.instance.sense() == Sense::Maximize
    }

    fn bound_name(&self) -> &'static str {
        output::bound_name(self.input.instance.sense())
    }

    fn list(&self) -> Option<ListReport<'_>> {
        Some(ListReport { list: self.solution.list.as_ref()?, instance: Some((self.input, self.problem)) })
    }

    fn verdict(&self) -> String {
        let (Solution { status, objective, bound, .. }, tolerance) =
            (self.solution, self.input.instance.tolerance());
        match status {
            Status::Optimal => output::proved(tolerance),
            Status::PartDone => "part done; `geoqap merge` joins the parts into a proof".into(),
            _ => output::stopped(objective == bound, tolerance, &output::reason(*status)),
        }
    }

    pub(super) fn text(&self) -> String {
        let Self { input, problem, solution, .. } = *self;
        let details = if solution.method_details.is_empty() {
            String::new()
        } else {
            format!(" ({})", solution.method_details)
        };
        let processes = if self.processes > 1 {
            format!(" in each of {} processes", self.processes)
        } else {
            String::new()
        };
        let source = if solution.status == Status::Optimal {
            String::new()
        } else {
            format!(" (gap {:.2}%, from {})", self.gap(), solution.bound_source)
        };
        let mut facts = vec![
            ("instance", format!("{} ({})", input.name, problem.geometry())),
            ("status", self.verdict()),
            ("objective", self.objective().to_string()),
            (self.bound_name(), format!("{}{source}", self.bound())),
            ("permutation", output::permutation(&solution.layout)),
            ("method", format!("{}{details}", solution.method)),
            ("threads", format!("{}{processes}", self.threads)),
            ("nodes", HumanCount(solution.nodes).to_string()),
            ("time", format!("{:.3} s", solution.elapsed.as_secs_f64())),
        ];
        facts.splice(2..2, input.assumed());
        let of_part = |PartJson { part, part_bound }| {
            ("part", format!("{part}, with its own {} {}", self.bound_name(), part_bound.0))
        };
        facts.extend(self.part().map(of_part));
        facts.extend(self.list().map(ListReport::fact));
        facts.extend(self.change.iter().flat_map(|change| change.facts(input.instance.sense())));
        format!(
            "{}\n{}{}{}",
            output::facts(&facts),
            output::grid::draw(&input.instance, problem, &solution.layout),
            savings::text(self.savings, saving_name(input.instance.sense())),
            self.list().map(ListReport::text).unwrap_or_default()
        )
    }

    pub(super) fn picture(&self) -> String {
        let mut status = self.verdict();
        if self.solution.status != Status::Optimal {
            status += &format!(", {} {}", self.bound_name(), self.bound());
        }
        output::svg::draw(
            self.input,
            self.problem,
            &self.solution.layout,
            self.solution.list.as_ref(),
            &status,
        )
    }

    pub(super) fn json(&self) -> Json<'_> {
        let (instance, solution) = (&self.input.instance, self.solution);
        let (objective, bound) = (self.objective(), self.bound());
        Json {
            instance: &self.input.name,
            status: solution.status,
            sense: if self.is_maximised() { "maximize" } else { "minimize" },
            objective: Exact(objective),
            lower_bound: Exact(bound.min(objective)),
            upper_bound: Exact(bound.max(objective)),
            bound_source: solution.bound_source,
            gap_percent: self.gap(),
            part: self.part(),
            tolerance: Exact(instance.tolerance()),
            permutation: solution.layout.to_numbers(),
            assignment: output::placements(
                instance,
                &solution.layout,
                self.input.has_distances_first(self.problem),
            ),
            change: self.change.as_ref(),
            savings: self.savings,
            list: self.list().map(ListReport::json),
            method: solution.method,
            method_details: &solution.method_details,
            geometry: self.problem.geometry().to_string(),
            threads: self.threads,
            processes: self.processes,
            nodes: solution.nodes,
            seconds: solution.elapsed.as_secs_f64(),
            search_seconds: solution.statistics.elapsed.as_secs_f64(),
            steals: solution.statistics.steals,
            peak_memory_bytes: solution.peak_memory,
            account: &self.input.account,
        }
    }
}
