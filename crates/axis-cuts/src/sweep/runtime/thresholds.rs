//! The sizes at which the sweep changes its way of working.
//!
//! Only large instances pass the default ones. Tests turn them down, to take the same ways on instances
//! that the tables can judge.

use super::instructions::Instructions;

/// What a listed set takes, and how much more while its list is built.
const LIST_BYTES_PER_SET: u64 = 38;
const BUILDING_BYTES_PER_SET: u64 = 58;
/// What a thread holds for each set of its widest layer. Few halves have a wide one, and their other layers are narrow.
const THREAD_BYTES_PER_SET: u64 = 40;
const MIN_LAYER_LENGTH: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    pub(crate) instructions: Instructions,
    /// The most sets in a list. Longer lists are slower to look through than a scan.
    pub(crate) list_length: usize,
    /// A longer tier of a list has several trees, which threads build side by side. At least 256.
    pub(crate) tree_length: usize,
    /// A job that fills a list tells the others of this many sets at a time.
    pub(crate) reported_sets: usize,
    /// The most sets that a half may have in one layer.
    pub(crate) layer_length: usize,
    /// A far half with more first successors is branched on. Listing all its chains could take gigabytes.
    pub(crate) widest_half: usize,
    /// A scan of more rough nanoseconds is split, so that the deadline is seen about every millisecond.
    pub(crate) kernel_effort: u64,
    /// Rough nanoseconds for a convex bound. Sets that take few times as long to scan are just scanned.
    pub(crate) convex_bound_effort: u64,
    /// The scan of a whole layer is divided into jobs until only this many facilities are undecided.
    pub(crate) min_undecided: usize,
    /// Each batch of that division decides this many more.
    pub(crate) decided_per_batch: usize,
    /// Anchors are dealt to groups of parts by this many facilities. Stored parts rely on it.
    pub(crate) dealt_facilities: usize,
    /// The memory of a round's residents and anchors. Links are numbered in 32 bits.
    pub(crate) round_bytes: u64,
    /// A job gives up after this many rough nanoseconds. Where countless sets tie, it might never end.
    pub(crate) job_effort: u64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            instructions: Instructions::available().last().unwrap_or(Instructions::Plain),
            list_length: 1 << 20,
            tree_length: 32_768,
            reported_sets: 256,
            layer_length: 1 << 24,
            widest_half: 4096,
            kernel_effort: 500_000,
            convex_bound_effort: 500,
            min_undecided: 18,
            decided_per_batch: 7,
            dealt_facilities: 18,
            round_bytes: 32 << 30,
            job_effort: u64::MAX,
        }
    }
}

impl Thresholds {
    /// Lowers them to fit into `bytes`. The threads get 20% and the lists up to 25%. The round gets what those leave of 65%.
    pub(crate) fn within(self, bytes: u64, threads: usize, lists: usize) -> Self {
        let for_each_set = lists as u64 * LIST_BYTES_PER_SET + BUILDING_BYTES_PER_SET;
        let list_length = ((bytes / 4 / for_each_set) as usize).clamp(1, self.list_length);
        let of_layer = bytes / 5 / threads.max(1) as u64 / THREAD_BYTES_PER_SET;
        Self {
            list_length,
            layer_length: (of_layer as usize).clamp(MIN_LAYER_LENGTH, self.layer_length),
            round_bytes: (bytes / 20 * 13)
                .saturating_sub(list_length as u64 * for_each_set)
                .min(self.round_bytes),
            ..self
        }
    }
}
