//! `geoqap merge`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use geoqap_bnb::{Merged, Method, merge};
use geoqap_model::text::printable;
use geoqap_model::{Problem, Sense};
use indicatif::HumanCount;
use serde::Serialize;

use crate::Exit;
use crate::input::{Input, InstanceOptions, gap_percent};
use crate::output::{self, Claims, Exact, Format, Placement};

/// The text names the files of at most this many unfinished parts.
const MAX_NAMED_FILES: usize = 8;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The checkpoint of each part. With the instance's QAPLIB file first, or with --flow, the layout is
    /// verified and drawn too
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Write the best layout: by name to FILE.csv, which needs the instance, and otherwise in QAPLIB's .sln format
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the best layout in this file, which needs the instance
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    instance: InstanceOptions,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let Arguments { files, output, svg, json, instance: options } = arguments;
    let mut claims = Claims::of_inputs(files.iter().map(PathBuf::as_path).chain(options.paths()));
    claims.write(
        "--output",
        output.as_deref(),
        output.as_deref().map_or(Format::Solution, Format::of_layout),
    )?;
    claims.write("--svg", svg.as_deref(), Format::Svg)?;

    let (file, checkpoints) = match &files[..] {
        [first, rest @ ..] if looks_like_an_instance(first) => (Some(first.as_path()), rest),
        all => (None, all),
    };
    let input = (file.is_some() || options.are_given()).then(|| options.load(file)).transpose()?;
    let needs_instance =
        svg.is_some() || output.as_deref().is_some_and(|path| Format::of_layout(path) == Format::Csv);
    ensure!(
        input.is_some() || !needs_instance,
        "a picture or a layout by name needs the instance: give it before the checkpoints"
    );
    let merged = merge(checkpoints, input.as_ref().map(|input| &input.instance))?;

    let report = Report { merged, instance: input.map(|input| (Problem::new(&input.instance), input)) };
    let outputs = [
        output.as_deref().map_or(Ok(()), |path| report.save_layout(path)),
        svg.as_deref().zip(report.picture()).map_or(Ok(()), |(path, picture)| output::save(path, &picture)),
        if *json { output::print_json(&report.json()) } else { output::print(&report.text()) },
    ];
    outputs.into_iter().collect::<anyhow::Result<()>>().map(|()| Exit::Done)
}

/// A checkpoint begins with a word, and a QAPLIB file with its size. A damaged checkpoint is to be reported as one.
fn looks_like_an_instance(path: &Path) -> bool {
    let first_sign = |file: File| {
        let mut start = Vec::new();
        file.take(256).read_to_end(&mut start).ok()?;
        start.into_iter().find(u8::is_ascii_graphic)
    };
    let is_stream = path == "-" || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir());
    is_stream
        || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dat"))
        || File::open(path).ok().and_then(first_sign).is_some_and(|sign| sign.is_ascii_digit())
}

/// Rising numbers, with their runs drawn together: `1, 4-7`.
fn runs(numbers: &[u32]) -> String {
    let of_run = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(of_run).collect::<Vec<_>>().join(", ")
}

struct Report {
    merged: Merged,
    instance: Option<(Problem, Input)>,
}

#[derive(Serialize)]
struct Json<'a> {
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
    method: Method,
    nodes: u64,
    parts: u32,
    missing: &'a [u32],
    unfinished: Vec<u32>,
}

impl Report {
    fn unfinished(&self) -> Vec<u32> {
        self.merged.unfinished.iter().map(|&(number, _)| number).collect()
    }

    fn verdict(&self) -> String {
        match self.merged.is_optimal {
            true => output::proved(self.merged.tolerance),
            false => "best found, not proved optimal (incomplete)".into(),
        }
    }

    fn text(&self) -> String {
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
        facts.extend([
            ("status", self.verdict()),
            ("objective", objective.to_string()),
            (output::bound_name(*sense), format!("{bound}{gap}")),
            ("permutation", output::permutation(layout)),
            ("method", self.merged.method.to_string()),
            ("nodes", HumanCount(self.merged.nodes).to_string()),
            ("parts", format!("{} of {parts} finished", *parts as usize - missing.len() - unfinished.len())),
        ]);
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
        output::facts(&facts) + &self.instance.as_ref().map(grid).unwrap_or_default()
    }

    fn json(&self) -> Json<'_> {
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
            method,
            nodes,
            parts,
            missing,
            unfinished: self.unfinished(),
        }
    }

    fn picture(&self) -> Option<String> {
        let ((problem, input), Merged { is_optimal, layout, bound, sense, .. }) =
            (self.instance.as_ref()?, &self.merged);
        let beside =
            if *is_optimal { String::new() } else { format!(", {} {bound}", output::bound_name(*sense)) };
        Some(output::svg::draw(input, problem, layout, &(self.verdict() + &beside)))
    }

    fn save_layout(&self, path: &Path) -> anyhow::Result<()> {
        let Merged { layout, objective, .. } = &self.merged;
        match &self.instance {
            Some((problem, input)) => output::save_layout(path, input, problem, layout),
            None => output::save(
                path,
                &format!("{} {objective}\n{}\n", layout.locations().len(), output::permutation(layout)),
            ),
        }
    }
}
