//! An axis as seen from one of its ends.
//!
//! Its gaps are counted from that end as *layers*, and its lines as *lines*: line k lies just
//! behind layer k. A chain's value is that of its gaps, plus the price of each facility's line.

use std::sync::OnceLock;

use crate::search::Stage;
use crate::sweep::list::List;
use crate::sweep::values::{Flows, GapCost, Prices, Value};

pub(crate) struct Side {
    pub(crate) gaps: Vec<GapCost>,
    /// By line. They are never negative, and zero on the first and the last.
    pub(crate) prices: Vec<Prices>,
    /// By first and last line: each facility's least price on that run of lines.
    least_prices: Vec<OnceLock<Prices>>,
    /// The layers of the *end*: those whose sets are valued together with the cheapest chain inside them.
    pub(crate) end_layers: usize,
    /// The cheapest sets of each layer up to the middle: by that value in the end, and beyond it by their gap's.
    pub(crate) lists: Vec<List>,
}

impl Side {
    pub(crate) fn new<'a>(
        flows: &Flows,
        stages: &[Stage],
        prices: impl Iterator<Item = &'a Vec<Value>>,
        end_layers: usize,
    ) -> Self {
        let prices: Vec<Prices> = prices.map(|of_line| Prices::new(of_line)).collect();
        let gap = |(stage, lines): (&Stage, &[Prices])| GapCost::new(flows, stage, &lines[0], &lines[1]);
        Self {
            gaps: stages.iter().zip(prices.windows(2)).map(gap).collect(),
            least_prices: std::iter::repeat_with(OnceLock::new).take(prices.len().pow(2)).collect(),
            prices,
            end_layers,
            lists: Vec::new(),
        }
    }

    /// The least that a facility pays between `layer` and the `last` line.
    #[inline(always)]
    pub(crate) fn prices_above(&self, layer: usize, last: usize) -> &Prices {
        if layer + 1 == last {
            return &self.prices[last];
        }
        self.least_prices[layer * self.prices.len() + last].get_or_init(|| {
            let least = |facility| self.prices[layer + 1..=last].iter().map(|line| line.each[facility]).min();
            Prices::new(&(0..Prices::NONE.each.len()).filter_map(least).collect::<Vec<_>>())
        })
    }
}
