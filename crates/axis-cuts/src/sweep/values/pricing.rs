//! Tunes the prices of an axis by subgradient steps.
//!
//! The gaps' own minima add up to less than the cheapest chain, because their sets need not be
//! nested. The prices are the Lagrange multipliers of that nesting. Any that are not negative are
//! valid, so floats and a heuristic may choose them.

use fastrand::Rng;
use geoqap_model::Deadline;

use super::flows::Flows;
use super::gap_cost::GapCost;
use super::prices::{PriceTable, Prices};
use super::swaps::Swaps;
use super::value::{VALUE_BITS, Value, Valued};
use crate::search::{AxisPlan, Facilities};
use crate::sweep::runtime::Halt;

const STEPS_PER_FACILITY: usize = 8;
/// The share of the last direction that a step keeps, which damps the zigzag of subgradients.
const MOMENTUM: f64 = 0.8;
/// The last step's length, as a share of the flows' spread.
const LAST_STEP: f64 = 0.02;
/// The share of a facility's oddness by which its first step is longer than that spread.
const ODDNESS_SHARE: f64 = 0.2;
/// Random starts in each step, and when a gap's least value is guessed.
const STARTS_PER_STEP: usize = 2;
const STARTS_PER_GUESS: usize = 100;

/// Twins get equal prices, and so do mirrored lines.
pub(crate) fn tune_prices(
    flows: &Flows,
    plan: &AxisPlan,
    twins: &[Facilities],
    deadline: &Deadline,
) -> Result<PriceTable, Halt> {
    let (size, gaps) = (flows.size(), plan.stages[0].len());
    let searched = if plan.is_mirrored { gaps.div_ceil(2) } else { gaps };
    let mut searches: Vec<GapSearch> = plan.stages[0][..searched]
        .iter()
        .map(|stage| GapSearch::new(flows, GapCost::new(flows, stage, Prices::NONE, Prices::NONE)))
        .collect();
    let (mut prices, mut rng) = (vec![vec![0.0; size]; gaps + 1], Rng::with_seed(1));
    let (steps, dearest) = (STEPS_PER_FACILITY * size, f64::from(dearest_price(flows, plan)));
    let (spread, first_lengths) = (spread(flows, &searches), first_lengths(flows, &searches));
    let mut directions = prices.clone();
    for step in 0..if gaps > 1 { steps } else { 0 } {
        if deadline.has_passed() {
            return Err(Halt::Stopped);
        }
        let mut sets = Vec::new();
        for (search, lines) in searches.iter_mut().zip(prices.windows(2)) {
            let extra: Vec<f64> =
                lines[1].iter().zip(&lines[0]).map(|(beyond, behind)| beyond - behind).collect();
            sets.push(search.cheapest(flows, &extra, &mut rng));
        }
        (searched..gaps).for_each(|gap| sets.push(flows.all - sets[gaps - 1 - gap]));
        // A facility behind one gap and not behind the next breaks the nesting.
        let breach = |line: usize, class: Facilities| {
            let images = [line, if plan.is_mirrored { gaps - line } else { line }];
            let count = |gap: usize| f64::from((sets[gap] & class).len());
            images.map(|line| count(line - 1) - count(line)).iter().sum::<f64>() / f64::from(2 * class.len())
        };
        let share = step as f64 / steps as f64;
        let lengths: Vec<f64> = first_lengths
            .iter()
            .map(|first| (spread + first).powf(1.0 - share) * (LAST_STEP * spread).powf(share))
            .collect();
        for (line, prices) in prices.iter_mut().enumerate().take(gaps).skip(1) {
            for (facility, price) in prices.iter_mut().enumerate() {
                let class = twins.iter().copied().find(|class| class.contains(facility));
                let (class, direction) =
                    (class.unwrap_or(Facilities::of([facility])), &mut directions[line][facility]);
                *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * breach(line, class);
                *price = (*price + lengths[facility] * *direction).clamp(0.0, dearest);
            }
        }
    }
    Ok(prices.iter().map(|line| line.iter().map(|price| price.round() as Value).collect()).collect())
}

/// Whether prices are in range, and respect the symmetries that the search breaks.
pub(crate) fn are_valid_prices(
    prices: &PriceTable,
    flows: &Flows,
    plan: &AxisPlan,
    twins: &[Facilities],
) -> bool {
    let gaps = plan.stages[0].len();
    let is_valid = |(line, of_line): (usize, &Vec<Value>)| {
        let dearest = if line == 0 || line == gaps { 0 } else { dearest_price(flows, plan) };
        let is_even = |class: &Facilities| {
            class.ranks().zip(class.ranks().skip(1)).all(|(a, b)| of_line[a] == of_line[b])
        };
        of_line.len() == flows.size()
            && of_line.iter().all(|price| (0..=dearest).contains(price))
            && twins.iter().all(is_even)
            && (!plan.is_mirrored || *of_line == prices[gaps - line])
    };
    prices.len() == gaps + 1 && prices.iter().enumerate().all(is_valid)
}

/// Keeps the sum of all prices within the range of values.
fn dearest_price(flows: &Flows, plan: &AxisPlan) -> Value {
    (2 << VALUE_BITS) / (flows.size() * plan.stages[0].len()).max(1) as Value
}

/// A cheap set of a gap: probably the cheapest.
pub(crate) fn guess_least(flows: &Flows, gap: &GapCost) -> Value {
    let (swaps, mut rng) = (Swaps::new(flows, gap), Rng::with_seed(1));
    let descend = |_| gap.value(flows, swaps.descend(swaps.random_set(&mut rng), &[]));
    (0..STARTS_PER_GUESS).map(descend).min().expect("some start")
}

/// The standard deviation of what a pair's flow adds to a gap's value.
pub(crate) fn flow_spread(flows: &Flows, gap: &GapCost) -> f64 {
    let weights: Vec<f64> = (0..flows.size())
        .flat_map(|row| flows.weights[row][..row].iter().map(|&weight| weight as f64))
        .collect();
    let count = weights.len().max(1) as f64;
    let mean = weights.iter().sum::<f64>() / count;
    let variance = weights.iter().map(|weight| (weight - mean).powi(2)).sum::<f64>() / count;
    variance.sqrt() * gap.width as f64 / (1_u64 << flows.shift) as f64
}

fn spread(flows: &Flows, searches: &[GapSearch]) -> f64 {
    searches.iter().map(|search| flow_spread(flows, &search.gap)).sum::<f64>() / searches.len() as f64
}

/// A facility with far less flow than the others, such as an empty place, needs a price of that order.
fn first_lengths(flows: &Flows, searches: &[GapSearch]) -> Vec<f64> {
    let oddness = |facility: usize, linear: &[i64]| {
        let mean = linear.iter().map(|&cost| cost as f64).sum::<f64>() / linear.len() as f64;
        (linear[facility] as f64 - mean).abs() / (1_u64 << flows.shift) as f64
    };
    let of_facility = |facility| {
        searches.iter().map(|search| oddness(facility, &search.gap.linear[..flows.size()])).sum::<f64>()
    };
    (0..flows.size()).map(|facility| ODDNESS_SHARE * of_facility(facility) / searches.len() as f64).collect()
}

/// Follows a gap's cheapest set as the prices change.
struct GapSearch {
    gap: GapCost,
    swaps: Swaps,
    /// The sets that were once the cheapest, at their values without prices.
    known: Vec<Valued>,
}

impl GapSearch {
    fn new(flows: &Flows, gap: GapCost) -> Self {
        Self { swaps: Swaps::new(flows, &gap), gap, known: Vec::new() }
    }

    fn cheapest(&mut self, flows: &Flows, extra: &[f64], rng: &mut Rng) -> Facilities {
        let priced = |entry: Valued| {
            (f64::from(entry.value) + entry.set.ranks().map(|member| extra[member]).sum::<f64>(), entry)
        };
        let least = |a: (f64, Valued), b: (f64, Valued)| if b.0 < a.0 { b } else { a };
        let best_known = self.known.iter().copied().map(priced).reduce(least);
        let random = (0..STARTS_PER_STEP).map(|_| self.swaps.random_set(rng));
        let found = best_known.map(|best| best.1.set).into_iter().chain(random).map(|start| {
            let set = self.swaps.descend(start, extra);
            priced(Valued { value: self.gap.value(flows, set), set })
        });
        let (_, best) = best_known.into_iter().chain(found).reduce(least).expect("some start");
        if !self.known.contains(&best) {
            self.known.push(best);
        }
        best.set
    }
}
