//! A problem as the local searches read it: reordered, in lowest terms, and in narrow lanes.

use std::borrow::Cow;

use fastrand::Rng;
use geoqap_model::{Cost, Facility, Layout, Location, Matrix, Problem};
use num_integer::gcd;

use super::lanes::{BLOCK, Lane};

/// The facilities in the order of the search: the free ones, then empty places, then the pinned ones.
pub(super) struct Roster<'a> {
    pub(super) problem: &'a Problem,
    pub(super) order: Vec<usize>,
    /// The place of each facility in that order.
    pub(super) ranks: Vec<usize>,
    /// The real ones among the `free`. Swapping two empty places changes nothing.
    pub(super) movers: usize,
    pub(super) free: usize,
}

impl<'a> Roster<'a> {
    /// Breadth first along the flows, so that a swap among sparse flows touches few blocks.
    pub(super) fn new(problem: &'a Problem) -> Self {
        let mut waiting: Vec<usize> = problem.free_facilities().iter().map(|facility| facility.0).collect();
        let (free, flows) = (waiting.len(), problem.flows());
        let empty = waiting.split_off(waiting.partition_point(|&i| i < problem.real_facilities()));
        let mut order = Vec::new();
        for next in 0..waiting.len() {
            if next == order.len() {
                order.push(waiting.remove(0));
            }
            let i = order[next];
            order.extend(waiting.extract_if(.., |&mut j| flows[(i, j)] != 0 || flows[(j, i)] != 0));
        }
        let movers = order.len();
        order.extend(empty.into_iter().chain(problem.pins().iter().map(|pin| pin.0.0)));
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &facility)| ranks[facility] = rank);
        Self { problem, order, ranks, movers, free }
    }

    pub(super) fn places(&self, layout: &Layout) -> Vec<usize> {
        self.order.iter().map(|&facility| layout[Facility(facility)].0).collect()
    }

    pub(super) fn layout(&self, places: &[usize]) -> Layout {
        Layout::new(self.locations(places), places.len()).expect("a permutation")
    }

    /// By facility of the problem.
    pub(super) fn locations(&self, places: &[usize]) -> Vec<Location> {
        self.ranks.iter().map(|&rank| Location(places[rank])).collect()
    }

    /// A mover and a later free facility or empty place. There must be such a pair.
    pub(super) fn random_pair(&self, rng: &mut Rng) -> (usize, usize) {
        let (a, other) = (rng.usize(..self.movers), rng.usize(1..self.free));
        if other > a { (a, other) } else { (other - 1, a) }
    }

    pub(super) fn may_swap(&self, places: &[usize], a: usize, b: usize) -> bool {
        let may_go =
            |a: usize, b: usize| self.problem.is_allowed(Facility(self.order[a]), Location(places[b]));
        may_go(a, b) && may_go(b, a)
    }
}

/// Flows and distances, of which a facility's rows tell what it costs on a location. One such term
/// covers both directions if either matrix is symmetric.
pub(super) fn terms(problem: &Problem) -> Vec<[Cow<'_, Matrix>; 2]> {
    let (flows, distances, size) = (problem.flows(), problem.distances(), problem.size());
    if let Some(weights) = problem.weights() {
        vec![[weights, distances].map(Cow::Borrowed)]
    } else if flows.is_symmetric() {
        let round_trips = Matrix::from_fn(size, size, |k, l| distances[(k, l)] + distances[(l, k)]);
        vec![[Cow::Borrowed(flows), Cow::Owned(round_trips)]]
    } else {
        vec![[flows, distances].map(Cow::Borrowed), [flows, distances].map(|of| Cow::Owned(of.transposed()))]
    }
}

/// The terms, and what their entries can be divided by.
pub(super) struct Scale<'a> {
    terms: Vec<[Cow<'a, Matrix>; 2]>,
    divisors: [Cost; 2],
    /// No swap changes the cost by more units than this.
    pub(super) reach: Cost,
}

impl<'a> Scale<'a> {
    pub(super) fn new(roster: &Roster<'a>) -> Self {
        let (terms, linear) = (terms(roster.problem), roster.problem.linear());
        let ([flows, distances], common) = (&terms[0], linear.common_divisor());
        let of_flows = gcd(flows.common_divisor(), common).max(1);
        let of_distances = gcd(distances.common_divisor(), common / of_flows).max(1);
        let width = |row: &[Cost]| row.iter().max().unwrap_or(&0) - row.iter().min().unwrap_or(&0);
        let longest = width(distances.entries());
        // A swap changes only the flows and the linear costs of its two facilities.
        let reach_of = |&i: &usize| {
            let traffic = terms.iter().flat_map(|[flows, _]| flows.row(i)).map(|flow| flow.abs() * longest);
            traffic.sum::<Cost>() + width(linear.row(i))
        };
        let reach = 2 * roster.order[..roster.movers].iter().map(reach_of).max().unwrap_or(0);
        Self { reach: reach / (of_flows * of_distances), divisors: [of_flows, of_distances], terms }
    }

    /// The cost that a lane counts as one.
    pub(super) fn unit(&self) -> Cost {
        self.divisors[0] * self.divisors[1]
    }

    pub(super) fn lane_bits(&self) -> u32 {
        // The two highest values of a lane mark barred swaps.
        [16, 32].into_iter().find(|bits| self.reach + 2 < 1 << (bits - 1)).unwrap_or(64)
    }
}

pub(super) struct Term<L> {
    pub(super) flows: Matrix<L>,
    pub(super) distances: Matrix<L>,
}

/// Facilities are numbered as in the roster. Rows are padded with zeros.
pub(super) struct Landscape<'a, L> {
    pub(super) roster: Roster<'a>,
    pub(super) terms: Vec<Term<L>>,
    pub(super) linear: Matrix<L>,
}

impl<'a, L: Lane> Landscape<'a, L> {
    pub(super) fn new(roster: Roster<'a>, scale @ Scale { terms, divisors, .. }: &Scale) -> Self {
        let (order, linear) = (&roster.order[..], roster.problem.linear());
        let plain: &[usize] = &(0..order.len()).collect::<Vec<_>>();
        let term = |[flows, distances]: &[Cow<Matrix>; 2]| Term {
            flows: narrowed(flows, order, order, divisors[0]),
            distances: narrowed(distances, plain, plain, divisors[1]),
        };
        Self {
            terms: terms.iter().map(term).collect(),
            linear: narrowed(linear, &order[..roster.free], plain, scale.unit()),
            roster,
        }
    }

    /// The rows of facilities `a` and `b` count the pair's own flows as if they fell to no distance.
    /// The error is this, times the sum of the terms' distances between the two.
    #[inline(always)]
    pub(super) fn own_flows(&self, a: usize, b: usize) -> L {
        self.terms[0].flows[(a, b)].plus(self.terms[self.terms.len() - 1].flows[(a, b)])
    }
}

fn narrowed<L: Lane>(matrix: &Matrix, rows: &[usize], columns: &[usize], divisor: Cost) -> Matrix<L> {
    let mut narrow = Matrix::filled(rows.len(), columns.len().next_multiple_of(BLOCK), L::default());
    for (at, &row) in rows.iter().enumerate() {
        for (lane, &column) in narrow.row_mut(at).iter_mut().zip(columns) {
            *lane = L::of(matrix[(row, column)] / divisor);
        }
    }
    narrow
}
