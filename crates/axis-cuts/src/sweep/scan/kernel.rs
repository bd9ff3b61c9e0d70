//! Finds the subsets of one size whose 16-bit quadratic cost is below a limit.
//!
//! A subset's first few members are its *head*, and the others its *tail*. All heads lie side by side in
//! lanes, ordered so that those among the first members come first. So the heads that go with a tail are a
//! dense run, and trying 32 of them is one addition and one minimum. Tails are chosen depth first, from
//! their last member down, and a bound skips most of them if the members that cost least come first.

use super::form::{Form, PerMember};
use super::heads::HeadTables;
use super::lanes::{LANES, Lanes, Row, least_lane, least_of, only_first};
use super::subsets::{ROWS_PER_MEMBER, choices};
use crate::search::MAX_MEMBERS;

/// Takes the subsets that a scan finds.
pub(super) trait Sink {
    /// Only subsets that cost less are wanted.
    fn limit(&self) -> i16;

    /// Takes the place of the head among all heads, and the members of the tail as bits.
    fn take(&mut self, head: usize, tail: u64, cost: i16);
}

/// A tail of which some members are chosen.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct PartialTail {
    /// What each earlier member would add, apart from its pairs with the head.
    gains: PerMember,
    cost: i16,
    tail: u64,
    /// The members that are still to be tried next.
    untried: u64,
}

#[derive(Default)]
pub(super) struct Kernel {
    tables: HeadTables,
    /// By depth: the cost of each head, with its pairs to the chosen members.
    sums: Vec<Vec<Row>>,
    tails: Vec<PartialTail>,
}

impl Kernel {
    /// Returns the work beyond that of the tables, in rows of lanes.
    #[inline(always)]
    pub(crate) fn run<L: Lanes>(&mut self, lanes: L, form: &Form, sink: &mut impl Sink) -> usize {
        let (tail, head) = (form.chosen - form.head, form.head);
        let heads_before = |member: usize| choices(member, head) as usize;
        let all = heads_before(form.members - tail);
        self.reserve(tail, all);
        let Self { tables, sums, tails } = self;
        tables.fill(lanes, form);
        if tail == 0 {
            sums[0][..all.div_ceil(LANES)].fill(Row([0; LANES]));
            report(lanes, [tables.own(), &sums[0]], all, (0, 0), sink);
            return 0;
        }
        tails[0] = PartialTail { gains: form.linear, cost: 0, tail: 0, untried: 0 };
        let least = least_lane(lanes, least_of(lanes, tables.own(), all));
        tails[0].untried =
            promising(lanes, (form, tables), &tails[0], (form.members, tail), least, sink.limit());
        let (mut depth, mut work) = (0, 0);
        loop {
            while tails[depth].untried == 0 {
                let Some(above) = depth.checked_sub(1) else { return work };
                depth = above;
            }
            let partial = &mut tails[depth];
            let (member, wanted) =
                (partial.untried.trailing_zeros() as usize % MAX_MEMBERS, tail - depth - 1);
            partial.untried &= partial.untried - 1;
            let (cost, chosen) =
                (partial.cost + partial.gains[member / LANES].0[member % LANES], partial.tail | 1 << member);
            let (length, (earlier, later)) = (heads_before(member - wanted), sums.split_at_mut(depth));
            let terms = [earlier.last().map_or(tables.own(), Vec::as_slice), tables.pairs_with(member)];
            work += ROWS_PER_MEMBER + length / LANES;
            if wanted == 0 {
                let room = narrowed(i32::from(sink.limit()) - i32::from(cost));
                if lanes.any_below(add_up(lanes, terms, length, None), room) {
                    report(lanes, terms, length, (chosen, cost), sink);
                }
                continue;
            }
            let least = least_lane(lanes, add_up(lanes, terms, length, Some(&mut later[0])));
            let mut next = PartialTail { cost, tail: chosen, ..*partial };
            for (gains, pairs) in next.gains.iter_mut().zip(&form.pairs[member]) {
                *gains = lanes.store(lanes.add(lanes.load(gains), lanes.load(pairs)));
            }
            next.untried = promising(lanes, (form, tables), &next, (member, wanted), least, sink.limit());
            depth += 1;
            tails[depth] = next;
        }
    }

    fn reserve(&mut self, tail: usize, heads: usize) {
        self.tails.resize(self.tails.len().max(tail), bytemuck::Zeroable::zeroed());
        self.sums.resize_with(self.sums.len().max(tail).max(1), Vec::new);
        for sums in self.sums[..tail.max(1)].iter_mut().filter(|sums| sums.len() * LANES < heads) {
            *sums = bytemuck::zeroed_vec(heads.div_ceil(LANES));
        }
    }
}

#[inline(always)]
fn narrowed(limit: i32) -> i16 {
    limit.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

/// The members before `end` that may be the next of the `wanted` ones. The head costs at least `least`, each
/// member at least its gain and its cheapest pairs with any head, and each pair among them the cheapest of all.
#[inline(always)]
fn promising<L: Lanes>(
    lanes: L,
    (form, tables): (&Form, &HeadTables),
    partial: &PartialTail,
    (end, wanted): (usize, usize),
    least: i16,
    limit: i16,
) -> u64 {
    let mut hopes = [lanes.splat(0); MAX_MEMBERS / LANES];
    let mut best = lanes.splat(i16::MAX);
    for (row, hopes) in hopes.iter_mut().enumerate() {
        let sums = lanes.add(lanes.load(&partial.gains[row]), lanes.load(&tables.least_pairs[row]));
        *hopes = only_first(
            lanes,
            lanes.max(sums, lanes.load(&tables.outside_tails[row])),
            end.saturating_sub(row * LANES).min(LANES),
        );
        best = lanes.min(best, *hopes);
    }
    let mut room = i32::from(limit) - i32::from(partial.cost) - i32::from(least);
    if wanted > 1 {
        let others = wanted as i32 - 1;
        room -= others * i32::from(least_lane(lanes, best))
            + others * (others + 1) / 2 * i32::from(form.cheapest_pair);
    }
    let mut members = 0;
    for (row, &hopes) in hopes.iter().enumerate() {
        members |= u64::from(lanes.below(hopes, narrowed(room))) << (row * LANES);
    }
    members & u64::MAX << (form.head + wanted - 1)
}

/// In each lane, the least of the first `length` sums, which are stored if there is `room`.
#[inline(always)]
fn add_up<L: Lanes>(lanes: L, [a, b]: [&[Row]; 2], length: usize, room: Option<&mut [Row]>) -> L::Vector {
    let last = (length - 1) / LANES;
    let (a, b, mut room) = (&a[..=last], &b[..=last], room.map(|room| &mut room[..=last]));
    let mut least = lanes.splat(i16::MAX);
    for row in 0..last {
        let sums = lanes.add(lanes.load(&a[row]), lanes.load(&b[row]));
        if let Some(room) = &mut room {
            room[row] = lanes.store(sums);
        }
        least = lanes.min(least, sums);
    }
    let sums = lanes.add(lanes.load(&a[last]), lanes.load(&b[last]));
    if let Some(room) = &mut room {
        room[last] = lanes.store(sums);
    }
    lanes.min(least, only_first(lanes, sums, length - last * LANES))
}

/// Hands over those of the first `length` heads that are cheap enough together with a tail.
#[inline(always)]
fn report<L: Lanes>(
    lanes: L,
    [a, b]: [&[Row]; 2],
    length: usize,
    (tail, cost): (u64, i16),
    sink: &mut impl Sink,
) {
    for row in 0..length.div_ceil(LANES) {
        let sums = lanes.add(lanes.add(lanes.load(&a[row]), lanes.load(&b[row])), lanes.splat(cost));
        let mut found = lanes.below(sums, sink.limit());
        while found != 0 {
            let lane = found.trailing_zeros() as usize % LANES;
            if row * LANES + lane >= length {
                return;
            }
            found &= found - 1;
            sink.take(row * LANES + lane, tail, a[row].0[lane] + b[row].0[lane] + cost);
        }
    }
}
