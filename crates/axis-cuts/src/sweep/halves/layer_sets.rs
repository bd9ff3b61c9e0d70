//! The sets of one layer inside a half, sorted, to find the successors of the sets around them.

use crate::search::Facilities;
use crate::sweep::list::{RUN, Slice, append_slices, places_without};
use crate::sweep::values::{Prices, Value, Valued};

/// Rough nanoseconds to look through a run, and to report a set.
const RUN_EFFORT: u64 = 8;
const FOUND_EFFORT: u64 = 6;

#[derive(Default)]
pub(super) struct LayerSets {
    /// Sorted by *key*: the value of a set's cheapest chain, less what its members would pay on the
    /// next line. Inside any set of the next layer, keys differ as the whole chains do.
    pub(crate) sets: Vec<Valued>,
    /// Memory for the sets that it is filled for.
    pub(crate) parents: Vec<Valued>,
    used: Facilities,
    /// Those of the first runs. The others are made when a query gets that far.
    slices: Vec<Slice>,
    spare: Vec<Valued>,
    counts: Vec<u32>,
}

/// A counting sort where the values lie close together, as they mostly do.
#[inline(always)]
fn sort_by_value(sets: &mut [Valued], spare: &mut Vec<Valued>, counts: &mut Vec<u32>) {
    let (least, most) = sets.iter().fold((Value::MAX, Value::MIN), |(least, most), entry| {
        (least.min(entry.value), most.max(entry.value))
    });
    if sets.len() < 20 || (most - least) as usize > 16 * sets.len() {
        return sets.sort_unstable_by_key(|entry| entry.value);
    }
    counts.clear();
    counts.resize((most - least) as usize + 1, 0);
    sets.iter().for_each(|entry| counts[(entry.value - least) as usize] += 1);
    let mut start = 0;
    for count in counts.iter_mut() {
        (*count, start) = (start, start + *count);
    }
    spare.clear();
    spare.extend_from_slice(sets);
    for entry in spare.iter() {
        let place = &mut counts[(entry.value - least) as usize];
        sets[*place as usize] = *entry;
        *place += 1;
    }
}

impl LayerSets {
    #[inline(always)]
    pub(crate) fn refill(&mut self, mut sets: Vec<Valued>, next_line: &Prices) {
        self.used = Facilities::EMPTY;
        for entry in &mut sets {
            entry.value -= next_line.of(entry.set);
            self.used = self.used | entry.set;
        }
        sort_by_value(&mut sets, &mut self.spare, &mut self.counts);
        self.sets = sets;
        self.slices.clear();
    }

    /// The least key inside `within`, if it is at most `limit`, and the work done.
    #[inline(always)]
    pub(crate) fn first_within(&mut self, within: Facilities, limit: Value) -> (Option<Value>, u64) {
        let mut first = None;
        let effort = self.walk(
            within,
            limit,
            #[inline(always)]
            |_, entry| {
                first = Some(entry.value);
                Value::MIN
            },
        );
        (first, effort)
    }

    /// Gives `take` the sets inside `within` as far as `room` beyond the cheapest: each one's place,
    /// the set, and its excess. Returns the work done.
    #[inline(always)]
    pub(crate) fn for_each_within(
        &mut self,
        within: Facilities,
        room: Value,
        mut take: impl FnMut(usize, Valued, Value),
    ) -> u64 {
        let mut least = Value::MAX;
        self.walk(
            within,
            Value::MAX,
            #[inline(always)]
            |place, entry| {
                least = least.min(entry.value);
                take(place, entry, entry.value - least);
                least + room
            },
        )
    }

    /// `take` returns the limit from then on.
    #[inline(always)]
    fn walk(
        &mut self,
        within: Facilities,
        mut limit: Value,
        mut take: impl FnMut(usize, Valued) -> Value,
    ) -> u64 {
        let (outside, mut effort) = (self.used - within, 0);
        if outside.is_empty() {
            for (place, &entry) in self.sets.iter().enumerate() {
                if entry.value > limit {
                    break;
                }
                (limit, effort) = (take(place, entry), effort + FOUND_EFFORT);
            }
            return effort;
        }
        let facilities = self.used.bits().ilog2() as usize + 1;
        for (number, run) in self.sets.chunks(RUN).enumerate() {
            if run[0].value > limit {
                break;
            }
            if self.slices.len() == number * facilities {
                append_slices(&mut self.slices, run, facilities);
            }
            effort += RUN_EFFORT;
            for place in places_without(&self.slices[number * facilities..], outside) {
                let Some(&entry) = run.get(place).filter(|entry| entry.value <= limit) else { return effort };
                (limit, effort) = (take(number * RUN + place, entry), effort + FOUND_EFFORT);
            }
        }
        effort
    }
}
