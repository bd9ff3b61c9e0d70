//! How `auto` chooses for one part of a proof.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use geoqap_model::Deadline;

use super::prepare::Attempt;
use super::run::Run;
use super::{choice, start};
use crate::error::Failure;
use crate::methods::Context;
use crate::{Method, Settings, heuristic};

/// How often the choice is told whether the time is up.
const TICK: Duration = Duration::from_millis(5);

impl<'a> Run<'a> {
    /// All parts must search one tree, so the method is never reviewed.
    pub(super) fn choose_for_part(&mut self) -> Result<Attempt<'a>, Failure> {
        // Any method can go on from there, if the time is up before the choice is made.
        self.state.method = Method::Heuristic;
        let choice = self.together(|step| common_choice(step.context))?;
        let (method, effort) = self.cluster.broadcast(choice);
        self.state.method = method;
        self.share_time(effort.map(|effort| effort / f64::from(self.context.part.count())))?;
        Ok(Attempt { tree: self.build(None)?, expected: None, review_at: None })
    }
}

/// The choice for the whole proof on one thread, with the first seed and no limit on the time. So it is the same
/// for parts that are run with different settings. Returns the method and its estimate.
fn common_choice(own: &Context) -> Result<(Method, Option<f64>), Failure> {
    let is_late = Arc::new(AtomicBool::new(false));
    let settings = Settings {
        threads: 1,
        deadline: Deadline::never().or_interrupt(Arc::clone(&is_late)),
        memory_limit: Some(own.process_bytes(own.resources.memory)),
        ..Settings::default()
    };
    let choose = || {
        let mut context = Context::new(own.problem, &settings, own.methods, 1, &|_| {});
        context.weighs_memory = false;
        let mut frontier = heuristic::first_frontier(own.problem);
        start::run_heuristic(&context, &mut frontier, 0);
        match choice::fastest(&context, &mut frontier, &[], f64::INFINITY) {
            Some(best) => (best.method.name(), Some(best.forecast.work.effort)),
            None => (choice::fallback(&context, &[]), None),
        }
    };
    let choice = thread::scope(|scope| {
        let choosing = scope.spawn(choose);
        while !choosing.is_finished() {
            is_late.store(own.settings.deadline.has_passed(), Relaxed);
            thread::sleep(TICK);
        }
        choosing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    if is_late.load(Relaxed) { Err(own.stopped()) } else { Ok(choice) }
}
