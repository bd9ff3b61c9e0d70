//! An axis with its prices, and the rule that gives each of its chains one anchor.
//!
//! A chain's value is a constant, plus a *measure* at each *post*, plus prices that are never
//! negative. The posts are the innermost gap of each end, and each gap between the two ends. The
//! chain's *anchor* is its set at the post whose measure is closest to that post's least, counted
//! in shares. So the other posts' measures have *floors*, and an anchor has only its share of the slack.

use super::flows::{Flows, Value};
use super::list::List;
use super::side::Side;
use crate::plan::AxisPlan;
use crate::set::{Facilities, MAX_MEMBERS};

/// The gaps with less than this percentage of the facilities behind them form an end.
const END_PERCENT: usize = 41;
/// The shares of a post, and the further ones for each gap that it counts besides its own.
const POST_SHARES: i64 = 10;
const SHARES_PER_FURTHER_GAP: i64 = 6;

/// The price of each facility on each level of an axis.
pub(super) type PriceTable = Vec<Vec<Value>>;

/// The floor of each layer, in either direction.
pub(super) type Floors = [[Value; MAX_MEMBERS]; 2];

/// A gap that can be an anchor, seen from the nearer end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Post {
    pub(super) direction: usize,
    pub(super) layer: usize,
    pub(super) ends_an_end: bool,
    pub(super) shares: i64,
}

pub(super) struct Axis {
    /// One if it is mirrored, and otherwise two.
    pub(super) sides: Vec<Side>,
    pub(super) gaps: usize,
    /// The layer of the middle gap in direction 0.
    pub(super) middle: usize,
    pub(super) posts: Vec<Post>,
    pub(super) constant: Value,
    /// If the middle gap is its own mirror image: a facility without twins, which is kept behind it.
    pivot: Facilities,
}

impl Axis {
    pub(super) fn new(flows: &Flows, plan: &AxisPlan, loner: Facilities, prices: &PriceTable) -> Self {
        let size = flows.size();
        let end_layers = plan
            .stages
            .each_ref()
            .map(|stages| stages.partition_point(|stage| 100 * stage.size < END_PERCENT * size));
        let mut sides = vec![Side::new(flows, &plan.stages[0], prices.iter(), end_layers[0])];
        if !plan.is_mirrored {
            sides.push(Side::new(flows, &plan.stages[1], prices.iter().rev(), end_layers[1]));
        }
        let mut posts = Vec::new();
        for (direction, end) in end_layers.into_iter().enumerate() {
            let owned = plan.middle[direction] + 1 - direction;
            posts.extend((end.saturating_sub(1)..owned).map(|layer| {
                let further = if layer < end { layer as i64 } else { 0 };
                Post {
                    direction,
                    layer,
                    ends_an_end: layer < end,
                    shares: POST_SHARES + SHARES_PER_FURTHER_GAP * further,
                }
            }));
        }
        let has_own_image = plan.is_mirrored && plan.middle[0] == plan.middle[1];
        Self {
            sides,
            gaps: plan.stages[0].len(),
            middle: plan.middle[0],
            posts,
            constant: prices.iter().flatten().sum(),
            pivot: loner.earliest(has_own_image.into()),
        }
    }

    #[inline(always)]
    pub(super) fn is_mirrored(&self) -> bool {
        self.sides.len() == 1
    }

    #[inline(always)]
    pub(super) fn side(&self, direction: usize) -> &Side {
        &self.sides[direction.min(self.sides.len() - 1)]
    }

    /// The same gap's layer in the other direction.
    #[inline(always)]
    pub(super) fn across(&self, layer: usize) -> usize {
        self.gaps - 1 - layer
    }

    /// Whether the middle gap's mirror image is the next gap. A resident chain is then turned so that its
    /// cheaper side comes first.
    pub(super) fn has_cheaper_side(&self) -> bool {
        self.is_mirrored() && self.across(self.middle) > self.middle
    }

    /// The facilities that the mirror rule keeps behind a layer.
    pub(super) fn kept_behind(&self, layer: usize) -> Facilities {
        if layer == self.middle { self.pivot } else { Facilities::EMPTY }
    }

    /// The posts where anchors are looked for. A mirrored axis is turned so that its anchor is in direction 0.
    pub(super) fn searched_posts(&self) -> impl Iterator<Item = Post> {
        self.posts.iter().copied().filter(|post| post.direction < self.sides.len())
    }

    /// The directions and layers that have lists of their own, from each end to the middle.
    pub(super) fn listed_layers(&self) -> Vec<(usize, usize)> {
        let layers = [self.middle + 1, self.across(self.middle)];
        (0..self.sides.len())
            .flat_map(|direction| (0..layers[direction]).map(move |layer| (direction, layer)))
            .collect()
    }

    #[inline(always)]
    pub(super) fn list(&self, post: Post) -> &List {
        &self.side(post.direction).lists[post.layer]
    }

    /// The floor of a post in the chains with this anchor. Of posts that are equally close, one
    /// nearer to an end is the anchor, so its floor is strictly higher.
    #[inline(always)]
    fn floor(&self, post: Post, anchor: Post, measure: Value) -> Value {
        let scaled = i64::from(measure - self.list(anchor).least) * post.shares;
        let rise = (scaled + anchor.shares - i64::from(post.layer >= anchor.layer)) / anchor.shares;
        self.list(post).least + rise as Value
    }

    /// A lower bound on the chains with this anchor.
    #[inline(always)]
    pub(super) fn bound(&self, anchor: Post, measure: Value) -> Value {
        self.posts.iter().fold(self.constant, |sum, &post| sum + self.floor(post, anchor, measure))
    }

    /// A lower bound on all chains.
    pub(super) fn base(&self) -> Value {
        self.posts.iter().fold(self.constant, |sum, &post| sum + self.list(post).least)
    }

    /// The greatest measure of an anchor at this post, in a chain of at most `limit`.
    pub(super) fn top(&self, anchor: Post, limit: Value) -> Value {
        let least = self.list(anchor).least;
        let mut measure = least + self.share(anchor, (limit - self.base()).max(0));
        while measure >= least && self.bound(anchor, measure) > limit {
            measure -= 1;
        }
        measure
    }

    /// A post's share of some room.
    pub(super) fn share(&self, post: Post, room: Value) -> Value {
        (i64::from(room) * post.shares / self.posts.iter().map(|post| post.shares).sum::<i64>()) as Value
    }

    /// The floors of the chains with this anchor; or of all chains.
    #[inline(always)]
    pub(super) fn set_floors(&self, anchor: Option<(Post, Value)>, floors: &mut Floors) {
        for (direction, floors) in floors.iter_mut().enumerate() {
            floors.iter_mut().zip(&self.side(direction).lists).for_each(|(floor, list)| *floor = list.least);
        }
        for &post in &self.posts {
            let floor =
                anchor.map_or(self.list(post).least, |(anchor, measure)| self.floor(post, anchor, measure));
            floors[post.direction][post.layer] = floor;
            if !post.ends_an_end {
                floors[1 - post.direction][self.across(post.layer)] = floor;
            }
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.sides.iter().flat_map(|side| &side.lists).map(List::bytes).sum()
    }
}
