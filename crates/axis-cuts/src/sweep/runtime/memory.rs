//! Counts the bytes that the jobs of a round produce.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::halt::Halt;

/// While they are gathered, residents and anchors take this many times what they keep: they are
/// held as results and as links, and their successors wait in a queue.
const GATHERING_FACTOR: u64 = 3;

pub(crate) struct MemoryMeter {
    used: AtomicU64,
    allowed: u64,
    /// What this process's jobs may produce. It is more than an equal part, since jobs differ.
    allowed_here: u64,
}

impl MemoryMeter {
    /// For results that are gathered within `bytes`.
    pub(super) fn new(bytes: u64, processes: usize) -> Self {
        let allowed = bytes / GATHERING_FACTOR;
        let allowed_here = allowed.min(allowed / processes as u64 / 4 * 5 + allowed / 64);
        Self { used: AtomicU64::new(0), allowed, allowed_here }
    }

    pub(crate) fn add(&self, bytes: u64) -> Result<(), Halt> {
        let used = self.used.fetch_add(bytes, Relaxed) + bytes;
        if used > self.allowed_here { Err(Halt::OutOfMemory) } else { Ok(()) }
    }

    /// Whether the results of all processes fit, which each process sees alike.
    pub(crate) fn check(&self, results: &[Vec<u64>]) -> Result<(), Halt> {
        let bytes: usize = results.iter().map(|words| size_of_val(&words[..])).sum();
        if bytes as u64 > self.allowed { Err(Halt::OutOfMemory) } else { Ok(()) }
    }
}
