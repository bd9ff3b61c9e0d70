//! A layout from the continuous relaxation, in which a facility may be spread over the locations.
//!
//! This is the Frank-Wolfe method of Vogelstein and others (2015). As in Saad-Eldin and others (2021), each step heads for
//! a softened assignment, which is quicker to find than an exact one and does not have to break ties.

use std::borrow::Cow;

use geoqap_model::{Deadline, Facility, Layout, Location, Matrix, Problem, vectorized};

use super::landscape::terms;
use super::local::admitted;
use crate::assignment::Assignment;

/// How sharply the first step tells costs apart, for each standard deviation; and the factor for each further one.
const FIRST_SHARPNESS: f32 = 0.8;
const SHARPENING: f32 = 1.08;
const MAX_STEPS: usize = 24;
/// The steps end once a facility's largest share is this much on average.
const SETTLED: f32 = 0.9;
/// Rounds of scaling the rows and columns to sum to one, and the logarithm of the least share before them.
const SCALINGS: usize = 5;
const LEAST_EXPONENT: f32 = -30.0;
/// Rough nanoseconds of a step: for each entry of the shares, and for each product.
const ENTRY_EFFORT: f64 = 15.0;
const PRODUCT_EFFORT: f64 = 0.1;

/// The part of a problem that is not pinned.
pub(super) struct Relaxation<'a> {
    problem: &'a Problem,
    free: (Vec<Facility>, Vec<Location>),
    terms: Vec<[Matrix<f32>; 2]>,
    linear: Matrix<f32>,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (facilities, locations, terms) =
            (problem.free_facilities(), problem.free_locations(), terms(problem));
        let size = facilities.len();
        let linear = Matrix::from_fn(size, size, |i, k| {
            let (i, k) = (facilities[i].0, locations[k].0);
            let with_pin =
                |&(j, l): &(Facility, Location)| terms.iter().map(move |[f, d]| f[(i, j.0)] * d[(k, l.0)]);
            (problem.linear()[(i, k)] + problem.pins().iter().flat_map(with_pin).sum::<i64>()) as f32
        });
        let free_part = |[flows, distances]: &[Cow<Matrix>; 2]| {
            [
                Matrix::from_fn(size, size, |i, j| flows[(facilities[i].0, facilities[j].0)] as f32),
                Matrix::from_fn(size, size, |k, l| distances[(locations[k].0, locations[l].0)] as f32),
            ]
        };
        let terms = terms.iter().map(free_part).collect();
        Self { problem, free: (facilities, locations), terms, linear }
    }

    /// The most that [`solve`](Self::solve) takes, in rough nanoseconds.
    pub(super) fn effort(problem: &Problem) -> f64 {
        let count =
            |matrix: &Cow<Matrix>| matrix.entries().iter().filter(|&&entry| entry != 0).count() as f64;
        let factors: f64 = terms(problem).iter().flatten().map(count).sum();
        let size = (problem.size() - problem.pins().len()) as f64;
        MAX_STEPS as f64 * size * (ENTRY_EFFORT * size + PRODUCT_EFFORT * factors)
    }

    /// Starts from even shares, or half-way between those and a layout. `None` if the deadline passes.
    pub(super) fn solve(&self, start: Option<&Layout>, deadline: &Deadline) -> Option<Layout> {
        let ((facilities, locations), size) = (&self.free, self.linear.rows());
        let is_start = |i: usize, k: usize| start.is_some_and(|start| start[facilities[i]] == locations[k]);
        let mut shares = Matrix::from_fn(size, size, |i, k| f32::from(is_start(i, k)) + 1.0 / size as f32);
        scale(&mut shares);
        let mut costs = self.costs(&shares, deadline)?;
        for step in 0..MAX_STEPS {
            let goal = self.softened(&costs, FIRST_SHARPNESS * SHARPENING.powi(step as i32));
            let at_goal = self.costs(&goal, deadline)?;
            // The cost is a parabola on the way. Where that opens downwards, the softening alone keeps the shares apart.
            let way = || goal.entries().iter().zip(shares.entries()).map(|(to, from)| f64::from(to - from));
            let [first, last] = [&costs, &at_goal].map(|costs| {
                way().zip(costs.entries()).map(|(way, &cost)| way * f64::from(cost)).sum::<f64>()
            });
            let length = if last > 0.0 && first < 0.0 { (first / (first - last)) as f32 } else { 1.0 };
            let between = |from: &Matrix<f32>, to: &Matrix<f32>| {
                Matrix::from_fn(size, size, |i, k| from[(i, k)] + length * (to[(i, k)] - from[(i, k)]))
            };
            (shares, costs) = (between(&shares, &goal), between(&costs, &at_goal));
            if (0..size).map(|i| shares.row(i).iter().copied().fold(0.0, f32::max)).sum::<f32>()
                > SETTLED * size as f32
            {
                break;
            }
        }
        let mut places = vec![None; size];
        Assignment::solve(&shares.map(|share| -f64::from(share)), deadline)
            .pairs()
            .for_each(|(i, k)| places[i] = Some(locations[k]));
        Some(admitted(self.problem, self.problem.complete(places.into_iter().collect::<Option<Vec<_>>>()?)))
    }

    /// What each facility would cost on each location, with the others spread as they are.
    fn costs(&self, shares: &Matrix<f32>, deadline: &Deadline) -> Option<Matrix<f32>> {
        let mut costs = self.linear.clone();
        for [flows, distances] in &self.terms {
            let mut ways = Matrix::filled(costs.rows(), costs.rows(), 0.0);
            add_product(&mut ways, distances, &shares.transposed(), deadline)?;
            add_product(&mut costs, flows, &ways.transposed(), deadline)?;
        }
        Some(costs)
    }

    /// Shares that fall exponentially with the costs. What a whole row or column has in common does not count.
    fn softened(&self, costs: &Matrix<f32>, sharpness: f32) -> Matrix<f32> {
        let (size, mut goal) = (costs.rows(), costs.clone());
        let means = column_sums(costs);
        for i in 0..size {
            goal.row_mut(i).iter_mut().zip(&means).for_each(|(cost, sum)| *cost -= sum / size as f32);
            let mean = goal.row(i).iter().sum::<f32>() / size as f32;
            goal.row_mut(i).iter_mut().for_each(|cost| *cost -= mean);
        }
        let deviation =
            goal.entries().iter().map(|&cost| f64::from(cost).powi(2)).sum::<f64>().sqrt() / size as f64;
        let factor = sharpness / (deviation as f32).max(1e-9);
        for (i, &facility) in self.free.0.iter().enumerate() {
            let least = goal.row(i).iter().copied().fold(f32::INFINITY, f32::min);
            for (entry, &location) in goal.row_mut(i).iter_mut().zip(&self.free.1) {
                let exponent = if self.problem.is_allowed(facility, location) {
                    factor * (least - *entry)
                } else {
                    f32::MIN
                };
                *entry = exponent.max(LEAST_EXPONENT).exp();
            }
        }
        scale(&mut goal);
        goal
    }
}

/// Sinkhorn's method.
fn scale(shares: &mut Matrix<f32>) {
    for _ in 0..SCALINGS {
        let sums = column_sums(shares);
        for i in 0..shares.rows() {
            let row = shares.row_mut(i);
            row.iter_mut().zip(&sums).for_each(|(share, sum)| *share /= sum);
            // Tiny shares would end as subnormal numbers, which are slow.
            let factor = row.iter().sum::<f32>().recip();
            row.iter_mut().for_each(|share| *share = (*share * factor).max(1e-15));
        }
    }
}

fn column_sums(matrix: &Matrix<f32>) -> Vec<f32> {
    let mut sums = vec![0.0; matrix.columns()];
    (0..matrix.rows())
        .for_each(|i| sums.iter_mut().zip(matrix.row(i)).for_each(|(sum, entry)| *sum += entry));
    sums
}

/// Skips the zeros of `left`, which in a graph are nearly all of it.
fn add_product(
    sum: &mut Matrix<f32>,
    left: &Matrix<f32>,
    right: &Matrix<f32>,
    deadline: &Deadline,
) -> Option<()> {
    for i in 0..left.rows() {
        (!deadline.has_passed()).then_some(())?;
        vectorized(
            #[inline(always)]
            || {
                for (j, &factor) in left.row(i).iter().enumerate().filter(|entry| *entry.1 != 0.0) {
                    sum.row_mut(i)
                        .iter_mut()
                        .zip(right.row(j))
                        .for_each(|(sum, entry)| *sum += factor * entry);
                }
            },
        );
    }
    Some(())
}
