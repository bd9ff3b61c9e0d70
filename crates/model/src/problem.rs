//! The normal form that bounds and searches work on.

use num_integer::Integer;

use crate::admission::Admission;
use crate::capacity::Seats;
use crate::instance::objective;
use crate::{Cost, Facility, Geometry, Instance, Layout, Location, Matrix, Sense};

/// An [`Instance`] in normal form, with the same layouts at the same costs (negated, if maximised).
///
/// - The cost is minimised, and the distances are in the distance matrix.
/// - There are as many facilities as locations: an empty place holds a facility without flows.
/// - A location that takes several facilities is here once for each, as a *seat*.
/// - Both diagonals are zero: their products are part of the linear term.
/// - Forbidden places and rules are no part of any cost. A bound that ignores them is still valid.
#[derive(Clone, Debug)]
pub struct Problem {
    flows: Matrix,
    distances: Matrix,
    linear: Matrix,
    weights: Option<Matrix>,
    pins: Vec<(Facility, Location)>,
    pub(crate) admission: Admission,
    pub(crate) seats: Seats,
    geometry: Geometry,
    step: Cost,
    real_facilities: usize,
    swapped: bool,
    sign: Cost,
}

impl Problem {
    /// Brings an instance into normal form, and recognises its geometry.
    pub fn new(instance: &Instance) -> Self {
        Self::build(instance, None)
    }

    /// The normal form with a given value of [`is_swapped`](Self::is_swapped), and no constant taken
    /// off the distances, as a stored search may need it. An instance that says which of its
    /// matrices holds the distances is never swapped.
    pub fn literal(instance: &Instance, is_swapped: bool) -> Self {
        let problem = Self::build(instance, Some(is_swapped));
        Self { geometry: problem.geometry.without_constant(), ..problem }
    }

    fn build(instance: &Instance, is_swapped: Option<bool>) -> Self {
        let (real_facilities, seats) = (instance.facilities(), instance.seats());
        let (size, at) = (seats.0.len(), |seat: usize| seats.0[seat].0);
        let mut flows = Matrix::from_fn(size, size, |i, j| {
            if i != j && i.max(j) < real_facilities { instance.flows()[(i, j)] } else { 0 }
        });
        let mut distances =
            Matrix::from_fn(size, size, |k, l| if k != l { instance.distances()[(at(k), at(l))] } else { 0 });
        let mut linear = Matrix::from_fn(size, size, |i, k| {
            if i >= real_facilities {
                return 0;
            }
            instance.flows()[(i, i)] * instance.distances()[(at(k), at(k))]
                + instance.linear().map_or(0, |a| a[(i, at(k))])
        });
        let [mut pins, mut forbidden] = instance.restrictions.on(&seats);
        let points = instance
            .points()
            .map(|points| Matrix::from_fn(size, points.columns(), |k, axis| points[(at(k), axis)]));
        let mut geometry = match &points {
            Some(points) => Geometry::of_points(points, &distances),
            None => Geometry::recognise(&distances),
        };

        let has_names = instance.facility_names().or(instance.location_names()).is_some();
        let has_points = points.is_some() || instance.coordinates().is_some();
        let has_roles =
            has_names || has_points || instance.capacities().is_some() || !instance.rules.is_empty();
        let mut swapped = instance.has_distances_first;
        if swapped || real_facilities == size && !has_roles {
            let of_first = Geometry::recognise(&flows);
            let merit = |geometry: &Geometry, matrix: &Matrix| (geometry.merit(), matrix.is_symmetric());
            swapped |= is_swapped.unwrap_or_else(|| merit(&of_first, &flows) > merit(&geometry, &distances));
            if swapped {
                (flows, distances, linear, geometry) = (distances, flows, linear.transposed(), of_first);
                for pair in pins.iter_mut().chain(&mut forbidden) {
                    *pair = (Facility(pair.1.0), Location(pair.0.0));
                }
                pins.sort_unstable();
            }
        }
        let geometry = geometry.with_shared_points(&distances, points.as_ref());

        let sign = if instance.sense() == Sense::Maximize { -1 } else { 1 };
        let (flows, linear) = (flows.map(|flow| sign * flow), linear.map(|cost| sign * cost));
        let weights = distances.is_symmetric().then(|| flows.plus_transpose());
        let quadratic_step = match &weights {
            Some(weights) => weights.common_divisor() * distances.common_divisor(),
            None if flows.is_symmetric() => {
                flows.common_divisor() * distances.plus_transpose().common_divisor()
            }
            None => flows.common_divisor() * distances.common_divisor(),
        };
        let step = quadratic_step.gcd(&linear.common_divisor()).max(1);
        let rules = instance.rules.list.iter().map(|rule| rule.on(&seats)).collect();
        let admission = Admission::new(size, &pins, &forbidden, rules);
        Self {
            flows,
            distances,
            linear,
            weights,
            pins,
            admission,
            seats,
            geometry,
            step,
            real_facilities,
            swapped,
            sign,
        }
    }

    /// The number of locations, which is also that of the facilities.
    pub fn size(&self) -> usize {
        self.distances.rows()
    }

    /// How many facilities the instance has. Those after them stand for empty places.
    pub fn real_facilities(&self) -> usize {
        self.real_facilities
    }

    /// The flows F.
    pub fn flows(&self) -> &Matrix {
        &self.flows
    }

    /// The distances D.
    pub fn distances(&self) -> &Matrix {
        &self.distances
    }

    /// The linear term A; all zero if there is none.
    pub fn linear(&self) -> &Matrix {
        &self.linear
    }

    /// W = F + Fᵀ, if the distances are symmetric. Each unordered pair then costs W · D.
    pub fn weights(&self) -> Option<&Matrix> {
        self.weights.as_ref()
    }

    /// The pins, in the order of the facilities.
    pub fn pins(&self) -> &[(Facility, Location)] {
        &self.pins
    }

    /// The facilities that are not pinned, in order.
    pub fn free_facilities(&self) -> Vec<Facility> {
        (0..self.size())
            .map(Facility)
            .filter(|&facility| self.pins.iter().all(|pin| pin.0 != facility))
            .collect()
    }

    /// The locations that no pin takes, in order.
    pub fn free_locations(&self) -> Vec<Location> {
        (0..self.size())
            .map(Location)
            .filter(|&location| self.pins.iter().all(|pin| pin.1 != location))
            .collect()
    }

    /// What the distances are.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// Whether the instance's first matrix holds the distances, so that its "facilities" are
    /// the locations here.
    pub fn is_swapped(&self) -> bool {
        self.swapped
    }

    /// A positive number that divides the cost of every layout.
    pub fn step(&self) -> Cost {
        self.step
    }

    /// The least multiple of [`step`](Self::step) that is at least `bound`: an equally valid bound.
    pub fn round_up(&self, bound: Cost) -> Cost {
        Integer::next_multiple_of(&bound, &self.step)
    }

    /// The cost of a layout of this problem.
    pub fn cost(&self, layout: &Layout) -> Cost {
        objective(&self.flows, &self.distances, Some(&self.linear), layout)
    }

    /// The layout that keeps the pins and puts the `i`-th free facility on the `i`-th of `places`,
    /// forbidden or not.
    ///
    /// # Panics
    /// If `places` are not the free locations, in some order.
    pub fn complete(&self, places: impl IntoIterator<Item = Location>) -> Layout {
        let mut permutation = vec![usize::MAX; self.size()];
        let free = self.free_facilities().into_iter().zip(places);
        for (facility, location) in free.chain(self.pins.iter().copied()) {
            permutation[facility.0] = location.0;
        }
        Layout::from_permutation(&permutation)
    }

    /// A cost or bound of this problem as one of the instance, or the other way round.
    pub fn instance_cost(&self, cost: Cost) -> Cost {
        self.sign * cost
    }

    /// The instance's location that one of this problem's is a seat on.
    #[doc(hidden)]
    pub fn location_of(&self, seat: Location) -> Location {
        self.seats.0[seat.0]
    }

    /// A layout of this problem as one of the instance.
    pub fn instance_layout(&self, layout: &Layout) -> Layout {
        let seats = self.reoriented(layout.clone()).0;
        Layout(seats[..self.real_facilities].iter().map(|&seat| self.location_of(seat)).collect())
    }

    /// A layout of the instance as one of this problem.
    pub fn problem_layout(&self, layout: &Layout) -> Layout {
        // Those that are on their pins sit down first, in the order in which the pins were given their seats.
        let is_on_its_pin = |facility: Facility| {
            self.pins.iter().any(|pin| pin.0 == facility && self.location_of(pin.1) == layout[facility])
        };
        let mut order: Vec<Facility> = (0..layout.0.len()).map(Facility).collect();
        order.sort_by_cached_key(|&facility| !is_on_its_pin(facility));
        let mut seated = layout.clone();
        for (facility, seat) in
            order.iter().zip(self.seats.take(order.iter().map(|&facility| layout[facility])))
        {
            seated.0[facility.0] = seat;
        }
        self.reoriented(seated.filled_up(self.size()))
    }

    fn reoriented(&self, layout: Layout) -> Layout {
        if self.swapped { layout.inverse().expect("a full layout is a permutation") } else { layout }
    }
}
