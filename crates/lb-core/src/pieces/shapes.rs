//! The sets of locations that a piece can cover, in a Bloom filter: it may hold a set too many, but loses none.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;

use super::board::Board;
use super::search::Partial;

/// With more symmetries, a shape takes too long to turn.
const MAX_TURNS: usize = 16;

pub(super) struct Shapes<'a> {
    board: &'a Board,
    /// For each location, a random word for its image under each symmetry; and those of all locations together.
    keys: Vec<Vec<u64>>,
    all: u64,
    words: Vec<AtomicU64>,
}

impl<'a> Shapes<'a> {
    /// Whether a board has few enough symmetries.
    pub(super) fn fit(board: &Board) -> bool {
        board.turns.as_ref().is_some_and(|turns| turns.len() <= MAX_TURNS)
    }

    pub(super) fn new(board: &'a Board, bytes: u64) -> Self {
        let (turns, mut rng) = (board.turns.as_ref().expect("it fits"), Rng::with_seed(0));
        let own: Vec<u64> = turns[0].iter().map(|_| rng.u64(..)).collect();
        let keys =
            (0..own.len()).map(|location| turns.iter().map(|turn| own[turn[location].0]).collect()).collect();
        let words = (0..1 << (bytes / 8).max(1).ilog2()).map(|_| AtomicU64::new(0)).collect();
        Self { board, keys, all: own.iter().fold(0, |all, key| all ^ key), words }
    }

    /// Adds what a layout covers under each of its shifts.
    pub(super) fn insert(&self, partial: &Partial) {
        for (word, bits) in self.slots(partial, 0) {
            if word.load(Relaxed) & bits != bits {
                word.fetch_or(bits, Relaxed);
            }
        }
    }

    /// Whether it may hold just what a layout leaves free, under one of its shifts.
    pub(super) fn completes(&self, partial: &Partial) -> bool {
        self.slots(partial, self.all).any(|(word, bits)| word.load(Relaxed) & bits == bits)
    }

    /// The least hash of a set's images stands for them all.
    #[inline(always)]
    fn slots(&self, partial: &Partial, start: u64) -> impl Iterator<Item = (&AtomicU64, u64)> {
        let shifts = std::iter::successors(Some(partial.shifts), |rest| Some(rest & rest.wrapping_sub(1)));
        shifts.take_while(|&rest| rest != 0).map(move |rest| {
            let mut hashes = [start; MAX_TURNS];
            for &cell in partial.cells {
                let keys = &self.keys[self.board.location(rest.trailing_zeros() as usize, cell)];
                hashes.iter_mut().zip(keys).for_each(|(hash, key)| *hash ^= key);
            }
            let least = hashes[..self.keys[0].len()].iter().copied().min().unwrap_or(0);
            let hash = least.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let bits = [0, 6, 12, 18].iter().fold(0, |bits, shift| bits | 1 << (least >> shift & 63));
            (&self.words[(hash >> 32) as usize & (self.words.len() - 1)], bits)
        })
    }
}
