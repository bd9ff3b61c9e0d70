//! The cost of every head, and of its pairs with each later member.
//!
//! The heads whose last member is m are the shorter heads before m, each with m added. So a table is
//! made of beginnings of the table for shorter heads.

use super::form::{Form, PerMember};
use super::lanes::{LANES, Lanes, Row, least_lane, least_of};
use super::subsets::choices;
use crate::search::MAX_MEMBERS;

/// The place of the heads' own costs, after their pairs with each member.
const OWN: usize = MAX_MEMBERS;

/// The tables for heads of one length.
struct Tables {
    rows: Vec<Row>,
    starts: [usize; OWN + 1],
}

impl Tables {
    #[inline(always)]
    fn of(&self, member: usize) -> &[Row] {
        &self.rows[self.starts[member]..]
    }

    /// Makes room for the heads of this length. Rows are written whole, so each table has a spare one.
    #[inline(always)]
    fn lay_out(&mut self, form: &Form, length: usize) {
        let mut end = 0;
        for member in (length..form.members).chain([OWN]) {
            self.starts[member] = end;
            end += choices(span(form, length, member), length) as usize / LANES + 2;
        }
        if self.rows.len() < end {
            self.rows = bytemuck::zeroed_vec(end);
        }
    }
}

/// The number of members that heads of this length can take: those before `member` that leave enough for the rest.
#[inline(always)]
fn span(form: &Form, length: usize, member: usize) -> usize {
    member.min(form.members - form.chosen + length)
}

pub(super) struct HeadTables {
    longest: Tables,
    shorter: Tables,
    /// Each member's cheapest pairs with a head.
    pub(crate) least_pairs: PerMember,
    /// The highest number for the members that no tail can have, and the lowest for the others.
    pub(crate) outside_tails: PerMember,
}

impl Default for HeadTables {
    fn default() -> Self {
        let [longest, shorter] = [(); 2].map(|()| Tables { rows: Vec::new(), starts: [0; OWN + 1] });
        let [least_pairs, outside_tails] = bytemuck::Zeroable::zeroed();
        Self { longest, shorter, least_pairs, outside_tails }
    }
}

impl HeadTables {
    #[inline(always)]
    pub(crate) fn own(&self) -> &[Row] {
        self.longest.of(OWN)
    }

    #[inline(always)]
    pub(crate) fn pairs_with(&self, member: usize) -> &[Row] {
        self.longest.of(member)
    }

    #[inline(always)]
    pub(crate) fn fill<L: Lanes>(&mut self, lanes: L, form: &Form) {
        self.longest.lay_out(form, form.head.min(1));
        let Tables { rows, starts } = &mut self.longest;
        if form.head == 0 {
            rows[starts[OWN]] = Row([0; LANES]);
            return;
        }
        for member in (1..form.members).chain([OWN]) {
            rows[starts[member]..][..form.linear.len()]
                .copy_from_slice(form.pairs.get(member).unwrap_or(&form.linear));
        }
        for length in 2..=form.head {
            std::mem::swap(&mut self.longest, &mut self.shorter);
            self.lengthen(lanes, form, length);
        }
        self.outside_tails = [Row([i16::MIN; LANES]); _];
        self.outside_tails[0].0[..form.head].fill(i16::MAX);
        for member in form.head..if form.head < form.chosen { form.members } else { 0 } {
            let heads = choices(span(form, form.head, member), form.head) as usize;
            self.least_pairs[member / LANES].0[member % LANES] =
                least_lane(lanes, least_of(lanes, self.longest.of(member), heads));
        }
    }

    #[inline(always)]
    fn lengthen<L: Lanes>(&mut self, lanes: L, form: &Form, length: usize) {
        let Self { longest, shorter, .. } = self;
        longest.lay_out(form, length);
        let entries: &mut [i16] = bytemuck::cast_slice_mut(&mut longest.rows);
        for member in length..if length < form.chosen { form.members } else { 0 } {
            let (mut end, earlier) = (longest.starts[member] * LANES, shorter.of(member));
            for last in length - 1..span(form, length, member) {
                let heads = choices(last, length - 1) as usize;
                let pair = lanes.splat(form.pairs[member][last / LANES].0[last % LANES]);
                let room = entries[end..][..heads.next_multiple_of(LANES)].as_chunks_mut().0;
                for (room, row) in room.iter_mut().zip(earlier) {
                    *room = lanes.store(lanes.add(lanes.load(row), pair)).0;
                }
                end += heads;
            }
        }
        let mut end = longest.starts[OWN] * LANES;
        for last in length - 1..span(form, length, OWN) {
            let heads = choices(last, length - 1) as usize;
            let linear = lanes.splat(form.linear[last / LANES].0[last % LANES]);
            let room = entries[end..][..heads.next_multiple_of(LANES)].as_chunks_mut().0;
            for ((room, own), pairs) in room.iter_mut().zip(shorter.of(OWN)).zip(shorter.of(last)) {
                *room = lanes.store(lanes.add(lanes.add(lanes.load(own), lanes.load(pairs)), linear)).0;
            }
            end += heads;
        }
    }
}
