//! The best bound that a given time allows.

use std::time::{Duration, Instant};

use geoqap_model::{Cost, Deadline, DistanceKind, Executor, Problem};

use crate::method::MAX_TUNED_SIZE;
use crate::{Method, Settings};

/// More time than this gains little below about a hundred locations.
const MAX_TIME: Duration = Duration::from_secs(3);
/// On one thread, the projection bound's share of the time for tuning: if it has proved the stronger, and if not.
const TUNING_SHARES: [f64; 2] = [0.9, 0.7];
/// About what GLB takes for a matrix entry, even if it is stopped at once.
const SETUP_TIME: Duration = Duration::from_nanos(60);
/// And for each pin, whose traffic goes into each free entry.
const PIN_TIME: Duration = Duration::from_nanos(3);
/// Up to this many cubed locations go into a second of eigenvalues, with room for a slow machine.
const CUBES_A_SECOND: f64 = 4e8;

/// The name and value of the best bound that is reached by the deadline, or within three seconds.
///
/// The value is rounded up to the problem's step. The work ends early once it reaches `incumbent`,
/// the cost of a known layout. `None` if there is no time for any bound.
pub fn best_affordable(
    problem: &Problem,
    incumbent: Cost,
    deadline: &Deadline,
) -> Option<(&'static str, Cost)> {
    best_by_deadline(problem, incumbent, &deadline.within(MAX_TIME))
}

/// As [`best_affordable`], for as long as the bounds rise and the deadline allows.
pub fn best_by_deadline(
    problem: &Problem,
    incumbent: Cost,
    deadline: &Deadline,
) -> Option<(&'static str, Cost)> {
    best_on_threads(problem, incumbent, &Executor::new(1), deadline)
}

/// As [`best_by_deadline`]. With two threads, the two tuned bounds each have all the time.
pub fn best_on_threads(
    problem: &Problem,
    incumbent: Cost,
    executor: &Executor,
    deadline: &Deadline,
) -> Option<(&'static str, Cost)> {
    let time_left =
        || if deadline.has_passed() { Duration::ZERO } else { deadline.remaining().unwrap_or(Duration::MAX) };
    let (size, pins) = (problem.size() as u32, problem.pins().len() as u32);
    if time_left() <= SETUP_TIME * size.pow(2) + PIN_TIME * (size - pins).pow(2) * pins {
        return None;
    }
    let run = |method: Method, deadline: Deadline| {
        let bound = method.bound(problem, &Settings::default(), &deadline).ok()?;
        Some((method.name(), bound.rounded()))
    };
    let started = Instant::now();
    let glb = run(Method::Glb, deadline.share(0.8))?;
    let glb_time = started.elapsed();
    let eigen_time = Duration::from_secs_f64((problem.size() as f64).powi(3) / CUBES_A_SECOND);

    // None is begun that could not get anywhere in the time left.
    let is_metric = problem.geometry().kind() >= DistanceKind::Metric;
    let is_symmetric = problem.weights().is_some();
    let attempt = |best: (&'static str, Cost), method, share| {
        let (applies, least_time) = match method {
            Method::Projection => (is_symmetric, 4 * eigen_time),
            Method::ProjectionTuned => (is_symmetric, 30 * eigen_time),
            Method::Lb => (is_metric, 8 * glb_time),
            _ => (is_symmetric, 30 * glb_time),
        };
        let is_worth_it = applies && best.1 < incumbent && time_left() > least_time;
        let found = is_worth_it.then(|| run(method, deadline.share(share))).flatten();
        found.filter(|found| found.1 > best.1).unwrap_or(best)
    };
    let best = attempt(glb, Method::Projection, 1.0);
    let can_tune = is_symmetric && size - pins <= MAX_TUNED_SIZE as u32 && time_left() > 30 * glb_time;
    if can_tune && executor.threads() > 1 {
        // `lb-tuned` starts from `lb`.
        let tuned =
            executor.run(vec![Method::LbTuned, Method::ProjectionTuned], |method| attempt(best, method, 1.0));
        return tuned.into_iter().max_by_key(|found| found.1);
    }
    let best = attempt(best, Method::Lb, 0.5);
    let share = TUNING_SHARES[usize::from(best.0 != Method::Projection.name())];
    Some(attempt(attempt(best, Method::ProjectionTuned, share), Method::LbTuned, 1.0))
}
