//! The cut method with tables of all subsets: a dynamic programme, and a catalogue of the cuts that it finds cheap.

mod catalogue;
mod programme;

pub use self::catalogue::{Catalogue, Cut, Gap, GapId};
pub use self::programme::Tables;
