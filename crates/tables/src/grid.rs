//! The size of a full grid, as people write it.

use std::fmt;
use std::str::FromStr;

use geoqap_model::{MAX_LOCATIONS, Matrix};

/// A full unit grid, parsed from `4x3` (columns by rows) or `4x3x2` (with floors). Its locations
/// are numbered row by row, and floor by floor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    lines: [usize; 3],
}

/// Why a text is not a [`Grid`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// It has another form.
    #[error("expected columns x rows such as 4x3, or with floors 4x3x2, each at least 1")]
    Malformed,
    /// It has more than [`MAX_LOCATIONS`] locations.
    #[error("the grid has more locations than the limit of {MAX_LOCATIONS}")]
    TooLarge,
}

impl Grid {
    /// The coordinates of each location.
    pub fn points(&self) -> Matrix {
        let [columns, rows, floors] = self.lines;
        let point = |at: usize| [at % columns, at / columns % rows, at / (columns * rows)];
        Matrix::from_fn(columns * rows * floors, 2 + usize::from(floors > 1), |at, axis| {
            point(at)[axis] as i64
        })
    }

    /// The rectilinear distances if each axis wraps around.
    pub(crate) fn torus_distances(&self) -> Matrix {
        let points = self.points();
        Matrix::from_fn(points.rows(), points.rows(), |from, to| {
            let steps = points.row(from).iter().zip(points.row(to)).map(|(a, b)| (a - b).abs());
            steps.zip(self.lines).map(|(steps, lines)| steps.min(lines as i64 - steps)).sum()
        })
    }
}

impl FromStr for Grid {
    type Err = GridError;

    fn from_str(text: &str) -> Result<Self, GridError> {
        let count = |part: &str| match part.trim().parse::<usize>() {
            Ok(count @ 1..) => Ok(count),
            Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Err(GridError::TooLarge),
            _ => Err(GridError::Malformed),
        };
        let lines = match text.split(['x', 'X', '×', '*']).map(count).collect::<Result<Vec<_>, _>>()?[..] {
            [columns, rows] => [columns, rows, 1],
            [columns, rows, floors] => [columns, rows, floors],
            _ => return Err(GridError::Malformed),
        };
        if lines.into_iter().fold(1, usize::saturating_mul) > MAX_LOCATIONS {
            return Err(GridError::TooLarge);
        }
        Ok(Self { lines })
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.lines {
            [columns, rows, 1] => write!(formatter, "{columns}x{rows}"),
            [columns, rows, floors] => write!(formatter, "{columns}x{rows}x{floors}"),
        }
    }
}
