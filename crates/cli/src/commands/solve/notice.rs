//! What a solve without a limit says, on a terminal or not, once it turns out to be long.

use std::io::Write;
use std::sync::Once;
use std::time::{Duration, Instant};

use geoqap_bnb::{Method, Phase, Progress, Settings};
use indicatif::HumanDuration;

use crate::output;

const LONG_PROOF: Duration = Duration::from_secs(30);
/// A search's own pace says little before this.
const SETTLING_TIME: Duration = Duration::from_secs(2);
/// After this long, it is worth saying how to stop even without an estimate.
const PATIENCE: Duration = Duration::from_secs(10);
const CENTURY: Duration = Duration::from_secs(100 * 365 * 86_400);
const ADVICE: &str = "Ctrl-C gives the best layout so far, and --time-limit looks harder for a good one";

pub(super) struct Notice {
    started: Instant,
    with_estimate: Once,
    without_estimate: Once,
}

impl Notice {
    /// `None` if something other than a proof will end the solve.
    pub(super) fn new(settings: &Settings) -> Option<Self> {
        let is_limited = settings.deadline.remaining().is_some()
            || settings.node_limit.is_some()
            || settings.gap_limit.is_some()
            || settings.method == Method::Heuristic;
        let notice =
            Self { started: Instant::now(), with_estimate: Once::new(), without_estimate: Once::new() };
        (!is_limited).then_some(notice)
    }

    pub(super) fn consider(&self, progress: &Progress) {
        let once = if progress.time_left.is_some() { &self.with_estimate } else { &self.without_estimate };
        if progress.time_left.is_some() {
            // An estimate that was too short to mention runs out near the end, which is no news.
            self.without_estimate.call_once(|| {});
        }
        if !self.with_estimate.is_completed()
            && let Some(outlook) = outlook(progress.phase, progress.time_left, self.started.elapsed())
        {
            once.call_once(|| _ = writeln!(output::stderr(), "note: {outlook}. {ADVICE}"));
        }
    }
}

/// `None` while there is no sign of a long proof.
fn outlook(phase: Phase, time_left: Option<Duration>, elapsed: Duration) -> Option<String> {
    match time_left {
        Some(left) if left < LONG_PROOF || phase != Phase::Forecast && elapsed < SETTLING_TIME => None,
        Some(left) if left > CENTURY => Some("the proof is expected to take more than a century".into()),
        Some(left) => Some(format!("the proof is expected to take about {}", HumanDuration(left))),
        None if phase == Phase::Forecast => {
            Some("the proof is too large to estimate, and may never end".into())
        }
        None => {
            (elapsed > PATIENCE).then(|| "there is no estimate yet of how long the proof will take".into())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_proof_is_announced() {
        let says = |phase, left: Option<u64>, elapsed| {
            outlook(phase, left.map(Duration::from_secs), Duration::from_secs(elapsed)).unwrap_or_default()
        };
        assert!(says(Phase::Forecast, Some(7200), 0).ends_with("about 2 hours"));
        assert!(says(Phase::Search, Some(u64::MAX), 3).ends_with("century"));
        assert!(says(Phase::Forecast, None, 0).contains("too large"));
        assert!(says(Phase::Search, None, 11).contains("no estimate"));
        let silent = [
            says(Phase::Forecast, Some(5), 20),
            says(Phase::Search, Some(7200), 1),
            says(Phase::Search, None, 3),
        ];
        assert_eq!(silent, ["", "", ""]);
    }
}
