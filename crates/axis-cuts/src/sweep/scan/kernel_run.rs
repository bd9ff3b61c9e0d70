//! One run of the kernel: from a gap's exact costs to 16 bits, and from its finds back to exact values.

use super::form::Form;
use super::kernel::Sink;
use super::lanes::LANES;
use super::request::{OnSet, Scan};
use super::subsets::{Head, heads};
use crate::search::{Facilities, MAX_MEMBERS};
use crate::sweep::values::{Value, Valued};

/// No sum of a subset's entries is larger, even after each was rounded down.
const LANE_RANGE: i64 = 32_000;
/// Fewer members are not worth sorting.
const MIN_SORTED: usize = 16;

/// The sets that differ from `start` in the facilities that the kernel chooses.
pub(super) struct KernelRun<'a> {
    scan: &'a Scan<'a>,
    start: Facilities,
    /// The facility of each member as a bit, and nothing for the spare places of a head.
    members: [u64; MAX_MEMBERS + 1],
    heads: &'static [Head],
    /// The tail of the last find, and its facilities.
    last_tail: (u64, u64),
    /// A set costs at least `base` plus its lane shifted left by `lane_shift`; exactly that if the shift is 0.
    base: i64,
    lane_shift: u32,
    lane_limit: i16,
    pub(crate) limit: Value,
    take: OnSet<'a>,
}

impl<'a> KernelRun<'a> {
    /// The sets that hold `inside` and `count` of `free`. Fills in `form`, whose sizes are set.
    /// If it chooses fewer than `count`, it chooses the facilities to leave out.
    #[inline(always)]
    pub(crate) fn new(
        scan: &'a Scan<'a>,
        (inside, free, count): (Facilities, Facilities, usize),
        form: &mut Form,
        limit: Value,
        take: OnSet<'a>,
    ) -> Self {
        let Scan { flows, gap, discount, .. } = *scan;
        let (start, sign) = if form.chosen < count { (inside | free, -1) } else { (inside, 1) };
        let flows_to_start = flows.flows_to(start);
        let (mut members, mut linear) = ([0; MAX_MEMBERS], [0; MAX_MEMBERS]);
        let (mut least, mut most) = (i64::MAX, i64::MIN);
        for (facility, member) in free.ranks().zip(&mut members) {
            let own = gap.linear[facility] - (i64::from(discount.each[facility]) << flows.shift);
            (*member, linear[facility]) = (facility, sign * (own - 2 * gap.width * flows_to_start[facility]));
            (least, most) = (least.min(linear[facility]), most.max(linear[facility]));
        }
        let members = &mut members[..form.members];
        if members.len() >= MIN_SORTED {
            // What each adds to a subset whose other members are drawn by lot.
            let (flows_to_free, share) = (flows.flows_to(free), form.chosen as f64 / form.members as f64);
            let saving = 2.0 * share * gap.width as f64;
            sort_by_key(members, |facility| {
                linear[facility] as f64 - saving * flows_to_free[facility] as f64
            });
        }
        // Every subset has equally many members and pairs, so both kinds of entries can be centred.
        let (centre, radius) =
            if free.is_empty() { (0, 0) } else { (least.midpoint(most), (most - least) / 2 + 1) };
        let (chosen, pair_centre) = (form.chosen as i64, flows.heaviest + flows.lightest);
        let pairs = chosen * (chosen - 1) / 2;
        let range = chosen.max(1) * radius + pairs.max(1) * gap.width * (flows.heaviest - flows.lightest);
        let lane_shift = i64::BITS - (range / LANE_RANGE).leading_zeros();
        let base = gap.exact(start, &flows_to_start) - (i64::from(discount.of(start)) << flows.shift)
            + chosen * centre
            - pairs * gap.width * pair_centre;

        let entry = |weight: i64| ((gap.width * (pair_centre - 2 * weight)) >> lane_shift) as i16;
        form.cheapest_pair = entry(flows.heaviest);
        let mut bits = [0; MAX_MEMBERS + 1];
        for (member, &facility) in members.iter().enumerate() {
            let weights = &flows.weights[facility % MAX_MEMBERS];
            form.linear[member / LANES].0[member % LANES] =
                ((linear[facility] - centre) >> lane_shift) as i16;
            let pairs: &mut [i16] = bytemuck::cast_slice_mut(&mut form.pairs[member]);
            for (pair, &other) in pairs.iter_mut().zip(&members[..member]) {
                *pair = entry(weights[other % MAX_MEMBERS]);
            }
            bits[member] = 1 << facility;
        }
        let mut run = Self {
            scan,
            start,
            members: bits,
            heads: heads(form.head),
            last_tail: (0, 0),
            base,
            lane_shift,
            lane_limit: 0,
            limit,
            take,
        };
        run.set_limit(limit);
        run
    }

    #[inline(always)]
    fn set_limit(&mut self, limit: Value) {
        let dearest = ((i64::from(limit) + 1) << self.scan.flows.shift) - 1;
        let lane_limit = ((dearest - self.base) >> self.lane_shift) + 1;
        (self.limit, self.lane_limit) = (limit, lane_limit.clamp(i16::MIN.into(), i16::MAX.into()) as i16);
    }
}

/// Sorts by counting each one's betters, which takes no branches.
#[inline(always)]
fn sort_by_key(members: &mut [usize], key: impl Fn(usize) -> f64) {
    let mut keys = [i32::MAX; MAX_MEMBERS];
    for (slot, &member) in keys.iter_mut().zip(&*members) {
        // The bits of a float, in its order, with the member in the last places to tell equals apart.
        let bits = (key(member) as f32).to_bits() as i32;
        *slot = (bits ^ (bits >> 31 & i32::MAX)) & -(MAX_MEMBERS as i32) | member as i32;
    }
    let count = members.len();
    for &key in &keys[..count] {
        let mut betters = 0_u32;
        for &other in &keys {
            betters += u32::from(other < key);
        }
        members[betters as usize] = key as usize % MAX_MEMBERS;
    }
}

impl Sink for KernelRun<'_> {
    #[inline(always)]
    fn limit(&self) -> i16 {
        self.lane_limit
    }

    #[inline(always)]
    fn take(&mut self, head: usize, tail: u64, cost: i16) {
        if tail != self.last_tail.0 {
            self.last_tail =
                (tail, Facilities::new(tail).ranks().fold(0, |bits, member| bits | self.members[member]));
        }
        let mut chosen = self.last_tail.1;
        for member in self.heads[head] {
            chosen |= self.members[usize::from(member).min(MAX_MEMBERS)];
        }
        let (Scan { flows, gap, discount, .. }, set) =
            (self.scan, Facilities::new(self.start.bits() ^ chosen));
        let value = if self.lane_shift == 0 {
            ((self.base + i64::from(cost)) >> flows.shift) as Value
        } else {
            gap.value(flows, set) - discount.of(set)
        };
        if value <= self.limit {
            let limit = (self.take)(Valued { value, set });
            if limit < self.limit {
                self.set_limit(limit);
            }
        }
    }
}
