//! Threads for work that falls into independent tasks, and a record of that work.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// What an [`Executor`] has done, summed over its batches of tasks.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ParallelWork {
    /// The time of all tasks together.
    pub total: Duration,
    /// The time of each batch's longest task: no number of threads is faster than this.
    pub critical_path: Duration,
    /// The time that passed while batches ran.
    pub elapsed: Duration,
}

/// Threads that run batches of tasks. An executor of one uses the calling thread.
#[derive(Debug)]
pub struct Executor {
    pool: Option<ThreadPool>,
    work: Mutex<ParallelWork>,
}

impl Executor {
    /// An executor of `threads` threads, or of one if the system will not start that many.
    pub fn new(threads: usize) -> Self {
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok());
        Self { pool: pool.flatten(), work: Mutex::default() }
    }

    /// The number of threads.
    pub fn threads(&self) -> usize {
        self.pool.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    /// Runs one batch, and returns the results in the order of the tasks.
    pub fn run<T: Send, R: Send>(&self, tasks: Vec<T>, perform: impl Fn(T) -> R + Sync) -> Vec<R> {
        let slots: Vec<_> = tasks.into_iter().map(|task| Mutex::new((Some(task), None))).collect();
        self.run_each(slots.len(), &|index| {
            let (task, result) = &mut *slots[index].lock();
            *result = task.take().map(&perform);
        });
        slots.into_iter().map(|slot| slot.into_inner().1.expect("every task has run")).collect()
    }

    /// Not generic, so that the thread pool's machinery is compiled once and not for every caller.
    fn run_each(&self, count: usize, perform: &(dyn Fn(usize) + Sync)) {
        let timed = |index| {
            let start = Instant::now();
            perform(index);
            start.elapsed()
        };
        let start = Instant::now();
        let times: Vec<Duration> = match &self.pool {
            Some(pool) if count > 1 => {
                pool.install(|| (0..count).into_par_iter().with_max_len(1).map(timed).collect())
            }
            _ => (0..count).map(timed).collect(),
        };
        let mut work = self.work.lock();
        work.total += times.iter().sum::<Duration>();
        work.critical_path += times.into_iter().max().unwrap_or_default();
        work.elapsed += start.elapsed();
    }

    /// The record of all batches so far.
    pub fn work(&self) -> ParallelWork {
        *self.work.lock()
    }
}
