//! Why the sweep breaks off some work.

use crate::search::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Stopped,
    OutOfMemory,
    TooSlow,
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stopped => Self::Stopped,
            Halt::OutOfMemory => Self::ListsTooLong,
            Halt::TooSlow => Self::TooSlow,
        }
    }
}
