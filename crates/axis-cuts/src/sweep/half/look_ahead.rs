//! Bounds the chains inside many successors of a half from one pool.

use super::{Half, HalfSolver};
use crate::set::Facilities;
use crate::sweep::flows::Value;
use crate::sweep::halt::Halt;
use crate::sweep::prices::Prices;
use crate::sweep::scan::END;

impl HalfSolver<'_> {
    /// Pools the sets two layers inside a half, for chains as far as `limit` or as far as `effort` gets.
    /// Returns how far that is.
    pub(in crate::sweep) fn look_ahead(
        &mut self,
        half: &Half,
        mut limit: Value,
        effort: u64,
    ) -> Result<Value, Halt> {
        let top = half.layers - 2;
        for layer in half.side.end_layers.saturating_sub(1).min(top)..=top {
            if half.scan_effort(layer, half.within) > effort {
                let reach = half
                    .side
                    .lists
                    .get(layer)
                    .filter(|list| list.effort(END).is_some())
                    .map_or(END / 2, |list| list.reach_with(effort));
                limit = limit.min(reach + half.floor(top + 1) - half.floors[layer]);
            }
        }
        if limit >= half.floor(top + 1) {
            match self.fill(half, top, half.within, (END, limit)) {
                Err(Halt::OutOfMemory) => {}
                outcome => return outcome.map(|()| limit),
            }
        }
        self.pools[top].refill(Vec::new(), Prices::NONE);
        Ok(half.floor(top + 1) - 1)
    }

    /// After a look ahead as far as `reach`: a lower bound on the chains inside a successor of the
    /// half, which may stop rising above `limit`.
    #[inline(always)]
    pub(in crate::sweep) fn bound_inside(
        &mut self,
        half: &Half,
        successor: Facilities,
        reach: Value,
        limit: Value,
    ) -> Value {
        let [inner, outer] = [&half.side.prices[half.layers - 1], &half.side.prices[half.layers]];
        let (own, unseen) = (inner.of(successor), (reach - outer.of(half.within - successor)).min(limit) + 1);
        let (first, effort) = self.pools[half.layers - 2].first_within(successor, unseen - 1 - own);
        self.scanner.effort += effort + 10;
        first.map_or(unseen, |key| key + own)
    }
}
