//! Turns any multipliers into a bound. Of the rest of this crate, it relies only on the costs and the inequalities.
//!
//! Write a layout as y = (1, x). Then Cᵀy = 0, ‖Gᵀy‖² ≥ 0, and each region inequality holds. So for
//! any E, any G and any multipliers that are not negative, the layout costs at least yᵀMy less the
//! inequalities' constants, where M is the [`Lagrangian`]. The Gilmore-Lawler bound of M
//! then bounds yᵀMy in integers: an assignment problem for each cell, and then one over the cells.

mod assignment;
mod lagrangian;

use geoqap_dense::Mat;
use geoqap_model::{Cost, Deadline, MAX_COST, Matrix, vectorized};

use self::assignment::column_prices;
use self::lagrangian::Lagrangian;
use crate::cells::Cells;
use crate::costs::Costs;
use crate::cuts::{Cut, Regions};

/// The largest magnitude of an entry of M, in units. Sums of a few such stay within `i32`.
const LIMIT: i32 = 1 << 27;
/// Stands for a pair that no layout has, and caps all other costs and prices.
const BLOCKED: i32 = 2 * LIMIT;

/// Each matrix has a row for the constant, and then one for each cell.
#[derive(Clone, Debug)]
pub(crate) struct Multipliers {
    /// G.
    pub(crate) factor: Mat<f64>,
    /// E, with a column for each facility and then one for each location.
    pub(crate) potentials: Mat<f64>,
    pub(crate) cuts: Vec<(Cut, f64)>,
}

/// What multipliers prove.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    /// No layout on the allowed cells costs less.
    pub(crate) bound: Cost,
    /// The same for the layouts that use each allowed cell.
    pub(crate) cell_bounds: Matrix,
    /// The bound before it was rounded up to a whole cost.
    pub(crate) level: f64,
}

impl Multipliers {
    /// `None` if they are useless, or if the deadline passes.
    pub(crate) fn certify(
        &self,
        costs: &Costs,
        regions: &Regions,
        cells: &Cells,
        deadline: &Deadline,
    ) -> Option<Certificate> {
        match cells.size() {
            ..=16 => certify::<16>(Lagrangian::new(costs, regions, cells, self)?, costs, cells, deadline),
            17..=32 => certify::<32>(Lagrangian::new(costs, regions, cells, self)?, costs, cells, deadline),
            33..=48 => certify::<48>(Lagrangian::new(costs, regions, cells, self)?, costs, cells, deadline),
            _ => certify::<64>(Lagrangian::new(costs, regions, cells, self)?, costs, cells, deadline),
        }
    }
}

fn certify<const WIDTH: usize>(
    mut matrix: Lagrangian<'_, WIDTH>,
    costs: &Costs,
    cells: &Cells,
    deadline: &Deadline,
) -> Option<Certificate> {
    let leaders = vectorized(
        #[inline(always)]
        || leaders(&mut matrix, cells, deadline),
    )?;
    let size = cells.size();
    let least = |i: usize, prices: &[i32; WIDTH]| {
        cells.rows_of(i).map(|row| leaders[row] - i64::from(prices[cells.pair(row).1])).min().unwrap_or(0)
    };
    let mut table = vec![[BLOCKED; WIDTH]; size];
    for (i, entries) in table.iter_mut().enumerate() {
        let least = least(i, &[0; WIDTH]);
        cells
            .rows_of(i)
            .for_each(|row| entries[cells.pair(row).1] = (leaders[row] - least).min(BLOCKED.into()) as i32);
    }
    let prices = column_prices(&table);
    let row_prices: Vec<i64> = (0..size).map(|i| least(i, &prices)).collect();
    let total =
        matrix.corner() + (0..size).map(|i| i128::from(row_prices[i] + i64::from(prices[i]))).sum::<i128>();

    // Costs are whole, so a bound may be rounded up, and none lies beyond `MAX_COST`.
    let exponent = matrix.unit.log2().round() as i32;
    let in_costs = |units: i128| {
        let whole = if exponent < 0 { -(-units >> -exponent) } else { units << exponent };
        (whole + i128::from(costs.constant)).clamp((-MAX_COST).into(), MAX_COST.into()) as Cost
    };
    let mut cell_bounds = Matrix::filled(size, size, Cost::MAX);
    for (row, i, k) in cells.iter() {
        cell_bounds[(i, k)] =
            in_costs(total + i128::from(leaders[row] - row_prices[i] - i64::from(prices[k])));
    }
    Some(Certificate {
        bound: in_costs(total),
        cell_bounds,
        level: total as f64 * matrix.unit + costs.constant as f64,
    })
}

/// For each cell, the least that its column of M adds to yᵀMy in a layout that uses the cell.
#[inline(always)]
fn leaders<const WIDTH: usize>(
    matrix: &mut Lagrangian<'_, WIDTH>,
    cells: &Cells,
    deadline: &Deadline,
) -> Option<Vec<i64>> {
    let size = cells.size();
    let floor_of = |i, k| if k < size && cells.contains(i, k) { i32::MIN } else { BLOCKED };
    let floors: Vec<[i32; WIDTH]> = (0..size).map(|i| std::array::from_fn(|k| floor_of(i, k))).collect();
    let (mut leaders, mut table) = (vec![0; cells.order()], vec![[0; WIDTH]; size]);
    for facility in 0..size {
        (!deadline.has_passed()).then_some(())?;
        matrix.turn_to(facility);
        for row in cells.rows_of(facility) {
            let location = cells.pair(row).1;
            matrix.column(row, &mut table);
            for (entries, floors) in table.iter_mut().zip(&floors) {
                for l in 0..WIDTH {
                    entries[l] = if l == location { BLOCKED } else { entries[l].max(floors[l]) };
                }
            }
            table[facility] = std::array::from_fn(|l| if l == location { 0 } else { BLOCKED });
            leaders[row] = matrix.leader(row) + least_assignment(&table);
        }
    }
    Some(leaders)
}

/// Any column prices bound an assignment problem, once each row is priced at its least reduced cost.
#[inline(always)]
fn least_assignment<const WIDTH: usize>(table: &[[i32; WIDTH]]) -> i64 {
    let (mut prices, mut total) = (column_prices(table), 0);
    for price in &mut prices[..table.len()] {
        *price = (*price).clamp(-BLOCKED, BLOCKED);
        total += i64::from(*price);
    }
    for entries in table {
        let mut least = i32::MAX;
        for l in 0..WIDTH {
            least = least.min(entries[l] - prices[l]);
        }
        total += i64::from(least);
    }
    total
}
