//! Distances in a floor plan, in steps from cell to cell and round its blocked cells.

use std::collections::{HashSet, VecDeque};

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, Matrix};

use crate::account::Account;
use crate::cells::Cell;

/// What a cell is called that is no location, but can be walked through.
const AISLES: &[&str] = &["aisle", "corridor"];
/// A stray cell far from the plan would otherwise fill the memory.
const MAX_CELLS: usize = 1 << 18;

/// The first and the last column of a cell, and its first and last row.
type Extent = [[usize; 2]; 2];

/// `others` are the filled cells that are no locations.
pub(super) fn distances(
    account: &mut Account,
    places: &[Cell],
    others: &[Cell],
    extent: &dyn Fn(&Cell) -> Extent,
) -> Result<Matrix<Decimal>, ReadError> {
    let filled: Vec<(&Cell, Extent)> = places.iter().chain(others).map(|cell| (cell, extent(cell))).collect();
    let [xs, ys] = [0, 1].map(|axis| {
        HashSet::<usize>::from_iter(filled.iter().flat_map(|(_, ends)| ends[axis][0]..=ends[axis][1]))
    });
    let [(left, columns), (top, rows)] = [&xs, &ys].map(|lines| {
        let first = lines.iter().min().copied().unwrap_or(0);
        (first, lines.iter().max().map_or(0, |last| last + 1 - first))
    });
    if columns.saturating_mul(rows) > MAX_CELLS {
        return Err(account
            .table
            .error(format!("the plan has {columns} columns and {rows} rows, which is too large to walk")));
    }
    // Whether each filled cell can be walked through.
    let mut cells = Matrix::filled(rows, columns, None);
    for (index, (cell, [across, down])) in filled.iter().enumerate() {
        let is_open = index < places.len() || cell.text == "." || cell.says(AISLES);
        for (x, y) in (down[0]..=down[1]).flat_map(|y| (across[0]..=across[1]).map(move |x| (x, y))) {
            cells[(y - top, x - left)] = Some(is_open);
        }
    }
    let centres =
        filled[..places.len()].iter().map(|(_, [x, y])| (y[0] + y[1] - 2 * top, x[0] + x[1] - 2 * left));
    let centres: Vec<_> = centres.collect();
    let is_aisle = |y: usize, x: usize| !xs.contains(&(x + left)) || !ys.contains(&(y + top));
    let steps = half_steps(
        &Matrix::from_fn(rows, columns, |y, x| cells[(y, x)].unwrap_or_else(|| is_aisle(y, x))),
        &centres,
    );

    if let Some(cut_off) = steps.row(0).iter().position(Option::is_none) {
        return Err(places[cut_off].error(format!(
            "no path leads from {} to {}; write a dot in each cell that is no location but can be walked through",
            places[0].quoted(),
            places[cut_off].quoted()
        )));
    }
    if cells.entries().contains(&None)
        && steps != half_steps(&cells.map(|is_open| is_open != Some(false)), &centres)
    {
        let way_out = "write # in them to confirm that, and a dot in those that can be walked through";
        account.assume(
            None,
            "empty cells are taken as blocked, unless their whole row or column is empty",
            way_out,
        );
    }
    Ok(steps.map(|steps| Decimal::new(5 * i64::from(steps.unwrap_or(0)), 1).normalize()))
}

/// The shortest paths between points, which count in half cells since merged cells have their centres there.
fn half_steps(is_open: &Matrix<bool>, points: &[(usize, usize)]) -> Matrix<Option<u32>> {
    // A point between cells is open if all that touch it are.
    let is_open = Matrix::from_fn(2 * is_open.rows() - 1, 2 * is_open.columns() - 1, |y, x| {
        [y / 2, y.div_ceil(2)].into_iter().all(|y| is_open[(y, x / 2)] && is_open[(y, x.div_ceil(2))])
    });
    let mut paths = Matrix::filled(points.len(), points.len(), None);
    for (from, &start) in points.iter().enumerate() {
        let (mut steps, mut queue) = (is_open.map(|_| None), VecDeque::from([(start, 0)]));
        while let Some(((y, x), length)) = queue.pop_front() {
            if y < is_open.rows() && x < is_open.columns() && is_open[(y, x)] && steps[(y, x)].is_none() {
                steps[(y, x)] = Some(length);
                let around = [(y.wrapping_sub(1), x), (y + 1, x), (y, x.wrapping_sub(1)), (y, x + 1)];
                queue.extend(around.map(|next| (next, length + 1)));
            }
        }
        paths.row_mut(from).iter_mut().zip(points).for_each(|(path, &to)| *path = steps[to]);
    }
    paths
}
