//! Lists of successors that all threads share. Reading takes no lock and writes nothing.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Cut;

const PROBES: usize = 8;
/// What the allocator adds to a list.
const OVERHEAD_BYTES: u64 = 24;

struct Entry {
    key: u64,
    reach: u32,
    cuts: Box<[Cut]>,
}

/// A hash table that only grows. Once it is full, further lists are computed each time.
pub(super) struct Cache {
    slots: Box<[OnceLock<Entry>]>,
    bytes: AtomicU64,
    byte_cap: u64,
}

impl Cache {
    /// A cache for about `lists` lists, within `bytes` in all.
    pub(super) fn new(lists: usize, bytes: u64) -> Self {
        let slots = lists.min(bytes as usize / 4 / size_of::<OnceLock<Entry>>());
        let slots = std::iter::repeat_with(OnceLock::new).take(slots).collect();
        Self { slots, bytes: AtomicU64::new(0), byte_cap: bytes / 4 * 3 }
    }

    #[inline(always)]
    fn probes(&self, key: u64) -> impl Iterator<Item = &OnceLock<Entry>> {
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        self.slots[((hash * self.slots.len() as u64) >> 32) as usize..].iter().take(PROBES)
    }

    /// A list under `key` that is complete up to `reach`.
    #[inline(always)]
    pub(super) fn get(&self, key: u64, reach: u32) -> Option<&[Cut]> {
        let entry =
            self.probes(key).map_while(OnceLock::get).find(|entry| entry.key == key && entry.reach >= reach);
        entry.map(|entry| &*entry.cuts)
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes.load(Ordering::Relaxed) >= self.byte_cap
    }

    pub(super) fn insert(&self, key: u64, reach: u32, cuts: &[Cut]) {
        let Some(slot) = self.probes(key).find(|slot| slot.get().is_none()) else { return };
        let bytes = size_of_val(cuts) as u64 + OVERHEAD_BYTES;
        if self.bytes.fetch_add(bytes, Ordering::Relaxed) + bytes <= self.byte_cap {
            // If another thread took the slot meanwhile, the list just goes uncached.
            let _ = slot.set(Entry { key, reach, cuts: cuts.into() });
        }
    }
}
