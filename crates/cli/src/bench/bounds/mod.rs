//! `geoqap bench bounds`: Tables 1 and 2 of Palubeckis (1997), ours beside the paper's, and the whole field.

mod measured;
mod paper;

use std::time::Duration;

use anyhow::Context;
use geoqap_model::text::Source;
use geoqap_model::{Cost, Problem, qaplib};

use self::measured::{Course, Measured};
use self::paper::PAPER;
use super::destination::Destination;
use super::plot::{self, Panel, Series};
use super::race::{Race, Runner};
use crate::output::table::{Cell, Row, Table, row};
use crate::{Embedded, Exit, limits, output};

/// The simplifications of LB would hide it in the plot against time.
const NOT_RACING: [&str; 4] = ["lb2", "lb3", "lb4", "lp"];
/// These have the same colour in every panel, and all others are grey.
const COLOURED: [&str; 7] = ["glb", "lb", "lb-best", "lb-tuned", "projection-tuned", "dnn-cuts", "cuts"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Leave out the instances with more facilities than this
    #[arg(long, value_name = "N", default_value_t = 49, value_parser = clap::value_parser!(u32).range(6..))]
    max_size: u32,
    /// Stop each bound after this many seconds, with what it has by then
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds, default_value = "30")]
    time_limit: Duration,
    #[command(flatten)]
    destination: Destination,
}

pub(crate) fn run(arguments: &Arguments, embedded: Embedded) -> anyhow::Result<Exit> {
    let (files, interrupt) = (arguments.destination.files("bounds")?, limits::deadline(None));
    let mut results = Vec::new();
    for paper in &PAPER {
        let (_, text) = embedded
            .iter()
            .find(|file| file.0 == paper.name)
            .with_context(|| format!("{} is not built into this program", paper.name))?;
        let problem = Problem::new(&qaplib::parse_instance(&Source::new(paper.name, *text))?);
        if problem.size() <= arguments.max_size as usize {
            results.push(Measured::new(paper, &problem, arguments.time_limit, &interrupt)?);
        }
        if interrupt.has_passed() {
            return Ok(Exit::Interrupted);
        }
    }
    let table = |parts: &[fn(&Measured) -> Row]| {
        let of_instance = |result: &Measured| {
            let cells = parts.iter().flat_map(|part| part(result).0);
            Row(row! { instance: result.paper.name }.0.into_iter().chain(cells).collect())
        };
        Table(results.iter().map(of_instance).collect())
    };
    output::print(&format!(
        "Table 1: LB and earlier bounds\n{}\nTable 2: LB and its simplifications\n{}\nThe linear programme, and bounds beyond the paper\n{}\nThe seconds of the dearer ones\n{}",
        table(&[table_1]).to_text(),
        table(&[table_2]).to_text(),
        table(&[beyond]).to_text(),
        table(&[times]).to_text()
    ))?;
    files.save(&table(&[table_1, table_2, beyond, times]), &draw(&results)?)?;
    Ok(Exit::Done)
}

fn table_1(ours @ Measured { paper, .. }: &Measured) -> Row {
    row! {
        best_value: paper.best_value,
        glb: ours.bound("glb"), paper_glb: paper.bounds[0],
        cblb: ours.bound("cblb"), paper_cblb: paper.cblb,
        lb: ours.bound("lb"), paper_lb: paper.bounds[1],
        lb_best: ours.bound("lb-best"), paper_lb_best: paper.bounds[2],
    }
}

fn table_2(ours @ Measured { paper, copies, .. }: &Measured) -> Row {
    row! {
        lb2: ours.bound("lb2"), paper_lb2: paper.bounds[3],
        lb3: ours.bound("lb3"), paper_lb3: paper.bounds[4],
        lb4: ours.bound("lb4"), paper_lb4: paper.bounds[5],
        h7: copies[0], paper_h7: paper.copies[0],
        h5: copies[1], paper_h5: paper.copies[1],
        lb_seconds: seconds(ours, "lb"),
    }
}

fn beyond(ours: &Measured) -> Row {
    row! {
        lp: ours.bound("lp"), paper_lp: ours.paper.lp,
        lb_tuned: ours.bound("lb-tuned"),
        projection: ours.bound("projection"), projection_tuned: ours.bound("projection-tuned"),
        eigenvalue: ours.bound("eigenvalue"), lb_eigenvalue: ours.bound("lb-eigenvalue"),
        rlt1: ours.bound("rlt1"), dnn: ours.bound("dnn"), dnn_cuts: ours.bound("dnn-cuts"),
        cuts: ours.bound("cuts"), cuts_tuned: ours.bound("cuts-tuned"),
    }
}

fn times(ours: &Measured) -> Row {
    row! {
        lb_tuned_seconds: seconds(ours, "lb-tuned"),
        projection_tuned_seconds: seconds(ours, "projection-tuned"),
        eigenvalue_seconds: seconds(ours, "eigenvalue"),
        rlt1_seconds: seconds(ours, "rlt1"),
        dnn_seconds: seconds(ours, "dnn"),
        dnn_cuts_seconds: seconds(ours, "dnn-cuts"),
        cuts_seconds: seconds(ours, "cuts"),
    }
}

fn seconds(ours: &Measured, name: &str) -> Option<Cell> {
    ours.seconds(name).map(|seconds| Cell::measured(seconds, 3))
}

fn draw(results: &[Measured]) -> anyhow::Result<String> {
    let colour_of = |name| COLOURED.iter().position(|&own| own == name).unwrap_or(COLOURED.len());
    let panel = |y_label, results: &[Measured], names: &[&'static str]| {
        let series = |name: &str, like, bound: &dyn Fn(&Measured) -> Option<Cost>| Series {
            name: name.into(),
            values: results
                .iter()
                .map(|result| bound(result).map_or(f64::NAN, |bound| result.gap(bound)))
                .collect(),
            colour: colour_of(like),
            is_dashed: name != like,
            ..Series::default()
        };
        let ours = names.iter().map(|&name| series(name, name, &|result| result.bound(name)));
        Panel {
            x_label: "instance",
            y_label,
            ticks: results.iter().map(|result| result.paper.name.into()).collect(),
            series: ours
                .chain([series("paper's LB", "lb", &|result| Some(result.paper.bounds[1]))])
                .collect(),
            is_logarithmic: false,
        }
    };
    let race = |result: &Measured| {
        let runner = |Course { name, points }: &Course| Runner {
            name,
            colour: colour_of(name),
            points: points.iter().map(|&(seconds, bound)| (seconds, result.gap(bound))).collect(),
        };
        let racing = result.courses.iter().filter(|course| !NOT_RACING.contains(&course.name));
        Race { title: result.paper.name, runners: racing.map(runner).collect() }
    };
    let larger = &results[2.min(results.len() - 1)..];
    let panels = [
        panel("gap to the best known cost, %", results, &COLOURED),
        panel("the larger instances, without GLB", larger, &COLOURED[1..]),
    ];
    let races: Vec<Race> = results[results.len().saturating_sub(2)..].iter().map(race).collect();
    plot::draw_with("Root bounds on the instances of Palubeckis (1997): lower is stronger", &panels, &races)
}
