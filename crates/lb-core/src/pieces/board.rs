//! The cells that a piece is laid out on.
//!
//! On a grid they are offsets from the piece's first facility, so that all shifts of a partial layout are searched as
//! one. Each cell knows the shifts that put it on a location. Elsewhere the cells are the locations, with one shift.

use std::collections::HashMap;

use geoqap_model::{Cost, Location, Matrix, Problem, Symmetries};

/// A set of shifts, or of the first symmetries.
pub(super) type Bits = u128;
pub(super) const MAX_LOCATIONS: usize = Bits::BITS as usize;
/// With more offsets than this for each location, few shifts of a layout are layouts.
const MAX_OFFSETS: usize = 8;

pub(super) struct Board {
    pub(super) distances: Matrix,
    /// The shortest distance between two locations.
    pub(super) shortest: Cost,
    /// For each cell, the others with their distances, nearest first.
    pub(super) around: Vec<Vec<(Cost, usize)>>,
    /// For each cell, the shifts that put it on a location; and that location, by shift and cell.
    pub(super) shifts: Vec<Bits>,
    locations: Matrix<u8>,
    /// For each cell, the symmetries that keep it, and those that turn it into an earlier one.
    pub(super) keepers: Vec<Bits>,
    pub(super) lowerers: Vec<Bits>,
    /// The cells that a first facility may take.
    pub(super) starts: Vec<usize>,
}

impl Board {
    /// Only the problem's distances count.
    pub(super) fn new(problem: &Problem, symmetries: &Symmetries) -> Self {
        let size = problem.size();
        let offsets = offsets(problem);
        let is_relative = offsets.is_some();
        // The cell of each location, for each location that the first facility may stand on.
        let cells = offsets.unwrap_or_else(|| Matrix::from_fn(1, size, |_, location| location));
        let count = cells.entries().iter().max().map_or(0, |last| last + 1);
        let (mut shifts, mut locations) = (vec![0; count], Matrix::filled(cells.rows(), count, 0));
        // Cells that no shift has together are in no layout, so any long distance will do for them.
        let longest = problem.distances().entries().iter().copied().max().unwrap_or(0);
        let mut distances = Matrix::filled(count, count, longest);
        for (shift, k) in (0..cells.rows()).flat_map(|shift| (0..size).map(move |k| (shift, k))) {
            shifts[cells[(shift, k)]] |= 1 << shift;
            locations[(shift, cells[(shift, k)])] = k as u8;
            (0..size).for_each(|l| {
                distances[(cells[(shift, k)], cells[(shift, l)])] = problem.distances()[(k, l)]
            });
        }
        let around = |cell: usize| {
            let others = (0..count).filter(|&other| other != cell && shifts[cell] & shifts[other] != 0);
            let mut others: Vec<_> = others.map(|other| (distances[(cell, other)], other)).collect();
            others.sort_unstable();
            others
        };
        let around: Vec<Vec<_>> = (0..count).map(around).collect();

        let (mut keepers, mut lowerers) = (vec![0; count], vec![0; count]);
        let images =
            symmetries.permutations().iter().filter_map(|turn| images(&cells, count, turn, is_relative));
        let mut images: Vec<Vec<usize>> = images.collect();
        let is_start = |&cell: &usize| images.iter().all(|image| image[cell] >= cell);
        let starts: Vec<usize> =
            if is_relative { vec![cells[(0, 0)]] } else { (0..count).filter(is_start).collect() };
        // Only the symmetries that keep a first cell serve below the first level.
        images.retain(|image| starts.iter().any(|&start| image[start] == start));
        for (number, image) in images.iter().take(Bits::BITS as usize).enumerate() {
            for (cell, &to) in image.iter().enumerate() {
                keepers[cell] |= Bits::from(to == cell) << number;
                lowerers[cell] |= Bits::from(to < cell) << number;
            }
        }
        let shortest = around.iter().filter_map(|others| Some(others.first()?.0)).min().unwrap_or(0);
        Self { distances, shortest, around, shifts, locations, keepers, lowerers, starts }
    }

    #[inline(always)]
    pub(super) fn location(&self, shift: usize, cell: usize) -> usize {
        self.locations[(shift, cell)].into()
    }
}

/// The number of each location's offset from each other one, if the locations are distinct points of a grid.
fn offsets(problem: &Problem) -> Option<Matrix<usize>> {
    let (axes, size, mut numbers) = (problem.geometry().axes(), problem.size(), HashMap::new());
    let cells = Matrix::from_fn(size, size, |from, to| {
        let offset = axes.iter().map(|axis| axis.coordinate(Location(to)) - axis.coordinate(Location(from)));
        let next = numbers.len();
        *numbers.entry(Vec::from_iter(offset)).or_insert(next)
    });
    (!axes.is_empty() && numbers.len() <= MAX_OFFSETS * size).then_some(cells)
}

/// What a symmetry does to the cells, if it does the same under every shift.
fn images(cells: &Matrix<usize>, count: usize, turn: &[Location], is_relative: bool) -> Option<Vec<usize>> {
    let mut images = vec![None; count];
    for (shift, k) in (0..cells.rows()).flat_map(|shift| (0..cells.columns()).map(move |k| (shift, k))) {
        let image = cells[(if is_relative { turn[shift].0 } else { 0 }, turn[k].0)];
        (*images[cells[(shift, k)]].get_or_insert(image) == image).then_some(())?;
    }
    images.into_iter().collect()
}
