//! `geoqap solve`.

mod answer;
mod arguments;
mod change;
#[cfg(any(feature = "mpi", test))]
mod cores;
#[cfg(feature = "mpi")]
mod mpi;
mod no_layout;
mod notice;
mod progress;
mod report;
mod savings;

use std::io::{self, IsTerminal};
use std::time::Instant;

use geoqap_bnb::{Cluster, Progress, Settings, Solution, SolveError, Solver, Status};
use geoqap_model::text::printable;
use geoqap_model::{Instance, Layout, Problem};

pub use self::answer::Drawing;
pub(crate) use self::answer::answer;
pub(crate) use self::arguments::Arguments;

use self::change::Change;
use self::no_layout::NoLayout;
use self::progress::ProgressLine;
use self::report::Report;
use self::savings::Saving;
use crate::input::Input;
use crate::{Exit, limits, output, watchdog};

/// One process's part in a solve.
struct Run<'a> {
    arguments: &'a Arguments,
    started: Instant,
    settings: Settings,
    cluster: Option<&'a dyn Cluster>,
}

/// What a solve has found.
struct Outcome {
    /// Or the limit that came before any layout.
    solution: Result<Solution, Status>,
    /// For each limit on the moves, if there is a range of them.
    savings: Vec<Saving>,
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
    fn finish(self) -> anyhow::Result<Exit> {
        let is_speaker = self.cluster.is_none_or(|cluster| cluster.rank() == 0);
        if is_speaker {
            self.arguments.check_outputs()?;
        }
        let line = (!self.is_input_typed()).then(|| ProgressLine::new(is_speaker, &self.settings));
        let input = self.read()?;
        let line = line.unwrap_or_else(|| ProgressLine::new(is_speaker, &self.settings));
        line.end_reading();
        let problem = Problem::new(&input.instance);
        let outcome = self.solve(&input, &problem, |progress| line.show(&input.instance, progress));
        drop(line);
        let Outcome { solution, savings } = outcome?;
        match &solution {
            _ if !is_speaker => {}
            Ok(solution) => self.hand_over(&self.report(&input, &problem, solution, &savings))?,
            Err(status) if self.arguments.json => output::print_json(&self.no_layout(&input, *status))?,
            Err(status) => output::print(&self.no_layout(&input, *status).text())?,
        }
        let status = solution.map_or_else(|status| status, |solution| solution.status);
        Ok(if status == Status::Interrupted { Exit::Interrupted } else { Exit::Done })
    }

    fn is_input_typed(&self) -> bool {
        io::stdin().is_terminal() && self.arguments.input.paths().any(|path| path == "-")
    }

    fn read(&self) -> anyhow::Result<Input> {
        let Arguments { input, time_limit, .. } = self.arguments;
        let paths = input.paths().chain(self.arguments.initial_file());
        watchdog::while_reading(paths, self.started, *time_limit, || input.load())
    }

    /// Each limit of a range starts from the best layout of the one before, and gets an equal share of the time
    /// that is left. Only the last has the list and the checkpoint.
    fn solve(
        &self,
        input: &Input,
        problem: &Problem,
        observer: impl Fn(&Progress) + Sync,
    ) -> anyhow::Result<Outcome> {
        let (mut start, mut savings) = (input.today.clone(), Vec::new());
        let lesser: Vec<_> = input.lesser_move_limits().collect();
        anyhow::ensure!(
            lesser.is_empty() || self.arguments.part.is_none(),
            "--part needs one number for --max-moves"
        );
        for (done, (most, instance)) in lesser.iter().enumerate() {
            let (mut settings, problem) = (self.settings.clone(), Problem::new(instance));
            settings.deadline = settings.deadline.share(1.0 / (lesser.len() + 1 - done) as f64);
            (settings.checkpoint, settings.resume, settings.best, settings.within) = (None, None, None, None);
            let outcome =
                match self.solve_one(input, (instance, &problem), settings, start.as_ref(), &observer) {
                    Err(SolveError::NoLayout(_)) => Err(None),
                    outcome => stop_or_error(input, outcome)?.map_err(Some),
                };
            start = outcome.as_ref().map_or(start, |solution| Some(solution.layout.clone()));
            savings.push(Saving::new(input, &problem, *most, outcome.as_ref().map_err(|stop| *stop)));
        }
        let outcome = self.solve_one(
            input,
            (&input.instance, problem),
            self.settings.clone(),
            start.as_ref(),
            &observer,
        );
        let solution = stop_or_error(input, outcome)?;
        if let Some((most, _)) = lesser.last() {
            savings.push(Saving::new(
                input,
                problem,
                most + 1,
                solution.as_ref().map_err(|&stop| Some(stop)),
            ));
        }
        Ok(Outcome { solution, savings })
    }

    /// `start` may break the rules.
    fn solve_one(
        &self,
        input: &Input,
        (instance, problem): (&Instance, &Problem),
        mut settings: Settings,
        start: Option<&Layout>,
        observer: &(dyn Fn(&Progress) + Sync),
    ) -> Result<Solution, SolveError> {
        let repaired = start.map(|start| problem.repair(&problem.problem_layout(start)));
        settings.initial =
            repaired.filter(|start| problem.admits(start)).map(|start| problem.instance_layout(&start));
        let solver = Solver::new(instance, &settings).with_problem(problem).on_progress(observer);
        let mut solution = match self.cluster {
            Some(cluster) => solver.in_cluster(cluster).run(),
            None => solver.run(),
        }?;
        // A list comes turned to match.
        if let Some(today) = input.today.as_ref().filter(|_| solution.list.is_none()) {
            solution.layout = change::with_fewest_moves(instance, problem, today, &solution.layout);
        }
        solution.elapsed = self.started.elapsed();
        Ok(solution)
    }

    fn report<'a>(
        &self,
        input: &'a Input,
        problem: &'a Problem,
        solution: &'a Solution,
        savings: &'a [Saving],
    ) -> Report<'a> {
        let (threads, processes) = (self.settings.threads, self.cluster.map_or(1, Cluster::size));
        let change = input.today.as_ref().map(|today| Change::new(input, problem, today, &solution.layout));
        Report { input, problem, solution, change, savings, threads, processes }
    }

    fn no_layout<'a>(&self, input: &'a Input, status: Status) -> NoLayout<'a> {
        NoLayout::new(input, status, &self.settings, self.started.elapsed())
    }

    fn save_layout(&self, input: &Input, problem: &Problem, solution: &Solution) -> anyhow::Result<()> {
        let Some(path) = &self.arguments.output else { return Ok(()) };
        output::save_layout(path, input, problem, &solution.layout, solution.list.as_ref())
    }

    /// Each output is tried, so that one failure does not lose a long search's result.
    fn hand_over(&self, report: &Report) -> anyhow::Result<()> {
        let Report { input, problem, solution, .. } = *report;
        let Arguments { svg, json, .. } = self.arguments;
        let outputs = [
            self.save_layout(input, problem, solution),
            svg.as_ref().map_or(Ok(()), |path| output::save(path, &report.picture())),
            if *json { output::print_json(&report.json()) } else { output::print(&report.text()) },
        ];
        outputs.into_iter().collect()
    }
}

/// A limit that came before any layout is no error.
fn stop_or_error(
    input: &Input,
    outcome: Result<Solution, SolveError>,
) -> anyhow::Result<Result<Solution, Status>> {
    match outcome {
        Ok(solution) => Ok(Ok(solution)),
        Err(SolveError::Stopped(status)) => Ok(Err(status)),
        Err(error @ SolveError::Method(_)) => {
            anyhow::bail!("{}: {error}; --method auto takes any instance", input.name)
        }
        Err(error @ SolveError::NoLayout(_)) => {
            anyhow::bail!("{}: {}", input.name, printable(&error.to_string()))
        }
        Err(error) => Err(error.into()),
    }
}
