//! Palubeckis's bound LB and other lower bounds for the quadratic assignment problem.
//!
//! Each bound has two parts. A [`Reduction`] subtracts small [`graphs`] of known least cost from the
//! flows, and a [`ResidualBound`] bounds what is left. A [`Method`] is a named pair of the two.
//! Bounds are exact integers; floats only choose what to subtract.
//!
//! ```
//! use geoqap_lb_core::{Method, Settings, gilmore_lawler};
//! use geoqap_model::{Deadline, Instance, Matrix, Problem};
//!
//! // Three facilities on a 2x2 grid all want to be neighbours, but no grid has a triangle.
//! let flows = Matrix::from_rows(&[[0, 5, 5], [5, 0, 5], [5, 5, 0]]);
//! let problem = Problem::new(&Instance::on_grid(flows, 2, 2)?);
//! let tuned = Method::LbTuned.bound(&problem, &Settings::default(), &Deadline::never())?;
//!
//! assert_eq!(gilmore_lawler(&problem), 30);
//! assert_eq!(tuned.rounded(), 40);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! G. Palubeckis, "The use of special graphs for obtaining lower bounds in the geometric quadratic
//! assignment problem" (1997), is "the paper" throughout.

mod affordable;
mod assignment;
mod bound;
mod cblb;
mod certify;
mod descent;
mod eigenvalue;
mod gilmore_lawler;
pub mod graphs;
mod heuristic;
mod lb;
mod lp;
mod method;
mod pieces;
mod projection;
mod reduction;
mod relaxed_cuts;
mod residual;
mod spectrum;
pub mod tabu;
mod tuned;
mod tuned_cuts;
mod tuning;

#[doc(hidden)]
pub use affordable::best_on_threads;
pub use affordable::{best_affordable, best_by_deadline};
pub use assignment::least_assignment;
pub use bound::Bound;
#[doc(hidden)]
pub use descent::Descent;
pub use eigenvalue::Eigenvalue;
pub use gilmore_lawler::{GilmoreLawler, gilmore_lawler};
pub use heuristic::Heuristic;
pub use method::{Method, Refusal, Settings};
#[doc(hidden)]
pub use pieces::{NoPieces, Pieces};
pub use projection::Projection;
pub use reduction::{Reduction, SubtractError};
#[doc(hidden)]
pub use relaxed_cuts::{cut_bound, relaxed_cut_bound};
pub use residual::{Residual, ResidualBound};
pub use tuned_cuts::tuned_cut_bound;
pub use tuning::{Relaxation, Tuning};

#[cfg(doctest)]
#[doc = concat!("```\n", include_str!("../examples/own_bound.rs"), "```")]
struct ExampleRuns;
