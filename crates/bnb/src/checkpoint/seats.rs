//! Where locations take several facilities, a checkpoint numbers the seats, as the search does.

use geoqap_model::{Instance, Layout, Location, MAX_LOCATIONS, Problem};

/// A layout of the problem as a checkpoint holds it.
pub(super) fn numbers(problem: &Problem, layout: &Layout) -> Vec<usize> {
    if problem.is_swapped() {
        return problem.instance_layout(layout).to_numbers();
    }
    layout.to_numbers()[..problem.real_facilities()].to_vec()
}

/// The layout of the instance that such numbers stand for.
pub(super) fn layout(instance: &Instance, problem: &Problem, numbers: &[usize]) -> Result<Layout, String> {
    if numbers.contains(&0) {
        return Err("it lists location 0, and locations count from 1".into());
    }
    let seats = Layout::from_numbers(numbers, problem.size()).map_err(|error| error.to_string())?;
    let places = seats.locations().iter().map(|&seat| problem.location_of(seat));
    instance.layout(places).map_err(|error| error.to_string())
}

/// The location of each seat, counted from one, if the instance has capacities.
pub(super) fn table(instance: &Instance, problem: &Problem) -> Option<Vec<usize>> {
    let location = |seat| problem.location_of(Location(seat)).0 + 1;
    instance.capacities().map(|_| (0..problem.size()).map(location).collect())
}

/// A layout by seats as one by locations, with no instance at hand. `None` if the table lacks a seat.
pub(super) fn located(table: Option<&[usize]>, layout: Layout) -> Option<Layout> {
    let Some(table) = table else { return Some(layout) };
    let places = layout.locations().iter().map(|seat| Some(Location(table.get(seat.0)?.checked_sub(1)?)));
    Layout::within(places.collect::<Option<Vec<_>>>()?, &[usize::MAX; MAX_LOCATIONS]).ok()
}
