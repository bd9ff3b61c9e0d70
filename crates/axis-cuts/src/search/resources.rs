//! What the method may use, and why it may decline.

use geoqap_model::{Deadline, DistanceKind, Executor};

use super::set::{MAX_FACILITIES, MAX_MEMBERS};

/// The threads, memory and time that tables and catalogues may use.
#[derive(Debug)]
#[non_exhaustive]
pub struct Resources {
    /// The threads.
    pub crew: Executor,
    /// The most bytes to hold at once.
    pub memory: u64,
    /// When to give up.
    pub deadline: Deadline,
}

impl Resources {
    /// Starts `threads` threads, and allows them `memory` bytes until `deadline`.
    pub fn new(threads: usize, memory: u64, deadline: Deadline) -> Self {
        Self { crew: Executor::new(threads), memory, deadline }
    }

    /// Runs a batch of tasks, unless the deadline passes first.
    pub(crate) fn run<T: Send, R: Send>(
        &self,
        tasks: Vec<T>,
        perform: impl Fn(T) -> R + Sync,
    ) -> Result<Vec<R>, Refusal> {
        let results = self.crew.run(tasks, |task| (!self.deadline.has_passed()).then(|| perform(task)));
        results.into_iter().collect::<Option<_>>().ok_or(Refusal::Stopped)
    }
}

/// Why the cut method gives no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The distances have no axes.
    #[error("the cut method needs rectilinear distances, and these are {0}")]
    NotRectilinear(DistanceKind),
    /// There are more than [`MAX_FACILITIES`] free locations.
    #[error("the cut method's tables end at {MAX_FACILITIES} free locations, and there are {0}")]
    TooLarge(usize),
    /// The tables would not fit, so they were not started.
    #[error("the cut method's tables need {} MiB of memory, and {} MiB are left within the limit", .needed.div_ceil(1 << 20), .allowed >> 20)]
    OverMemoryLimit {
        /// The bytes that they would take.
        needed: u64,
        /// The bytes that they may take.
        allowed: u64,
    },
    /// The system would not give memory that the limit allows.
    #[error("the system refused memory for the cut method's tables")]
    OutOfMemory,
    /// The deadline passed.
    #[error("the cut method was stopped before its tables were complete")]
    Stopped,
    /// There are more than 64 free locations.
    #[error("the sweep ends at {MAX_MEMBERS} free locations, and there are {0}")]
    TooLargeToSweep(usize),
    /// The free locations span more than two axes.
    #[error("the sweep takes two axes, and these distances have {0}")]
    TooManyAxes(usize),
    /// The sets that the sweep has to hold at once do not fit in memory.
    #[error("the sweep's lists do not fit within the memory limit")]
    ListsTooLong,
    /// The sweep's scans went past the effort that they were given.
    #[error("the sweep's scans take far longer than they do on dense flows")]
    TooSlow,
    /// Two locations on one point are not interchangeable.
    #[error(
        "the cut method cannot choose between locations on one point that differ in their costs or rules"
    )]
    UnlikeSharedPlaces,
}
