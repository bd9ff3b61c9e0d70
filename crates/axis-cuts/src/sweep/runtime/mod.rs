//! How the sweep runs: its jobs, its memory and its vector instructions. Nothing here changes what it finds.

mod halt;
mod instructions;
mod jobs;
mod memory;
mod sorting;
mod thresholds;

pub(super) use self::halt::Halt;
pub(super) use self::instructions::Instructions;
pub(super) use self::jobs::{Batches, items_of_job, job_count, pack, unpack};
pub use self::jobs::{Job, Jobs};
pub(super) use self::memory::MemoryMeter;
pub(super) use self::sorting::{free_results, sorted_results, split_into, tasks_for};
pub(super) use self::thresholds::Thresholds;
