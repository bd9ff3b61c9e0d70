//! The commands `solve`, `bound`, `info`, `check` and `merge`, for a program such as the Python binding.
//!
//! A [`Call`] takes the command line's own arguments and gives its own JSON, so the two cannot drift
//! apart. It never prints, exits or listens for signals.
//!
//! ```
//! use geoqap_cli::call::{Call, Data, Member};
//!
//! let mut call = Call::new(["solve", "--flow=trips", "--grid=3x1"]);
//! let entries = vec![0.0, 5.0, 1.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0];
//! call.tables.push(("trips".into(), Data::Matrix { columns: 3, entries }));
//! call.pins.push([Member::Number(0), Member::Number(2)]);
//!
//! let answer = call.run(None)?;
//! assert!(answer.json.contains(r#""permutation":[3,2,1]"#));
//! # Ok::<(), geoqap_cli::call::CallError>(())
//! ```

mod answer;
mod data;
mod events;
mod members;

use std::ffi::OsString;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use clap::{CommandFactory, FromArgMatches};
use geoqap_model::Deadline;
pub use geoqap_tables::Shape;

pub use self::answer::{Answer, CallError};
pub use self::data::{Cell, Data};
pub use self::events::{Event, Listener};
pub use self::members::Member;
pub use crate::commands::solve::Drawing;

pub(crate) use self::events::Reporter;
pub(crate) use self::members::counted_from_zero;
use crate::{Cli, Command, commands};

/// A command, and what it gets from memory.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Call {
    /// As on the command line, after the program's name.
    pub arguments: Vec<OsString>,
    /// Tables that stand in for the files of these names.
    pub tables: Vec<(String, Data)>,
    /// Each is a facility and a location, as for `--fix`.
    pub pins: Vec<[Member; 2]>,
    /// Each is a facility and a location, as for `--forbid`. The facility `*` stands for all.
    pub forbidden: Vec<[Member; 2]>,
    /// The location of each facility, in place of the file of `--initial` or of `check`.
    pub layout: Option<Vec<[Member; 2]>>,
    /// Today's layout for any command, in place of the file of `--initial`.
    pub initial: Option<Vec<[Member; 2]>>,
    /// Each is two facilities and a distance, as for `--near`.
    pub near: Vec<([Member; 2], f64)>,
    /// The same for `--apart`.
    pub apart: Vec<([Member; 2], f64)>,
    /// Setting it has the effect of Ctrl-C.
    pub interrupt: Arc<AtomicBool>,
}

impl Call {
    /// A call with nothing but arguments.
    pub fn new(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Runs the command on this thread. `listener` gets its progress and its log.
    pub fn run(mut self, listener: Option<Listener>) -> Result<Answer, CallError> {
        let command = self.parse()?;
        if matches!(command, Command::Solve(_)) {
            self.initial = self.initial.or(self.layout.take());
        }
        let tables = std::mem::take(&mut self.tables);
        let outcome = Reporter::around(listener, |reporter| match command {
            Command::Solve(arguments) => commands::solve::answer(*arguments, tables, &self, reporter),
            Command::Bound(arguments) => commands::bound::answer(arguments, tables, &self),
            Command::Check(arguments) => commands::check::answer(arguments, tables, &self),
            Command::Info(arguments) => commands::info::answer(arguments, tables, &self),
            Command::Merge(arguments) => commands::merge::answer(arguments, tables, &self),
            _ => anyhow::bail!("only solve, bound, info, check and merge can be called"),
        });
        Ok(outcome?)
    }

    fn parse(&self) -> Result<Command, clap::Error> {
        // Building the parser takes longer than a small solve.
        static PARSER: LazyLock<Mutex<clap::Command>> =
            LazyLock::new(|| Mutex::new(Cli::command().no_binary_name(true)));
        let mut parser = PARSER.lock().unwrap_or_else(PoisonError::into_inner);
        let mut matches = parser.try_get_matches_from_mut(&self.arguments)?;
        Ok(Cli::from_arg_matches_mut(&mut matches)?.command)
    }

    /// A deadline that only the interrupt makes pass.
    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::never().or_interrupt(Arc::clone(&self.interrupt))
    }
}
