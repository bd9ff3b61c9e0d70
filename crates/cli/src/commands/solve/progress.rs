//! The progress bar, which shows only on a terminal.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use geoqap_bnb::{Phase, Progress};
use geoqap_model::Instance;
use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};

/// Shorter runs show nothing, which spares them the flicker.
const DELAY: Duration = Duration::from_millis(100);
const FULL: u64 = 1000;

pub(super) struct ProgressLine<'a> {
    instance: &'a Instance,
    bar: ProgressBar,
    /// The moment, the nodes and the gap when the search began.
    search_start: OnceLock<(Instant, u64, f64)>,
}

impl<'a> ProgressLine<'a> {
    pub(super) fn new(instance: &'a Instance, is_wanted: bool) -> Self {
        let style = ProgressStyle::with_template("{elapsed:>3} {prefix:6} [{bar:10}] {wide_msg}")
            .expect("a valid template");
        let bar = if is_wanted { ProgressBar::new(FULL) } else { ProgressBar::hidden() };
        let bar = bar.with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear);
        Self { instance, bar, search_start: OnceLock::new() }
    }

    /// The bar is the share of the tables that is built, and then that of the first gap that is closed.
    pub(super) fn show(&self, progress: &Progress) {
        if self.bar.is_hidden() || self.bar.elapsed() < DELAY {
            return;
        }
        let [best, bound] =
            [progress.objective, progress.bound].map(|cost| self.instance.in_user_units(cost));
        let mut message = format!("best {best}  bound {bound}  gap {:.1}%", progress.gap());
        let (name, share) = match progress.phase {
            Phase::Tables(share) => ("tables", share),
            Phase::Search => {
                let (start, nodes, gap) =
                    *self.search_start.get_or_init(|| (Instant::now(), progress.nodes, progress.gap()));
                let rate = (progress.nodes - nodes) as f64 / start.elapsed().as_secs_f64();
                message += &format!("  {} nodes/s", HumanCount(rate as u64));
                ("search", 1.0 - progress.gap() / gap)
            }
            Phase::RootBounds => ("bounds", 0.0),
            _ => ("tabu", 0.0),
        };
        self.bar.set_prefix(name);
        self.bar.set_message(message);
        self.bar.set_position((share * FULL as f64) as u64);
    }
}
