//! Step 7: all chains of one axis up to half the slack, kept in memory while the other axis streams past them.

mod assembly;
mod chains;
mod first_links;
mod middles;
mod queue;
mod room;
mod successors;

pub(super) use self::chains::Residents;
pub(super) use self::first_links::{FIRST_LINKS, FirstLinks};
pub(super) use self::middles::{Candidate, middle_candidates};
pub(super) use self::room::{partner_room, resident_room};
