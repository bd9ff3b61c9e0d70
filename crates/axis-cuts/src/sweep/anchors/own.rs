//! The anchors and the residents that fall to one part of a proof.

use geoqap_model::Part;

use crate::search::Facilities;

/// Anchors are first dealt to a few groups of parts by the first facilities of the scan order, so that a part
/// need not scan for all of them. The parts of a group then divide the residents.
const MAX_GROUPS: u32 = 4;
/// Residents take the memory, so a group has at least this many parts.
const MIN_GROUP: u32 = 8;

/// The anchors of one pass that are a part's own.
#[derive(Clone, Copy)]
pub(crate) struct OwnAnchors {
    dealt: Facilities,
    group: Part,
    /// Which of its group's anchors and which residents it takes. One of the two is all.
    within_group: Part,
    pub(crate) residents: Part,
}

impl OwnAnchors {
    pub(crate) const ALL: Self = Self {
        dealt: Facilities::EMPTY,
        group: Part::WHOLE,
        within_group: Part::WHOLE,
        residents: Part::WHOLE,
    };

    /// `None` if the pass falls to other parts. They take the passes in turn, so that each needs the
    /// residents of only one axis, and the long lists of only the other.
    pub(crate) fn new(
        part: Part,
        (streamed, passes): (usize, usize),
        dealt: Facilities,
        deals_residents: bool,
    ) -> Option<Self> {
        let (turn, part) = in_turn(part, part.count().min(passes as u32));
        let most = if deals_residents { (part.count() / MIN_GROUP).clamp(1, MAX_GROUPS) } else { MAX_GROUPS };
        let (group, own) = in_turn(part, (1..=most).rfind(|&groups| part.count().is_multiple_of(groups))?);
        let (within_group, residents) = if deals_residents { (Part::WHOLE, own) } else { (own, Part::WHOLE) };
        (streamed as u32 % turn.count() + 1 == turn.number()).then_some(Self {
            dealt,
            group,
            within_group,
            residents,
        })
    }

    /// Whether it may hold a set with just these of the first `decided` facilities of the scan order.
    pub(crate) fn may_hold(self, inside: Facilities, decided: usize) -> bool {
        decided < self.dealt.len() as usize || self.group.owns((inside & self.dealt).bits())
    }

    #[inline(always)]
    pub(crate) fn holds(self, set: Facilities) -> bool {
        // The complement is another key even where all facilities are dealt.
        self.group.owns((set & self.dealt).bits()) && self.within_group.owns(!set.bits())
    }
}

/// Deals the parts out to `turns` groups. Returns a part's group, and which part of that it is.
fn in_turn(part: Part, turns: u32) -> (Part, Part) {
    let (index, valid) =
        (part.number() - 1, |number, count| Part::new(number, count).expect("no more turns than parts"));
    (
        valid(index % turns + 1, turns),
        valid(index / turns + 1, (part.count() - index % turns).div_ceil(turns)),
    )
}
