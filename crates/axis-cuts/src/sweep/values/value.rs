//! Values, and sets that have one.

use crate::search::Facilities;

/// A cost of a gap or of a chain, less some prices: in the plan's unit, and rounded down if costs are large.
pub(crate) type Value = i32;

/// All gaps together span fewer bits than this, which leaves room for prices and sums.
pub(crate) const VALUE_BITS: u32 = 26;
/// No set is this cheap. As a limit it ends a scan, and as a lowest value it leaves nothing out.
pub(crate) const NO_VALUE: Value = -(1 << (VALUE_BITS + 4));

/// What `value` exceeds a proved minimum by.
///
/// # Panics
/// If it is less. The minimum is then wrong, and no result that rests on it may be given.
#[inline(always)]
#[track_caller]
pub(crate) fn excess_over(minimum: Value, value: Value) -> u32 {
    u32::try_from(value - minimum).expect("nothing is cheaper than a proved minimum")
}

/// A set and its value. They sort by value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub(crate) struct Valued {
    pub(crate) value: Value,
    pub(crate) set: Facilities,
}

impl Valued {
    pub(crate) fn words(self) -> [u64; 2] {
        [self.value as u32 as u64, self.set.bits()]
    }

    pub(crate) fn read(words: &[u64]) -> impl ExactSizeIterator<Item = Self> {
        words
            .as_chunks()
            .0
            .iter()
            .map(|&[value, set]| Self { value: value as u32 as i32, set: Facilities::new(set) })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    #[should_panic(expected = "cheaper than a proved minimum")]
    fn a_value_below_its_minimum_stops_the_run() {
        super::excess_over(-3, -4);
    }
}
