//! The exact methods. Each is one module here, and one line in [`METHODS`]. None knows another's tree.

mod cuts;
mod dnn;
mod glb;
mod improvement;
mod jobs;
mod lb;
mod line;
mod method;
mod moves;
mod pieces;
mod preparation;
mod sweep;

pub(crate) use self::method::{ExactMethod, Needs, Prepared};
pub(crate) use self::preparation::Preparation;

pub(crate) const METHODS: &[&dyn ExactMethod] =
    &[&glb::Glb, &lb::Lb, &cuts::Cuts, &sweep::Sweep, &dnn::Dnn, &moves::Moves, &line::Line, &pieces::Pieces];
