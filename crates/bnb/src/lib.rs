//! An exact solver for the quadratic assignment problem: work-stealing branch and bound.
//!
//! ```
//! use geoqap_bnb::model::{Instance, Matrix};
//! use geoqap_bnb::{Settings, Status, solve};
//!
//! let flows = Matrix::from_rows(&[[0, 5, 2, 4], [0, 0, 3, 0], [0, 0, 0, 1], [0, 0, 0, 0]]);
//! let instance = Instance::on_grid(flows, 2, 2)?;
//! let solution = solve(&instance, &Settings::default())?;
//!
//! assert_eq!((solution.status, solution.objective), (Status::Optimal, 17));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`model::qaplib::read_instance`] reads an instance from a file. [`Settings`] hold the method
//! and the limits, and can ask for a [list](Settings::best) of layouts.
//! [`Solver`] adds progress reports and clusters, and [`estimate`] tells what a
//! proof would take. [`merge`] joins the [parts](Settings::part) of a proof.

mod assignment_tree;
mod checkpoint;
mod cluster;
mod context;
mod cut_tree;
mod dnn_tree;
mod effort;
mod engine;
mod error;
mod heuristic;
mod list;
mod memory;
mod methods;
mod move_tree;
mod sampling;
mod settings;
mod solution;
mod solver;
mod statistics;

pub use geoqap_lb_core::tuned_cut_bound;
pub use geoqap_model as model;

pub use self::checkpoint::{MergeError, Merged, merge};
pub use self::cluster::{Cluster, withdraw};
pub use self::error::SolveError;
pub use self::list::{LayoutList, ListedLayout, MAX_LISTED, ParseWithinError, Within};
pub use self::memory::memory_limit;
pub use self::settings::{Method, Settings};
pub use self::solution::{Phase, Progress, Solution, Status, relative_gap};
pub use self::solver::{Estimate, Estimates, Solver, estimate, solve};
#[doc(hidden)]
pub use self::solver::{Estimates as Outlook, estimate as outlook};
pub use self::statistics::{Level, Profile, SearchStatistics};
