//! Divides the time up to a deadline. Without a moment to stop at, each part is unlimited too.

use std::time::Duration;

use geoqap_model::Deadline;

/// The deadline after this share of the time that is left.
pub(crate) fn share(deadline: &Deadline, share: f64) -> Deadline {
    deadline.within(deadline.remaining().map_or(Duration::MAX, |left| left.mul_f64(share)))
}

/// The deadline that leaves this much time for what follows.
pub(crate) fn leaving(deadline: &Deadline, reserve: Duration) -> Deadline {
    deadline.within(deadline.remaining().map_or(Duration::MAX, |left| left.saturating_sub(reserve)))
}
