//! A number for each facility, and its sum over a set.

use super::value::Value;
use crate::search::{Facilities, MAX_MEMBERS};

/// The price of each facility on each line of an axis.
pub(crate) type PriceTable = Vec<Vec<Value>>;

/// What each facility pays for being on one line of an axis.
pub(crate) struct Prices {
    pub(crate) each: [Value; MAX_MEMBERS],
    /// For each byte of a set that holds a facility with a price, the sum for each value of the byte.
    sums: Vec<[Value; 256]>,
}

impl Prices {
    pub(crate) const NONE: &'static Self = &Self { each: [0; MAX_MEMBERS], sums: Vec::new() };

    pub(crate) fn new(prices: &[Value]) -> Self {
        let mut each = [0; MAX_MEMBERS];
        each[..prices.len()].copy_from_slice(prices);
        let priced = each.iter().rposition(|&price| price != 0).map_or(0, |last| last + 1);
        let of_byte = |prices: &[Value]| {
            let mut sums = [0; 256];
            for byte in 1..256_usize {
                sums[byte] = sums[byte & (byte - 1)] + prices[byte.trailing_zeros() as usize];
            }
            sums
        };
        Self { each, sums: each.chunks(8).take(priced.div_ceil(8)).map(of_byte).collect() }
    }

    #[inline(always)]
    pub(crate) fn of(&self, set: Facilities) -> Value {
        let (mut rest, mut sum) = (set.bits(), 0);
        for sums in &self.sums {
            sum += sums[usize::from(rest as u8)];
            rest >>= 8;
        }
        sum
    }
}
