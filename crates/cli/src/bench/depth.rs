//! `geoqap bench depth`: how each node bound closes the gap with depth, and at what cost.

use std::time::Duration;

use geoqap_bnb::{Level, Solution, SolveError, Status, solve};

use super::destination::Destination;
use super::plot::{self, Panel, Series};
use crate::input::InputArguments;
use crate::output::table::{Cell, Table, row};
use crate::search_options::{MethodName, SearchOptions};
use crate::{Exit, limits, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The methods to compare, separated by commas
    #[arg(long, value_enum, value_delimiter = ',', default_value = "glb,lb,cuts,dnn")]
    method: Vec<MethodName>,
    /// Stop each search after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds, default_value = "60")]
    time_limit: Duration,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    input: InputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let input = arguments.input.load()?;
    let claims = output::Claims::of_inputs(arguments.input.paths());
    let files = arguments.destination.files_beside(claims, &format!("depth-{}", input.name))?;
    // Every method starts from the same best layout, so that only the bounds differ.
    let best = solve(&input.instance, &arguments.search.settings(None, Some(arguments.time_limit)))?;
    let (mut runs, mut notes) = (Vec::new(), String::new());
    for &method in &arguments.method {
        let mut settings = arguments.search.settings(Some(1), Some(arguments.time_limit));
        (settings.method, settings.initial) = (method.into(), Some(best.layout.clone()));
        (settings.heuristic, settings.profile) = (false, true);
        match solve(&input.instance, &settings) {
            Ok(solution) if solution.status == Status::Interrupted => return Ok(Exit::Interrupted),
            Ok(solution) => runs.push(solution),
            Err(SolveError::Method(cause)) => {
                notes += &format!("{} does not apply: {cause}\n", settings.method)
            }
            Err(error) => return Err(error.into()),
        }
    }
    anyhow::ensure!(!runs.is_empty(), "{}: {}", input.name, notes.trim_end());

    let table = by_depth(&runs);
    output::print(&format!("{}\n{}{notes}", table.to_text(), totals(&runs).to_text()))?;
    files.save(&table, &draw(&input.name, &runs)?)?;
    Ok(Exit::Done)
}

fn levels(run: &Solution) -> &[Level] {
    run.profile.as_ref().map_or(&[], |profile| &profile.levels)
}

/// The mean gap of a level's nodes, in percent of the incumbent. A pruned node counts as zero.
fn mean_gap(run: &Solution, level: &Level) -> f64 {
    100.0 * level.total_gap / level.nodes as f64 / run.objective.unsigned_abs().max(1) as f64
}

/// The root's time includes the preparation, in which its tables or its DNN bound are made.
fn seconds(run: &Solution, level: &Level) -> f64 {
    let is_root = std::ptr::eq(level, &levels(run)[0]);
    let preparation =
        if is_root { run.elapsed.saturating_sub(run.statistics.elapsed) } else { Duration::ZERO };
    (preparation + level.time).as_secs_f64()
}

fn by_depth(runs: &[Solution]) -> Table {
    let rows = runs.iter().flat_map(|run| {
        levels(run).iter().enumerate().map(move |(depth, level)| {
            row! {
                method: run.method.to_string(),
                depth: depth,
                nodes: level.nodes,
                branched: level.branched,
                mean_gap_percent: Cell::measured(mean_gap(run, level), 3),
                seconds: Cell::measured(seconds(run, level), 5),
                is_complete: Cell::Flag(run.status == Status::Optimal),
            }
        })
    });
    Table(rows.collect())
}

fn totals(runs: &[Solution]) -> Table {
    let of_run = |run: &Solution| {
        row! {
            method: run.method.to_string(),
            status: run.status.to_string(),
            nodes: run.nodes,
            seconds: Cell::measured(run.elapsed.as_secs_f64(), 3),
        }
    };
    Table(runs.iter().map(of_run).collect())
}

fn draw(name: &str, runs: &[Solution]) -> anyhow::Result<String> {
    let depths = runs.iter().map(|run| levels(run).len()).max().unwrap_or(0);
    let panel = |y_label, is_logarithmic, value: fn(&Solution, &Level) -> f64| {
        let series = |(colour, run): (usize, &Solution)| Series {
            name: format!(
                "{}{}",
                run.method,
                if run.status == Status::Optimal { "" } else { " (unfinished)" }
            ),
            values: levels(run).iter().map(|level| value(run, level)).collect(),
            colour,
            ..Series::default()
        };
        Panel {
            x_label: "depth",
            y_label,
            ticks: (0..depths).map(|depth| depth.to_string()).collect(),
            is_logarithmic,
            series: runs.iter().enumerate().map(series).collect(),
        }
    };
    let panels = [
        panel("mean gap of the nodes, %", false, mean_gap),
        panel("nodes", true, |_, level| level.nodes as f64),
        panel("seconds", true, seconds),
    ];
    plot::draw(&format!("{name}: node bounds by depth"), &panels)
}
