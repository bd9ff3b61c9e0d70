//! The scan: all sets of a gap between two given sets, up to a value.

mod heads;
mod kernel;
mod lanes;
mod piece;
mod subsets;
#[cfg(test)]
mod tests;

use geoqap_model::Deadline;
use pulp::NullaryFnOnce;

use self::kernel::{Form, Kernel};
use self::lanes::{Lanes, Plain};
use self::piece::Piece;
pub(super) use self::subsets::choices;
use self::subsets::{division, effort_of_rows};
use super::flows::{Flows, VALUE_BITS, Value};
use super::gap_cost::{GapCost, Valued};
use super::halt::Halt;
use super::prices::Prices;
use crate::set::Facilities;

/// A larger scan is split, so that the deadline is seen about every millisecond.
const MAX_PIECE_EFFORT: u64 = 500_000;
/// The limit that ends a scan: no set is that cheap.
pub(super) const END: Value = -(1 << (VALUE_BITS + 4));

/// Takes a set that was found, and returns the limit from then on, which may only fall.
pub(super) type Take<'a> = &'a mut dyn FnMut(Valued) -> Value;

/// The sets that hold all of `inside` and some of `free`, valued by `gap` less `discount`.
/// Fillers may only be free, and only the first of them.
#[derive(Clone, Copy)]
pub(super) struct Scan<'a> {
    pub(super) flows: &'a Flows,
    pub(super) gap: &'a GapCost,
    pub(super) discount: &'a Prices,
    pub(super) inside: Facilities,
    pub(super) free: Facilities,
}

#[derive(Clone, Copy)]
enum Instructions {
    Plain,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

impl Instructions {
    /// Those that this processor has, the widest last.
    fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vectors = [pulp::x86::V3::try_new().map(Self::Avx2), pulp::x86::V4::try_new().map(Self::Avx512)];
        #[cfg(not(target_arch = "x86_64"))]
        let vectors = [None];
        [Self::Plain].into_iter().chain(vectors.into_iter().flatten())
    }
}

/// The rough nanoseconds of a scan that chooses `count` of `free` facilities, apart from its finds.
#[inline]
pub(super) fn scan_effort(free: u32, count: u32) -> u64 {
    let chosen = count.min(free.saturating_sub(count));
    division(free as usize, chosen as usize).effort
}

/// One thread's memory for scans.
pub(super) struct Scanner {
    instructions: Instructions,
    form: Box<Form>,
    kernel: Kernel,
    /// The work so far, in rough nanoseconds.
    pub(super) effort: u64,
    effort_at_last_look: u64,
}

impl Scanner {
    pub(super) fn new() -> Self {
        Self {
            instructions: Instructions::available().last().unwrap_or(Instructions::Plain),
            form: bytemuck::zeroed_box(),
            kernel: Kernel::default(),
            effort: 0,
            effort_at_last_look: 0,
        }
    }

    /// Counts work, and looks at the clock once enough of it has been done.
    #[inline(always)]
    pub(super) fn spend(&mut self, effort: u64, deadline: &Deadline) -> Result<(), Halt> {
        self.effort += effort;
        if self.effort - self.effort_at_last_look < MAX_PIECE_EFFORT {
            return Ok(());
        }
        self.effort_at_last_look = self.effort;
        if deadline.has_passed() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Gives `take` each set with a value of at most `limit`.
    #[inline(always)]
    pub(super) fn scan(
        &mut self,
        scan: &Scan,
        mut limit: Value,
        deadline: &Deadline,
        take: Take,
    ) -> Result<(), Halt> {
        let fillers = scan.free & scan.flows.fillers;
        for count in 0..=fillers.len() {
            let inside = scan.inside | scan.flows.filler_run(count);
            limit = self.scan_part(scan, (inside, scan.free - fillers), limit, deadline, take)?;
        }
        Ok(())
    }

    fn scan_part(
        &mut self,
        scan: &Scan,
        (inside, free): (Facilities, Facilities),
        limit: Value,
        deadline: &Deadline,
        take: Take,
    ) -> Result<Value, Halt> {
        let size = free.len() as usize;
        let count = scan.gap.size.wrapping_sub(inside.len()) as usize;
        if count > size || limit == END {
            return Ok(limit);
        }
        let chosen = count.min(size - count);
        let division = division(size, chosen);
        if division.effort > MAX_PIECE_EFFORT {
            let pivot = free.earliest(1);
            let limit = self.scan_part(scan, (inside | pivot, free - pivot), limit, deadline, take)?;
            return self.scan_part(scan, (inside, free - pivot), limit, deadline, take);
        }
        self.spend(division.tabulating, deadline)?;
        let form = &mut *self.form;
        (form.members, form.chosen, form.head) = (size, chosen, division.head);
        let sets = (inside, free, count);
        let instructions = self.instructions;
        let run = Run { scanner: self, scan, sets, limit, take };
        Ok(match instructions {
            Instructions::Plain => On(Plain, run).call(),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(simd) => simd.vectorize(On(simd, run)),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(simd) => simd.vectorize(On(simd, run)),
        })
    }
}

/// One run of the kernel.
struct Run<'a> {
    scanner: &'a mut Scanner,
    scan: &'a Scan<'a>,
    sets: (Facilities, Facilities, usize),
    limit: Value,
    take: Take<'a>,
}

/// Unlike a closure, this is sure to be compiled with the instructions of its lanes.
struct On<'a, L>(L, Run<'a>);

impl<L: Lanes> NullaryFnOnce for On<'_, L> {
    type Output = Value;

    #[inline(always)]
    fn call(self) -> Value {
        let Self(lanes, Run { scanner, scan, sets, limit, take }) = self;
        let mut piece = Piece::new(scan, sets, &mut scanner.form, limit, take);
        scanner.effort += effort_of_rows(scanner.kernel.run(lanes, &scanner.form, &mut piece) as u64);
        piece.limit
    }
}
