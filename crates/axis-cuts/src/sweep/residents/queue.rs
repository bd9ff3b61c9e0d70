//! The sets of one layer whose successors are still to be listed. Many threads add to it at once.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use geoqap_model::Executor;
use parking_lot::Mutex;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::search::Facilities;
use crate::sweep::runtime::{pack, sorted_results, unpack};
use crate::sweep::values::Value;

const SHARDS: usize = 256;

/// A set whose successors are needed as far as `room` beyond the cheapest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub(super) struct Queued {
    pub(crate) set: Facilities,
    pub(crate) direction: u8,
    /// Of its cheapest chain.
    pub(crate) value: Value,
    pub(crate) room: Value,
    /// That of its list. It depends on the order in which threads came, so it differs between processes.
    pub(crate) number: u32,
}

/// The value, the room and the number of each set and direction.
type Shard = FxHashMap<(Facilities, u8), (Value, Value, u32)>;

pub(super) struct Queue {
    shards: Vec<Mutex<Shard>>,
    length: AtomicU32,
}

impl Queue {
    pub(crate) fn new() -> Self {
        Self {
            shards: std::iter::repeat_with(Mutex::default).take(SHARDS).collect(),
            length: AtomicU32::new(0),
        }
    }

    /// Adds a set, or widens its room. Returns its number.
    pub(crate) fn add(
        &self,
        set: Facilities,
        direction: u8,
        room: Value,
        value: impl FnOnce() -> Value,
    ) -> u32 {
        // The maps themselves use the hash's lowest and highest bits.
        let mut shard = self.shards[(FxBuildHasher.hash_one(set) >> 40) as usize % SHARDS].lock();
        let (_, widest, number) = shard
            .entry((set, direction))
            .or_insert_with(|| (value(), room, self.length.fetch_add(1, Relaxed)));
        *widest = room.max(*widest);
        *number
    }

    /// In an order that all processes agree on.
    pub(crate) fn into_sorted(self, executor: &Executor) -> Vec<Queued> {
        let shards = executor.run(self.shards, |shard| {
            let words =
                |((set, direction), (value, room, number)): ((Facilities, u8), (Value, Value, u32))| {
                    [set.bits(), pack(value as u32, room as u32), pack(direction.into(), number)]
                };
            shard.into_inner().into_iter().flat_map(words).collect()
        });
        sorted_results(executor, &shards, &|_, words, sets| {
            for &[set, amounts, labels] in words.as_chunks().0 {
                let ([value, room], [direction, number]) =
                    (unpack(amounts).map(|part| part as Value), unpack(labels));
                sets.push(Queued {
                    set: Facilities::new(set),
                    direction: direction as u8,
                    value,
                    room,
                    number,
                });
            }
        })
    }
}
