//! Threads for work that falls into independent tasks, and a record of that work.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// What a [`Crew`] has done, summed over its batches of tasks.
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

/// Threads that run batches of tasks. A crew of one uses the calling thread.
#[derive(Debug)]
pub struct Crew {
    pool: Option<ThreadPool>,
    work: Mutex<ParallelWork>,
}

impl Crew {
    /// A crew of `threads` threads, or of one if the system will not start that many.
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
        let timed = |task| {
            let start = Instant::now();
            (perform(task), start.elapsed())
        };
        let start = Instant::now();
        let (results, times): (Vec<R>, Vec<Duration>) = match &self.pool {
            Some(pool) if tasks.len() > 1 => {
                pool.install(|| tasks.into_par_iter().with_max_len(1).map(timed).unzip())
            }
            _ => tasks.into_iter().map(timed).unzip(),
        };
        let mut work = self.work.lock();
        work.total += times.iter().sum::<Duration>();
        work.critical_path += times.into_iter().max().unwrap_or_default();
        work.elapsed += start.elapsed();
        results
    }

    /// The record of all batches so far.
    pub fn work(&self) -> ParallelWork {
        *self.work.lock()
    }
}
