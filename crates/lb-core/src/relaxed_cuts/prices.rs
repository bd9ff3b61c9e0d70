//! Lagrange multipliers for the nesting of an axis's sets, tuned by subgradient steps against sets that a descent finds.

use fastrand::Rng;
use geoqap_model::Deadline;

use super::descent::CheapSets;
use super::gap::Gap;

const STEPS_PER_FACILITY: usize = 8;
/// The share of the last direction that a step keeps, which damps the zigzag of subgradients.
const MOMENTUM: f64 = 0.8;
/// The last step's length, as a share of the first.
const LAST_STEP: f64 = 0.02;

/// A facility pays a price for lying behind a gap, and gets it back if it lies behind the next. In a chain the first
/// implies the second, so the gaps together cost no more than before.
pub(super) fn priced(plain: Vec<Gap>, deadline: &Deadline) -> Vec<Gap> {
    let Some(count) = plain.first().map(|gap| gap.linear.len()) else { return plain };
    let (gaps, rng) = (plain.len(), &mut Rng::with_seed(0));
    let is_mirrored = plain.iter().zip(plain.iter().rev()).all(|(gap, image)| *gap == image.reversed().0);
    let (mut priced, mut prices) = (plain.clone(), vec![vec![0.0; count]; gaps + 1]);
    let (mut directions, mut searches) = (prices.clone(), Vec::from_iter(plain.iter().map(CheapSets::new)));
    let (steps, spread) =
        (STEPS_PER_FACILITY * count, searches.iter().map(CheapSets::spread).sum::<f64>() / gaps as f64);
    for step in (0..steps).take_while(|_| gaps > 1 && !deadline.has_passed()) {
        let mut sets: Vec<Vec<bool>> = Vec::new();
        for gap in 0..gaps {
            sets.push(match sets.get(gaps - 1 - gap).filter(|_| is_mirrored) {
                Some(image) => image.iter().map(|is_member| !is_member).collect(),
                None => searches[gap].cheapest(&priced[gap].linear, rng).1,
            });
        }
        let length = spread * LAST_STEP.powf(step as f64 / steps as f64);
        for (line, i) in (1..gaps).flat_map(|line| (0..count).map(move |i| (line, i))) {
            let breach = |line: usize| f64::from(sets[line - 1][i]) - f64::from(sets[line][i]);
            let breach = breach(line).midpoint(breach(if is_mirrored { gaps - line } else { line }));
            directions[line][i] = MOMENTUM * directions[line][i] + (1.0 - MOMENTUM) * breach;
            prices[line][i] = f64::max(prices[line][i] + length * directions[line][i], 0.0);
        }
        for (gap, i) in (0..gaps).flat_map(|gap| (0..count).map(move |i| (gap, i))) {
            priced[gap].linear[i] =
                plain[gap].linear[i] + prices[gap + 1][i].round() as i128 - prices[gap][i].round() as i128;
        }
    }
    priced
}
