//! The progress bar, which shows only on a terminal.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use geoqap_bnb::{Phase, Progress, Settings};
use geoqap_model::Instance;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::notice::Notice;
use crate::output::{self, StatusLine};

const FULL: u64 = 1000;
const TEMPLATE: &str = "{elapsed:>3} [{bar:10}] {wide_msg}";
/// What the template leaves of 80 columns.
const MESSAGE_WIDTH: usize = 62;

pub(super) struct ProgressLine {
    bar: Option<StatusLine>,
    notice: Option<Notice>,
    started: Instant,
    time_limit: Option<Duration>,
    /// The furthest that the bar has come.
    position: AtomicU64,
}

impl ProgressLine {
    pub(super) fn new(is_wanted: bool, settings: &Settings) -> Self {
        let bar = || {
            let style = ProgressStyle::with_template(TEMPLATE);
            let bar = ProgressBar::with_draw_target(Some(FULL), ProgressDrawTarget::hidden());
            bar.with_style(style.expect("a valid template").progress_chars("=> ")).with_message("reading")
        };
        Self {
            bar: is_wanted.then(bar).and_then(StatusLine::new),
            notice: Notice::new(settings).filter(|_| is_wanted),
            started: Instant::now(),
            time_limit: settings.deadline.remaining(),
            position: AtomicU64::new(0),
        }
    }

    pub(super) fn end_reading(&self) {
        self.bar.iter().for_each(|bar| bar.set_message("starting"));
    }

    pub(super) fn show(&self, instance: &Instance, progress: &Progress) {
        self.notice.iter().for_each(|notice| notice.consider(progress));
        let Some(bar) = &self.bar else { return };
        bar.set_message(message(instance, progress));
        bar.set_position(self.advance(progress.time_range.map(|range| range.1), self.started.elapsed()));
    }

    /// The bar is the share of the time that has passed, if the solve takes the `most` that is likely. When that
    /// grows, the bar waits.
    fn advance(&self, most: Option<Duration>, elapsed: Duration) -> u64 {
        let end = most.map(|most| elapsed.saturating_add(most)).into_iter().chain(self.time_limit).min();
        let position = end.map_or(0, |end| ((elapsed.div_duration_f64(end) * FULL as f64) as u64).min(FULL));
        self.position.fetch_max(position, Relaxed).max(position)
    }
}

/// What is being done, and as many facts as fit, the most telling first.
fn message(instance: &Instance, progress: &Progress) -> String {
    let method = progress.method.map(|method| format!("{method} ")).unwrap_or_default();
    let activity = match progress.phase {
        Phase::Heuristic => "heuristic".into(),
        Phase::RootBounds => "root bounds".into(),
        Phase::Tables(share) => format!("{method}tables {:.0}%", 100.0 * share),
        Phase::Preparation(_) => format!("{method}set-up"),
        _ => format!("{method}search"),
    };
    let seconds = progress.time_range.map(|(least, most)| (least.as_secs_f64().max(1.0), most.as_secs_f64()));
    let facts = [
        Some(format!("gap {:.1}%", progress.gap())),
        seconds
            .filter(|seconds| seconds.1 >= 2.0)
            .map(|seconds| format!("{} left", output::time_range(seconds))),
        Some(format!("best {}", instance.in_user_units(progress.objective))),
        Some(format!("bound {}", instance.stated_bound(progress.bound))),
    ];
    let add = |line: String, fact: String| {
        if line.len() + 2 + fact.len() <= MESSAGE_WIDTH { line + "  " + &fact } else { line }
    };
    facts.into_iter().flatten().fold(activity, add)
}

#[cfg(test)]
mod tests {
    use geoqap_bnb::{Method, Solver};
    use geoqap_model::Matrix;

    use super::*;

    #[test]
    fn the_bar_waits_when_the_estimate_grows() {
        let line = ProgressLine::new(false, &Settings::default());
        let positions = [(None, 1), (Some(30), 10), (Some(180), 20), (None, 30), (Some(10), 90)]
            .map(|(most, elapsed)| line.advance(most.map(Duration::from_secs), Duration::from_secs(elapsed)));
        assert_eq!(positions, [0, 250, 250, 250, 900]);
    }

    #[test]
    fn the_line_names_the_work_and_fits_whatever_the_numbers() {
        let flows = Matrix::from_fn(9, 9, |i, j| 1_000_000_000_000 * ((i * j) % 5) as i64);
        let (instance, mut settings) = (Instance::on_grid(flows, 3, 3).unwrap(), Settings::default());
        settings.method = Method::Cuts;
        let lines = std::sync::Mutex::new(Vec::new());
        let observer = |progress: &Progress| {
            let mut progress = *progress;
            progress.time_range = Some((Duration::from_secs(6000), Duration::MAX));
            lines.lock().unwrap().push(message(&instance, &progress));
        };
        Solver::new(&instance, &settings).on_progress(&observer).run().unwrap();
        let lines = lines.into_inner().unwrap();
        assert!(lines.iter().all(|line| line.len() <= MESSAGE_WIDTH && line.contains(" left")), "{lines:?}");
        assert!(
            lines[0].starts_with("heuristic") && lines.iter().any(|line| line.starts_with("cuts tables"))
        );
    }
}
