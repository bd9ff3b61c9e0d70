//! `geoqap solve`.

mod answer;
mod arguments;
mod change;
#[cfg(any(feature = "mpi", test))]
mod cores;
#[cfg(feature = "mpi")]
mod mpi;
mod notice;
mod progress;
mod report;

use std::io::{self, IsTerminal};
use std::time::Instant;

use geoqap_bnb::{Cluster, Progress, Settings, Solution, SolveError, Solver, Status};
use geoqap_model::Problem;

pub use self::answer::Drawing;
pub(crate) use self::answer::answer;
pub(crate) use self::arguments::Arguments;

use self::change::Change;
use self::progress::ProgressLine;
use self::report::Report;
use crate::input::{self, Input};
use crate::{Exit, limits, output, watchdog};

/// One process's part in a solve.
struct Run<'a> {
    arguments: &'a Arguments,
    started: Instant,
    settings: Settings,
    cluster: Option<&'a dyn Cluster>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let (started, settings) = (Instant::now(), arguments.settings(&limits::deadline(None)));
    let run = Run { arguments, started, settings, cluster: None };
    if !arguments.mpi {
        return run.finish();
    }
    #[cfg(feature = "mpi")]
    return mpi::in_world(|world| {
        let mut run = Run { cluster: Some(world), ..run };
        run.settings.threads = arguments.threads.unwrap_or(world.own_share_of(run.settings.threads));
        run.finish()
    });
    #[cfg(not(feature = "mpi"))]
    anyhow::bail!("--mpi needs a build with the cargo feature `mpi`");
}

impl Run<'_> {
    fn finish(mut self) -> anyhow::Result<Exit> {
        let is_speaker = self.cluster.is_none_or(|cluster| cluster.rank() == 0);
        if is_speaker {
            self.arguments.check_outputs()?;
        }
        let line = (!self.is_input_typed()).then(|| ProgressLine::new(is_speaker, &self.settings));
        let input = self.read()?;
        let line = line.unwrap_or_else(|| ProgressLine::new(is_speaker, &self.settings));
        line.end_reading();
        let problem = Problem::new(&input.instance);
        let solution = self.solve(&input, &problem, |progress| line.show(&input.instance, progress));
        drop(line);
        let solution = solution?;
        if is_speaker {
            self.hand_over(&input, &problem, &solution)?;
        }
        Ok(if solution.status == Status::Interrupted { Exit::Interrupted } else { Exit::Done })
    }

    fn is_input_typed(&self) -> bool {
        io::stdin().is_terminal() && self.arguments.input.paths().any(|path| path == "-")
    }

    /// Reads the instance, and any first layout.
    fn read(&mut self) -> anyhow::Result<Input> {
        let Arguments { input, time_limit, .. } = self.arguments;
        let paths = input.paths().chain(self.arguments.initial_file());
        watchdog::while_reading(paths, self.started, *time_limit, || {
            let mut input = input.load()?;
            self.read_initial(&mut input)?;
            Ok(input)
        })
    }

    fn read_initial(&mut self, input: &mut Input) -> anyhow::Result<()> {
        if let Some(path) = &self.arguments.initial {
            let file = self.arguments.input.options.open_layout(path)?;
            self.settings.initial = Some(input::read_layout(&file, input)?);
        }
        Ok(())
    }

    fn solve(
        &self,
        input: &Input,
        problem: &Problem,
        observer: impl Fn(&Progress) + Sync,
    ) -> anyhow::Result<Solution> {
        let solver =
            Solver::new(&input.instance, &self.settings).with_problem(problem).on_progress(&observer);
        let outcome = match self.cluster {
            Some(cluster) => solver.in_cluster(cluster).run(),
            None => solver.run(),
        };
        let mut solution = outcome.map_err(|error| match error {
            SolveError::Method(_) => {
                anyhow::anyhow!("{}: {error}; --method auto takes any instance", input.name)
            }
            _ => error.into(),
        })?;
        // A list comes turned to match.
        if let Some(initial) = self.settings.initial.as_ref().filter(|_| solution.list.is_none()) {
            solution.layout = change::with_fewest_moves(&input.instance, problem, initial, &solution.layout);
        }
        solution.elapsed = self.started.elapsed();
        Ok(solution)
    }

    fn report<'a>(&'a self, input: &'a Input, problem: &'a Problem, solution: &'a Solution) -> Report<'a> {
        let (threads, processes) = (self.settings.threads, self.cluster.map_or(1, Cluster::size));
        let change = self
            .settings
            .initial
            .as_ref()
            .map(|initial| Change::new(input, problem, initial, &solution.layout));
        Report { input, problem, solution, change, threads, processes }
    }

    fn save_layout(&self, input: &Input, problem: &Problem, solution: &Solution) -> anyhow::Result<()> {
        let Some(path) = &self.arguments.output else { return Ok(()) };
        output::save_layout(path, input, problem, &solution.layout, solution.list.as_ref())
    }

    /// Each output is tried, so that one failure does not lose a long search's result.
    fn hand_over(&self, input: &Input, problem: &Problem, solution: &Solution) -> anyhow::Result<()> {
        let report = self.report(input, problem, solution);
        let Arguments { svg, json, .. } = self.arguments;
        let outputs = [
            self.save_layout(input, problem, solution),
            svg.as_ref().map_or(Ok(()), |path| output::save(path, &report.picture())),
            if *json { output::print_json(&report.json()) } else { output::print(&report.text()) },
        ];
        outputs.into_iter().collect()
    }
}
