//! The cheapest chain on an endless line, by a table over the subsets.
//!
//! Entry t of a set is the cheapest chain that ends in the set less at most t members, with its last cut. A line can be
//! turned round, so the table leaves out the last facility: its place lies between two chains without it.

use geoqap_model::{Cost, Deadline, Matrix, vectorized};
use num_traits::{AsPrimitive, PrimInt};

use crate::search::Refusal;

/// The sets that differ only in so many first facilities are computed together.
const BLOCK_BITS: usize = 6;
const BLOCKS_PER_CHECK: usize = 1 << 10;

/// The bytes that hold the cost of some whole chain. Dearer ones saturate, and are not the cheapest.
pub(super) fn entry_bytes(weights: &Matrix, capacity: usize) -> u64 {
    let count = weights.rows();
    let in_order = |pair: usize| {
        let (i, j) = (pair / count, pair % count);
        weights[(i, j)] * (j / capacity).saturating_sub(i / capacity) as Cost
    };
    match (0..count * count).map(in_order).sum() {
        ..0xffff_i64 => 2,
        0xffff..0xffff_ffff => 4,
        _ => 8,
    }
}

/// Its cost, and the facilities on each place, as bits.
pub(super) fn cheapest_chain(
    weights: &Matrix,
    capacity: usize,
    deadline: &Deadline,
) -> Result<(Cost, Vec<usize>), Refusal> {
    match entry_bytes(weights, capacity) {
        2 => Ok(Table::<u16>::new(weights, capacity, deadline)?.cheapest(weights.rows())),
        4 => Ok(Table::<u32>::new(weights, capacity, deadline)?.cheapest(weights.rows())),
        _ => Ok(Table::<i64>::new(weights, capacity, deadline)?.cheapest(weights.rows())),
    }
}

struct Table<E> {
    /// So many for each set.
    entries: Vec<E>,
    capacity: usize,
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

impl<E: PrimInt + AsPrimitive<Cost>> Table<E> {
    fn new(weights: &Matrix, capacity: usize, deadline: &Deadline) -> Result<Self, Refusal> {
        let (bits, mut entries) = (weights.rows() - 1, Vec::new());
        let (low_bits, length) = (bits.min(BLOCK_BITS), capacity << bits.min(BLOCK_BITS));
        entries.try_reserve_exact(capacity << bits).map_err(|_| Refusal::OutOfMemory)?;
        let to_set = |i: usize, set: usize| members(set).map(|j| weights[(i, j)]).sum::<Cost>();
        let degrees: Vec<Cost> = (0..bits).map(|i| weights.row(i).iter().sum()).collect();
        let cut = |set: usize| members(set).map(|i| degrees[i] - to_set(i, set)).sum::<Cost>();
        let low_cuts: Vec<Cost> = (0..1 << low_bits).map(cut).collect();
        let (mut block, mut across) = (vec![E::zero(); length], low_cuts.clone());
        let mut high_cuts = vec![0; 1 << (bits - low_bits)];
        for number in 0..high_cuts.len() {
            if number % BLOCKS_PER_CHECK == 0 && deadline.has_passed() {
                return Err(Refusal::Stopped);
            }
            let high = number << low_bits;
            if let Some(first) = members(high).next() {
                high_cuts[number] =
                    high_cuts[number & (number - 1)] + degrees[first] - 2 * to_set(first, high);
            }
            // What each set of the block costs besides the cut of its first facilities.
            across[0] = high_cuts[number];
            for i in 0..low_bits {
                let shared = 2 * to_set(i, high);
                (0..1 << i).for_each(|low| across[low | 1 << i] = across[low] - shared);
            }
            vectorized(
                #[inline(always)]
                || {
                    block.fill(E::max_value());
                    for smaller in members(high).map(|i| &entries[(high ^ 1 << i) * capacity..][..length]) {
                        lower(&mut block, smaller);
                    }
                    for low in 0..low_cuts.len() {
                        let (done, own) = block.split_at_mut(low * capacity);
                        let own = &mut own[..capacity];
                        members(low).for_each(|i| lower(own, &done[(low ^ 1 << i) * capacity..]));
                        let before = if high | low == 0 { 0 } else { own[capacity - 1].as_() };
                        let mut entry =
                            E::from(before + low_cuts[low] + across[low]).unwrap_or(E::max_value());
                        // Entry t + 1 is the set's own chain, or entry t of a set with one member less.
                        let chain = entry;
                        own.iter_mut().for_each(|slot| entry = std::mem::replace(slot, entry).min(chain));
                    }
                },
            );
            entries.extend(&block);
        }
        Ok(Self { entries, capacity })
    }

    fn entry(&self, set: usize, spare: usize) -> Cost {
        self.entries[set * self.capacity + spare].as_()
    }

    fn cheapest(&self, facilities: usize) -> (Cost, Vec<usize>) {
        let (last, spare) = (1 << (facilities - 1), self.capacity - 1);
        let both = |set: usize| (self.entry(set, 0) + self.entry((last - 1) ^ set, spare), set);
        let (cost, left) = (0..last).map(both).min().expect("the empty set");
        let right = self.end_of_chain((last - 1) ^ left, spare);
        let mut columns = self.columns(left);
        columns.reverse();
        columns.push((2 * last - 1) ^ left ^ right);
        columns.extend(self.columns(right));
        (cost, columns)
    }

    /// The set whose own chain is this entry.
    fn end_of_chain(&self, set: usize, spare: usize) -> usize {
        if self.entry(set, 0) == self.entry(set, spare) {
            set
        } else {
            self.end_of_chain(self.less_one(set, spare - 1), spare - 1)
        }
    }

    fn less_one(&self, set: usize, spare: usize) -> usize {
        members(set)
            .map(|i| set ^ 1 << i)
            .min_by_key(|&smaller| self.entry(smaller, spare))
            .expect("a member")
    }

    /// Those of a set's own chain, from the last.
    fn columns(&self, mut set: usize) -> Vec<usize> {
        let mut columns = Vec::new();
        while set != 0 {
            let rest = self.end_of_chain(self.less_one(set, self.capacity - 1), self.capacity - 1);
            columns.push(std::mem::replace(&mut set, rest) ^ rest);
        }
        columns
    }
}

#[inline(always)]
fn lower<E: PrimInt>(entries: &mut [E], others: &[E]) {
    entries.iter_mut().zip(others).for_each(|(entry, &other)| *entry = other.min(*entry));
}
