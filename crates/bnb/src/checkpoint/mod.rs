//! Saving a search, and taking it up again.

mod file;
mod fingerprint;
mod list;
mod merge;
mod part;
mod seats;
mod store;

pub(crate) use self::fingerprint::tree_hash;
pub use self::merge::{MergeError, Merged, merge};
pub(crate) use self::store::{Checkpoints, Form, SearchState, form};
