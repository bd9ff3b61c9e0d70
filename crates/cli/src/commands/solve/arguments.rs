//! The arguments of `geoqap solve`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use geoqap_bnb::{Settings, Within};
use geoqap_model::{Deadline, Part};

use crate::input::{InputArguments, split_sheet};
use crate::limits;
use crate::output::{Claims, Format};
use crate::search_options::{MethodName, SearchOptions};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// How to search
    #[arg(long, value_enum, default_value_t = MethodName::Auto)]
    method: MethodName,
    /// Number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = limits::threads)]
    pub(super) threads: Option<usize>,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds)]
    pub(super) time_limit: Option<Duration>,
    /// Stop after bounding this many nodes
    #[arg(long, value_name = "N")]
    node_limit: Option<u64>,
    /// Stop once the layout is proved to be within this many percent of the optimum
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    gap: Option<f64>,
    /// List this many of the best layouts; mirror images and exchanges of twins count once
    #[arg(long, value_name = "K", value_parser = limits::positive)]
    best: Option<usize>,
    /// List all layouts that are this close to the optimum, such as 22 or 2%; at most 10,000
    #[arg(long, value_name = "AMOUNT")]
    within: Option<Within>,
    /// List only layouts that move at least this many facilities from every earlier one
    #[arg(long, value_name = "M", value_parser = limits::positive, requires = "best")]
    differ: Option<usize>,
    #[command(flatten)]
    search: SearchOptions,
    /// Save the search to this file at intervals, and whenever it ends
    #[arg(long, value_name = "FILE")]
    pub(super) checkpoint: Option<PathBuf>,
    /// Seconds between checkpoints [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds, requires = "checkpoint")]
    checkpoint_every: Option<Duration>,
    /// Go on from this checkpoint
    #[arg(long, value_name = "FILE")]
    pub(super) resume: Option<PathBuf>,
    /// Search one of several disjoint parts, such as 3/64; `geoqap merge` joins their checkpoints
    #[arg(long, value_name = "K/N")]
    pub(super) part: Option<Part>,
    /// Share the search among the processes that mpirun started
    #[arg(long)]
    pub(super) mpi: bool,
    /// Write the best layout, or the list, by name to FILE.csv; or the best layout in QAPLIB's .sln format
    #[arg(long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Draw the best layout, or the first four of a list, in this file
    #[arg(long, value_name = "FILE")]
    pub(super) svg: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) input: InputArguments,
}

fn percent(text: &str) -> Result<f64, String> {
    let percent = text
        .trim_end_matches('%')
        .parse()
        .ok()
        .filter(|percent: &f64| (0.0..f64::INFINITY).contains(percent));
    percent.ok_or_else(|| "expected a percentage, zero or more".into())
}

impl Arguments {
    /// The time limit runs from this call.
    pub(super) fn settings(&self, interrupt: &Deadline) -> Settings {
        let deadline = interrupt.within(self.time_limit.unwrap_or(Duration::MAX));
        let mut settings = self.search.settings_until(self.threads, deadline);
        settings.method = self.method.into();
        settings.node_limit = self.node_limit;
        settings.gap_limit = self.gap;
        settings.checkpoint.clone_from(&self.checkpoint);
        settings.checkpoint_every = self.checkpoint_every.unwrap_or(settings.checkpoint_every);
        settings.resume.clone_from(&self.resume);
        settings.part = self.part;
        (settings.best, settings.within) = (self.best, self.within);
        settings.differ = self.differ.unwrap_or(settings.differ);
        settings
    }

    /// The file of `--initial`, without its `#SHEET`.
    pub(super) fn initial_file(&self) -> Option<&Path> {
        self.input.options.initial().map(|path| split_sheet(path).0)
    }

    /// Refuses an output that cannot be written, or would overwrite another file of this run.
    pub(super) fn check_outputs(&self) -> anyhow::Result<()> {
        let mut claims = Claims::of_inputs(self.input.paths());
        // A run hands back the layout and the search that it was given, or better ones.
        if let Some(path) = self.initial_file() {
            // One layout of a list is no successor to all of them.
            let is_whole = self.input.options.initial() == Some(path);
            claims.read("--initial", path, is_whole.then(|| Format::of_layout(path)));
        }
        if let Some(path) = &self.resume {
            claims.read("--resume", path, Some(Format::Checkpoint));
        }
        claims.write("--checkpoint", self.checkpoint.as_deref(), Format::Checkpoint)?;
        let replaced = self.checkpoint.as_ref().filter(|path| path.is_file());
        let copy = replaced.map(|path| path.with_added_extension("previous"));
        claims.write("the checkpoint's copy", copy.as_deref(), Format::Checkpoint)?;
        let output = self.output.as_deref();
        claims.write("--output", output, output.map_or(Format::Solution, Format::of_layout))?;
        claims.write("--svg", self.svg.as_deref(), Format::Svg)
    }
}
