//! Writes `.dat` and `.sln` files.

use crate::{Decimal, Instance, Layout, Matrix};

/// An instance in the `.dat` format, in the user's units. The format has no names, pins or sense,
/// and each empty place becomes a facility without flows.
pub fn instance_text(instance: &Instance) -> String {
    let size = instance.locations();
    let (flow_places, distance_places) = (instance.flow_places(), instance.distance_places());
    let mut text = format!("{size}\n");
    text += &matrix_text(instance.flows(), size, flow_places);
    text += &matrix_text(instance.distances(), size, distance_places);
    if let Some(linear) = instance.linear() {
        text += &matrix_text(linear, size, flow_places + distance_places);
    }
    text
}

/// A layout in the `.sln` format: the number of facilities and the cost, then the location of each
/// facility, counted from one.
pub fn solution_text(instance: &Instance, layout: &Layout) -> String {
    let places: Vec<String> = layout.to_numbers().iter().map(usize::to_string).collect();
    format!("{} {}\n{}\n", places.len(), instance.in_user_units(instance.cost(layout)), places.join(" "))
}

/// An empty line, then the matrix in aligned columns, filled up with zeros to `size` × `size`.
fn matrix_text(matrix: &Matrix, size: usize, places: u32) -> String {
    let padded = Matrix::from_fn(size, size, |row, column| {
        if row < matrix.rows() && column < matrix.columns() { matrix[(row, column)] } else { 0 }
    });
    let cells: Vec<String> =
        padded.entries().iter().map(|&entry| Decimal::new(entry, places).normalize().to_string()).collect();
    let width = cells.iter().map(String::len).max().unwrap_or(0);
    let line =
        |row: &[String]| row.iter().map(|cell| format!("{cell:>width$}")).collect::<Vec<_>>().join(" ");
    cells.chunks(size).fold("\n".into(), |text: String, row| text + &line(row) + "\n")
}
