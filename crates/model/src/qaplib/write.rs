//! Writes `.dat` and `.sln` files.

use crate::{Decimal, Instance, Layout, Matrix};

/// An instance in the `.dat` format, in the user's units. The format has no names, pins, forbidden
/// places, rules or sense. Each empty place becomes a facility without flows, and a location is repeated for each
/// facility that it takes.
pub fn instance_text(instance: &Instance) -> String {
    let seats: Vec<usize> = instance.seats().0.iter().map(|location| location.0).collect();
    let facilities: Vec<usize> = (0..seats.len()).collect();
    let lines: [[&[usize]; 2]; 3] = [[&facilities, &facilities], [&seats, &seats], [&facilities, &seats]];
    let (flow_places, distance_places) = (instance.flow_places(), instance.distance_places());
    let text = |index: usize| match instance.rounding().map(|rounding| &rounding.unrounded) {
        Some(given) => {
            let matrix = [Some(&given.flows), Some(&given.distances), given.linear.as_ref()][index]?;
            Some(matrix_text(matrix, lines[index], |entry| entry.to_string()))
        }
        None => {
            let matrix = [Some(instance.flows()), Some(instance.distances()), instance.linear()][index]?;
            let places = [flow_places, distance_places, flow_places + distance_places][index];
            Some(matrix_text(matrix, lines[index], |entry| {
                Decimal::new(entry, places).normalize().to_string()
            }))
        }
    };
    format!("{}\n{}", seats.len(), (0..3).filter_map(text).collect::<String>())
}

/// A layout in the `.sln` format: the number of facilities and the cost, then the location of each
/// facility, counted from one.
pub fn solution_text(instance: &Instance, layout: &Layout) -> String {
    let places: Vec<String> = layout.to_numbers().iter().map(usize::to_string).collect();
    format!("{} {}\n{}\n", places.len(), instance.stated_cost(layout), places.join(" "))
}

/// An empty line, then these rows and columns of the matrix, aligned. Those that it lacks are zero.
fn matrix_text<T: Copy + Default>(
    matrix: &Matrix<T>,
    lines: [&[usize]; 2],
    text: impl Fn(T) -> String,
) -> String {
    let size = lines[0].len();
    let padded = Matrix::from_fn(size, size, |row, column| {
        let (row, column) = (lines[0][row], lines[1][column]);
        if row < matrix.rows() && column < matrix.columns() { matrix[(row, column)] } else { T::default() }
    });
    let cells: Vec<String> = padded.entries().iter().copied().map(text).collect();
    let width = cells.iter().map(String::len).max().unwrap_or(0);
    let line =
        |row: &[String]| row.iter().map(|cell| format!("{cell:>width$}")).collect::<Vec<_>>().join(" ");
    cells.chunks(size).fold("\n".into(), |text: String, row| text + &line(row) + "\n")
}
