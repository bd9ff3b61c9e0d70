//! `geoqap solve`.

#[cfg(feature = "mpi")]
mod mpi;
mod progress;
mod report;

use std::path::PathBuf;
use std::time::Duration;

use geoqap_bnb::{Cluster, Settings, SolveError, Solver, Status};
use geoqap_model::Problem;

use self::progress::ProgressLine;
use self::report::Report;
use crate::input::{self, InputArguments};
use crate::search_options::{MethodName, SearchOptions};
use crate::{Exit, limits, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// How to prove optimality
    #[arg(long, value_enum, default_value_t = MethodName::Auto)]
    method: MethodName,
    /// Number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = limits::threads)]
    threads: Option<usize>,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds)]
    time_limit: Option<Duration>,
    /// Stop after bounding this many nodes
    #[arg(long, value_name = "N")]
    node_limit: Option<u64>,
    /// Stop once the layout is proved to be within this many percent of the optimum
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    gap: Option<f64>,
    #[command(flatten)]
    search: SearchOptions,
    /// Start from the layout in this solution file
    #[arg(long, value_name = "FILE.sln")]
    initial: Option<PathBuf>,
    /// Save the search to this file at intervals, and whenever it ends
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Seconds between checkpoints [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds, requires = "checkpoint")]
    checkpoint_every: Option<Duration>,
    /// Go on from this checkpoint
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    /// Share the search among the processes that mpirun started
    #[arg(long)]
    mpi: bool,
    /// Write the best layout to this solution file
    #[arg(long, value_name = "FILE.sln")]
    output: Option<PathBuf>,
    /// Draw the best layout in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArguments,
}

fn percent(text: &str) -> Result<f64, String> {
    let percent = text
        .trim_end_matches('%')
        .parse()
        .ok()
        .filter(|percent: &f64| (0.0..f64::INFINITY).contains(percent));
    percent.ok_or_else(|| "expected a percentage, zero or more".into())
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    if !arguments.mpi {
        return solve(arguments, None);
    }
    #[cfg(feature = "mpi")]
    return mpi::in_world(|world| solve(arguments, Some(world)));
    #[cfg(not(feature = "mpi"))]
    anyhow::bail!("--mpi needs a build with the cargo feature `mpi`");
}

fn solve(arguments: &Arguments, cluster: Option<&dyn Cluster>) -> anyhow::Result<Exit> {
    let mut settings = arguments.settings();
    let is_speaker = cluster.is_none_or(|cluster| cluster.rank() == 0);
    if is_speaker {
        [&arguments.output, &arguments.svg]
            .into_iter()
            .flatten()
            .try_for_each(|path| output::require_place_for(path))?;
    }
    let input = arguments.input.load()?;
    settings.initial =
        arguments.initial.as_ref().map(|path| input::read_layout(path, &input.instance)).transpose()?;
    if let (None, Some(cluster)) = (arguments.threads, cluster) {
        settings.threads = settings.threads.div_ceil(cluster.local_size());
    }

    let line = ProgressLine::new(&input.instance, is_speaker);
    let observer = |progress: &_| line.show(progress);
    let solver = Solver::new(&input.instance, &settings).on_progress(&observer);
    let outcome = match cluster {
        Some(cluster) => solver.in_cluster(cluster).run(),
        None => solver.run(),
    };
    drop(line);
    let solution = outcome.map_err(|error| match error {
        SolveError::Method(_) => anyhow::anyhow!("{}: {error}; --method auto takes any instance", input.name),
        _ => error.into(),
    })?;

    if is_speaker {
        let problem = Problem::new(&input.instance);
        let processes = cluster.map_or(1, Cluster::size);
        let report = Report {
            input: &input,
            problem: &problem,
            solution: &solution,
            threads: settings.threads,
            processes,
        };
        // Each output is tried, so that one failure does not lose a long search's result.
        let outputs = [
            arguments.output.as_ref().map_or(Ok(()), |path| {
                output::save(path, &output::solution_text(&input.instance, &solution.layout))
            }),
            arguments.svg.as_ref().map_or(Ok(()), |path| output::save(path, &report.picture())),
            if arguments.json { output::print_json(&report.json()) } else { output::print(&report.text()) },
        ];
        outputs.into_iter().collect::<anyhow::Result<()>>()?;
    }
    Ok(if solution.status == Status::Interrupted { Exit::Interrupted } else { Exit::Done })
}

impl Arguments {
    fn settings(&self) -> Settings {
        let mut settings = self.search.settings(self.threads, self.time_limit);
        settings.method = self.method.into();
        settings.node_limit = self.node_limit;
        settings.gap_limit = self.gap;
        settings.checkpoint.clone_from(&self.checkpoint);
        settings.checkpoint_every = self.checkpoint_every.unwrap_or(settings.checkpoint_every);
        settings.resume.clone_from(&self.resume);
        settings
    }
}
