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
use crate::input::InstanceOptions;
use crate::output::{self, Claims, Format};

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
    let picture = svg.as_deref().and_then(|path| Some((path, report.picture()?)));
    let outputs = [
        output.as_deref().map_or(Ok(()), |path| report.save_layout(path)),
        picture.map_or(Ok(()), |(path, picture)| output::save(path, &picture)),
        if *json { output::print_json(&report.json()) } else { output::print(&report.text()) },
    ];
    outputs.into_iter().collect::<anyhow::Result<()>>().map(|()| Exit::Done)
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
