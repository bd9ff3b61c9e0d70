//! How the slack is split between the resident axis and the streamed one.

use crate::sweep::values::Value;

/// The excess that residents stay below. One of a layout's two axes does, or their sum would reach the slack.
#[inline(always)]
pub(crate) fn resident_room(slack: u32) -> u32 {
    slack.div_ceil(2)
}

/// The excess that a partner stays below, if the streamed chain has at least `streamed`. That may be negative.
#[inline(always)]
pub(crate) fn partner_room(slack: u32, streamed: Value) -> u32 {
    resident_room(slack).min(slack.saturating_sub(streamed.max(0) as u32))
}
