//! Cheap sets of a gap by swap descent. They only steer: the prices, and how far the lists are scanned.

use fastrand::Rng;

use super::flows::Flows;
use super::gap_cost::GapCost;
use crate::search::{Facilities, MAX_MEMBERS};

/// The largest entry of the rounded costs.
const RANGE: f64 = 65_536.0;
const FORBIDDEN: i32 = 1 << 29;

/// A gap's costs, rounded so that the descent runs on 32-bit lanes.
pub(super) struct Swaps {
    members: usize,
    size: u32,
    /// What one unit of a value is here.
    scale: f64,
    linear: [i32; MAX_MEMBERS],
    /// What each pair inside a set saves.
    pairs: Box<[[i32; MAX_MEMBERS]; MAX_MEMBERS]>,
}

impl Swaps {
    pub(crate) fn new(flows: &Flows, gap: &GapCost) -> Self {
        let heaviest = 2 * gap.width * flows.heaviest.abs().max(flows.lightest.abs());
        let largest = gap.linear.iter().fold(heaviest, |largest, cost| largest.max(cost.abs() / 16));
        let scale = RANGE / largest.max(1 << flows.shift) as f64;
        let rounded = |cost: i64| (cost as f64 * scale) as i32;
        Self {
            members: flows.size(),
            size: gap.size,
            scale: scale * (1_u64 << flows.shift) as f64,
            linear: gap.linear.map(rounded),
            pairs: Box::new(flows.weights.map(|row| row.map(|weight| rounded(2 * gap.width * weight)))),
        }
    }

    pub(crate) fn random_set(&self, rng: &mut Rng) -> Facilities {
        let mut set = Facilities::EMPTY;
        while set.len() < self.size {
            set = set | Facilities::of([rng.usize(..self.members)]);
        }
        set
    }

    /// A set that no swap improves, when each member also pays its entry of `extra`.
    pub(crate) fn descend(&self, mut set: Facilities, extra: &[f64]) -> Facilities {
        let mut gains = self.linear;
        for (gain, extra) in gains.iter_mut().zip(extra) {
            *gain += (extra * self.scale).clamp(-64.0 * RANGE, 64.0 * RANGE) as i32;
        }
        let (everyone, lanes) =
            (Facilities::first(self.members), self.members.next_multiple_of(8).min(MAX_MEMBERS));
        geoqap_model::vectorized(
            #[inline(always)]
            || {
                for member in set.ranks() {
                    gains.iter_mut().zip(&self.pairs[member]).for_each(|(gain, pair)| *gain -= pair);
                }
                loop {
                    let mut entering = [FORBIDDEN; MAX_MEMBERS];
                    (everyone - set).ranks().for_each(|facility| entering[facility] = gains[facility]);
                    let (mut best, mut leaving) = (0, None);
                    for member in set.ranks() {
                        let changes = entering[..lanes]
                            .iter()
                            .zip(&self.pairs[member])
                            .map(|(gain, pair)| gain.wrapping_add(*pair));
                        let change = changes.fold(FORBIDDEN, i32::min) - gains[member];
                        if change < best {
                            (best, leaving) = (change, Some(member));
                        }
                    }
                    let Some(out) = leaving else { return set };
                    let is_best =
                        |&facility: &usize| gains[facility] + self.pairs[out][facility] - gains[out] == best;
                    let Some(into) = (everyone - set).ranks().find(is_best) else { return set };
                    for ((gain, lost), won) in gains.iter_mut().zip(&self.pairs[out]).zip(&self.pairs[into]) {
                        *gain += lost - won;
                    }
                    set = (set - Facilities::of([out])) | Facilities::of([into]);
                }
            },
        )
    }
}
