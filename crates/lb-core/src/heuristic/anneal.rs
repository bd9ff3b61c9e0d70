//! Simulated annealing, which finds the rough shape of a large layout sooner than tabu search.
//!
//! It works out each swap that it tries and keeps no costs, so it can start and stop at once.

use fastrand::Rng;
use geoqap_model::{Cost, Matrix, vectorized};

use super::budget::Budget;
use super::landscape::Landscape;
use super::lanes::Lane;

/// Even without any time, a descent tries this many swaps, so that the layout beats a random one.
const LAST_TRIALS: usize = 1 << 14;
/// The temperature is set anew after this many trials.
const TRIALS_PER_LEVEL: usize = 1 << 10;
/// The first temperature, as a share of a random swap's change, and the factor by which it falls.
const FIRST_TEMPERATURE: f64 = 0.4;
const COOLING: f64 = 0.03;
/// In this last share of the time, it falls on to zero.
const QUENCH: f64 = 0.05;
/// A loss of this many temperatures is too unlikely to draw for.
const MAX_LOSS: f64 = 12.0;
/// Flows are sparse if at most one in this many is not zero.
const SPARSENESS: usize = 24;
/// Rough nanoseconds for a trial, and for a byte of a dense row. A flow of a sparse row costs as much
/// as this share of the row, since longer rows miss the cache more often.
const TRIAL_EFFORT: f64 = 25.0;
const BYTE_EFFORT: f64 = 0.11;
const FLOW_SHARE: f64 = 0.11;

/// What a term adds to the change of a swap.
enum Traffic<L> {
    /// The facilities that each one has a flow with, and that flow.
    Sparse(Vec<Vec<(usize, L)>>),
    /// The distance from each location to each facility.
    Dense(Matrix<L>),
}

pub(super) struct Annealing<'a, L> {
    landscape: &'a Landscape<'a, L>,
    places: &'a mut [usize],
    traffic: Vec<Traffic<L>>,
    /// The rough nanoseconds of a trial and of a swap.
    efforts: [f64; 2],
}

impl<'a, L: Lane> Annealing<'a, L> {
    pub(super) fn new(landscape: &'a Landscape<L>, places: &'a mut [usize]) -> Self {
        let (size, mut efforts, mut traffic) = (places.len(), [TRIAL_EFFORT, 0.0], Vec::new());
        let row_effort = BYTE_EFFORT * (size * size_of::<L>()) as f64;
        for term in &landscape.terms {
            let flows = term.flows.entries().iter().filter(|&&flow| flow != L::default()).count();
            let flows_of =
                |a| term.flows.row(a).iter().copied().enumerate().filter(|flow| flow.1 != L::default());
            traffic.push(if SPARSENESS * flows <= landscape.roster.movers * size {
                efforts[0] += FLOW_SHARE * row_effort * flows as f64 / landscape.roster.movers as f64;
                Traffic::Sparse((0..size).map(|a| flows_of(a).collect()).collect())
            } else {
                efforts[0] += row_effort;
                efforts[1] += 2.0 * size as f64;
                // An odd width keeps a column from falling into few sets of the cache.
                let distance = |k, b| places.get(b).map_or(L::default(), |&l| term.distances[(k, l)]);
                Traffic::Dense(Matrix::from_fn(size, size.next_multiple_of(64) + 32, distance))
            });
        }
        efforts[1] += if landscape.roster.problem.rules().is_empty() { 0.0 } else { size as f64 };
        Self { landscape, places, traffic, efforts }
    }

    /// Cools from where a random layout starts to take shape, and ends in a descent.
    pub(super) fn run(mut self, mut budget: Budget, rng: &mut Rng) {
        let roster = &self.landscape.roster;
        let sample = (0..TRIALS_PER_LEVEL).map(|_| roster.random_pair(rng));
        let typical =
            sample.map(|(a, b)| self.change(a, b).abs() as f64).sum::<f64>() / TRIALS_PER_LEVEL as f64;
        while let Some(progress) = budget.progress() {
            let temperature =
                FIRST_TEMPERATURE * typical * COOLING.powf(progress) * ((1.0 - progress) / QUENCH).min(1.0);
            budget.spend(self.try_swaps(TRIALS_PER_LEVEL, temperature, rng));
        }
        self.try_swaps(LAST_TRIALS, 0.0, rng);
    }

    /// Returns the effort that it took.
    fn try_swaps(&mut self, trials: usize, temperature: f64, rng: &mut Rng) -> f64 {
        let (roster, mut effort) = (&self.landscape.roster, trials as f64 * self.efforts[0]);
        for _ in 0..trials {
            let (a, b) = roster.random_pair(rng);
            if !roster.may_swap(self.places, a, b) {
                continue;
            }
            let loss = self.change(a, b) as f64;
            if loss < 0.0 || loss < MAX_LOSS * temperature && rng.f64() < (-loss / temperature).exp() {
                if self.keeps_rules(a, b) {
                    self.swap(a, b);
                }
                effort += self.efforts[1];
            }
        }
        effort
    }

    fn keeps_rules(&self, a: usize, b: usize) -> bool {
        let (roster, rules) = (&self.landscape.roster, self.landscape.roster.problem.rules());
        rules.is_empty() || {
            let mut locations = roster.locations(self.places);
            locations.swap(roster.order[a], roster.order[b]);
            rules.hold(&locations)
        }
    }

    pub(super) fn change(&self, a: usize, b: usize) -> Cost {
        let (Landscape { terms, linear, .. }, places) = (self.landscape, &*self.places);
        let (k, l, own_flows) = (places[a], places[b], self.landscape.own_flows(a, b));
        let mut change = linear[(a, l)].plus(linear[(b, k)]).minus(linear[(a, k)]).minus(linear[(b, l)]);
        for (term, traffic) in terms.iter().zip(&self.traffic) {
            let (from, to) = (term.distances.row(k), term.distances.row(l));
            change = change.plus(own_flows.times(from[l])).plus(match traffic {
                Traffic::Sparse(flows) => {
                    let on_moving = |a: usize| {
                        flows[a].iter().fold(L::default(), |sum, &(other, flow)| {
                            sum.plus(flow.times(to[places[other]].minus(from[places[other]])))
                        })
                    };
                    on_moving(a).minus(on_moving(b))
                }
                Traffic::Dense(ways) => {
                    product_of_differences([term.flows.row(a), term.flows.row(b), ways.row(l), ways.row(k)])
                }
            });
        }
        change.into()
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        self.places.swap(a, b);
        for traffic in &mut self.traffic {
            if let Traffic::Dense(ways) = traffic {
                (0..ways.rows()).for_each(|location| ways.row_mut(location).swap(a, b));
            }
        }
    }
}

fn product_of_differences<L: Lane>([p, q, r, s]: [&[L]; 4]) -> L {
    vectorized(
        #[inline(always)]
        || {
            let mut sum = L::default();
            for ((p, &q), (r, &s)) in p.iter().zip(q).zip(r.iter().zip(s)) {
                sum = sum.plus(p.minus(q).times(r.minus(s)));
            }
            sum
        },
    )
}
