//! The part of a problem that its pins leave open.

use geoqap_model::{Cost, Facility, Location, MAX_COST, Matrix, Problem};

/// A matrix is reduced if that leaves less than this share of its sum of squares.
const MOST_LEFT: f64 = 0.1;

/// The costs of the free facilities on the free locations, each numbered from zero.
///
/// No layout of a [`Problem`] can cost more than 2⁵³, so whatever counts here is exact as an `f64`.
#[derive(Debug)]
pub(crate) struct Costs {
    pub(crate) facilities: Vec<Facility>,
    pub(crate) locations: Vec<Location>,
    pub(crate) flows: Matrix<f64>,
    pub(crate) distances: Matrix<f64>,
    /// With the traffic to and from pinned facilities.
    pub(crate) linear: Matrix<f64>,
    /// What every layout costs besides, such as the traffic among the pinned facilities.
    pub(crate) constant: Cost,
}

impl Costs {
    pub(crate) fn of(problem: &Problem) -> Self {
        let (facilities, locations) = (problem.free_facilities(), problem.free_locations());
        let (flows, distances, size) = (problem.flows(), problem.distances(), facilities.len());
        let pins = || problem.pins().iter().map(|(facility, location)| (facility.0, location.0));
        let outgoing = |i: usize, k: usize| -> Cost {
            problem.linear()[(i, k)] + pins().map(|(j, l)| flows[(i, j)] * distances[(k, l)]).sum::<Cost>()
        };
        let incoming =
            |i: usize, k: usize| -> Cost { pins().map(|(j, l)| flows[(j, i)] * distances[(l, k)]).sum() };
        Self {
            flows: Matrix::from_fn(size, size, |i, j| flows[(facilities[i].0, facilities[j].0)] as f64),
            distances: Matrix::from_fn(size, size, |k, l| distances[(locations[k].0, locations[l].0)] as f64),
            linear: Matrix::from_fn(size, size, |i, k| {
                (outgoing(facilities[i].0, locations[k].0) + incoming(facilities[i].0, locations[k].0)) as f64
            }),
            constant: pins().map(|(i, k)| outgoing(i, k)).sum(),
            facilities,
            locations,
        }
    }

    /// The same costs with smaller entries. What rows and columns have in common is the same for all layouts, but in `f32`
    /// it would drown their differences, and the iteration would diverge.
    pub(crate) fn reduced(self) -> Self {
        let whole = |matrix: &Matrix<f64>| matrix.map(|entry| entry as i128);
        let ([mut flows, mut distances, mut linear], size) =
            ([&self.flows, &self.distances, &self.linear].map(whole), self.size());
        if let Some(part) = reduce(&mut flows, &distances) {
            linear = Matrix::from_fn(size, size, |i, k| linear[(i, k)] + part[(i, k)]);
        }
        if let Some(part) = reduce(&mut distances, &flows) {
            linear = Matrix::from_fn(size, size, |i, k| linear[(i, k)] + part[(k, i)]);
        }
        let mut constant = i128::from(self.constant);
        for _ in 0..2 {
            let means = Vec::from_iter(row_sums(&linear).into_iter().map(|sum| sum / size as i128));
            constant += means.iter().sum::<i128>();
            linear = Matrix::from_fn(size, size, |k, i| linear[(i, k)] - means[i]);
        }
        let entries = [&flows, &distances, &linear].into_iter().flat_map(Matrix::entries);
        if entries.chain([&constant]).any(|entry| entry.abs() > MAX_COST.into()) {
            return self;
        }
        let [flows, distances, linear] =
            [flows, distances, linear].map(|matrix| matrix.map(|entry| entry as f64));
        Self { flows, distances, linear, constant: constant as Cost, ..self }
    }

    pub(crate) fn size(&self) -> usize {
        self.facilities.len()
    }

    /// The entry of the lifted cost matrix L for two cells.
    #[inline(always)]
    pub(crate) fn lifted(&self, (i, k): (usize, usize), (j, l): (usize, usize)) -> f64 {
        if (i, k) == (j, l) {
            return self.linear[(i, k)];
        }
        0.5 * (self.flows[(i, j)] * self.distances[(k, l)] + self.flows[(j, i)] * self.distances[(l, k)])
    }

    /// No flow times a distance is larger in magnitude.
    pub(crate) fn largest_product(&self) -> f64 {
        largest(self.flows.entries()) * largest(self.distances.entries())
    }
}

/// Takes about the means of the rows and columns off `own`, if they are nearly all of it. With the `other` matrix they
/// make a linear term, which it returns. Both diagonals are zero, and stay so.
fn reduce(own: &mut Matrix<i128>, other: &Matrix<i128>) -> Option<Matrix<i128>> {
    let (size, sums) =
        (own.rows(), |matrix: &Matrix<i128>| [row_sums(matrix), row_sums(&matrix.transposed())]);
    let ([outgoing, incoming], others) = (sums(own), (size as i128 - 1).max(1));
    let overall = outgoing.iter().sum::<i128>() / (size as i128 * others).max(1);
    let (of_row, of_column) = (|i: usize| outgoing[i] / others, |j: usize| incoming[j] / others - overall);
    let rest =
        Matrix::from_fn(size, size, |i, j| if i == j { 0 } else { own[(i, j)] - of_row(i) - of_column(j) });
    let squares =
        |matrix: &Matrix<i128>| matrix.entries().iter().map(|&entry| (entry as f64).powi(2)).sum::<f64>();
    (squares(&rest) < MOST_LEFT * squares(own)).then(|| {
        let [from, to] = sums(other);
        *own = rest;
        Matrix::from_fn(size, size, |i, k| of_row(i) * from[k] + of_column(i) * to[k])
    })
}

fn row_sums(matrix: &Matrix<i128>) -> Vec<i128> {
    (0..matrix.rows()).map(|row| matrix.row(row).iter().sum()).collect()
}

/// The largest magnitude, which is infinite if any value is not a number.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.is_nan() { f64::INFINITY } else { value.abs().max(most) })
}
