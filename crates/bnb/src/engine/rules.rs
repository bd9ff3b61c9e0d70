//! How a search runs, and when it stops.

use geoqap_model::Deadline;

use super::Division;
use crate::effort::Effort;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) threads: usize,
    pub(crate) deadline: Deadline,
    /// The most nodes to bound in this run.
    pub(crate) node_limit: Option<u64>,
    /// The search stops once one thread has spent this much.
    pub(crate) thread_effort: Option<Effort>,
    /// The relative gap, in percent, at which to stop.
    pub(crate) gap_limit: Option<f64>,
    /// Keeps the workers waiting when they run dry, because the supervisor may bring more nodes.
    pub(crate) awaits_nodes: bool,
    /// The nodes to keep to, if not all.
    pub(crate) division: Option<Division>,
    /// Times each node, to find the critical path.
    pub(crate) times_nodes: bool,
}
