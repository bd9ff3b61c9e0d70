//! The mirror rules: of a chain and its mirror image, only one has to be searched.
//!
//! A symmetry that turns an axis round keeps a layout's cost, and each axis's excess. The two axes can be
//! turned independently, so each has a rule of its own:
//!
//! - **Streamed:** the anchor lies in direction 0. If it is the middle gap's set, it holds the pivot.
//! - **Resident, mirrored at a gap:** the middle set holds the pivot.
//! - **Resident, mirrored at a line:** the side in direction 0 is not dearer than the other.
//!
//! The pivot has no twin, and twins have equal values, so exchanging twins keeps all three rules.

use std::ops::Range;

use crate::search::{AxisPlan, Facilities, Mirror};
use crate::sweep::values::{NO_VALUE, Value};

#[derive(Clone, Copy)]
pub(crate) struct MirrorRules {
    mirror: Mirror,
    pivot: Facilities,
}

impl MirrorRules {
    /// `pivot` is one facility without a twin, or empty.
    pub(super) fn new(plan: &AxisPlan, pivot: Facilities) -> Self {
        Self { mirror: plan.mirror(), pivot }
    }

    /// How many directions differ. Only those have lists, and are searched for anchors.
    #[inline(always)]
    pub(crate) fn directions(self) -> usize {
        if self.mirror == Mirror::None { 2 } else { 1 }
    }

    /// The facilities that every middle set holds.
    pub(crate) fn kept_behind_middle(self) -> Facilities {
        if self.mirror == Mirror::AtGap { self.pivot } else { Facilities::EMPTY }
    }

    /// Whether a resident's cheaper side comes first.
    pub(crate) fn orders_sides(self) -> bool {
        self.mirror == Mirror::AtLine
    }

    /// The most that a resident's first side can take of the `room` that both sides have.
    pub(crate) fn most_for_first_side(self, room: Value) -> Value {
        if self.orders_sides() { room.div_euclid(2) } else { Value::MAX }
    }

    /// The least value of a resident's second side.
    pub(crate) fn least_for_second_side(self, first_side: Value) -> Value {
        if self.orders_sides() { first_side } else { NO_VALUE }
    }

    /// The directions of a chain with a searched anchor that may be direction 0 of a resident. A chain that
    /// was turned for its anchor may have to be turned back.
    pub(crate) fn resident_directions(self) -> Range<usize> {
        0..if self.mirror == Mirror::None { 1 } else { 2 }
    }
}
