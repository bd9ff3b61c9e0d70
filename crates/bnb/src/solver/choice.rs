//! `auto`: the method that is expected to finish first.

use super::assessment::{Assessment, assess};
use crate::engine::{Frontier, Tree};
use crate::error::Failure;
use crate::methods::{Context, ExactMethod, ExpectedProof, Needs};
use crate::sampling::{self, Budget};
use crate::{Method, heuristic};

/// Work below this is done at once, since a comparison would cost as much as it could save.
const NEGLIGIBLE_EFFORT: f64 = 1e7;
/// Sampling a tree takes about this share of the best estimate, within the two limits.
const SAMPLING_SHARE: f64 = 0.02;
const MIN_SAMPLING_EFFORT: f64 = 5e6;
const MAX_SAMPLING_EFFORT: f64 = 2e8;
/// A rival that takes minutes is in reach, but slow enough to be worth a longer look at the others.
const RIVALS_IN_REACH: std::ops::Range<f64> = 2.5e10..5e11;
const LONGER_SAMPLING_EFFORT: f64 = 1e9;
/// Once a method has an estimate, another gets its own only if that costs this many times less.
const FURTHER_ESTIMATE_MARGIN: f64 = 3.0;
/// A method that will run out of memory is chosen only if no other comes within this factor.
const OVERFLOW_PENALTY: f64 = 1000.0;
/// With more free facilities, a sample would not get past the root.
const MAX_SAMPLED_FACILITIES: usize = 512;

pub(super) fn is_possible(context: &Context) -> bool {
    heuristic::free_counts(context.problem)[0] <= MAX_SAMPLED_FACILITIES
}

/// The fastest method that is not `excluded`, if one is expected to take less effort than `rival`.
///
/// Some methods have an estimate only after costly work. They are taken in the order of that
/// cost, and only while nothing else would have finished the proof by then.
pub(super) fn fastest<'a>(
    context: &'a Context<'a>,
    frontier: &mut Frontier,
    excluded: &[Method],
    rival: f64,
) -> Option<Assessment<'a>> {
    if !is_possible(context) {
        return None;
    }
    let (cheap, mut costly): (Vec<_>, Vec<_>) =
        candidates(context, excluded).partition(|(_, needs)| needs.is_nothing());
    let mut best = Best { context, effort: rival, assessment: None };
    let mut are_cheap_compared = false;
    while let Some(next) = (0..costly.len()).min_by_key(|&at| costly[at].1.effort as u64) {
        let (method, needs) = costly.remove(next);
        if best.assessment.as_ref().is_some_and(|leader| method.yields_to(leader.method.name())) {
            continue;
        }
        let margin = if best.assessment.is_some() { FURTHER_ESTIMATE_MARGIN } else { 1.0 };
        if margin * needs.effort >= best.effort
            || !context.has_time_for(needs.effort, &context.settings.deadline)
        {
            break;
        }
        if !are_cheap_compared {
            let mut sooner = Best { context, effort: needs.effort, assessment: None };
            cheap.iter().for_each(|&(method, _)| sooner.challenge(method, frontier));
            if sooner.assessment.is_some() {
                return sooner.assessment;
            }
        }
        best.challenge(method, frontier);
        if best.assessment.as_ref().is_some_and(|leader| leader.method.is_unrivalled(context, frontier)) {
            return best.assessment;
        }
        if best.assessment.is_some() && !std::mem::replace(&mut are_cheap_compared, true) {
            cheap.iter().for_each(|&(method, _)| best.challenge(method, frontier));
        }
    }
    if !are_cheap_compared {
        cheap.iter().for_each(|&(method, _)| best.challenge(method, frontier));
    }
    best.assessment
}

/// For when no method has an estimate: the last one that can start at once.
pub(super) fn fallback(context: &Context, excluded: &[Method]) -> Method {
    let at_once = candidates(context, excluded).filter(|(_, needs)| needs.is_nothing());
    at_once.last().map_or(context.methods[0], |(method, _)| method).name()
}

/// The effort that the open nodes of `tree` still take, or a lower limit of it.
pub(super) fn effort_left(context: &Context, tree: &dyn Tree, frontier: &mut Frontier) -> f64 {
    let (open, budget) = (frontier.open.clone(), budget(context, f64::INFINITY));
    sampling::estimate(tree, &open, frontier, context.settings.seed, &budget).effort
}

fn candidates<'a>(
    context: &'a Context<'a>,
    excluded: &[Method],
) -> impl Iterator<Item = (&'a dyn ExactMethod, Needs)> {
    context.methods.iter().filter(|method| !excluded.contains(&method.name())).filter_map(|&method| {
        let needs = method.needs(context).inspect_err(|refusal| tracing::info!("{refusal}")).ok()?;
        method.is_promising(context).then_some((method, needs))
    })
}

fn budget<'a>(context: &Context<'a>, rival: f64) -> Budget<'a> {
    let most = if RIVALS_IN_REACH.contains(&rival) { LONGER_SAMPLING_EFFORT } else { MAX_SAMPLING_EFFORT };
    let effort = (2.0 * SAMPLING_SHARE * rival).clamp(MIN_SAMPLING_EFFORT, most) as u64;
    Budget { ceiling: rival, effort, share: SAMPLING_SHARE, deadline: &context.settings.deadline }
}

/// The effort to beat, and the method that has it if one does.
struct Best<'a> {
    context: &'a Context<'a>,
    effort: f64,
    assessment: Option<Assessment<'a>>,
}

impl<'a> Best<'a> {
    fn challenge(&mut self, method: &'a dyn ExactMethod, frontier: &mut Frontier) {
        if self.effort < NEGLIGIBLE_EFFORT || self.context.settings.deadline.has_passed() {
            return;
        }
        match assess(self.context, method, frontier, &budget(self.context, self.effort)) {
            Ok(assessment) => {
                let ExpectedProof { work, overflows, .. } = assessment.forecast;
                let penalty = if overflows && self.context.weighs_memory { OVERFLOW_PENALTY } else { 1.0 };
                if let Some(obstacle) = assessment.tree.as_ref().and_then(|tree| tree.obstacle()) {
                    tracing::info!(method = %method.name(), "{obstacle}");
                } else if work.is_complete && penalty * work.effort < self.effort {
                    (self.effort, self.assessment) = (penalty * work.effort, Some(assessment));
                }
            }
            Err(Failure::Refused(refusal) | Failure::Error(refusal)) => tracing::info!("{refusal}"),
            Err(Failure::Stopped(_)) => {}
        }
    }
}
