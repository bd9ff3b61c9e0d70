//! Every root bound on one instance, with its time.

use std::time::{Duration, Instant};

use geoqap_axis_cuts::{Refusal, Resources, Sweep, SweepPlan};
use geoqap_dnn::{Relaxation, Strength};
use geoqap_lb_core::{Method, Settings};
use geoqap_model::{Cost, Deadline, Executor, Problem};

use super::paper::Published;

/// One bound's values, each with the seconds that it took. Those that iterate have several.
pub(super) struct Course {
    pub(super) name: &'static str,
    pub(super) points: Vec<(f64, Cost)>,
}

pub(super) struct Measured {
    pub(super) paper: &'static Published,
    pub(super) courses: Vec<Course>,
    /// LB's copies of H7 and of H5.
    pub(super) copies: [usize; 2],
}

/// The cut bound in the way that the solver finds it on a large plane grid: without tables.
fn swept_bound(problem: &Problem, resources: &Resources) -> Result<Cost, Refusal> {
    Ok(Sweep::new(SweepPlan::new(problem)?, resources, resources)?.bound())
}

impl Measured {
    /// All on one thread, so that the times compare. Each bound gets `limit`.
    pub(super) fn new(
        paper: &'static Published,
        problem: &Problem,
        limit: Duration,
        interrupt: &Deadline,
    ) -> anyhow::Result<Self> {
        let mut measured = Self { paper, courses: Vec::new(), copies: [0; 2] };
        for &method in Method::ALL.iter().filter(|&&method| method != Method::Lp || paper.lp.is_some()) {
            let started = Instant::now();
            let bound = method.bound(problem, &Settings::default(), &interrupt.within(limit))?;
            measured.courses.push(Course {
                name: method.name(),
                points: vec![(started.elapsed().as_secs_f64(), bound.raw)],
            });
            if method == Method::Lb {
                measured.copies = ["H7", "H5"].map(|name| bound.reduction.copies_of(name));
            }
        }
        for strength in [Strength::Rlt1, Strength::Dnn, Strength::DnnCuts] {
            let (started, mut points) = (Instant::now(), Vec::new());
            let mut watch = |bound| points.push((started.elapsed().as_secs_f64(), bound));
            Relaxation::new(problem, strength)?.watched_bound(
                &Executor::new(1),
                &interrupt.within(limit),
                &mut watch,
            );
            measured.courses.push(Course { name: strength.name(), points });
        }
        for name in ["cuts", "cuts-tuned"] {
            let resources = Resources::new(1, geoqap_bnb::memory_limit(None), interrupt.within(limit));
            let (started, of_cuts) =
                (Instant::now(), if name == "cuts" { swept_bound } else { geoqap_bnb::tuned_cut_bound });
            // One that has no time or no memory to finish has no value.
            let point = of_cuts(problem, &resources).map(|bound| (started.elapsed().as_secs_f64(), bound));
            measured.courses.push(Course { name, points: Vec::from_iter(point.ok()) });
        }
        Ok(measured)
    }

    fn last(&self, name: &str) -> Option<(f64, Cost)> {
        self.courses.iter().find(|course| course.name == name)?.points.last().copied()
    }

    pub(super) fn bound(&self, name: &str) -> Option<Cost> {
        self.last(name).map(|(_, bound)| bound)
    }

    pub(super) fn seconds(&self, name: &str) -> Option<f64> {
        self.last(name).map(|(seconds, _)| seconds)
    }

    /// In percent of the best known cost.
    pub(super) fn gap(&self, bound: Cost) -> f64 {
        geoqap_bnb::relative_gap(self.paper.best_value, bound)
    }
}
