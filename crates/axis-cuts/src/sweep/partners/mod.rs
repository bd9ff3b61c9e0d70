//! Step 8: the partners of some cuts of the streamed axis are the residents that are compatible with them.
//!
//! Both axes want the same order of the facilities, so most cheap sets of one have no cheap partner.

mod compatible;
mod query;
mod quota_test;
#[cfg(target_arch = "x86_64")]
mod quota_test_x86;
mod search;

pub(super) use self::compatible::{CompatibleChains, PARTNER_LAYERS};
pub(super) use self::quota_test::OneByOne;
pub(super) use self::search::{MAX_BLOCKS, PartnerSearch};
