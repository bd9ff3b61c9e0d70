//! Step 4: the chains inside one set, from its gap to an end of the axis.
//!
//! This is the tables' dynamic programme, on only the sets that stay within a limit. Each layer's
//! sets come from its list if that reaches far enough, and otherwise from a scan.

mod diagram;
mod fill;
mod half;
mod layer_sets;
mod link;
mod look_ahead;
mod side;
mod solver;

pub(super) use self::diagram::{Diagram, Link};
pub(super) use self::half::Half;
pub(super) use self::side::Side;
pub(super) use self::solver::HalfSolver;
