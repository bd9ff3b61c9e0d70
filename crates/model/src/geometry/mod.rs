//! What a distance matrix is: general, metric, rectilinear, or a unit grid.

mod axis;
mod chains;
mod isolation;
mod recognition;
mod splits;
mod triangles;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;

pub use self::axis::Axis;

/// With fewer locations, flows too are often rectilinear but for a constant.
const TELLING_SIZE: usize = 6;

/// The classes of distances, each a special case of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum DistanceKind {
    /// Any numbers.
    General,
    /// Symmetric, non-negative, and obeying the triangle inequality.
    Metric,
    /// Rectilinear distances between distinct points.
    Rectilinear,
    /// Rectilinear, with every gap a multiple of the smallest. The grid may have holes.
    UnitGrid,
}

impl fmt::Display for DistanceKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::General => "general",
            Self::Metric => "metric",
            Self::Rectilinear => "rectilinear",
            Self::UnitGrid => "unit grid",
        })
    }
}

/// The verified shape of a distance matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Geometry {
    kind: DistanceKind,
    axes: Vec<Axis>,
    /// Where that saves axes: the rectilinear distances and the constant that add up to these. If the constant is
    /// zero, several locations share a point instead.
    shifted: Option<(Box<Self>, i64)>,
}

impl Geometry {
    /// The most special class that the distances are known to be in.
    pub fn kind(&self) -> DistanceKind {
        self.kind
    }

    /// The axes of rectilinear distances, one per dimension; otherwise none.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The spacing of a unit grid.
    pub fn unit(&self) -> Option<i64> {
        (self.kind == DistanceKind::UnitGrid).then(|| smallest_gap(&self.axes))
    }

    /// The rectilinear geometry and the constant that add up to the distance between any two
    /// different locations, if there are such. For rectilinear distances they are this one and zero,
    /// unless another constant leaves far fewer axes.
    ///
    /// The constant adds the same to the cost of every layout. It may break the triangle
    /// inequality, so [`kind`](Self::kind) and [`axes`](Self::axes) do not look past it. Nor do they look past
    /// locations that share a point, which only this part may have.
    pub fn rectilinear_part(&self) -> Option<(&Self, i64)> {
        match &self.shifted {
            Some((part, constant)) => Some((part, *constant)),
            None => (self.kind >= DistanceKind::Rectilinear).then_some((self, 0)),
        }
    }

    /// This geometry with no constant taken off, as checkpoints without one in their fingerprint need it.
    pub(crate) fn without_constant(self) -> Self {
        Self { shifted: None, ..self }
    }

    /// Orders geometries by how much the solver can make of them.
    pub(crate) fn merit(&self) -> impl Ord + use<> {
        let is_telling = |axes: &&Vec<Axis>| axes[0].line_of.len() >= TELLING_SIZE;
        let shifted_axes = self.shifted.as_ref().map(|(part, _)| &part.axes).filter(is_telling);
        let exact = (self.kind >= DistanceKind::Rectilinear).then_some(Reverse(self.axes.len()));
        (exact, shifted_axes.map(|axes| Reverse(axes.len())), self.kind)
    }
}

impl fmt::Display for Geometry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.shifted {
            Some((part, 0)) => return write!(formatter, "{part}, with shared places"),
            Some((part, _)) => return write!(formatter, "{part}, rectilinear but for a constant"),
            None => {}
        }
        let Some(first) = self.axes.first() else { return self.kind.fmt(formatter) };
        let lines: Vec<String> = self.axes.iter().map(|axis| axis.positions().len().to_string()).collect();
        let crossings =
            self.axes.iter().fold(1_usize, |count, axis| count.saturating_mul(axis.positions().len()));
        let point = |at: usize| Vec::from_iter(self.axes.iter().map(|axis| axis.line_of[at]));
        let points: BTreeSet<_> = (0..first.line_of.len()).map(point).collect();
        let holes = if crossings > points.len() { " with holes" } else { "" };
        match lines.len() {
            1 => write!(formatter, "{} in 1 dimension, a line of {}", self.kind, lines[0]),
            dimensions => {
                write!(formatter, "{} in {dimensions} dimensions, {}{holes}", self.kind, lines.join("x"))
            }
        }
    }
}

fn smallest_gap(axes: &[Axis]) -> i64 {
    axes.iter().flat_map(Axis::gaps).min().unwrap_or(1)
}
