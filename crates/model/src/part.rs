//! One of several disjoint parts of a search.

use std::fmt;
use std::str::FromStr;

/// One of several disjoint parts of a search, written `3/64`. Parts count from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Part {
    number: u32,
    count: u32,
}

/// Why some text or numbers name no [`Part`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a part such as 3/64, which counts from 1 and is one of at most {}", Part::MAX_COUNT)]
#[non_exhaustive]
pub struct PartError;

impl Part {
    /// The only part of one.
    pub const WHOLE: Self = Self { number: 1, count: 1 };
    /// The most parts of one search.
    pub const MAX_COUNT: u32 = 1_000_000;

    /// Part `number` of `count`.
    pub fn new(number: u32, count: u32) -> Result<Self, PartError> {
        let is_valid = (1..=count).contains(&number) && count <= Self::MAX_COUNT;
        is_valid.then_some(Self { number, count }).ok_or(PartError)
    }

    /// Which one it is, from one.
    pub fn number(self) -> u32 {
        self.number
    }

    /// How many parts there are.
    pub fn count(self) -> u32 {
        self.count
    }

    /// Whether a key falls to this part. Each key falls to exactly one, as if by lot, and stored parts
    /// rely on it being the same one in every release.
    #[inline]
    pub fn owns(self, key: u64) -> bool {
        // The output function of SplitMix64 (Steele, Lea and Flood 2014).
        let key = key.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let key = (key ^ key >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let key = (key ^ key >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((key >> 32) * u64::from(self.count)) >> 32 == u64::from(self.number - 1)
    }
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

impl FromStr for Part {
    type Err = PartError;

    fn from_str(text: &str) -> Result<Self, PartError> {
        let (number, count) = text.split_once('/').ok_or(PartError)?;
        let [number, count] = [number, count].map(|digits| digits.trim().parse().map_err(|_| PartError));
        Self::new(number?, count?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_has_one_owner_and_shares_are_even() {
        let mut shares = [0; 7];
        for key in 0..7000 {
            let owners: Vec<u32> =
                (1..=7).filter(|&number| Part::new(number, 7).unwrap().owns(key << 9)).collect();
            assert_eq!(owners.len(), 1);
            shares[owners[0] as usize - 1] += 1;
        }
        assert!(shares.iter().all(|share| (900..1100).contains(share)), "{shares:?}");
    }

    #[test]
    fn only_a_number_within_its_count_is_a_part() {
        assert_eq!("03/64".parse::<Part>().unwrap().to_string(), "3/64");
        for text in ["0/4", "5/4", "1/0", "3", "-1/4", "1/2/3", "1.5/4", "/", "1/1000001", "1/99999999999"] {
            assert_eq!(text.parse::<Part>(), Err(PartError), "{text}");
        }
    }
}
