//! The search over cuts, which the tables and the sweep share.
//!
//! A layout is one chain of cuts per axis, such that every *block* of facilities that the cuts
//! leave is as large as its block of locations. The search starts at the middle gaps and grows each
//! axis outward. A node's bound is the excess of its fixed cuts, plus the least excess among the
//! compatible cuts of each open gap.

mod block;
mod cut_list;
mod descent;
mod forbidden;
mod node;
mod path;
mod plan;
mod resources;
mod rules;
mod set;
mod source;

pub(crate) use self::block::{Block, Quota};
pub(crate) use self::cut_list::ListedCut;
pub(crate) use self::descent::Descent;
pub(crate) use self::node::Start;
pub use self::path::{Choice, CutPath, CutSearch, Outcome};
pub use self::plan::Plan;
pub(crate) use self::plan::{AxisPlan, LaneWidth, Mirror, Stage};
pub use self::resources::{Refusal, Resources};
pub(crate) use self::set::{Facilities, Locations, MAX_MEMBERS, binomial};
pub use self::set::{MAX_FACILITIES, Set};
pub(crate) use self::source::{CutSource, GapLinks, Successors, follows_links};
