//! What a solve reports, on the way and at the end.

use std::fmt;
use std::time::Duration;

use geoqap_model::{Cost, Deadline, Layout, Part};
use serde::{Deserialize, Serialize};

use crate::{LayoutList, Method, Profile, SearchStatistics};

/// Every way that a solve can end. Each comes with a layout and a true bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The layout is proved to be the best, and the search for any [list](Solution::list) has ended.
    Optimal,
    /// The time ran out.
    TimeLimit,
    /// The allowed number of nodes was bounded.
    NodeLimit,
    /// The layout is proved to be within the allowed gap: of the best of its part, if it has one.
    GapLimit,
    /// All that fitted in memory was searched.
    MemoryLimit,
    /// The interrupt flag was set.
    Interrupted,
    /// [`Method::Heuristic`] had no time limit, and has done its work.
    EffortLimit,
    /// No layout of this [part](crate::Settings::part) is better. One of another part may be.
    PartDone,
}

impl Status {
    /// Why the deadline has passed, if it has.
    pub(crate) fn of_deadline(deadline: &Deadline) -> Option<Self> {
        deadline
            .has_passed()
            .then(|| if deadline.is_interrupted() { Self::Interrupted } else { Self::TimeLimit })
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// The result of a solve, in the instance's own orientation and sense.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// The best layout found.
    pub layout: Layout,
    /// Its cost, recomputed from the instance's own matrices.
    pub objective: Cost,
    /// No layout is better than this: a lower bound, or an upper bound when maximising.
    pub bound: Cost,
    /// What gave the bound: `search`, or the name of a root bound that beat it.
    pub bound_source: &'static str,
    /// The part that was searched, if not the whole, with the bound that holds for its layouts alone.
    pub part: Option<(Part, Cost)>,
    /// The method that ran: never [`Method::Auto`].
    pub method: Method,
    /// What that method used, in words.
    pub method_details: String,
    /// The nodes whose bound was computed, those before a checkpoint included.
    pub nodes: u64,
    /// The time of this run.
    pub elapsed: Duration,
    /// The most bytes that this process has held so far, where the system says.
    pub peak_memory: Option<u64>,
    /// How the threads of this process spent the search.
    pub statistics: SearchStatistics,
    /// Where the work lies, if [`Settings::profile`](crate::Settings::profile) asked for it.
    pub profile: Option<Profile>,
    /// The best layouts, if the settings asked for a list. The first is [`layout`](Self::layout).
    pub list: Option<LayoutList>,
}

impl Solution {
    /// The [`relative_gap`] between objective and bound.
    pub fn gap(&self) -> f64 {
        relative_gap(self.objective, self.bound)
    }
}

/// What a solve is busy with.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Phase {
    /// Looking for a better incumbent, without a tree.
    Heuristic,
    /// Building the cut method's tables, of which this share is done.
    Tables(f64),
    /// Searching the tree.
    Search,
    /// Computing root bounds, to report with a search that will not finish.
    RootBounds,
    /// Preparing a method's tree in another way than by tables. This share of the step at hand is done.
    Preparation(f64),
    /// `auto` has settled on a method, for now. The [time left](Progress::time_left) is its estimate of the proof,
    /// or none if it could not make one.
    Forecast,
}

/// The state of a running solve, in the instance's own sense.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What the solve is busy with.
    pub phase: Phase,
    /// The cost of the best layout so far.
    pub objective: Cost,
    /// The best bound so far: for the layouts of the [part](crate::Settings::part), if there is one.
    pub bound: Cost,
    /// The nodes bounded so far.
    pub nodes: u64,
    /// The method whose tree is being prepared or searched.
    pub method: Option<Method>,
    /// How much longer the proof is expected to take, if there is an estimate. It is corrected as the solve goes on.
    pub time_left: Option<Duration>,
    /// The least and the most that this is likely to turn out to be.
    pub time_range: Option<(Duration, Duration)>,
}

impl Progress {
    /// As [`Solution::gap`].
    pub fn gap(&self) -> f64 {
        relative_gap(self.objective, self.bound)
    }

    /// With an estimate and its error, which were made a while `ago`. One that is outlasted is none.
    pub(crate) fn expecting(self, estimate: Option<(Duration, f64)>, ago: Duration) -> Self {
        let Some((time, error)) = estimate.filter(|estimate| estimate.0 > ago) else { return self };
        let left = |factor: f64| {
            Duration::try_from_secs_f64(factor * time.as_secs_f64())
                .unwrap_or(Duration::MAX)
                .saturating_sub(ago)
        };
        Self { time_left: Some(time - ago), time_range: Some((left(1.0 / error), left(error))), ..self }
    }
}

/// The distance between a cost and a bound, in percent of the larger magnitude of the two.
pub fn relative_gap(objective: Cost, bound: Cost) -> f64 {
    100.0 * objective.abs_diff(bound) as f64
        / objective.unsigned_abs().max(bound.unsigned_abs()).max(1) as f64
}
