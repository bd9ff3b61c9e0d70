//! Measurements of a solve.

use std::time::Duration;

use geoqap_model::Cost;

/// How the threads spent a search.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchStatistics {
    /// The time that passed during the search.
    pub elapsed: Duration,
    /// The time that threads searched, added up.
    pub busy: Duration,
    /// The time that threads waited for work, added up.
    pub idle: Duration,
    /// The open nodes that went from one thread to another.
    pub steals: u64,
}

impl SearchStatistics {
    pub(crate) fn add(&mut self, other: &Self) {
        self.elapsed += other.elapsed;
        self.busy += other.busy;
        self.idle += other.idle;
        self.steals += other.steals;
    }
}

/// The nodes at one depth of the tree.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Level {
    /// How many were bounded.
    pub nodes: u64,
    /// How many of those had to be branched on.
    pub branched: u64,
    /// The time that bounding them took.
    pub time: Duration,
    /// The sum of the gaps between their bounds and the incumbent. A pruned node has none.
    pub total_gap: f64,
}

/// Where a solve's work lies, and how much of it threads can share. Exact for a run on one thread.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Profile {
    /// The time that only one thread could work.
    pub serial: Duration,
    /// The work that threads can share, added up.
    pub parallel: Duration,
    /// The longest chain of steps in that work of which each waits for the one before.
    pub critical_path: Duration,
    /// The nodes at each depth, from the root down.
    pub levels: Vec<Level>,
}

impl Profile {
    /// The speed-up that the recorded work allows on `workers` workers, by Brent's theorem.
    /// It is a projection: it knows nothing of memory bandwidth, or of what a steal costs.
    pub fn projected_speedup(&self, workers: usize) -> f64 {
        let [serial, parallel, critical] =
            [self.serial, self.parallel, self.critical_path].map(|time| time.as_secs_f64());
        (serial + parallel) / (serial + critical + (parallel - critical) / workers as f64)
    }

    /// Counts a node that took `time` and, if it was branched on, left `gap`.
    pub(crate) fn count(&mut self, depth: usize, time: Duration, gap: Option<Cost>) {
        let level = self.level(depth);
        level.nodes += 1;
        level.branched += u64::from(gap.is_some());
        level.time += time;
        level.total_gap += gap.unwrap_or(0) as f64;
    }

    /// Adds what another thread recorded of the same tree.
    pub(crate) fn add(&mut self, other: &Self) {
        self.parallel += other.parallel;
        self.critical_path = self.critical_path.max(other.critical_path);
        for (depth, theirs) in other.levels.iter().enumerate() {
            let level = self.level(depth);
            level.nodes += theirs.nodes;
            level.branched += theirs.branched;
            level.time += theirs.time;
            level.total_gap += theirs.total_gap;
        }
    }

    /// Adds a search that began only after this one had ended.
    pub(crate) fn append(&mut self, later: &Self) {
        let critical_path = self.critical_path + later.critical_path;
        self.add(later);
        self.critical_path = critical_path;
    }

    fn level(&mut self, depth: usize) -> &mut Level {
        self.levels.resize_with(self.levels.len().max(depth + 1), Level::default);
        &mut self.levels[depth]
    }
}
