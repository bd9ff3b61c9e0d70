//! The doubly nonnegative (DNN) bound for the quadratic assignment problem, with region inequalities.
//!
//! An iteration in `f32` looks for multipliers. A certificate turns whatever it has found into a
//! bound, with stated allowances for rounding, so the bound holds however early it is stopped.
//! A [`Relaxation`] gives the bounds of a whole problem, and a [`Node`] is one of its subproblems.
//!
//! ```
//! use geoqap_dnn::{Relaxation, Strength};
//! use geoqap_model::{Executor, Deadline, Instance, Matrix, Problem};
//!
//! // Three facilities on a 2x2 grid all want to be neighbours, but no grid has a triangle.
//! let flows = Matrix::from_rows(&[[0, 5, 5], [5, 0, 5], [5, 5, 0]]);
//! let problem = Problem::new(&Instance::on_grid(flows, 2, 2)?);
//! let relaxation = Relaxation::new(&problem, Strength::DnnCuts)?;
//!
//! assert_eq!(relaxation.bound(&Executor::new(1), &Deadline::never()), 40);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The relaxation is that of Zhao, Karisch, Rendl and Wolkowicz (1998). The region inequalities,
//! the assignment problems in the certificate and the warm starts follow Brixius and Goux (2026).

mod branching;
mod cells;
mod certificate;
mod costs;
mod cuts;
mod iterate;
mod node;
mod relaxation;
mod root;
mod size;
#[cfg(test)]
mod tests;
mod trend;

#[doc(hidden)]
pub use branching::Prospect;
#[doc(hidden)]
pub use node::{Node, Progress};
pub use relaxation::{MAX_SIZE, Relaxation, Strength, TooLarge};
pub use size::Demands;
