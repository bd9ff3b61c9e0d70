//! When long work has to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A moment to stop at, and a flag that stops at once. The default never passes.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    moment: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Deadline {
    /// A deadline that never passes.
    pub fn never() -> Self {
        Self::default()
    }

    /// This deadline, or `limit` from now if that comes sooner.
    #[must_use]
    pub fn within(&self, limit: Duration) -> Self {
        let moment = self.moment.into_iter().chain(Instant::now().checked_add(limit)).min();
        Self { moment, interrupt: self.interrupt.clone() }
    }

    /// The deadline after this share of the time that is left.
    #[must_use]
    pub fn share(&self, share: f64) -> Self {
        self.within(self.remaining().map_or(Duration::MAX, |left| left.mul_f64(share.clamp(0.0, 1.0))))
    }

    /// The deadline that leaves this much time for what follows.
    #[must_use]
    pub fn leaving(&self, reserve: Duration) -> Self {
        self.within(self.remaining().map_or(Duration::MAX, |left| left.saturating_sub(reserve)))
    }

    /// This deadline, which also passes as soon as `flag` is set.
    #[must_use]
    pub fn or_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Whether the work has to stop now.
    pub fn has_passed(&self) -> bool {
        self.is_interrupted() || self.moment.is_some_and(|moment| Instant::now() >= moment)
    }

    /// Whether the flag was set.
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The time left, if there is a moment to stop at.
    pub fn remaining(&self) -> Option<Duration> {
        self.moment.map(|moment| moment.saturating_duration_since(Instant::now()))
    }
}
