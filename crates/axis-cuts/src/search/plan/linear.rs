//! Splits what the pins and the linear term cost into one part per axis.

use geoqap_model::{Axis, Cost, Facility, Location, Matrix, Problem};

/// The cost of the free facilities' places, apart from the flows among them.
pub(super) struct SplitLinear {
    /// For each axis, what each free facility (row) pays for being on each line (column).
    pub(super) on_line: Vec<Matrix>,
    /// What no axis accounts for, by free facility and free location; never negative.
    pub(super) remainder: Option<Matrix>,
    pub(super) constant: Cost,
}

pub(super) fn split_by_axis(
    problem: &Problem,
    axes: &[Axis],
    weights: &Matrix,
    facilities: &[Facility],
    locations: &[Location],
) -> SplitLinear {
    let (pins, size) = (problem.pins(), facilities.len());
    let among_pins = |(rank, &(facility, location)): (usize, &(Facility, Location))| {
        let to_earlier = pins[..rank]
            .iter()
            .map(|pin| weights[(facility.0, pin.0.0)] * problem.distances()[(location.0, pin.1.0)]);
        problem.linear()[(facility.0, location.0)] + to_earlier.sum::<Cost>()
    };
    let mut constant = pins.iter().enumerate().map(among_pins).sum();

    let to_pins = |axis: &Axis| {
        Matrix::from_fn(size, axis.positions().len(), |rank, line| {
            let distance = |pinned_at| (axis.positions()[line] - axis.coordinate(pinned_at)).abs();
            pins.iter().map(|pin| weights[(facilities[rank].0, pin.0.0)] * distance(pin.1)).sum()
        })
    };
    let mut on_line: Vec<Matrix> = axes.iter().map(to_pins).collect();

    let mut rest = Matrix::from_fn(size, size, |i, k| problem.linear()[(facilities[i].0, locations[k].0)]);
    for facility in 0..size {
        constant += remove_least(rest.row_mut(facility));
        let Some(parts) = sum_over_axes(rest.row(facility), axes, locations) else { continue };
        rest.row_mut(facility).fill(0);
        for (costs, part) in on_line.iter_mut().zip(parts) {
            costs.row_mut(facility).iter_mut().zip(part).for_each(|(cost, part)| *cost += part.unwrap_or(0));
        }
    }
    // Some facility stands on each location, and pays at least the least of its column.
    let mut by_location = rest.transposed();
    constant += (0..size).map(|location| remove_least(by_location.row_mut(location))).sum::<Cost>();
    let remainder = (by_location.largest_magnitude() > 0).then(|| by_location.transposed());
    SplitLinear { on_line, remainder, constant }
}

/// The weight of the pairs with a `free` facility in them, whose distances are counted along the axes.
pub(super) fn weight_of_moving_pairs(weights: &Matrix, free: &[Facility]) -> Cost {
    let to_all: Cost = free.iter().flat_map(|facility| weights.row(facility.0)).sum();
    let among_free: Cost = free.iter().flat_map(|a| free.iter().map(|b| weights[(a.0, b.0)])).sum();
    to_all - among_free / 2
}

fn remove_least(costs: &mut [Cost]) -> Cost {
    let least = costs.iter().copied().min().unwrap_or(0);
    costs.iter_mut().for_each(|cost| *cost -= least);
    least
}

/// A cost for each line of each axis, such that the lines through each location add up to its
/// entry of `costs`. Settles the location with the fewest open lines next, and checks each sum.
fn sum_over_axes(costs: &[Cost], axes: &[Axis], locations: &[Location]) -> Option<Vec<Vec<Option<Cost>>>> {
    // Parts beyond this could overflow the sums made of them.
    let largest_part = 2 * costs.iter().copied().max()?;
    let mut parts: Vec<Vec<Option<Cost>>> =
        axes.iter().map(|axis| vec![None; axis.positions().len()]).collect();
    let mut unsettled: Vec<usize> = (0..locations.len()).collect();
    let lines_through = |rank: usize| axes.iter().map(move |axis| axis.line_of(locations[rank])).enumerate();
    while !unsettled.is_empty() {
        let open_lines =
            |rank| lines_through(rank).filter(|&(axis, line)| parts[axis][line].is_none()).count();
        let next = (0..unsettled.len()).min_by_key(|&index| open_lines(unsettled[index]))?;
        let rank = unsettled.remove(next);
        let mut missing =
            costs[rank] - lines_through(rank).filter_map(|(axis, line)| parts[axis][line]).sum::<Cost>();
        if missing.abs() > largest_part {
            return None;
        }
        for (axis, line) in lines_through(rank) {
            parts[axis][line].get_or_insert_with(|| std::mem::take(&mut missing));
        }
        if missing != 0 {
            return None;
        }
    }
    Some(parts)
}
