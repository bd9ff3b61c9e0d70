//! Lists of successors that all threads share. Reading takes no lock and writes nothing.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Cut;

const PROBES: usize = 8;
const SHARD_SLOTS: usize = 1024;
/// What the allocator adds to a list.
const OVERHEAD_BYTES: u64 = 24;

struct Entry {
    key: u64,
    reach: u32,
    cuts: Box<[Cut]>,
}

type Slots = [OnceLock<Entry>];

/// A hash table that only grows. Once it is full, further lists are computed each time.
pub(super) struct Cache {
    /// Each is made by the first thread to need it, which keeps that work out of the serial part.
    shards: Box<[OnceLock<Box<Slots>>]>,
    bytes: AtomicU64,
    byte_cap: u64,
}

impl Cache {
    /// A cache for about `lists` lists, within `bytes` in all.
    pub(super) fn new(lists: usize, bytes: u64) -> Self {
        let affordable = bytes as usize / 4 / (SHARD_SLOTS * size_of::<OnceLock<Entry>>());
        let shards = std::iter::repeat_with(OnceLock::new).take(lists.div_ceil(SHARD_SLOTS).min(affordable));
        Self { shards: shards.collect(), bytes: AtomicU64::new(0), byte_cap: bytes / 4 * 3 }
    }

    /// The shard of a key, and the slots in it to try.
    #[inline(always)]
    fn place(&self, key: u64) -> Option<(&OnceLock<Box<Slots>>, Range<usize>)> {
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let slot = ((hash * (self.shards.len() * SHARD_SLOTS) as u64) >> 32) as usize;
        let first = (slot % SHARD_SLOTS).min(SHARD_SLOTS - PROBES);
        Some((self.shards.get(slot / SHARD_SLOTS)?, first..first + PROBES))
    }

    /// A list under `key` that is complete up to `reach`.
    #[inline(always)]
    pub(super) fn get(&self, key: u64, reach: u32) -> Option<&[Cut]> {
        let (shard, probes) = self.place(key)?;
        let mut entries = shard.get()?[probes].iter().map_while(OnceLock::get);
        let entry = entries.find(|entry| entry.key == key && entry.reach >= reach);
        entry.map(|entry| &*entry.cuts)
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes.load(Ordering::Relaxed) >= self.byte_cap
    }

    pub(super) fn insert(&self, key: u64, reach: u32, cuts: &[Cut]) {
        let Some((shard, probes)) = self.place(key) else { return };
        let slots = shard.get_or_init(|| std::iter::repeat_with(OnceLock::new).take(SHARD_SLOTS).collect());
        let Some(slot) = slots[probes].iter().find(|slot| slot.get().is_none()) else { return };
        let bytes = size_of_val(cuts) as u64 + OVERHEAD_BYTES;
        if self.bytes.fetch_add(bytes, Ordering::Relaxed) + bytes <= self.byte_cap {
            // If another thread took the slot meanwhile, the list just goes uncached.
            let _ = slot.set(Entry { key, reach, cuts: cuts.into() });
        }
    }
}
