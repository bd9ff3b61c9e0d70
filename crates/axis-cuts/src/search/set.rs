//! Small sets of facilities or of locations.

use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr, Sub};

use geoqap_model::{Facility, Location};

/// The most free locations that the tables can cover.
pub const MAX_FACILITIES: usize = 32;
/// The most members of a [`WideSet`], and so the most free locations that the sweep can take.
pub(crate) const MAX_MEMBERS: usize = 64;

pub(crate) type Facilities = WideSet<Facility>;
pub(crate) type Locations = WideSet<Location>;

macro_rules! bit_set {
    ($(#[$doc:meta])* $visibility:vis $name:ident($word:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Zeroable)]
        #[zeroable(bound = "")]
        $visibility struct $name<T>(pub(crate) $word, PhantomData<T>);

        #[allow(clippy::wrong_self_convention, reason = "a set is one word")]
        impl<T> $name<T> {
            /// The empty set.
            $visibility const EMPTY: Self = Self::new(0);

            #[inline]
            pub(crate) const fn new(bits: $word) -> Self {
                Self(bits, PhantomData)
            }

            /// The first `count` members.
            #[inline]
            pub(crate) fn first(count: usize) -> Self {
                Self::new(((1_u128 << count) - 1) as $word)
            }

            /// The set as a number, with one bit for each member.
            #[inline]
            $visibility fn bits(self) -> u64 {
                u64::from(self.0)
            }

            /// The number of members.
            #[inline]
            $visibility fn len(self) -> u32 {
                self.0.count_ones()
            }

            /// Whether there are no members.
            #[inline]
            $visibility fn is_empty(self) -> bool {
                self.0 == 0
            }

            /// Whether every member comes before every member of `other`.
            #[inline]
            $visibility fn precedes(self, other: Self) -> bool {
                self.0 <= (other.0 & other.0.wrapping_neg()).wrapping_sub(1)
            }

            /// The ranks of the members, rising.
            #[inline]
            $visibility fn ranks(self) -> impl Iterator<Item = usize> {
                let mut rest = self.0;
                std::iter::from_fn(move || {
                    let rank = (rest != 0).then(|| (rest.trailing_zeros() % <$word>::BITS) as usize);
                    rest &= rest.wrapping_sub(1);
                    rank
                })
            }
        }

        impl<T> BitAnd for $name<T> {
            type Output = Self;

            #[inline]
            fn bitand(self, other: Self) -> Self {
                Self::new(self.0 & other.0)
            }
        }

        impl<T> BitOr for $name<T> {
            type Output = Self;

            #[inline]
            fn bitor(self, other: Self) -> Self {
                Self::new(self.0 | other.0)
            }
        }

        impl<T> Sub for $name<T> {
            type Output = Self;

            #[inline]
            fn sub(self, other: Self) -> Self {
                Self::new(self.0 & !other.0)
            }
        }
    };
}

bit_set! {
    /// A set of the free facilities or of the free locations, by their rank among the free ones.
    pub Set(u32)
}

bit_set! {
    /// A [`Set`] of up to 64 members. The tables keep to the narrow one, which halves their lists.
    pub(crate) WideSet(u64)
}

impl<T> Set<T> {
    #[inline]
    pub(crate) fn widened(self) -> WideSet<T> {
        WideSet::new(self.0.into())
    }
}

impl<T> Default for WideSet<T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T> WideSet<T> {
    #[inline]
    pub(crate) fn of(ranks: impl IntoIterator<Item = usize>) -> Self {
        Self::new(ranks.into_iter().fold(0, |bits, rank| bits | 1 << rank))
    }

    #[inline]
    pub(crate) fn contains(self, rank: usize) -> bool {
        self.0 >> rank & 1 == 1
    }

    /// Its first `count` members.
    #[inline]
    pub(crate) fn earliest(self, count: u32) -> Self {
        Self::of(self.ranks().take(count as usize))
    }

    /// For a problem that is small enough for the tables.
    #[inline]
    pub(crate) fn narrowed(self) -> Set<T> {
        Set::new(self.0 as u32)
    }
}

/// The number of ways to choose `chosen` out of `count`.
pub(crate) fn binomial(count: usize, chosen: usize) -> usize {
    num_integer::binomial(count, chosen)
}
