//! The sweep's estimate: it builds small rounds without searching them, and carries their growth on.

use geoqap_axis_cuts::SweepPlan;

use super::first_scans::first_scans;
use super::history::Prediction;
use crate::Status;
use crate::error::Failure;
use crate::methods::{ExpectedProof, Preparation};
use crate::sampling::{Budget, Work};

/// For `auto`, in multiples of what the first scans take on dense flows: when those are given up,
/// and what the rounds may take.
const MAX_FIRST_SCANS: f64 = 24.0;
const MAX_ROUNDS: f64 = 8.0;
/// A round that has taken this share of the estimate is high enough: for `auto`, and for the outlook.
const ENOUGH: [f64; 2] = [0.015, 0.1];
const HOPELESS_EFFORT: f64 = 1e30;
/// The share of the time that is left which the rounds may take.
const TIME_SHARE: f64 = 0.7;

pub(super) fn forecast(preparation: &mut Preparation, budget: &Budget) -> Result<ExpectedProof, Failure> {
    let (context, is_outlook) = (preparation.context, budget.share.is_infinite());
    let scans = SweepPlan::new(context.problem).map_err(Failure::refusal)?.effort();
    let unit = if is_outlook { f64::INFINITY } else { scans };
    let mut rounds = first_scans(preparation, MAX_FIRST_SCANS * unit)?;
    let (full, deadline) = (rounds.full_slack(preparation), budget.deadline.share(TIME_SHARE));
    let mut spent = 0.0;
    while rounds.record.history.slack() < full {
        let (history, ceiling) = (rounds.record.history, rounds.next_for_estimate(preparation));
        let predictions =
            [history.slack(), ceiling - rounds.record.bound, full].map(|slack| history.predict(slack));
        if let [Some(last), Some(next), Some(whole)] = predictions
            && (last.building > ENOUGH[usize::from(is_outlook)] * whole.effort.min(budget.ceiling)
                || spent + next.building > MAX_ROUNDS * unit
                || !context.has_time_for(next.building, &deadline))
        {
            break;
        }
        match rounds.build(preparation, ceiling, &deadline) {
            Err(Failure::Stopped(status)) if status != Status::Interrupted => break,
            outcome => outcome?,
        }
        spent += rounds.sweep.forecast().listing + rounds.sweep.forecast().gathering;
    }
    preparation.store(&rounds.record);
    let whole = match rounds.record.history.predict(full) {
        Some(whole) => whole,
        None if full <= 0 => Prediction::default(),
        None if is_outlook => return Err(context.stopped()),
        // It cannot finish in time, but no method that has no estimate either would give a better bound.
        None => Prediction { effort: HOPELESS_EFFORT, ..Prediction::default() },
    };
    let work = Work { effort: scans + whole.effort, nodes: whole.nodes, is_complete: true };
    Ok(ExpectedProof {
        work,
        bytes: rounds.sweep.bytes(whole.memory_share),
        overflows: whole.memory_share > 1.0,
    })
}
