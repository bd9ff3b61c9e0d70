//! `geoqap bench bounds`: Tables 1 and 2 of Palubeckis (1997), ours beside the paper's.

use std::time::Instant;

use anyhow::Context;
use geoqap_lb_core::{Method, Settings};
use geoqap_model::text::Source;
use geoqap_model::{Cost, Deadline, Problem, qaplib};

use super::destination::Destination;
use super::plot::{self, Panel, Series};
use crate::output::table::{Cell, Row, Table, row};
use crate::{Embedded, Exit, limits, output};

/// One instance's row of the paper's tables, for comparison only.
struct Published {
    name: &'static str,
    best_value: Cost,
    /// GLB, LB, LB best, LB2, LB3 and LB4, in the order of [`METHODS`].
    bounds: [Cost; 6],
    cblb: Cost,
    /// The copies of H7 and of H5.
    copies: [usize; 2],
    /// From the concluding remarks.
    lp: Option<Cost>,
}

const METHODS: [Method; 8] = [
    Method::Glb,
    Method::Lb,
    Method::LbBest,
    Method::Lb2,
    Method::Lb3,
    Method::Lb4,
    Method::LbTuned,
    Method::ProjectionTuned,
];

const fn published(
    name: &'static str,
    best_value: Cost,
    bounds: [Cost; 6],
    cblb: Cost,
    copies: [usize; 2],
    lp: Option<Cost>,
) -> Published {
    Published { name, best_value, bounds, cblb, copies, lp }
}

const PAPER: [Published; 9] = [
    published("nug6", 86, [82, 84, 84, 84, 82, 84], 84, [0, 0], Some(84)),
    published("nug8", 214, [186, 196, 198, 196, 196, 196], 206, [0, 0], Some(198)),
    published("nug12", 578, [493, 528, 530, 528, 528, 528], 528, [0, 0], Some(526)),
    published("nug15", 1150, [963, 1054, 1062, 1046, 1050, 1054], 1044, [0, 2], None),
    published("nug20", 2570, [2057, 2312, 2316, 2292, 2294, 2276], 2262, [0, 5], None),
    published("nug30", 6124, [4539, 5526, 5558, 5414, 5518, 5516], 5450, [0, 24], None),
    published("ste36a", 9526, [7124, 7722, 7766, 7724, 7618, 7740], 7480, [0, 4], None),
    published("sko42", 15812, [11311, 14280, 14280, 13910, 14252, 14158], 14192, [2, 57], None),
    published("sko49", 23386, [16161, 21052, 21160, 20320, 21044, 21092], 20910, [6, 90], None),
];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Leave out the instances with more facilities than this
    #[arg(long, value_name = "N", default_value_t = 49, value_parser = clap::value_parser!(u32).range(6..))]
    max_size: u32,
    #[command(flatten)]
    destination: Destination,
}

/// Our side of one instance.
struct Measured<'a> {
    paper: &'a Published,
    bounds: [Cost; METHODS.len()],
    lp: Option<Cost>,
    copies: [usize; 2],
    lb_seconds: f64,
}

pub(crate) fn run(arguments: &Arguments, embedded: Embedded) -> anyhow::Result<Exit> {
    let (files, deadline) = (arguments.destination.files("bounds")?, limits::deadline(None));
    let mut results = Vec::new();
    for paper in &PAPER {
        let (_, text) = embedded
            .iter()
            .find(|file| file.0 == paper.name)
            .with_context(|| format!("{} is not built into this program", paper.name))?;
        let problem = Problem::new(&qaplib::parse_instance(&Source::new(paper.name, *text))?);
        if problem.size() <= arguments.max_size as usize {
            results.push(Measured::new(paper, &problem, &deadline)?);
        }
        if deadline.has_passed() {
            return Ok(Exit::Interrupted);
        }
    }
    let table = |parts: &[fn(&Measured<'_>) -> Row]| {
        let of_instance = |result: &Measured<'_>| {
            let cells = parts.iter().flat_map(|part| part(result).0);
            Row(row! { instance: result.paper.name }.0.into_iter().chain(cells).collect())
        };
        Table(results.iter().map(of_instance).collect())
    };
    output::print(&format!(
        "Table 1: LB and earlier bounds\n{}\nTable 2: LB and its simplifications\n{}\nThe linear programme, and bounds beyond the paper\n{}",
        table(&[table_1]).to_text(),
        table(&[table_2]).to_text(),
        table(&[beyond]).to_text()
    ))?;
    files.save(&table(&[table_1, table_2, beyond]), &draw(&results)?)?;
    Ok(Exit::Done)
}

impl<'a> Measured<'a> {
    fn new(paper: &'a Published, problem: &Problem, deadline: &Deadline) -> anyhow::Result<Self> {
        let bound = |method: Method| method.bound(problem, &Settings::default(), deadline);
        let started = Instant::now();
        let (lb, lb_seconds) = (bound(Method::Lb)?, started.elapsed().as_secs_f64());
        let copies = ["H7", "H5"].map(|name| lb.reduction.copies_of(name));
        let mut bounds = [0; METHODS.len()];
        for (value, method) in bounds.iter_mut().zip(METHODS) {
            *value = bound(method)?.raw;
        }
        let lp = paper.lp.map(|_| bound(Method::Lp)).transpose()?.map(|bound| bound.raw);
        Ok(Self { paper, bounds, lp, copies, lb_seconds })
    }
}

fn table_1(Measured { paper, bounds, .. }: &Measured<'_>) -> Row {
    row! {
        best_value: paper.best_value,
        glb: bounds[0], paper_glb: paper.bounds[0],
        paper_cblb: paper.cblb,
        lb: bounds[1], paper_lb: paper.bounds[1],
        lb_best: bounds[2], paper_lb_best: paper.bounds[2],
    }
}

fn table_2(Measured { paper, bounds, copies, lb_seconds, .. }: &Measured<'_>) -> Row {
    row! {
        lb2: bounds[3], paper_lb2: paper.bounds[3],
        lb3: bounds[4], paper_lb3: paper.bounds[4],
        lb4: bounds[5], paper_lb4: paper.bounds[5],
        h7: copies[0], paper_h7: paper.copies[0],
        h5: copies[1], paper_h5: paper.copies[1],
        lb_seconds: Cell::measured(*lb_seconds, 3),
    }
}

fn beyond(Measured { paper, bounds, lp, .. }: &Measured<'_>) -> Row {
    row! { lp: *lp, paper_lp: paper.lp, lb_tuned: bounds[6], projection_tuned: bounds[7] }
}

fn draw(results: &[Measured<'_>]) -> anyhow::Result<String> {
    let series = |name: &str, colour, is_dashed, bound: &dyn Fn(&Measured<'_>) -> Cost| Series {
        name: name.into(),
        values: results
            .iter()
            .map(|result| geoqap_bnb::relative_gap(result.paper.best_value, bound(result)))
            .collect(),
        colour,
        is_dashed,
        ..Series::default()
    };
    let ours =
        |index: usize, colour| series(METHODS[index].name(), colour, false, &|result| result.bounds[index]);
    let papers =
        |name, index: usize, colour| series(name, colour, true, &|result| result.paper.bounds[index]);
    let panel = |y_label, has_glb: bool| Panel {
        x_label: "instance",
        y_label,
        ticks: results.iter().map(|result| result.paper.name.into()).collect(),
        series: [
            ours(0, 0),
            ours(1, 1),
            papers("paper's LB", 1, 1),
            ours(2, 2),
            papers("paper's LB best", 2, 2),
            ours(6, 3),
            ours(7, 4),
        ]
        .into_iter()
        .skip(usize::from(!has_glb))
        .collect(),
        is_logarithmic: false,
    };
    let panels = [panel("gap to the best known cost, %", true), panel("the same without GLB", false)];
    plot::draw("Root bounds on the instances of Palubeckis (1997): lower is stronger", &panels)
}
