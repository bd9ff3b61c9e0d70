//! How many bits a chain's cost needs.

use geoqap_model::Matrix;

use super::AxisPlan;
use crate::search::set::Facilities;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LaneWidth {
    Bits16,
    Bits32,
    Bits64,
}

impl LaneWidth {
    /// The narrowest lane that holds every single stage's cost and some whole chain of each axis.
    /// The cheapest chain then never saturates, so the axis minima are exact.
    pub(super) fn proved_for(axes: &[AxisPlan], weights: &Matrix) -> Self {
        let of_axis = |axis: &AxisPlan| {
            let spans = axis.stages[0].iter().map(|stage| stage.span);
            let dearest_chain = Self::holding(spans.clone().sum());
            let dearest_stage = Self::holding(spans.max().unwrap_or(0));
            if dearest_chain == dearest_stage {
                dearest_stage
            } else {
                dearest_stage.max(Self::holding(good_chain(axis, weights)))
            }
        };
        axes.iter().map(of_axis).max().unwrap_or(Self::Bits16)
    }

    fn holding(value: i64) -> Self {
        match value {
            ..0xffff => Self::Bits16,
            0xffff..0xffff_ffff => Self::Bits32,
            _ => Self::Bits64,
        }
    }

    pub(crate) fn bytes(self) -> usize {
        2 << self as usize
    }
}

/// The cost of a chain that no exchange of two facilities improves.
fn good_chain(axis: &AxisPlan, weights: &Matrix) -> i64 {
    let cost = |order: &[usize]| -> i64 {
        axis.stages[0]
            .iter()
            .map(|stage| stage.cost(Facilities::of(order[..stage.size].iter().copied()), weights))
            .sum()
    };
    let mut order: Vec<usize> = (0..weights.rows()).collect();
    let mut best = cost(&order);
    loop {
        let before = best;
        for (a, b) in (0..order.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            order.swap(a, b);
            match cost(&order) {
                better if better < best => best = better,
                _ => order.swap(a, b),
            }
        }
        if best == before {
            return best;
        }
    }
}
