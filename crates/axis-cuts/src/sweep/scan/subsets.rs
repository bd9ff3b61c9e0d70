//! The heads of the kernel's subsets, and how long they should be.

use std::sync::{LazyLock, OnceLock};

use super::lanes::LANES;
use crate::search::{Facilities, MAX_MEMBERS};

/// Choosing a member takes as long as this many rows.
pub(super) const ROWS_PER_MEMBER: usize = 24;
const MAX_HEAD: usize = 5;
/// More heads, and their pairs with each member, would leave the processor's nearer caches.
const MAX_HEADS: u64 = 40_000;
/// The kernel's bound is taken to skip the larger share of the tails the more there are, from this many on.
const UNBOUNDED_TAILS: f64 = 60.0;

/// The members of a head. Spare places hold the number after the last possible member.
pub(super) type Head = [u8; MAX_HEAD];

/// The first heads of this length, in the kernel's order: that of their sets as numbers.
pub(super) fn heads(length: usize) -> &'static [Head] {
    static HEADS: [OnceLock<Vec<Head>>; MAX_HEAD + 1] = [const { OnceLock::new() }; MAX_HEAD + 1];
    HEADS[length].get_or_init(|| {
        // The next number with as many bits (Gosper, in HAKMEM 175).
        let next = |&set: &u64| {
            let carried = set.checked_add(set & set.wrapping_neg()).filter(|_| set != 0)?;
            Some(carried | (set ^ carried) >> 2 >> set.trailing_zeros())
        };
        let members = |set| {
            let mut ranks = Facilities::new(set).ranks();
            std::array::from_fn(|_| ranks.next().unwrap_or(MAX_MEMBERS) as u8)
        };
        std::iter::successors(Some((1 << length) - 1), next).take(MAX_HEADS as usize).map(members).collect()
    })
}

/// The number of ways to choose `chosen` of `count`, which is at most 64.
#[inline]
pub(crate) fn choices(count: usize, chosen: usize) -> u64 {
    static PASCAL: [[u64; MAX_MEMBERS + 1]; MAX_MEMBERS + 1] = {
        let mut rows = [[0; MAX_MEMBERS + 1]; MAX_MEMBERS + 1];
        let mut cell = 0;
        while cell < rows.len() * rows.len() {
            let (count, chosen) = (cell / rows.len(), cell % rows.len());
            if chosen <= count {
                rows[count][chosen] =
                    if chosen == 0 { 1 } else { rows[count - 1][chosen - 1] + rows[count - 1][chosen] };
            }
            cell += 1;
        }
        rows
    };
    PASCAL[count][chosen]
}

/// The rough nanoseconds of a scan that chooses `count` of `free` facilities, apart from its finds.
#[inline]
pub(crate) fn scan_effort(free: u32, count: u32) -> u64 {
    let chosen = count.min(free.saturating_sub(count));
    head_choice(free as usize, chosen as usize).effort
}

/// How long one run of the kernel makes its heads, and its cost in rough nanoseconds.
#[derive(Clone, Copy)]
pub(super) struct HeadChoice {
    pub(crate) head: usize,
    /// Of all but the tails.
    pub(crate) tabulating: u64,
    /// Of the whole run, as far as that can be told beforehand.
    pub(crate) effort: u64,
}

/// The rough nanoseconds for this many rows of lanes.
#[inline(always)]
pub(super) fn effort_of_rows(rows: u64) -> u64 {
    rows / 2
}

/// The fastest way to choose at most half of `count` members.
#[inline]
pub(super) fn head_choice(count: usize, chosen: usize) -> HeadChoice {
    static BEST: LazyLock<Vec<Vec<HeadChoice>>> = LazyLock::new(|| {
        let best = |count: usize, chosen: usize| {
            let heads = (chosen.min(1)..=chosen.min(MAX_HEAD))
                .filter(|&head| choices(count - chosen + head, head) <= MAX_HEADS);
            heads
                .map(|head| HeadChoice::new(count, chosen, head))
                .min_by_key(|head_choice| head_choice.effort)
                .expect("a short head")
        };
        (0..=MAX_MEMBERS).map(|count| (0..=count / 2).map(|chosen| best(count, chosen)).collect()).collect()
    });
    BEST[count][chosen]
}

impl HeadChoice {
    fn new(count: usize, chosen: usize, head: usize) -> Self {
        let (tail, rows) = (chosen - head, |entries: u64| entries / LANES as u64);
        let of_length = |length: usize| {
            let members = count - chosen + length;
            let tables = if length < chosen { count - members } else { 0 } as u64 + 1;
            let entries = tables * choices(members, length) + choices(members, length + 1);
            3 * rows(entries) + 2 * (members * count) as u64
        };
        let of_depth = |depth: usize| {
            let tails_begun = choices(count - chosen + depth, depth) as f64;
            let work = tails_begun * ROWS_PER_MEMBER as f64
                + rows(choices(count - tail + depth, head + depth)) as f64;
            work * (UNBOUNDED_TAILS / tails_begun).min(1.0).powf(0.2)
        };
        let tabulating = 150 + (count * count) as u64 / 2 + effort_of_rows((2..=head).map(of_length).sum());
        let tails = effort_of_rows((1..=tail).map(of_depth).sum::<f64>() as u64);
        Self { head, tabulating, effort: tabulating.saturating_add(tails).min(u64::MAX / 8) }
    }
}
