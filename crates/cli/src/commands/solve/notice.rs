//! What a solve without a limit says, on a terminal or not, once it turns out to be long.

use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use geoqap_bnb::{Method, Phase, Progress, Settings};

use crate::output;

const LONG_PROOF: Duration = Duration::from_secs(30);
/// Estimates change much before this.
const SETTLING_TIME: Duration = Duration::from_secs(2);
/// After this long, it is worth saying how to stop even without an estimate.
const SILENT_TIME: Duration = Duration::from_secs(10);
const CENTURY: Duration = Duration::from_secs(100 * 365 * 86_400);
const ADVICE: &str = "Ctrl-C gives the best layout so far, and --time-limit looks harder for a good one";

pub(super) struct Notice {
    started: Instant,
    said: Mutex<Said>,
}

#[derive(Default)]
struct Said {
    has_advised: bool,
    has_had_estimate: bool,
    /// The earliest and the latest end that were announced, from the start.
    ends: Option<(Duration, Duration)>,
}

impl Notice {
    /// `None` if something other than a proof will end the solve.
    pub(super) fn new(settings: &Settings) -> Option<Self> {
        let is_limited = settings.deadline.remaining().is_some()
            || settings.node_limit.is_some()
            || settings.gap_limit.is_some()
            || settings.method == Method::Heuristic;
        (!is_limited).then(|| Self { started: Instant::now(), said: Mutex::default() })
    }

    pub(super) fn consider(&self, progress: &Progress) {
        let mut said = self.said.lock().unwrap_or_else(PoisonError::into_inner);
        let estimate = progress.time_left.zip(progress.time_range);
        if let Some(news) = said.news(progress.phase, estimate, self.started.elapsed()) {
            let _ = writeln!(output::stderr(), "note: {news}");
        }
    }
}

impl Said {
    /// A long proof is announced once, and again whenever its estimate has left the range that was given.
    fn news(
        &mut self,
        phase: Phase,
        estimate: Option<(Duration, (Duration, Duration))>,
        elapsed: Duration,
    ) -> Option<String> {
        self.has_had_estimate |= estimate.is_some();
        let news = match estimate {
            _ if elapsed < SETTLING_TIME => return None,
            None if self.has_advised || self.has_had_estimate => return None,
            None if phase == Phase::Forecast => {
                "the proof is too large to estimate, and may never end".into()
            }
            None if elapsed > SILENT_TIME => {
                "there is no estimate yet of how long the proof will take".into()
            }
            None => return None,
            Some((left, (least, most))) => {
                let end = |left: Duration| elapsed + left.min(CENTURY);
                if left < LONG_PROOF || self.ends.is_some_and(|ends| (ends.0..=ends.1).contains(&end(left))) {
                    return None;
                }
                let latest = if most < CENTURY { end(most) } else { Duration::MAX };
                let verb = if self.ends.replace((end(least), latest)).is_some() { "is now" } else { "is" };
                let range = output::time_range((least.as_secs_f64(), most.as_secs_f64()));
                let time =
                    if least < CENTURY { format!("another {range}") } else { "more than a century".into() };
                format!("the proof {verb} expected to take {time}")
            }
        };
        Some(if std::mem::replace(&mut self.has_advised, true) { news } else { format!("{news}. {ADVICE}") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn says(said: &mut Said, phase: Phase, left: Option<u64>, elapsed: u64) -> String {
        let estimate = left.map(Duration::from_secs).map(|left| (left, (left / 2, left * 2)));
        said.news(phase, estimate, Duration::from_secs(elapsed)).unwrap_or_default()
    }

    #[test]
    fn only_a_long_proof_is_announced() {
        let first = |phase, left, elapsed| says(&mut Said::default(), phase, left, elapsed);
        assert!(first(Phase::Search, Some(1 << 40), 3).contains("century"));
        assert!(first(Phase::Forecast, None, 3).contains("too large"));
        assert!(first(Phase::Search, None, 11).contains("no estimate"));
        let silent = [
            first(Phase::Forecast, Some(5), 20),
            first(Phase::Search, Some(7200), 1),
            first(Phase::Search, None, 3),
        ];
        assert_eq!(silent, ["", "", ""]);
    }

    #[test]
    fn an_estimate_is_corrected_once_it_has_left_its_range() {
        let said = &mut Said::default();
        assert!(says(said, Phase::Search, Some(14_400), 3).contains("another 2 to 8 hours. Ctrl-C"));
        assert_eq!(says(said, Phase::Search, Some(9000), 600), "");
        assert_eq!(
            says(said, Phase::Search, Some(1200), 900),
            "the proof is now expected to take another 10 to 40 minutes"
        );
    }
}
