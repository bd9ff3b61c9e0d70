//! Runs a scan: splits it by its fillers and by its size, and enters the kernel with this processor's instructions.

use geoqap_model::Deadline;
use pulp::NullaryFnOnce;

use super::form::Form;
use super::kernel::Kernel;
use super::kernel_run::KernelRun;
use super::lanes::{Lanes, Plain};
use super::request::{OnSet, Scan};
use super::subsets::{effort_of_rows, head_choice};
use crate::search::Facilities;
use crate::sweep::runtime::{Halt, Instructions, Thresholds};
use crate::sweep::values::{NO_VALUE, Value};

/// The rough nanoseconds between two looks at the clock.
const EFFORT_BETWEEN_LOOKS: u64 = 500_000;

/// One thread's memory for scans.
pub(crate) struct Scanner {
    instructions: Instructions,
    kernel_effort: u64,
    effort_limit: u64,
    form: Box<Form>,
    kernel: Kernel,
    /// The work so far, in rough nanoseconds.
    pub(crate) effort: u64,
    effort_at_last_look: u64,
}

impl Scanner {
    pub(crate) fn new(thresholds: &Thresholds) -> Self {
        Self {
            instructions: thresholds.instructions,
            kernel_effort: thresholds.kernel_effort,
            effort_limit: thresholds.job_effort,
            form: bytemuck::zeroed_box(),
            kernel: Kernel::default(),
            effort: 0,
            effort_at_last_look: 0,
        }
    }

    /// Counts work, and looks at the clock once enough of it has been done.
    #[inline(always)]
    pub(crate) fn spend(&mut self, effort: u64, deadline: &Deadline) -> Result<(), Halt> {
        self.effort += effort;
        if self.effort - self.effort_at_last_look < EFFORT_BETWEEN_LOOKS {
            return Ok(());
        }
        self.effort_at_last_look = self.effort;
        if self.effort > self.effort_limit {
            return Err(Halt::TooSlow);
        }
        if deadline.has_passed() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Gives `take` each set with a value of at most `limit`.
    #[inline(always)]
    pub(crate) fn scan(
        &mut self,
        scan: &Scan,
        mut limit: Value,
        deadline: &Deadline,
        take: OnSet,
    ) -> Result<(), Halt> {
        let fillers = scan.free & scan.flows.fillers;
        for count in 0..=fillers.len() {
            let inside = scan.inside | scan.flows.filler_run(count);
            limit = self.scan_without_fillers(scan, (inside, scan.free - fillers), limit, deadline, take)?;
        }
        Ok(())
    }

    fn scan_without_fillers(
        &mut self,
        scan: &Scan,
        (inside, free): (Facilities, Facilities),
        limit: Value,
        deadline: &Deadline,
        take: OnSet,
    ) -> Result<Value, Halt> {
        let size = free.len() as usize;
        let count = scan.gap.size.wrapping_sub(inside.len()) as usize;
        if count > size || limit == NO_VALUE {
            return Ok(limit);
        }
        let chosen = count.min(size - count);
        let choice = head_choice(size, chosen);
        if choice.effort > self.kernel_effort && chosen > 0 {
            let first = free.earliest(1);
            let limit =
                self.scan_without_fillers(scan, (inside | first, free - first), limit, deadline, take)?;
            return self.scan_without_fillers(scan, (inside, free - first), limit, deadline, take);
        }
        self.spend(choice.tabulating, deadline)?;
        let form = &mut *self.form;
        (form.members, form.chosen, form.head) = (size, chosen, choice.head);
        let sets = (inside, free, count);
        let instructions = self.instructions;
        let call = KernelCall { scanner: self, scan, sets, limit, take };
        Ok(match instructions {
            Instructions::Plain => On(Plain, call).call(),
            #[cfg(test)]
            Instructions::PlainInEights => On(Plain, call).call(),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(simd) => simd.vectorize(On(simd, call)),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(simd) => simd.vectorize(On(simd, call)),
        })
    }
}

/// The arguments of a run of the kernel.
struct KernelCall<'a> {
    scanner: &'a mut Scanner,
    scan: &'a Scan<'a>,
    sets: (Facilities, Facilities, usize),
    limit: Value,
    take: OnSet<'a>,
}

/// Unlike a closure, this is sure to be compiled with the instructions of its lanes.
struct On<'a, L>(L, KernelCall<'a>);

impl<L: Lanes> NullaryFnOnce for On<'_, L> {
    type Output = Value;

    #[inline(always)]
    fn call(self) -> Value {
        let Self(lanes, KernelCall { scanner, scan, sets, limit, take }) = self;
        let mut run = KernelRun::new(scan, sets, &mut scanner.form, limit, take);
        scanner.effort += effort_of_rows(scanner.kernel.run(lanes, &scanner.form, &mut run) as u64);
        run.limit
    }
}
