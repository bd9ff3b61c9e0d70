//! Good layouts without a proof: a memetic search over tabu search.
//!
//! `memetic` starts from the `relaxation` and plans the rounds, a `round` breeds a `population`, and a `walk` improves each child. Walks read
//! their `swaps` from `tiles`, in the narrowest `lanes` that the `landscape` allows.

mod anneal;
mod budget;
mod landscape;
mod lanes;
mod local;
mod memetic;
mod population;
mod relaxation;
mod round;
mod swaps;
#[cfg(test)]
mod tests;
mod tiles;
mod walk;

pub use self::memetic::Heuristic;
pub(crate) use self::memetic::{single_walk, walk_from};
