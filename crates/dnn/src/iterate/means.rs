//! Shares work out among threads, in pieces that do not depend on their number.

use geoqap_dense::{Accum, Float, Mat, MatMut, MatRef};
use geoqap_model::{Deadline, Executor};

/// A product is cut into pieces of at most this many columns.
const MAX_COLUMNS: usize = 112;

/// The threads that an iteration may use, and when it has to stop. What stops gives `None`.
#[derive(Clone, Copy)]
pub(crate) struct Means<'a> {
    pub(crate) executor: &'a Executor,
    pub(crate) deadline: &'a Deadline,
}

/// A task of any kind, so that the thread pool is compiled for one type only.
type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

impl Means<'_> {
    pub(crate) fn run<T: Send, R: Send>(
        self,
        tasks: impl IntoIterator<Item = T>,
        perform: impl Fn(T) -> R + Sync,
    ) -> Option<Vec<R>> {
        let (tasks, perform): (Vec<T>, _) = (tasks.into_iter().collect(), &perform);
        let mut results: Vec<Option<R>> = tasks.iter().map(|_| None).collect();
        let boxed = tasks
            .into_iter()
            .zip(&mut results)
            .map(|(task, result)| Box::new(move || *result = Some(perform(task))) as Task);
        self.run_boxed(boxed.collect());
        results.into_iter().collect()
    }

    fn run_boxed(self, tasks: Vec<Task>) {
        self.executor.run(tasks, |task| (!self.deadline.has_passed()).then(task));
    }

    /// Adds `factor · left · right` to `out`.
    pub(super) fn add_product(
        self,
        out: MatMut<f32>,
        left: MatRef<f32>,
        right: MatRef<f32>,
        factor: f32,
    ) -> Option<()> {
        let (mut pieces, mut rest, columns) = (Vec::new(), out, right.shape().1);
        let count = columns.div_ceil(MAX_COLUMNS);
        for own in (0..count).map(|piece| piece * columns / count..(piece + 1) * columns / count) {
            let out;
            (out, rest) = rest.split(own.len());
            pieces.push((out, right.columns(own)));
        }
        self.run(pieces, |(out, right)| f32::multiply(out, Accum::Add, left, right, factor)).map(drop)
    }

    pub(super) fn product(self, left: MatRef<f32>, right: MatRef<f32>) -> Option<Mat<f32>> {
        let mut out = Mat::zeros(left.shape().0, right.shape().1);
        self.add_product(out.view_mut(), left, right, 1.0).map(|()| out)
    }
}
