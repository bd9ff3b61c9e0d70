//! Step 1: the value of a set at a gap, which is its cost less some prices.

mod flows;
mod gap_cost;
mod prices;
mod pricing;
mod swaps;
mod value;

pub(super) use self::flows::Flows;
pub(super) use self::gap_cost::GapCost;
pub(super) use self::prices::{PriceTable, Prices};
pub(super) use self::pricing::{are_valid_prices, flow_spread, guess_least, tune_prices};
pub(super) use self::value::{NO_VALUE, VALUE_BITS, Value, Valued, excess_over};
