//! The command line of geoqap: arguments, progress, tables, JSON, pictures and experiments.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     geoqap_cli::main(&[])
//! }
//! ```

mod bench;
pub mod call;
mod commands;
mod input;
mod limits;
mod logging;
mod output;
mod search_options;
mod signals;
mod watchdog;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::{self, ExitCode};
use std::sync::OnceLock;

use clap::{ArgAction, Parser, Subcommand};

/// An exact solver for the quadratic assignment problem, made for facilities on a grid
#[derive(Parser)]
#[command(name = "geoqap", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log what happens to standard error; twice for more (RUST_LOG overrides this)
    #[arg(short, long, action = ArgAction::Count, global = true)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Find the best layout and prove it optimal
    Solve(Box<commands::solve::Arguments>),
    /// Join the parts of a proof, from their checkpoints
    Merge(commands::merge::Arguments),
    /// Compute lower bounds
    Bound(commands::bound::Arguments),
    /// Verify a solution file or a bound certificate
    Check(commands::check::Arguments),
    /// Show an instance's size, geometry and symmetries, and what a proof would take
    Info(commands::info::Arguments),
    /// Write a random grid instance, with a planted optimum if asked
    Generate(commands::generate::Arguments),
    /// Run an experiment
    #[command(subcommand)]
    Bench(bench::Experiment),
    /// Print a completion script for a shell
    Completions(commands::completions::Arguments),
    /// Write the manual pages
    Manual(commands::manual::Arguments),
}

/// How the process ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    /// A result was printed, perhaps after a limit.
    Done = 0,
    /// A check found a file or an answer wrong.
    Wrong = 1,
    /// The arguments or the input are bad.
    BadInput = 2,
    /// A signal ended the work early; what was known by then was printed.
    Interrupted = 130,
}

/// The name and the QAPLIB text of each instance that is built into the program, for `bench bounds`.
pub type Embedded = &'static [(&'static str, &'static str)];

/// Runs the command given by the process's arguments, and returns its exit status.
pub fn main(embedded: Embedded) -> ExitCode {
    ExitCode::from(run(Cli::parse(), embedded) as u8)
}

/// As [`main`], in a process whose executable is not geoqap but an interpreter. The words of `launcher`
/// start another such process, and `arguments` are those after the program's name.
pub fn main_in_interpreter(launcher: Vec<OsString>, arguments: Vec<OsString>, embedded: Embedded) -> u8 {
    LAUNCHER.get_or_init(|| launcher);
    run(Cli::parse_from(["geoqap".into()].into_iter().chain(arguments)), embedded) as u8
}

static LAUNCHER: OnceLock<Vec<OsString>> = OnceLock::new();

/// Starts another process of this program.
fn own_program() -> io::Result<process::Command> {
    let Some([program, arguments @ ..]) = LAUNCHER.get().map(Vec::as_slice) else {
        return Ok(process::Command::new(std::env::current_exe()?));
    };
    let mut command = process::Command::new(program);
    command.args(arguments);
    Ok(command)
}

fn run(cli: Cli, embedded: Embedded) -> Exit {
    logging::start(cli.verbose);
    let outcome = match cli.command {
        Command::Solve(arguments) => commands::solve::run(&arguments),
        Command::Merge(arguments) => commands::merge::run(&arguments),
        Command::Bound(arguments) => commands::bound::run(&arguments),
        Command::Check(arguments) => commands::check::run(&arguments),
        Command::Info(arguments) => commands::info::run(&arguments),
        Command::Generate(arguments) => commands::generate::run(&arguments),
        Command::Bench(experiment) => bench::run(&experiment, embedded),
        Command::Completions(arguments) => commands::completions::run(&arguments),
        Command::Manual(arguments) => commands::manual::run(&arguments),
    };
    outcome.unwrap_or_else(|error| report_error(&error))
}

/// Prints an error, and returns the exit status that goes with it.
fn report_error(error: &anyhow::Error) -> Exit {
    // One write keeps the lines of several processes apart. There is nowhere to report its failure.
    let _ = output::stderr().write_all(format!("error: {error:#}\n").as_bytes());
    Exit::BadInput
}
