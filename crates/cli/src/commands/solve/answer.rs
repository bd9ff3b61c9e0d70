//! `solve` for a program.

use std::time::Instant;

use anyhow::ensure;
use geoqap_bnb::Solution;
use geoqap_model::Problem;

use super::{Arguments, Outcome, Report, Run};
use crate::call::{Answer, Call, Data, Reporter};
use crate::input::Input;
use crate::output;

/// The layout of a solve, which is drawn only when asked for. What has no name counts from zero.
pub struct Drawing {
    view: Input,
    problem: Problem,
    solution: Solution,
}

impl Drawing {
    /// In text.
    pub fn plan(&self) -> String {
        output::grid::draw(&self.view.instance, &self.problem, &self.solution.layout)
    }

    /// In SVG.
    pub fn picture(&self) -> String {
        let Self { view: input, problem, solution } = self;
        Report { input, problem, solution, change: None, savings: &[], threads: 1, processes: 1 }.picture()
    }
}

pub(crate) fn answer(
    mut arguments: Arguments,
    tables: Vec<(String, Data)>,
    call: &Call,
    reporter: &Reporter,
) -> anyhow::Result<Answer> {
    ensure!(!arguments.mpi, "--mpi needs the command");
    arguments.input.options.serve_program(tables);
    let settings = arguments.settings(&call.deadline());
    let run = Run { arguments: &arguments, started: Instant::now(), settings, cluster: None };
    arguments.check_outputs()?;

    let input = call.constrain(arguments.input.load()?)?;
    let (problem, view) = (Problem::new(&input.instance), Call::view_of(&input)?);
    // Rules settle which matrix holds the distances, so the names that their messages need change nothing.
    let solved =
        if input.instance.rules().is_empty() && input.move_limits.is_none() { &input } else { &view };
    let Outcome { solution, savings } =
        run.solve(solved, &problem, |progress| reporter.report(&input.instance, progress))?;
    let solution = match solution {
        Ok(solution) => solution,
        Err(status) => return Answer::new(&run.no_layout(&view, status), &input.instance),
    };
    let answer = Answer::new(&run.report(&view, &problem, &solution, &savings).json(), &input.instance)?;
    let saved = run.save_layout(&input, &problem, &solution);
    let drawing = Drawing { view, problem, solution };
    arguments.svg.as_ref().map_or(Ok(()), |path| output::save(path, &drawing.picture()))?;
    saved.map(|()| Answer { drawing: Some(drawing), ..answer })
}
