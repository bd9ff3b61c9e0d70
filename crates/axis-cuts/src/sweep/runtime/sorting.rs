//! Sorts and joins the results of many jobs on all threads, which one thread would keep waiting.

use bytemuck::Zeroable;
use geoqap_model::Executor;

const ITEMS_PER_TASK: usize = 8192;
const MAX_TASKS: usize = 256;
/// The borders between the tasks of a sort are chosen from this many items for each.
const SAMPLES_PER_TASK: usize = 16;

/// The number of tasks for light work on this many items.
pub(crate) fn tasks_for(items: usize) -> usize {
    items.div_ceil(ITEMS_PER_TASK).clamp(1, MAX_TASKS)
}

/// Adds the items of one job's result, given the job's number.
pub(super) type Read<'a, T> = &'a (dyn Fn(usize, &[u64], &mut Vec<T>) + Sync);

/// The distinct items of all results, in order.
pub(crate) fn sorted_results<T>(executor: &Executor, results: &[Vec<u64>], read: Read<T>) -> Vec<T>
where
    T: Copy + Ord + Send + Sync + Zeroable,
{
    let tidy = |mut items: Vec<T>| {
        items.sort_unstable();
        items.dedup();
        items
    };
    let tasks = tasks_for(results.iter().map(Vec::len).sum());
    let mut runs = executor.run((0..tasks).collect(), |task| {
        let mut items = Vec::new();
        (task..results.len()).step_by(tasks).for_each(|job| read(job, &results[job], &mut items));
        tidy(items)
    });
    if tasks == 1 {
        return runs.remove(0);
    }
    let (total, mut samples) = (runs.iter().map(Vec::len).sum::<usize>(), Vec::new());
    let (tasks, step) = (tasks_for(total), total / tasks_for(total) / SAMPLES_PER_TASK + 1);
    for (number, run) in runs.iter().enumerate() {
        samples.extend(run.iter().skip(number * step / runs.len()).step_by(step));
    }
    let borders: Vec<T> = tidy(samples).into_iter().step_by(SAMPLES_PER_TASK).take(tasks).skip(1).collect();
    let ranges = executor.run((0..=borders.len()).collect(), |range: usize| {
        let mut items = Vec::new();
        for run in &runs {
            let before = |border: &T| run.partition_point(|item| item < border);
            let start = range.checked_sub(1).map_or(0, |earlier| before(&borders[earlier]));
            items.extend_from_slice(&run[start..borders.get(range).map_or(run.len(), before)]);
        }
        tidy(items)
    });
    executor.run(runs, drop);
    let mut all = bytemuck::zeroed_vec(ranges.iter().map(Vec::len).sum());
    let tasks = split_into(&mut all, ranges.iter().map(Vec::len)).into_iter().zip(ranges).collect();
    executor.run(tasks, |(room, range): (&mut [T], Vec<T>)| room.copy_from_slice(&range));
    all
}

/// Cuts a slice into ranges of these lengths.
pub(crate) fn split_into<T>(mut items: &mut [T], lengths: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.map(|length| items.split_off_mut(..length).expect("room for all ranges")).collect()
}

/// Frees the results.
pub(crate) fn free_results(executor: &Executor, mut results: Vec<Vec<u64>>) {
    let tasks = tasks_for(results.iter().map(Vec::len).sum::<usize>() / 16);
    let length = results.len().div_ceil(tasks).max(1);
    executor.run(results.chunks_mut(length).collect(), |results| results.fill(Vec::new()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_threads_sort_as_one_does() {
        let (mut rng, executor) = (fastrand::Rng::with_seed(0), Executor::new(2));
        for (jobs, longest, values) in
            [(0, 1, 1), (3, 10, 5), (300, 900, 3), (300, 900, 50_000), (2, 90_000, 1 << 40)]
        {
            let results: Vec<Vec<u64>> =
                (0..jobs).map(|_| (0..rng.usize(..longest)).map(|_| rng.u64(..values)).collect()).collect();
            let expected = std::collections::BTreeSet::from_iter(results.concat());
            assert!(
                sorted_results::<u64>(&executor, &results, &|_, words, items| items.extend(words))
                    .into_iter()
                    .eq(expected)
            );
        }
    }
}
