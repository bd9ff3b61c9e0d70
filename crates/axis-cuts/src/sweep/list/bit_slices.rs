//! A run of sets turned on its side, to find those within a given set many at a time.

use crate::search::Facilities;
use crate::sweep::values::Valued;

const WORDS: usize = 4;
/// The sets in one run.
pub(crate) const RUN: usize = 64 * WORDS;

/// Which sets of a run hold one facility.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(align(32))]
pub(crate) struct Slice(pub(crate) [u64; WORDS]);

/// Appends the slices of a run: one for each of `facilities`.
#[inline(always)]
pub(crate) fn append_slices(slices: &mut Vec<Slice>, run: &[Valued], facilities: usize) {
    let start = slices.len();
    slices.resize(start + facilities, Slice([0; WORDS]));
    let slices = &mut slices[start..];
    for (place, entry) in run.iter().enumerate() {
        for facility in entry.set.ranks() {
            slices[facility].0[place / 64 % WORDS] |= 1 << (place % 64);
        }
    }
}

/// The places in a run of the sets that hold none of `outside`, rising. They go on past a short run's end.
#[inline(always)]
pub(crate) fn places_without(slices: &[Slice], outside: Facilities) -> impl Iterator<Item = usize> {
    let mut marked = [0; WORDS];
    for facility in outside.ranks() {
        for (marks, holders) in marked.iter_mut().zip(slices[facility].0) {
            *marks |= holders;
        }
    }
    let mut words = 0_u32;
    for (word, marks) in marked.iter().enumerate() {
        words |= u32::from(*marks != u64::MAX) << word;
    }
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let word = (words != 0).then(|| words.trailing_zeros() as usize % WORDS)?;
            let place = marked[word].trailing_ones() as usize;
            marked[word] |= marked[word].wrapping_add(1);
            words ^= u32::from(marked[word] == u64::MAX) << word;
            Some(64 * word + place)
        },
    )
}
