//! `geoqap merge`.

mod report;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use geoqap_bnb::merge;
use geoqap_model::Problem;

use self::report::Report;
use crate::Exit;
use crate::call::{Answer, Call, Data};
use crate::input::{Input, InstanceOptions};
use crate::output::{self, Claims, Format};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The checkpoint of each part. With the instance's QAPLIB file first, or with --flow, the layout is
    /// verified and drawn too
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Write the best layout, or the list, by name to FILE.csv, which needs the instance; or the best layout in QAPLIB's .sln format
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the best layout, or the first four of a list, in this file, which needs the instance
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    instance: InstanceOptions,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let report = join(arguments, Ok)?;
    let saved = arguments.save(&report);
    let printed =
        if arguments.json { output::print_json(&report.json()) } else { output::print(&report.text()) };
    saved.and(printed).map(|()| Exit::Done)
}

pub(crate) fn answer(
    mut arguments: Arguments,
    tables: Vec<(String, Data)>,
    call: &Call,
) -> anyhow::Result<Answer> {
    arguments.instance.serve_program(tables);
    let report = join(&arguments, |input| call.constrain(input))?;
    arguments.save(&report)?;
    Ok(match &report.instance {
        Some((_, input)) => Answer::new(&report.json(), &input.instance)?,
        None => Answer { json: serde_json::to_string(&report.json())?, names: [None, None], drawing: None },
    })
}

/// `constrain` adds a program's pins and forbidden places to the instance.
fn join(
    arguments: &Arguments,
    constrain: impl FnOnce(Input) -> anyhow::Result<Input>,
) -> anyhow::Result<Report> {
    let Arguments { files, output, svg, instance: options, .. } = arguments;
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
    let input = (file.is_some() || options.are_given())
        .then(|| options.load(file).and_then(constrain))
        .transpose()?;
    let needs_instance =
        svg.is_some() || output.as_deref().is_some_and(|path| Format::of_layout(path) == Format::Csv);
    ensure!(
        input.is_some() || !needs_instance,
        "a picture or a layout by name needs the instance: give it before the checkpoints"
    );
    let merged = merge(checkpoints, input.as_ref().map(|input| &input.instance))?;
    Ok(Report { merged, instance: input.map(|input| (Problem::new(&input.instance), input)) })
}

impl Arguments {
    /// Each file is tried, whatever became of the other.
    fn save(&self, report: &Report) -> anyhow::Result<()> {
        let picture = self.svg.as_deref().and_then(|path| Some((path, report.picture()?)));
        let saved = self.output.as_deref().map_or(Ok(()), |path| report.save_layout(path));
        saved.and(picture.map_or(Ok(()), |(path, picture)| output::save(path, &picture)))
    }
}

/// A QAPLIB file begins with its size. Anything else is read as a checkpoint, so that a damaged one is named so.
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
