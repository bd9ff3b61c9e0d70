//! Rounds of rising slack: what earlier ones say of later ones, and which to take next.
//!
//! The work of a round grows about exponentially with its slack. Gathering its residents and anchors
//! shows the rate most steadily, and the search grows faster by a nearly fixed factor.

use geoqap_axis_cuts::RoundEstimate;
use geoqap_model::Cost;
use serde::{Deserialize, Serialize};

use crate::effort::Effort;

/// From this slack on, in spreads of the flows for each free facility, rounds show the rate of growth.
/// Smaller ones are mostly fixed costs, and only make sure that a flat landscape does not hold countless
/// layouts there. If it does, they are long and grow steeply, and so show the rate too.
const TREND_SLACK: f64 = 0.4;
const TREND_EFFORT: u64 = 100_000_000;
const STEEP_GROWTH: u64 = 4;
/// The first round's share of that slack, and the growth from there: after a round with nodes, and without.
const FIRST_SHARE: f64 = 1.0 / 27.0;
const EARLY_GROWTH: [f64; 2] = [3.0, 9.0];
/// A round has at most this many times the slack of the one before, and of its effort.
const MAX_SLACK_GROWTH: f64 = 1.45;
const MAX_EFFORT_GROWTH: f64 = 10.0;
/// The last round before the final one should take no more than this share of it.
const PENULTIMATE_SHARE: f64 = 0.01;
/// A round that takes less is not worth an earlier one.
const NEGLIGIBLE_EFFORT: Effort = Effort::millis(20.0);
/// A round that has to end by a time limit aims at this share of what is left, since estimates are rough.
const SAFE_SHARE: f64 = 0.65;
/// The rates to come of the search and of gathering, as multiples of the rate of gathering so far.
const SEARCH_RATES: (f64, f64) = (1.8, 2.2);
const GATHERING_RATE: f64 = 1.4;
/// Within those limits, a search goes on at its own rate. One of less effort than this slows down, to this share of it.
const TREND_SEARCH: u64 = 50_000_000;
const SEARCH_SLOWING: f64 = 0.7;
/// While a search is small beside its gathering, it grows faster: by at most this factor in all.
const SEARCH_START: f64 = 2.5;
/// The memory grows ever more slowly: at this share of its own rate so far.
const MEMORY_RATE: f64 = 0.78;
/// Higher rounds have quicker nodes, so those grow faster than the search by this factor.
const NODE_RATE: f64 = 1.2;
const MAX_EXPONENT: f64 = 200.0;

/// A round that was built. Whole numbers come back from a checkpoint exactly.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct PastRound {
    slack: Cost,
    listing: u64,
    gathering: u64,
    search: u64,
    nodes: u64,
    /// In billionths of what is allowed.
    memory: u64,
}

/// What a round is expected to take.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LaterRound {
    /// Building and searching it.
    pub(super) effort: Effort,
    /// The part of that which building takes.
    pub(super) building: Effort,
    pub(super) nodes: f64,
    pub(super) memory_share: f64,
}

/// The two highest rounds so far.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct History {
    lower: Option<PastRound>,
    upper: Option<PastRound>,
    /// Rounds from this slack on show the rate of growth.
    #[serde(rename = "telling_slack")]
    trend_slack: Cost,
}

impl History {
    /// `spread` is that of the flows, times the number of free facilities.
    pub(super) fn new(spread: f64) -> Self {
        Self { lower: None, upper: None, trend_slack: (TREND_SLACK * spread) as Cost }
    }

    pub(super) fn record(&mut self, slack: Cost, round: &RoundEstimate) {
        if self.upper.is_none_or(|upper| upper.slack < slack) {
            let RoundEstimate { listing, gathering, search, nodes, memory_share, all_slices, .. } = *round;
            let [search, nodes, memory_share] =
                [search, nodes, memory_share].map(|of_slice| all_slices * of_slice);
            let [listing, gathering, search, nodes, memory] =
                [listing, gathering, search, nodes, 1e9 * memory_share].map(|amount| (amount + 1.0) as u64);
            self.lower = self.upper.replace(PastRound { slack, listing, gathering, search, nodes, memory });
        }
    }

    /// The highest slack so far.
    pub(super) fn slack(&self) -> Cost {
        self.upper.map_or(0, |upper| upper.slack)
    }

    /// `None` while too few rounds were built to tell.
    pub(super) fn estimate(&self, slack: Cost) -> Option<LaterRound> {
        let upper = self.upper?;
        let lower = self.lower.filter(|lower| lower.slack >= self.trend_slack || self.is_steep());
        let lower =
            lower.or((slack <= upper.slack).then_some(PastRound { slack: upper.slack - 1, ..upper }))?;
        let rate_of =
            |amount: fn(&PastRound) -> u64| (amount(&upper) as f64 / amount(&lower) as f64).ln().max(0.0);
        let rate = rate_of(|round| round.gathering);
        let slowing = if lower.search < TREND_SEARCH { SEARCH_SLOWING } else { 1.0 };
        let search_rate =
            (slowing * rate_of(|round| round.search)).clamp(SEARCH_RATES.0 * rate, SEARCH_RATES.1 * rate);
        let steps = (slack - upper.slack) as f64 / (upper.slack - lower.slack).max(1) as f64;
        let grown = |amount: u64, rate: f64| amount as f64 * (rate * steps).min(MAX_EXPONENT).exp();
        let building = grown(upper.listing, rate_of(|round| round.listing).min(rate))
            + grown(upper.gathering, GATHERING_RATE * rate);
        let smallness = 1.0 / (1.0 + 3.0 * upper.search as f64 / upper.gathering as f64);
        let start = SEARCH_START.powf(smallness * steps.clamp(0.0, 1.0));
        Some(LaterRound {
            building: Effort::nanos(building),
            effort: Effort::nanos(building + start * grown(upper.search, search_rate)),
            nodes: start * grown(upper.nodes, NODE_RATE * search_rate),
            memory_share: grown(upper.memory, MEMORY_RATE * rate_of(|round| round.memory)) / 1e9,
        })
    }

    /// The highest slack up to `full` whose round is expected to take at most `effort`, and at least the highest so far.
    pub(super) fn highest_within(&self, effort: Effort, full: Cost) -> Cost {
        let (mut near, mut far) = (self.slack().min(full), full + 1);
        while near + 1 < far {
            let middle = near.midpoint(far);
            if self.estimate(middle).is_some_and(|round| round.effort <= effort) {
                near = middle
            } else {
                far = middle
            }
        }
        near
    }

    /// The highest slack to try next.
    pub(super) fn furthest(&self) -> Cost {
        let (slack, trend) = (self.slack() as f64, self.trend_slack as f64);
        let was_empty = self.upper.is_some_and(|upper| upper.nodes <= 1);
        let early = (EARLY_GROWTH[usize::from(was_empty)] * slack).clamp(FIRST_SHARE * trend, trend);
        (MAX_SLACK_GROWTH * slack).max(if self.is_steep() { 0.0 } else { early }) as Cost + 1
    }

    fn is_steep(&self) -> bool {
        let [lower, upper] = [self.lower, self.upper]
            .map(|round| round.map_or(0, |round| round.gathering.saturating_add(round.search)));
        upper > TREND_EFFORT && lower > 0 && upper / STEEP_GROWTH > lower
    }

    /// The slack of the next round, on the way to `full`, with time for `affordable` effort.
    pub(super) fn next(&self, full: Cost, affordable: Effort) -> Cost {
        let furthest = full.min(self.furthest());
        let (Some(last), Some(whole)) = (self.estimate(self.slack()), self.estimate(full)) else {
            return furthest;
        };
        let toward = |goal: Effort| {
            let penultimate = PENULTIMATE_SHARE * goal;
            // A further round that is little longer than the last would teach nothing.
            if penultimate < 2.0 * last.effort {
                goal
            } else {
                penultimate.min(MAX_EFFORT_GROWTH * last.effort)
            }
        };
        let safe = SAFE_SHARE * affordable;
        let aim =
            toward(if whole.effort > affordable && safe > 1.3 * last.effort { safe } else { whole.effort });
        let near = self.highest_within(aim.max(NEGLIGIBLE_EFFORT), full);
        // Tiny rounds say little of the rate, so only the final round may come from further below.
        let reach = (MAX_SLACK_GROWTH * furthest as f64) as Cost;
        if near == full && full <= reach { full } else { near.min(furthest) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A round whose search triples with every 10 of slack, and whose gathering does with every 20.
    fn record_round(history: &mut History, slack: Cost) -> f64 {
        let [gathering, search] = [20.0, 10.0].map(|step| (1e6 * 3.0_f64.powf(slack as f64 / step)) as u64);
        let round = PastRound { slack, listing: 1, gathering, search, nodes: search, memory: gathering };
        history.lower = history.upper.replace(round);
        (gathering + search) as f64
    }

    /// The efforts of the rounds that end within `affordable`.
    fn rounds(full: Cost, mut affordable: f64) -> Vec<f64> {
        let (mut history, mut efforts) = (History::new(40.0), Vec::new());
        while history.slack() < full {
            let slack = history.next(full, Effort::nanos(affordable)).max(history.slack() + 1);
            let effort = record_round(&mut history, slack);
            if effort > affordable {
                break;
            }
            affordable -= effort;
            efforts.push(effort);
        }
        efforts
    }

    #[test]
    fn earlier_rounds_add_little_to_a_proof() {
        let mut efforts = rounds(150, f64::INFINITY);
        let last = efforts.pop().unwrap();
        assert!(efforts.len() >= 3 && efforts.iter().sum::<f64>() < 0.05 * last, "{efforts:?} {last}");
    }

    /// The rounds are sko49's. Its last takes 4,500 s of effort, and 0.44 of the memory.
    #[test]
    fn early_rounds_foretell_the_last_to_a_small_factor() {
        let mut history = History::new(280.0);
        for (slack, gathering, search, memory) in [
            (112, 19_519_083, 9_724, 12_815),
            (164, 52_649_307, 2_222_379, 98_263),
            (238, 282_730_908, 87_570_634, 1_242_634),
            (346, 3_282_685_360, 7_567_532_713, 23_881_198),
        ] {
            history.lower =
                history.upper.replace(PastRound { slack, listing: 1, gathering, search, nodes: 1, memory });
            let seconds = history.estimate(478).map(|last| last.effort.as_seconds());
            assert!(
                seconds.map_or(slack == 112, |seconds| (1500.0..13_500.0).contains(&seconds)),
                "{seconds:?}"
            );
        }
        assert!((0.2..0.8).contains(&history.estimate(478).unwrap().memory_share));
    }

    #[test]
    fn small_rounds_of_mostly_fixed_costs_give_no_estimate() {
        let mut history = History::new(300.0);
        for (slack, gathering) in [(4, 200_000_000), (36, 260_000_000)] {
            let round = PastRound { slack, listing: gathering, gathering, search: 1, nodes: 1, memory: 1 };
            history.lower = history.upper.replace(round);
        }
        assert!(history.estimate(480).is_none());
    }

    #[test]
    fn the_last_round_within_a_time_limit_takes_most_of_it() {
        let share = |affordable: f64| rounds(1000, affordable).last().unwrap() / affordable;
        let shares: Vec<f64> = (0..20).map(|step| share(1e10 * 1.5_f64.powi(step))).collect();
        assert!(
            shares.iter().all(|&share| share > 0.3) && shares.iter().sum::<f64>() > 0.5 * 20.0,
            "{shares:?}"
        );
    }
}
