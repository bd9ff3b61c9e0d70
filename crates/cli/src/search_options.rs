//! The arguments that every command with a search shares.

use geoqap_bnb::{Method, Settings};
use geoqap_model::Deadline;

use crate::limits;

/// A [`Method`], by its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum MethodName {
    /// A race of the others, in which the most promising gets nearly all the time
    Auto,
    /// Branch on the cuts between rows and columns; needs rectilinear distances
    Cuts,
    /// The same without tables: two axes and up to 64 locations, in little memory
    Sweep,
    /// Branch on assignments, with Palubeckis's bound
    Lb,
    /// Branch on assignments, with the Gilmore-Lawler bound
    Glb,
    /// Only look for a good layout, without a proof
    Heuristic,
    /// Branch on assignments, with the doubly nonnegative bound; for sparse flows and any distances
    Dnn,
    /// Branch on who moves where; needs --max-moves
    Moves,
    /// The cut method for one row of places with room to spare
    Line,
    /// Solve ever larger parts of the flows; for flows that are nearly a tree, such as task graphs
    Pieces,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Auto => Self::Auto,
            MethodName::Cuts => Self::Cuts,
            MethodName::Sweep => Self::Sweep,
            MethodName::Lb => Self::Lb,
            MethodName::Glb => Self::Glb,
            MethodName::Heuristic => Self::Heuristic,
            MethodName::Dnn => Self::Dnn,
            MethodName::Moves => Self::Moves,
            MethodName::Line => Self::Line,
            MethodName::Pieces => Self::Pieces,
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct SearchOptions {
    /// Seed of the heuristic and the estimates
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// The most memory to use, such as 512M or 4G [default: 3/4 of what is available]
    #[arg(long, value_name = "SIZE", value_parser = limits::bytes)]
    pub(crate) memory_limit: Option<u64>,
}

impl SearchOptions {
    /// Settings with these options, which stop on Ctrl-C or after `time_limit`.
    pub(crate) fn settings(
        &self,
        threads: Option<usize>,
        time_limit: Option<std::time::Duration>,
    ) -> Settings {
        self.settings_until(threads, limits::deadline(time_limit))
    }

    pub(crate) fn settings_until(&self, threads: Option<usize>, deadline: Deadline) -> Settings {
        let mut settings = Settings::default();
        settings.threads = threads.unwrap_or(settings.threads);
        settings.seed = self.seed;
        settings.memory_limit = self.memory_limit;
        settings.deadline = deadline;
        settings
    }
}
