//! What stays the same throughout a solve.

use geoqap_axis_cuts::Resources;
use geoqap_model::{Deadline, Part, Problem};

use crate::effort::Effort;
use crate::error::Failure;
use crate::{Progress, Settings, SolveError, Status, memory};

/// What the process needs besides its tree: code and stacks, and some copies of the matrices.
const BASE_BYTES: u64 = 12 << 20;
const BYTES_PER_MATRIX_ENTRY: u64 = 100;

pub(crate) struct Context<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) settings: &'a Settings,
    /// The threads, the deadline, and the memory that is left for a tree.
    pub(crate) resources: Resources,
    pub(crate) part: Part,
    observer: &'a (dyn Fn(&Progress) + Sync),
}

impl<'a> Context<'a> {
    /// For one of `processes` on this machine.
    pub(crate) fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        processes: usize,
        observer: &'a (dyn Fn(&Progress) + Sync),
    ) -> Self {
        let threads = settings.threads.max(1);
        let limit = memory::limit(settings.memory_limit, threads, processes);
        let resources =
            Resources::new(threads, limit.saturating_sub(base_bytes(problem)), settings.deadline.clone());
        let part = settings.part.unwrap_or(Part::WHOLE);
        Self { problem, settings, resources, part, observer }
    }

    /// Whether other solves search the rest of the proof.
    pub(crate) fn is_partial(&self) -> bool {
        self.part != Part::WHOLE
    }

    pub(crate) fn threads(&self) -> usize {
        self.resources.crew.threads()
    }

    /// The memory of the whole process, if its tree takes `bytes`.
    pub(crate) fn process_bytes(&self, bytes: u64) -> u64 {
        base_bytes(self.problem) + bytes
    }

    /// Whether this process can spend `effort` before `deadline`.
    pub(crate) fn has_time_for(&self, effort: Effort, deadline: &Deadline) -> bool {
        let seconds = effort.as_seconds() / self.threads() as f64;
        deadline.remaining().is_none_or(|left| seconds < left.as_secs_f64())
    }

    /// The failure of work that gave up because the deadline has passed.
    pub(crate) fn stopped(&self) -> Failure {
        Failure::Stopped(Status::of_deadline(&self.settings.deadline).unwrap_or(Status::TimeLimit))
    }

    /// The error for a checkpoint that is intact, but does not fit.
    pub(crate) fn cannot_resume(&self, cause: impl ToString) -> Failure {
        let path = self.settings.resume.clone().unwrap_or_default();
        SolveError::Checkpoint { path, cause: cause.to_string() }.into()
    }

    pub(crate) fn of_another_tree(&self) -> Failure {
        self.cannot_resume(
            "its nodes are not of the tree that this release builds; resume it with the release that made it",
        )
    }

    /// Takes the costs of `progress` as those of the problem, and reports them as the instance's.
    pub(crate) fn report(&self, progress: Progress) {
        let [objective, bound] =
            [progress.objective, progress.bound].map(|cost| self.problem.instance_cost(cost));
        (self.observer)(&Progress { objective, bound, ..progress });
    }
}

fn base_bytes(problem: &Problem) -> u64 {
    BASE_BYTES + BYTES_PER_MATRIX_ENTRY * (problem.size() as u64).pow(2)
}
