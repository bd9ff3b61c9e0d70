//! Batches of independent jobs, which the caller spreads over threads and processes.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use geoqap_model::{Deadline, Executor};

use super::halt::Halt;
use super::memory::MemoryMeter;
use crate::search::Resources;

/// A job takes some microseconds to start, so it gets this many items, unless that makes too few or too many jobs.
const ITEMS_PER_JOB: usize = 16;
const JOB_COUNTS: (usize, usize) = (32, 4096);

/// What a job that has failed gives in place of its effort.
const OUT_OF_MEMORY: u64 = u64::MAX;
const GIVEN_UP: u64 = u64::MAX - 1;

/// One job of a batch, by its number. It returns `None` once its deadline has passed.
pub type Job<'a> = &'a (dyn Fn(usize, &Deadline) -> Option<Vec<u64>> + Sync);

/// Runs the sweep's preparation. If several processes prepare together, each makes the same calls.
pub trait Jobs {
    /// Runs the jobs `0..count`, each once, and returns all results in order, unless it has to stop.
    fn run(&self, count: usize, job: Job) -> Option<Vec<Vec<u64>>>;

    /// This process's threads, for the work that every process does in full.
    fn crew(&self) -> &Executor;

    /// How many processes run the jobs.
    fn processes(&self) -> usize {
        1
    }

    /// The rough nanoseconds after which a call of the sweep gives up, with [`Refusal::TooSlow`](crate::Refusal::TooSlow).
    fn effort_limit(&self) -> u64 {
        u64::MAX
    }

    /// Is told the rough nanoseconds of each batch, those of all processes together.
    fn count(&self, _effort: u64) {}
}

impl Jobs for Resources {
    fn run(&self, count: usize, job: Job) -> Option<Vec<Vec<u64>>> {
        self.run((0..count).collect(), |number| job(number, &self.deadline)).ok()?.into_iter().collect()
    }

    fn crew(&self) -> &Executor {
        &self.crew
    }
}

/// A job that writes some words, and returns its work in rough nanoseconds.
type CountedJob<'a> = &'a (dyn Fn(usize, &Deadline, &mut Vec<u64>) -> Result<u64, Halt> + Sync);

/// Runs batches of jobs, and counts the work of all processes.
pub(crate) struct Batches<'a> {
    jobs: &'a dyn Jobs,
    pub(crate) effort: Cell<u64>,
    /// No job is started beyond this effort.
    pub(crate) effort_limit: u64,
}

impl<'a> Batches<'a> {
    pub(crate) fn new(jobs: &'a dyn Jobs) -> Self {
        Self { jobs, effort: Cell::new(0), effort_limit: jobs.effort_limit() }
    }

    pub(crate) fn crew(&self) -> &Executor {
        self.jobs.crew()
    }

    /// A meter for results that are gathered within `bytes`.
    pub(crate) fn meter(&self, bytes: u64) -> MemoryMeter {
        MemoryMeter::new(bytes, self.jobs.processes())
    }

    /// Gives `take` the results of `count` jobs, in as few groups as fit into `bytes`. A group is every so-manyth job.
    pub(crate) fn run_in_groups(
        &self,
        (count, bytes): (usize, u64),
        job: impl Fn(usize, &Deadline, &MemoryMeter, &mut Vec<u64>) -> Result<u64, Halt> + Sync,
        mut take: impl FnMut(&[usize], Vec<Vec<u64>>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        // Once a group has not fitted, the others of its size are not tried.
        let (mut waiting, mut stride) = (vec![(0, 1)], 1);
        while let Some((first, step)) = waiting.pop() {
            if step < stride {
                waiting.extend([(first + step, 2 * step), (first, 2 * step)]);
                continue;
            }
            let (jobs, meter) = (Vec::from_iter((first..count).step_by(step)), self.meter(bytes));
            let results =
                self.run(jobs.len(), &|number, deadline, words| job(jobs[number], deadline, &meter, words));
            match results.and_then(|results| meter.check(&results).map(|()| results)) {
                Err(Halt::OutOfMemory) if jobs.len() > 1 => {
                    waiting.push((first, step));
                    stride = 2 * step;
                }
                results => take(&jobs, results?)?,
            }
        }
        Ok(())
    }

    /// If one job runs out of memory or of effort, the batch fails on every process.
    pub(crate) fn run(&self, count: usize, job: CountedJob) -> Result<Vec<Vec<u64>>, Halt> {
        let (has_failed, spent) = (AtomicBool::new(false), AtomicU64::new(self.effort.get()));
        let limit = self.effort_limit;
        // A result ends with its effort, or with the mark of a failure.
        let with_effort = |number, deadline: &Deadline| {
            let mut words = Vec::new();
            let outcome = match has_failed.load(Relaxed) {
                true => Err(Halt::TooSlow),
                false if spent.load(Relaxed) > limit => Err(Halt::TooSlow),
                false => job(number, deadline, &mut words),
            };
            match outcome {
                Ok(effort) => {
                    spent.fetch_add(effort, Relaxed);
                    words.push(effort);
                }
                Err(Halt::Stopped) => return None,
                Err(halt) => {
                    has_failed.store(true, Relaxed);
                    words = vec![if halt == Halt::OutOfMemory { OUT_OF_MEMORY } else { GIVEN_UP }];
                }
            }
            words.shrink_to_fit();
            Some(words)
        };
        let mut results = self.jobs.run(count, &with_effort).ok_or(Halt::Stopped)?;
        assert_eq!(results.len(), count, "a result for each job");
        let efforts: Vec<u64> = results.iter_mut().filter_map(Vec::pop).collect();
        match efforts.iter().max() {
            Some(&OUT_OF_MEMORY) => return Err(Halt::OutOfMemory),
            Some(&GIVEN_UP) => return Err(Halt::TooSlow),
            _ => {}
        }
        let effort = efforts.into_iter().sum();
        self.jobs.count(effort);
        self.effort.set(self.effort.get() + effort);
        Ok(results)
    }
}

/// The number of jobs for this many items.
pub(crate) fn job_count(items: usize) -> usize {
    (items / ITEMS_PER_JOB).clamp(JOB_COUNTS.0, JOB_COUNTS.1).min(items)
}

/// The part of `items` that falls to one of `count` jobs: every `count`-th, so that all are alike.
pub(crate) fn items_of_job<T>(items: &[T], number: usize, count: usize) -> impl Iterator<Item = &T> {
    items.iter().skip(number).step_by(count)
}

/// Two numbers in one word of a result.
#[inline]
pub(crate) fn pack(low: u32, high: u32) -> u64 {
    u64::from(low) | u64::from(high) << 32
}

#[inline]
pub(crate) fn unpack(word: u64) -> [u32; 2] {
    [word as u32, (word >> 32) as u32]
}
