//! The time that effort takes on this machine. Only time limits and reports go by it.

use std::time::Duration;

use crate::effort::Effort;

/// Before anything is measured, each thread is taken to have done this much in just that time.
const PRIOR: Effort = Effort::millis(10.0);

#[derive(Clone, Copy)]
pub(super) struct Pace {
    effort: Effort,
    seconds: f64,
}

impl Pace {
    pub(super) fn new(workers: f64) -> Self {
        Self { effort: workers * PRIOR, seconds: PRIOR.as_seconds() }
    }

    pub(super) fn record(&mut self, effort: Effort, time: Duration) {
        self.effort += effort;
        self.seconds += time.as_secs_f64();
    }

    pub(super) fn seconds(self, effort: Effort) -> f64 {
        effort / self.effort * self.seconds
    }

    pub(super) fn time(self, effort: Effort) -> Duration {
        Duration::try_from_secs_f64(self.seconds(effort)).unwrap_or(Duration::MAX)
    }

    pub(super) fn effort(self, time: Duration) -> Effort {
        time.as_secs_f64() / self.seconds * self.effort
    }
}
