//! How `auto` chooses for one part of a proof.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use geoqap_model::{Deadline, Instance};

use super::race::Race;
use super::run::Run;
use super::{first_layout, start};
use crate::checkpoint::Checkpoints;
use crate::cluster::Alone;
use crate::context::Context;
use crate::error::Failure;
use crate::methods::ExactMethod;
use crate::{Method, Settings};

/// How often the choice is told whether the time is up.
const TICK: Duration = Duration::from_millis(5);

/// All parts must search one tree. So each runs the start of the same race: for the whole proof, on one thread, with
/// the first seed and no limit on the time.
pub(super) fn common_choice(run: &mut Run) -> Result<Method, Failure> {
    let (instance, methods) = (run.instance, run.methods);
    let choice = run.together(|step| choose(instance, step.context, methods))?;
    Ok(run.cluster.broadcast(choice))
}

fn choose(instance: &Instance, own: &Context, methods: &[&dyn ExactMethod]) -> Result<Method, Failure> {
    let is_late = Arc::new(AtomicBool::new(false));
    let settings = Settings {
        threads: 1,
        deadline: Deadline::never().or_interrupt(Arc::clone(&is_late)),
        memory_limit: Some(own.process_bytes(own.resources.memory)),
        ..Settings::default()
    };
    let race = || {
        let context = Context::new(own.problem, &settings, 1, &|_| {});
        let checkpoints = Checkpoints::new(instance, own.problem, &settings, 0);
        let first = first_layout::find(instance, own.problem, &settings, None, &Alone)?;
        let mut run = Run::new(instance, &context, methods, &checkpoints, &Alone, first);
        start::start(&mut run)?;
        Race::new(&mut run)?.choose()
    };
    let choice = thread::scope(|scope| {
        let choosing = scope.spawn(race);
        while !choosing.is_finished() {
            is_late.store(own.settings.deadline.has_passed(), Relaxed);
            thread::sleep(TICK);
        }
        choosing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    if is_late.load(Relaxed) { Err(own.stopped()) } else { choice }
}
