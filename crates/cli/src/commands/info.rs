//! `geoqap info`.

use std::time::Duration;

use geoqap_bnb::{Estimate, Estimates, Method};
use geoqap_model::{Facility, Location, Problem, Symmetries};
use indicatif::HumanBytes;
use serde::Serialize;

use crate::call::{Answer, Call, Data};
use crate::input::{Account, Input, InputArguments};
use crate::output::{self, Exact};
use crate::search_options::SearchOptions;
use crate::{Exit, limits};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Number of threads to estimate for, and with [default: all cores]
    #[arg(long, value_name = "N", value_parser = limits::threads)]
    threads: Option<usize>,
    /// The most seconds to spend on the estimates
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds, default_value = "10")]
    time_limit: Duration,
    #[command(flatten)]
    search: SearchOptions,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArguments,
}

#[derive(Serialize)]
struct Info<'a> {
    instance: &'a str,
    facilities: usize,
    locations: usize,
    pins: usize,
    forbidden_places: usize,
    capacities: Option<&'a [usize]>,
    rules: Vec<String>,
    facility_names: Option<&'a [String]>,
    location_names: Option<&'a [String]>,
    has_linear_term: bool,
    flow_density: f64,
    geometry: String,
    /// What the distances are, once `distance_offset` is taken off each.
    distance_kind: String,
    distance_offset: Exact,
    /// The number of lines on each axis.
    axes: Vec<usize>,
    distances_first: bool,
    symmetries: usize,
    symmetries_complete: bool,
    twin_facilities: usize,
    twin_locations: usize,
    /// None where entries were rounded.
    cost_step: Option<Exact>,
    best_known: Exact,
    tolerance: Exact,
    threads: usize,
    fastest_method: Option<Method>,
    estimates: Vec<MethodInfo<'a>>,
    #[serde(flatten)]
    account: &'a Account,
}

#[derive(Serialize)]
struct MethodInfo<'a> {
    method: Method,
    seconds: Option<f64>,
    /// The least and the most seconds that are likely.
    seconds_range: Option<(f64, f64)>,
    nodes: Option<f64>,
    is_lower_limit: bool,
    is_out_of_time: bool,
    memory_bytes: Option<u64>,
    obstacle: Option<&'a str>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let input = arguments.input.load()?;
    let settings = arguments.search.settings(arguments.threads, Some(arguments.time_limit));
    let found = geoqap_bnb::estimate(&input.instance, &settings)?;
    let info = Info::new(&input, &found, settings.threads);
    if arguments.json { output::print_json(&info) } else { output::print(&info.text()) }?;
    Ok(if settings.deadline.is_interrupted() { Exit::Interrupted } else { Exit::Done })
}

pub(crate) fn answer(
    mut arguments: Arguments,
    tables: Vec<(String, Data)>,
    call: &Call,
) -> anyhow::Result<Answer> {
    arguments.input.options.serve_program(tables);
    let input = call.constrain(arguments.input.load()?)?;
    let deadline = call.deadline().within(arguments.time_limit);
    let settings = arguments.search.settings_until(arguments.threads, deadline);
    let found = geoqap_bnb::estimate(&input.instance, &settings)?;
    Answer::new(&Info::new(&input, &found, settings.threads), &input.instance)
}

impl<'a> Info<'a> {
    fn new(input: &'a Input, found: &'a Estimates, threads: usize) -> Self {
        let (instance, problem) = (&input.instance, Problem::new(&input.instance));
        let (symmetries, size) = (Symmetries::of(&problem), instance.facilities());
        let flows = problem.weights().unwrap_or(problem.flows()).entries();
        let finishing = found.estimates.iter().filter(|estimate| !estimate.is_lower_limit);
        let fastest =
            finishing.min_by(|a, b| a.seconds.partial_cmp(&b.seconds).unwrap_or(std::cmp::Ordering::Equal));
        let of_method = |estimate: &'a Estimate| MethodInfo {
            method: estimate.method,
            seconds: estimate.seconds,
            seconds_range: estimate.range,
            is_out_of_time: estimate.is_out_of_time,
            nodes: estimate.nodes.map(f64::round),
            is_lower_limit: estimate.is_lower_limit,
            memory_bytes: estimate.memory,
            obstacle: estimate.obstacle.as_deref(),
        };
        let (shape, offset) = problem.geometry().rectilinear_part().unwrap_or((problem.geometry(), 0));
        Self {
            instance: &input.name,
            facilities: size,
            locations: instance.locations(),
            pins: instance.pins().len(),
            forbidden_places: instance.forbidden().len(),
            capacities: instance.capacities(),
            rules: instance.rules(),
            facility_names: instance.facility_names(),
            location_names: instance.location_names(),
            has_linear_term: instance.linear().is_some(),
            flow_density: flows.iter().filter(|&&flow| flow != 0).count() as f64
                / (size * (size - 1)).max(1) as f64,
            geometry: problem.geometry().to_string(),
            distance_kind: shape.kind().to_string(),
            distance_offset: Exact(instance.entry_in_user_units(offset, !problem.is_swapped())),
            axes: shape.axes().iter().map(|axis| axis.positions().len()).collect(),
            distances_first: problem.is_swapped(),
            symmetries: symmetries.permutations().len() + 1,
            symmetries_complete: symmetries.is_complete(),
            twin_facilities: (0..size)
                .map(Facility)
                .filter(|&one| symmetries.first_facility_twin(one) != one)
                .count(),
            twin_locations: (0..problem.size())
                .map(Location)
                .filter(|&one| symmetries.first_location_twin(one) != one)
                .count(),
            cost_step: instance.tolerance().is_zero().then(|| Exact(instance.in_user_units(problem.step()))),
            best_known: Exact(instance.stated_cost(&found.layout)),
            tolerance: Exact(instance.tolerance()),
            threads,
            fastest_method: fastest.map(|estimate| estimate.method),
            estimates: found.estimates.iter().map(of_method).collect(),
            account: &input.account,
        }
    }

    fn text(&self) -> String {
        let only_if = |condition: bool, text: &'static str| if condition { text } else { "" };
        let precision = match self.cost_step {
            Some(Exact(step)) => format!("all costs are multiples of {step}"),
            None => format!("a proof would hold to within {}", self.tolerance.0),
        };
        let mut facts = vec![
            ("instance", self.instance.to_owned()),
            (
                "size",
                format!("{} facilities, {} locations, {} pinned", self.facilities, self.locations, self.pins)
                    + &match self.forbidden_places {
                        0 => String::new(),
                        1 => ", 1 forbidden place".into(),
                        count => format!(", {count} forbidden places"),
                    },
            ),
            (
                "geometry",
                format!(
                    "{}{}",
                    self.geometry,
                    only_if(self.distances_first, "; distances in the first matrix")
                ),
            ),
            (
                "flows",
                format!(
                    "between {:.0}% of the pairs{}",
                    100.0 * self.flow_density,
                    only_if(self.has_linear_term, "; a linear term too")
                ),
            ),
            (
                "symmetries",
                format!(
                    "{}{} of the locations, the identity included",
                    only_if(!self.symmetries_complete, "at least "),
                    self.symmetries
                ),
            ),
            (
                "twins",
                format!(
                    "{} facilities and {} locations can change places with an earlier one",
                    self.twin_facilities, self.twin_locations
                ),
            ),
            ("best known", format!("{}; {precision}", self.best_known.0)),
        ];
        let room =
            |capacities: &[usize]| capacities.iter().map(|&room| room.min(self.facilities)).sum::<usize>();
        facts.extend(
            self.capacities.map(|capacities| ("room", format!("for {} facilities", room(capacities)))),
        );
        facts.extend(self.rules.iter().map(|rule| ("rule", rule.clone())));
        facts.extend(self.facility_names.map(|names| ("facilities", names.join(", "))));
        let names: Vec<String> = self.estimates.iter().map(|estimate| estimate.method.to_string()).collect();
        let estimates: Vec<_> =
            names.iter().map(String::as_str).zip(self.estimates.iter().map(MethodInfo::text)).collect();
        let threads = format!("{} thread{}", self.threads, only_if(self.threads > 1, "s"));
        format!(
            "{}\nEstimates for a proof on {threads}:\n{}",
            output::facts(&facts),
            output::facts(&estimates)
        )
    }
}

impl MethodInfo<'_> {
    fn text(&self) -> String {
        let time = self.seconds.map(|seconds| match self.seconds_range {
            Some(range) => format!("about {} ({})", output::time(seconds), output::time_range(range)),
            None if self.is_out_of_time => {
                format!("over {}; a longer --time-limit would give an estimate", output::time(seconds))
            }
            None if seconds < 3600.0 => "too large to estimate".into(),
            None => format!("over {}", output::time(seconds)),
        });
        let nodes = self.nodes.filter(|_| !self.is_lower_limit).map(|nodes| format!("{nodes:.0e} nodes"));
        let memory = self.memory_bytes.map(|bytes| format!("{} of memory", HumanBytes(bytes)));
        let parts: Vec<String> = [
            time,
            nodes,
            memory.filter(|_| !self.is_lower_limit || self.method == Method::Cuts),
            self.obstacle.map(str::to_owned),
        ]
        .into_iter()
        .flatten()
        .collect();
        parts.join(", ")
    }
}
