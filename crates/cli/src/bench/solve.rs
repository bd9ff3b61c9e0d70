//! `geoqap bench solve`: times whole processes, ours and a peer's, and checks each answer.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;

use anyhow::{Context, ensure};
use geoqap_bnb::Status;
use geoqap_model::{Cost, Instance, Layout, qaplib};

use super::outcome::{self, Outcome};
use super::process;
use super::sample::Sample;
use crate::input::{self, Input, InstanceOptions};
use crate::output::table::{Cell, Row, Table, row};
use crate::search_options::MethodName;
use crate::{Exit, limits};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// QAPLIB files. A NAME.sln beside NAME.dat is a layout that the optimum must not be worse than
    #[arg(value_name = "INPUT", required = true)]
    files: Vec<PathBuf>,
    /// How to prove optimality
    #[arg(long, value_enum, default_value_t = MethodName::Auto)]
    method: MethodName,
    /// Number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = limits::threads)]
    threads: Option<usize>,
    /// Runs for each instance
    #[arg(long, alias = "runs", value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Also time this shell command, in which {} stands for the file
    #[arg(long, value_name = "COMMAND")]
    peer: Option<String>,
    /// Runs of the peer for each instance [default: as --repeats]
    #[arg(long, value_name = "N", requires = "peer", value_parser = clap::value_parser!(u32).range(1..))]
    peer_repeats: Option<u32>,
    /// Stop each run after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds)]
    time_limit: Option<Duration>,
    /// Print the rows as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print the rows as CSV
    #[arg(long)]
    csv: bool,
}

/// The runs on one instance.
#[derive(Default)]
struct Runs {
    answers: Vec<(Outcome, Duration)>,
    peer_times: Vec<Duration>,
    /// Why the peer has no time, or why its time may not count.
    peer_note: Option<String>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    outcome::require_files(&arguments.files)?;
    ensure!(
        arguments.peer.as_ref().is_none_or(|peer| peer.contains("{}")),
        "--peer needs {{}} where the file goes"
    );
    let load = |file: &PathBuf| InstanceOptions::default().load(Some(file));
    let inputs: Vec<Input> = arguments.files.iter().map(load).collect::<Result<_, _>>()?;
    let (mut table, mut exit) = (Table::default(), Exit::Done);
    for (file, input) in arguments.files.iter().zip(&inputs) {
        let Some(runs) = arguments.measure(file)? else {
            exit = Exit::Interrupted;
            break;
        };
        let fault = runs.check(&input.instance, known_cost(file, &input.instance)).err();
        exit = if fault.is_some() { Exit::Wrong } else { exit };
        table.0.push(runs.row(&input.name, fault));
    }
    table.print(arguments.json, arguments.csv)?;
    Ok(exit)
}

impl Arguments {
    /// Our runs and the peer's take turns. `None` after an interrupt.
    fn measure(&self, file: &Path) -> anyhow::Result<Option<Runs>> {
        let (mut runs, interrupt) = (Runs::default(), limits::deadline(None));
        let peer_repeats = self.peer_repeats.unwrap_or(self.repeats);
        for round in 0..self.repeats.max(peer_repeats) {
            if round < self.repeats {
                let Some(own) =
                    outcome::solve(file, self.method.into(), self.threads, self.time_limit, &interrupt)?
                else {
                    return Ok(None);
                };
                runs.answers.push(own.map_err(anyhow::Error::msg)?);
            }
            if let Some(peer) =
                self.peer.as_ref().filter(|_| round < peer_repeats && runs.peer_times.len() == round as usize)
            {
                let outcome =
                    process::time(&mut peer_command(peer, file)?, &limits::deadline(self.time_limit));
                runs.add_peer(outcome.context("cannot start the peer")?);
            }
        }
        Ok((!interrupt.has_passed()).then_some(runs))
    }
}

fn peer_command(template: &str, file: &Path) -> anyhow::Result<Command> {
    // The file's name is quoted here, so quotes that the user put around it would undo that.
    let template = template.replace("'{}'", "{}").replace("\"{}\"", "{}");
    let mut command = Command::new("sh");
    command.arg("-c").arg(template.replace("{}", &shlex::try_quote(&file.to_string_lossy())?));
    Ok(command)
}

fn known_cost(file: &Path, instance: &Instance) -> Option<Cost> {
    let source = input::open(&file.with_extension("sln")).ok()?;
    Some(instance.cost(&qaplib::parse_solution(&source, instance).ok()?.layout))
}

impl Runs {
    fn add_peer(&mut self, outcome: Option<(Output, Duration)>) {
        let objective: Option<f64> = self.answers[0].0.objective.get().parse().ok();
        self.peer_note = match outcome {
            None => Some("the peer was stopped at the time limit".into()),
            Some((output, _)) if !output.status.success() => {
                Some(format!("the peer failed ({})", output.status))
            }
            Some((output, time)) => {
                self.peer_times.push(time);
                let text = String::from_utf8_lossy(&output.stdout);
                let mut words = text.split(|letter: char| !letter.is_ascii_digit() && !"-.".contains(letter));
                let agrees = words.any(|word| word.trim_end_matches('.').parse().ok() == objective);
                (!agrees).then(|| "the peer does not print this objective".into())
            }
        };
    }

    fn check(&self, instance: &Instance, known_cost: Option<Cost>) -> anyhow::Result<()> {
        let (mut best, mut optima) = (known_cost.unwrap_or(Cost::MAX), Vec::new());
        for (answer, _) in &self.answers {
            let layout = Layout::from_numbers(&answer.permutation, instance.locations())?;
            let (cost, amount) = (instance.cost(&layout), instance.stated_cost(&layout).to_string());
            ensure!(amount == answer.objective.get(), "the layout costs {amount}, not {}", answer.objective);
            best = best.min(cost);
            optima.extend((answer.status == Status::Optimal).then_some(cost));
        }
        ensure!(
            optima.iter().all(|&optimum| optimum == best),
            "a layout of cost {} beats an optimum",
            instance.in_user_units(best)
        );
        Ok(())
    }

    fn row(&self, name: &str, fault: Option<anyhow::Error>) -> Row {
        let answers = || self.answers.iter().map(|(answer, _)| answer);
        let worst = answers().find(|answer| answer.status != Status::Optimal).unwrap_or(&self.answers[0].0);
        let seconds: Sample = self.answers.iter().map(|(_, time)| time.as_secs_f64()).collect();
        let peer: Sample = self.peer_times.iter().map(Duration::as_secs_f64).collect();
        let memory = answers().filter_map(|answer| answer.peak_memory_bytes).max();
        row! {
            instance: name,
            status: worst.status.to_string(),
            objective: Cell::Exact(worst.objective.to_string()),
            is_right: Cell::Flag(fault.is_none()),
            method: worst.method.to_string(),
            nodes: answers().map(|answer| answer.nodes as f64).collect::<Sample>().median as u64,
            seconds: Cell::measured(seconds.median, 4),
            min: Cell::measured(seconds.least, 4),
            max: Cell::measured(seconds.most, 4),
            peak_mib: memory.map(|bytes| bytes.div_ceil(1 << 20)),
            peer_seconds: Cell::measured(peer.median, 3),
            ratio: (worst.status == Status::Optimal).then(|| Cell::measured(peer.median / seconds.median, 1)),
            note: fault.map(|fault| format!("wrong: {fault}")).or_else(|| self.peer_note.clone()),
        }
    }
}
