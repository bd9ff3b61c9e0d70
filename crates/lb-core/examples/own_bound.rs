//! A new bound from two small pieces: a graph family, and a bound for the residual.

use geoqap_lb_core::graphs::{Family, Graph};
use geoqap_lb_core::{Reduction, Residual, ResidualBound};
use geoqap_model::{Deadline, Instance, Matrix, Problem};

/// The largest flow meets the smallest distance, and so on, over all pairs at once.
struct SortedPairs;

impl ResidualBound for SortedPairs {
    fn bound(&self, residual: &Residual, _: &Deadline) -> i128 {
        let size = residual.size();
        let sorted = |matrix: &Matrix| {
            let pairs = (0..size).flat_map(|i| (0..size).filter(move |&j| j != i).map(move |j| (i, j)));
            let mut entries: Vec<i128> = pairs.map(|pair| matrix[pair].into()).collect();
            entries.sort_unstable();
            entries
        };
        let (flows, distances) = (sorted(residual.flows()), sorted(residual.distances()));
        let traffic: i128 = flows.iter().rev().zip(distances).map(|(flow, distance)| flow * distance).sum();
        let cheapest_places = (0..size).filter_map(|row| residual.linear().row(row).iter().min());
        traffic + cheapest_places.map(|&cost| i128::from(cost)).sum::<i128>()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A bow tie: two triangles that share a vertex. Its least cost on a grid is found by enumeration.
    let edges = [(0, 1), (0, 2), (1, 2), (0, 3), (0, 4), (3, 4)];
    let bow_tie =
        Family::positive("bow tie", Graph::new(edges.map(|(a, b)| (a, b, 1)))).ok_or("no least cost")?;

    let flows = Matrix::from_fn(5, 5, |i, j| if edges.contains(&(i, j)) { 10 } else { 0 });
    let problem = Problem::new(&Instance::on_grid(flows, 3, 3)?);
    let mut reduction = Reduction::new(&problem);
    let before = reduction.bound(&SortedPairs, &Deadline::never());
    reduction.subtract(&bow_tie, &[0, 1, 2, 3, 4], 10)?;
    let after = reduction.bound(&SortedPairs, &Deadline::never());

    println!("the bow tie raises the bound from {before} to {after}");
    assert_eq!((before, after), (60, 80));
    Ok(())
}
