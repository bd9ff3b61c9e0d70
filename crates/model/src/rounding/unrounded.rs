//! The entries as they were given, and how far the rounded ones are from them.

use crate::{Cost, Decimal, Layout, Matrix};

/// Covers, relative to the largest possible cost, every floating-point operation here, a workbook's
/// 15 digits, and the 15 digits that costs are reported to. Together they come to under 3e-14.
const RELATIVE_MARGIN: f64 = 4e-14;
/// Covers the digits of an entry or a result past the 28 places of a [`Decimal`].
const ABSOLUTE_MARGIN: f64 = 1e-28;

/// The entries of an instance before rounding, in the user's units.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unrounded {
    pub(crate) flows: Matrix<f64>,
    pub(crate) distances: Matrix<f64>,
    pub(crate) linear: Option<Matrix<f64>>,
    pub(super) points: Option<Points>,
}

/// Coordinates, counted from the least on each axis so that even spacing shows.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Points {
    pub(super) origin: Vec<f64>,
    pub(super) offsets: Matrix<f64>,
}

/// What ties an instance's whole numbers to the entries that they were rounded from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rounding {
    pub(crate) unrounded: Unrounded,
    /// What a whole 1 of flow, and of distance, stands for.
    pub(super) units: [f64; 2],
    /// No layout's unrounded cost is further than this from its rounded one.
    pub(super) error: f64,
}

// Every number here is finite.
impl Eq for Rounding {}

impl Unrounded {
    /// The number of locations, or of facilities if they share those.
    pub(super) fn size(&self) -> f64 {
        self.distances.rows().max(self.flows.rows()) as f64
    }

    /// The same in other units: the flows and the distances times these powers of ten.
    pub(super) fn shifted(&self, shifts: [i32; 2]) -> Self {
        let [flow, length] = shifts.map(|shift| 10_f64.powi(shift));
        let points = self.points.as_ref().map(|Points { origin, offsets }| Points {
            origin: origin.iter().map(|start| start * length).collect(),
            offsets: offsets.map(|offset| offset * length),
        });
        Self {
            flows: self.flows.map(|entry| entry * flow),
            distances: self.distances.map(|entry| entry * length),
            linear: self.linear.as_ref().map(|linear| linear.map(|cost| cost * flow * length)),
            points,
        }
    }

    /// The cost of a layout, summed with Kahan's compensation.
    pub(super) fn cost(&self, layout: &Layout) -> f64 {
        let (mut sum, mut lost) = (0.0, 0.0);
        for (facility, here) in layout.locations().iter().enumerate() {
            let (flows, away) = (self.flows.row(facility), self.distances.row(here.0));
            let traffic = flows.iter().zip(layout.locations()).map(|(flow, there)| flow * away[there.0]);
            for term in traffic.chain(self.linear.as_ref().map(|linear| linear[(facility, here.0)])) {
                let next = sum + (term - lost);
                (sum, lost) = (next, (next - sum) - (term - lost));
            }
        }
        sum
    }
}

impl Rounding {
    /// Measures the error of whole flows, distances and linear costs, however they were rounded.
    pub(super) fn new(
        unrounded: Unrounded,
        units: [f64; 2],
        [flows, distances]: [&Matrix; 2],
        linear: Option<&Matrix>,
    ) -> Self {
        // |F·D − F'·D'| ≤ |F − F'|·|D| + |F'|·|D − D'|, and each facility pays one linear cost.
        let longest = largest(unrounded.distances.entries());
        let flow_sum = flows.entries().iter().map(|&flow| flow.abs() as f64).sum::<f64>() * units[0];
        let flow_errors: f64 = errors(unrounded.flows.entries(), flows.entries(), units[0]).sum();
        let distance_error =
            errors(unrounded.distances.entries(), distances.entries(), units[1]).fold(0.0, f64::max);
        let mut error = flow_errors * longest + flow_sum * distance_error;
        let mut reach = flow_sum * longest;
        if let Some((given, whole)) = unrounded.linear.as_ref().zip(linear) {
            for row in 0..given.rows() {
                error += errors(given.row(row), whole.row(row), units[0] * units[1]).fold(0.0, f64::max);
                reach += largest(given.row(row));
            }
        }
        let cut_digits = ABSOLUTE_MARGIN * (flows.entries().len() as f64 * (longest + 3.0) + 6.0 * flow_sum);
        // The factor covers the error of summing a million errors.
        Self { unrounded, units, error: error * (1.0 + 1e-9) + RELATIVE_MARGIN * reach + cut_digits }
    }

    /// The same, for an instance that has been given a `linear` term in whole numbers.
    pub(crate) fn with_whole_linear(&self, matrices: [&Matrix; 2], linear: &Matrix) -> Self {
        let given = Some(linear.map(|cost| self.in_user_units(cost)));
        Self::new(Unrounded { linear: given, ..self.unrounded.clone() }, self.units, matrices, Some(linear))
    }

    pub(super) fn in_user_units(&self, cost: Cost) -> f64 {
        cost as f64 * self.units[0] * self.units[1]
    }
}

fn errors<'a>(given: &'a [f64], whole: &'a [i64], unit: f64) -> impl Iterator<Item = f64> + 'a {
    given.iter().zip(whole).map(move |(given, &whole)| (given - whole as f64 * unit).abs())
}

/// The largest magnitude.
pub(super) fn largest(entries: &[f64]) -> f64 {
    entries.iter().fold(0.0, |largest, entry| entry.abs().max(largest))
}

/// Ten to the power of `places`, as the nearest double.
pub(super) fn power_of_ten(places: u32) -> f64 {
    static POWERS: std::sync::LazyLock<[f64; 29]> =
        std::sync::LazyLock::new(|| std::array::from_fn(|places| 10_u128.pow(places as u32) as f64));
    POWERS[places as usize]
}

pub(super) fn to_float(number: Decimal) -> f64 {
    let mantissa = number.mantissa();
    // The conversion from 64 bits is one instruction, and that from 128 a routine.
    i64::try_from(mantissa).map_or_else(|_| mantissa as f64, |small| small as f64)
        / power_of_ten(number.scale())
}
