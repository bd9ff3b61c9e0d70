//! Several processes on one search.

mod agreement;
mod link;
mod meetings;
mod words;

pub(crate) use self::agreement::Agreement;
pub use self::agreement::withdraw;
pub(crate) use self::link::Alone;
pub use self::link::Cluster;
pub(crate) use self::meetings::Meetings;
