//! Bounds the chains inside many successors of a half from the sets of one layer.

use super::half::Half;
use super::solver::HalfSolver;
use crate::search::Facilities;
use crate::sweep::runtime::Halt;
use crate::sweep::values::{NO_VALUE, Prices, Value};

impl HalfSolver<'_> {
    /// Finds the sets two layers inside a half, for chains as far as `limit` or as far as `effort` gets.
    /// Returns how far that is.
    pub(crate) fn look_ahead(&mut self, half: &Half, mut limit: Value, effort: u64) -> Result<Value, Halt> {
        let top = half.layers - 2;
        for layer in half.side.end_layers.saturating_sub(1).min(top)..=top {
            if half.scan_effort(layer, half.within) > effort {
                let reach = half
                    .side
                    .lists
                    .get(layer)
                    .filter(|list| list.effort(NO_VALUE).is_some())
                    .map_or(NO_VALUE / 2, |list| list.reach_with(effort));
                limit = limit.min(reach + half.lower_bound(top + 1) - half.lowest[layer]);
            }
        }
        if limit >= half.lower_bound(top + 1) {
            match self.fill(half, top, half.within, (NO_VALUE, limit)) {
                Err(Halt::OutOfMemory) => {}
                outcome => return outcome.map(|()| limit),
            }
        }
        self.by_layer[top].refill(Vec::new(), Prices::NONE);
        Ok(half.lower_bound(top + 1) - 1)
    }

    /// After a look ahead as far as `reach`: a lower bound on the chains inside a successor of the
    /// half, which may stop rising above `limit`.
    #[inline(always)]
    pub(crate) fn bound_inside(
        &mut self,
        half: &Half,
        successor: Facilities,
        reach: Value,
        limit: Value,
    ) -> Value {
        let [inner, outer] = [&half.side.prices[half.layers - 1], &half.side.prices[half.layers]];
        let (own, unseen) = (inner.of(successor), (reach - outer.of(half.within - successor)).min(limit) + 1);
        let (first, effort) = self.by_layer[half.layers - 2].first_within(successor, unseen - 1 - own);
        self.scanner.effort += effort + 10;
        first.map_or(unseen, |key| key + own)
    }
}
