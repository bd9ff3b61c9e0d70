//! Instances of the quadratic assignment problem (QAP), their exact costs, and their geometry.
//!
//! A [`Layout`] `p` puts each facility on a location of its own, and costs
//!
//! ```text
//! f(p) = Σ_i Σ_j F[i][j] · D[p(i)][p(j)]  +  Σ_i A[i][p(i)]
//! ```
//!
//! over ordered pairs, as in QAPLIB. An [`Instance`] is that problem as its user stated it.
//! A [`Problem`] is the same problem in the one form that bounds and searches work on.
//!
//! ```
//! use geoqap_model::{DistanceKind, Instance, Layout, Matrix, Problem};
//!
//! let flows = Matrix::from_rows(&[[0, 5, 1], [0, 0, 2], [0, 0, 0]]);
//! let distances = Matrix::from_rows(&[[0, 1, 2], [1, 0, 1], [2, 1, 0]]);
//! let instance = Instance::new(flows, distances)?;
//!
//! assert_eq!(instance.cost(&Layout::identity(3)), 5 + 2 + 2);
//! assert_eq!(Problem::new(&instance).geometry().kind(), DistanceKind::UnitGrid);
//! # Ok::<(), geoqap_model::InstanceError>(())
//! ```

mod admission;
mod capacity;
mod choices;
mod deadline;
mod decimal;
mod executor;
mod file;
pub mod generate;
mod geometry;
mod instance;
mod layout;
mod map;
mod matrix;
mod metric;
mod part;
mod problem;
pub mod qaplib;
mod restrictions;
mod rounding;
mod rules;
mod simd;
mod symmetry;
pub mod text;

pub use capacity::Distances;
#[doc(hidden)]
pub use choices::Choices;
pub use deadline::Deadline;
/// The name of earlier releases.
#[doc(hidden)]
pub use executor::Executor as Crew;
pub use executor::{Executor, ParallelWork};
pub use file::{Destination, write_whole};
pub use geometry::{Axis, DistanceKind, Geometry};
pub use instance::{Instance, InstanceError, MAX_COST, MAX_LOCATIONS, Sense};
pub use layout::{Facility, Layout, LayoutError, Location};
pub use map::Map;
pub use matrix::Matrix;
pub use metric::Metric;
pub use part::{Part, PartError};
pub use problem::Problem;
#[doc(hidden)]
pub use rules::{NotFound, Rules};
pub use rust_decimal::Decimal;
#[doc(hidden)]
pub use simd::vectorized;
pub use symmetry::Symmetries;

/// An exact cost. [`Instance::in_user_units`] undoes the scaling that made decimal entries whole.
pub type Cost = i64;
