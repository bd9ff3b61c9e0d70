//! A convex bound that lets the first scans skip most sets (after Billionnet, Elloumi and Plateau's QCR).
//!
//! A scan decides the facilities in a fixed order. For the undecided ones, a set is a 0/1 vector x with
//! a given sum, so its cost can be written as c + b·x + x·H·x with H positive semidefinite. Then for any
//! y, x·H·x ≥ 2·y·H·x − y·H·y, and the least of that linear function is a lower bound. Gradient
//! steps choose y, and floats may be wrong about it. The bound itself has a margin for their rounding.

use geoqap_model::vectorized;

use crate::search::{Facilities, MAX_MEMBERS};
use crate::sweep::values::{Flows, GapCost, Value};

const CHUNK: usize = 8;
const MAX_STEPS: usize = 12;
/// A bound takes under 256 roundings of 2⁻²⁴ in a row, on terms that sum to at most a few times the
/// magnitude of its entries. This share of that magnitude is more than they can add up to.
const MARGIN: f64 = 1.0 / 8192.0;
/// A Cholesky factorisation in `f64` that succeeds with this share of the trace taken off the
/// diagonal proves the matrix definite (Rump 2006).
const DEFINITE_MARGIN: f64 = 1e-9;

/// How much of each undecided facility is in the set, in the scan's order.
pub(crate) type Point = [f32; MAX_MEMBERS];

/// The form for the facilities that are still undecided at one depth.
pub(crate) struct ConvexBound {
    members: Vec<usize>,
    /// H = U − the doubly centred weights, for a diagonal U.
    matrix: Vec<Point>,
    diagonal: Vec<f64>,
    row_sums: Vec<f64>,
    step_lengths: Point,
    magnitude: f64,
}

impl ConvexBound {
    pub(crate) fn new(flows: &Flows, members: &[usize]) -> Self {
        let count = members.len();
        let weight = |i: usize, j: usize| flows.weights[members[i]][members[j]] as f64;
        let row_sums: Vec<f64> = (0..count).map(|i| (0..count).map(|j| weight(i, j)).sum()).collect();
        let mean = row_sums.iter().sum::<f64>() / (count * count) as f64;
        let centred = |i: usize, j: usize| weight(i, j) - (row_sums[i] + row_sums[j]) / count as f64 + mean;
        let norms: Vec<f64> =
            (0..count).map(|i| (0..count).map(|j| centred(i, j).powi(2)).sum::<f64>().sqrt() + 1.0).collect();
        let entry =
            |factor: f64, i: usize, j: usize| if i == j { factor * norms[i] } else { 0.0 } - centred(i, j);
        // The upper end is diagonally dominant, and so definite without a test.
        let (mut too_low, mut factor) = (0.0, 2.0 * (count as f64).sqrt());
        for _ in 0..9 {
            let middle = f64::midpoint(too_low, factor);
            if is_definite(count, &|i, j| entry(middle, i, j)) { factor = middle } else { too_low = middle }
        }
        let row = |i| std::array::from_fn(|j| if j < count { entry(factor, i, j) as f32 } else { 0.0 });
        let matrix: Vec<Point> = (0..count).map(row).collect();
        Self {
            members: members.to_vec(),
            magnitude: matrix.iter().flatten().map(|entry| f64::from(entry.abs())).sum::<f64>()
                + row_sums.iter().map(|sum| sum.abs()).sum::<f64>(),
            matrix,
            diagonal: norms.iter().map(|norm| factor * norm).collect(),
            step_lengths: std::array::from_fn(|i| {
                norms.get(i).map_or(0.0, |norm| (0.3 / (factor * norm)) as f32)
            }),
            row_sums,
        }
    }

    /// Whether every set that adds some of its members to `inside` has a value above `limit`.
    /// It starts from `point`, and leaves a better one there.
    pub(crate) fn excludes(
        &self,
        flows: &Flows,
        gap: &GapCost,
        inside: Facilities,
        limit: Value,
        point: &mut Point,
    ) -> bool {
        let (flows_to_inside, width) = (flows.flows_to(inside), gap.width as f64);
        let (count, share) =
            (gap.size - inside.len(), f64::from(gap.size - inside.len()) / self.members.len() as f64);
        let mut linear = [0.0; MAX_MEMBERS];
        for (place, &member) in self.members.iter().enumerate() {
            let own = (gap.linear[member] - 2 * gap.width * flows_to_inside[member]) as f64 / width;
            linear[place] = (own - 2.0 * share * self.row_sums[place] - self.diagonal[place]) as f32;
        }
        let dearest = ((i64::from(limit) + 1) << flows.shift) - 1;
        let target = (dearest - gap.exact(inside, &flows_to_inside)) as f64 / width
            - share * share * self.row_sums.iter().sum::<f64>();
        let magnitude =
            self.magnitude + linear.iter().map(|entry| f64::from(entry.abs())).sum::<f64>() + target.abs();
        vectorized(
            #[inline(always)]
            || self.exceeds(&linear, count as f32, (target + MARGIN * magnitude) as f32, point),
        )
    }

    /// Whether the bound on b·x + x·H·x rises above `target`, by projected gradient steps with momentum.
    #[inline(always)]
    fn exceeds(&self, linear: &Point, count: f32, target: f32, point: &mut Point) -> bool {
        let lanes = self.members.len().next_multiple_of(CHUNK).min(MAX_MEMBERS);
        let (steps, mut ahead, mut price) = (&self.step_lengths, *point, None);
        for _ in 0..MAX_STEPS {
            let mut gradient = [0.0; MAX_MEMBERS];
            for (chunk, gradient) in gradient[..lanes].as_chunks_mut::<CHUNK>().0.iter_mut().enumerate() {
                let mut sums = [0.0; CHUNK];
                for (row, &amount) in self.matrix.iter().zip(&ahead) {
                    for lane in 0..CHUNK {
                        sums[lane] += amount * row[chunk * CHUNK + lane];
                    }
                }
                for lane in 0..CHUNK {
                    gradient[lane] = linear[chunk * CHUNK + lane] + 2.0 * sums[lane];
                }
            }
            // The price of the set's size, by Newton's method. Spare lanes have no step, and stay at zero.
            let mut multiplier =
                price.unwrap_or_else(|| sum(lanes, |i| steps[i] * gradient[i]) / sum(lanes, |i| steps[i]));
            for _ in 0..2 {
                let moved = |i: usize| ahead[i] - steps[i] * (gradient[i] - multiplier);
                let slope = sum(lanes, |i| only_if((moved(i) > 0.0) & (moved(i) < 1.0), steps[i]));
                multiplier += (count - sum(lanes, |i| within_box(moved(i)))) / (slope + steps[0]);
            }
            // Within the gradient's range, the price adds no more to the rounding than the gradient does.
            let widest = sum(lanes, |i| gradient[i].abs()) / self.members.len() as f32 * 2.0;
            multiplier = multiplier.clamp(-widest, widest);
            price = Some(multiplier);
            let quadratic = sum(lanes, |i| ahead[i] * (gradient[i] - linear[i])) / 2.0;
            let cheapest = sum(lanes, |i| {
                only_if((steps[i] > 0.0) & (gradient[i] < multiplier), gradient[i] - multiplier)
            });
            if multiplier * count + cheapest - quadratic > target {
                return true;
            }
            let reached =
                sum(lanes, |i| ahead[i] * (linear[i] - multiplier)) + multiplier * count + quadratic;
            for i in 0..lanes {
                let next = within_box(ahead[i] - steps[i] * (gradient[i] - multiplier));
                (point[i], ahead[i]) = (next, within_box(next + 0.5 * (next - point[i])));
            }
            if reached < target {
                break;
            }
        }
        false
    }
}

#[inline(always)]
fn within_box(amount: f32) -> f32 {
    let amount = only_if(amount > 0.0, amount);
    if amount < 1.0 { amount } else { 1.0 }
}

/// A mask in place of a branch, which would keep the lanes from being vector code.
#[inline(always)]
fn only_if(condition: bool, amount: f32) -> f32 {
    f32::from_bits(amount.to_bits() & u32::from(condition).wrapping_neg())
}

/// Sums in several lanes at once, which the compiler may not do by itself with floats.
#[inline(always)]
fn sum(lanes: usize, term: impl Fn(usize) -> f32) -> f32 {
    let mut sums = [0.0; CHUNK];
    for chunk in 0..(lanes / CHUNK).min(MAX_MEMBERS / CHUNK) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum += term(chunk * CHUNK + lane);
        }
    }
    let [a, b, c, d, e, f, g, h] = sums;
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

fn is_definite(count: usize, entry: &dyn Fn(usize, usize) -> f64) -> bool {
    let margin = DEFINITE_MARGIN * (0..count).map(|i| entry(i, i).abs()).sum::<f64>();
    let mut factor = vec![[0.0; MAX_MEMBERS]; count];
    for i in 0..count {
        for j in 0..=i {
            let rest = entry(i, j) - factor[i][..j].iter().zip(&factor[j]).map(|(a, b)| a * b).sum::<f64>();
            if i == j && rest <= margin {
                return false;
            }
            factor[i][j] = if i == j { (rest - margin).sqrt() } else { rest / factor[j][j] };
        }
    }
    true
}
