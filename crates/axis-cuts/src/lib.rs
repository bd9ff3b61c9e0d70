//! The cut method for rectilinear instances of the quadratic assignment problem.
//!
//! A rectilinear cost is a sum over the gaps between neighbouring columns and rows: each costs its
//! width times the flow that crosses it (Palubeckis 1997, proof of Lemma 2). Along one axis, a
//! layout is a chain of nested facility sets, and the cheapest chain comes from a dynamic programme
//! over subsets. The axes' minima add up to a lower bound.
//!
//! The crate has three parts:
//!
//! - **The tables** take up to 32 locations. [`Tables`] give the bound, and a [`Catalogue`] lists the few cuts
//!   that a better layout could use.
//! - **The [`Sweep`]** finds the same cuts without tables, on up to 64 locations.
//! - **The search** joins such cuts into layouts. A [`Plan`] restates the problem for it, and both the
//!   catalogue and the sweep are a [`CutSearch`].
//!
//! ```
//! use geoqap_axis_cuts::{Resources, root_bound};
//! use geoqap_model::{Deadline, Instance, Matrix, Problem};
//!
//! let flows = Matrix::from_rows(&[[0, 5, 2, 4], [0, 0, 3, 0], [0, 0, 0, 1], [0, 0, 0, 0]]);
//! let problem = Problem::new(&Instance::on_grid(flows, 2, 2)?);
//! let resources = Resources::new(1, 64 << 20, Deadline::never());
//!
//! // The cheapest way to halve the facilities cuts a flow of 8, on each of the two axes.
//! assert_eq!(root_bound(&problem, &resources)?, 16);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod line;
mod search;
mod sweep;
mod tables;

#[doc(hidden)]
pub use line::Line;
#[doc(hidden)]
pub use search::{Choice, CutPath, CutSearch, Outcome};
pub use search::{MAX_FACILITIES, Plan, Refusal, Resources, Set};
pub use sweep::{Estimated, RoundEstimate, Sweep, SweepPlan, TimedEstimate};
#[doc(hidden)]
pub use sweep::{Job, Jobs, Position, RoundEstimate as Forecast, TimedEstimate as Appraisal, WHOLE_ROUND};
pub use tables::{Catalogue, Cut, Gap, GapId, Tables};

use geoqap_model::{Cost, Problem};

/// The sum of the axis minima: a lower bound on the cost of every layout.
///
/// It comes from the tables, or from the sweep where there is no room for them.
pub fn root_bound(problem: &Problem, resources: &Resources) -> Result<Cost, Refusal> {
    let of_tables = Plan::new(problem).and_then(|plan| Tables::build(plan, resources, &|_| {}));
    let refusal = match of_tables {
        Ok(tables) => return Ok(tables.bound()),
        Err(refusal @ (Refusal::TooLarge(_) | Refusal::OverMemoryLimit { .. })) => refusal,
        Err(refusal) => return Err(refusal),
    };
    match SweepPlan::new(problem) {
        Ok(plan) => Ok(Sweep::new(plan, resources, resources)?.bound()),
        Err(Refusal::TooManyAxes(_)) => Err(refusal),
        Err(refusal) => Err(refusal),
    }
}
