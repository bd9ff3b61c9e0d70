//! `geoqap bench auto`: the default method beside each of the others.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use geoqap_bnb::{Method, Status};

use super::outcome::{self, Outcome};
use crate::input::InstanceOptions;
use crate::output::table::{Cell, Row, Table, row};
use crate::{Exit, limits, output};

const METHODS: [Method; 6] =
    [Method::Glb, Method::Lb, Method::Cuts, Method::Sweep, Method::Dnn, Method::Heuristic];
/// Where there is no proof, each method gets this many times less than `auto`.
const LESS_TIME: u32 = 3;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// QAPLIB files
    #[arg(value_name = "INPUT", required = true)]
    files: Vec<PathBuf>,
    /// Number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = limits::threads)]
    threads: Option<usize>,
    /// The limit for `auto`. If it has no proof by then, each method gets a third of this, and the gaps are compared
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds, default_value = "30")]
    time_limit: Duration,
    /// Runs of `auto` and of the fastest method, of which the quickest count
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Print the rows as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print the rows as CSV
    #[arg(long)]
    csv: bool,
}

type Run = (Outcome, Duration);

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    outcome::require_files(&arguments.files)?;
    let name_of = |file: &PathBuf| Ok(InstanceOptions::default().load(Some(file))?.name);
    let names: Vec<String> = arguments.files.iter().map(name_of).collect::<anyhow::Result<_>>()?;
    let (mut table, mut exit, mut ratios) = (Table::default(), Exit::Done, Vec::new());
    for (file, name) in arguments.files.iter().zip(&names) {
        let Some((auto, best)) = arguments.measure(file)? else {
            exit = Exit::Interrupted;
            break;
        };
        let proved =
            best.as_ref().filter(|best| [&auto, best].iter().all(|run| run.0.status == Status::Optimal));
        let ratio = proved.map(|best| auto.1.div_duration_f64(best.1));
        let differs = proved.is_some_and(|best| best.0.objective.get() != auto.0.objective.get());
        exit = if differs { Exit::Wrong } else { exit };
        ratios.extend(ratio);
        table.0.push(row(name, &auto, best.as_ref(), ratio, differs));
    }
    table.print(arguments.json, arguments.csv)?;
    if let Some(worst) = ratios.iter().copied().reduce(f64::max) {
        let (count, sum) = (ratios.len(), ratios.iter().map(|ratio| ratio.ln()).sum::<f64>());
        let mean = (sum / count as f64).exp();
        let _ = writeln!(
            output::stderr(),
            "ratios of times: {count}, with a geometric mean of {mean:.2} and at most {worst:.2}"
        );
    }
    Ok(exit)
}

impl Arguments {
    /// The run of `auto`, and that of the best method if any has a result. `None` after an interrupt.
    fn measure(&self, file: &Path) -> anyhow::Result<Option<(Run, Option<Run>)>> {
        let interrupt = limits::deadline(None);
        let solve = |method, limit, most: Duration| {
            outcome::solve(file, method, self.threads, limit, &interrupt.within(most))
        };
        let solve_auto = || {
            solve(Method::Auto, Some(self.time_limit), Duration::MAX)?.transpose().map_err(anyhow::Error::msg)
        };
        let Some(mut auto) = solve_auto()? else { return Ok(None) };
        let mut best: Option<Run> = None;
        if auto.0.status != Status::Optimal {
            for method in METHODS {
                let run =
                    solve(method, Some(self.time_limit / LESS_TIME), Duration::MAX)?.and_then(Result::ok);
                best = best.into_iter().chain(run).min_by(|a, b| a.0.gap_percent.total_cmp(&b.0.gap_percent));
            }
            return Ok((!interrupt.has_passed()).then_some((auto, best)));
        }
        // The race's winner goes first, since each method is stopped once it is slower than the best.
        let mut methods: Vec<Method> =
            METHODS.into_iter().filter(|&method| method != Method::Heuristic).collect();
        methods.sort_by_key(|&method| method != auto.0.method);
        let mut try_method = |method: Option<Method>| -> anyhow::Result<()> {
            let Some(method) = method.or(best.as_ref().map(|best| best.0.method)) else { return Ok(()) };
            let most = best.as_ref().map_or(self.time_limit, |best| best.1);
            let run =
                solve(method, None, most)?.and_then(Result::ok).filter(|run| run.0.status == Status::Optimal);
            best = best.take().into_iter().chain(run).min_by_key(|run| run.1);
            Ok(())
        };
        methods.into_iter().try_for_each(|method| try_method(Some(method)))?;
        for _ in 1..self.repeats {
            auto = solve_auto()?.filter(|again| again.1 < auto.1).unwrap_or(auto);
            try_method(None)?;
        }
        Ok((!interrupt.has_passed()).then_some((auto, best)))
    }
}

fn row(name: &str, auto: &Run, best: Option<&Run>, ratio: Option<f64>, differs: bool) -> Row {
    let mebibytes = |run: &Run| run.0.peak_memory_bytes.map(|bytes| bytes.div_ceil(1 << 20));
    row! {
        instance: name,
        method: auto.0.method.to_string(),
        seconds: Cell::measured(auto.1.as_secs_f64(), 3),
        gap: Cell::measured(auto.0.gap_percent, 2),
        mib: mebibytes(auto),
        best: best.map(|best| best.0.method.to_string()),
        best_seconds: best.map(|best| Cell::measured(best.1.as_secs_f64(), 3)),
        best_gap: best.map(|best| Cell::measured(best.0.gap_percent, 2)),
        best_mib: best.and_then(mebibytes),
        ratio: ratio.map(|ratio| Cell::measured(ratio, 2)),
        note: differs.then_some("wrong: the optima differ"),
    }
}
