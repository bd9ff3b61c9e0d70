//! A fully grown partial chain meets the residents, and hands the pairs that fit to the shared search.

use geoqap_model::{Cost, vectorized};

use super::pass::{Pass, gap_number, gap_of};
use crate::search::{
    Block, CutSource, Descent, Facilities, GapLinks, Locations, Outcome, Plan, Start, Successors,
};
use crate::sweep::anchors::{Anchor, Grower};
use crate::sweep::bound::Setup;
use crate::sweep::halves::{Diagram, Link};
use crate::sweep::partners::{CompatibleChains, OneByOne};
use crate::sweep::residents::resident_room;
use crate::sweep::runtime::Halt;
use crate::sweep::values::{Value, excess_over};

/// Rough nanoseconds to search its halves for chains that fit a resident.
const NARROWING_EFFORT: u64 = 40;

/// A fully grown partial chain, whose far half was solved last.
pub(super) struct GrownChain<'a> {
    pub(crate) setup: &'a Setup,
    pub(crate) pass: &'a Pass,
    pub(crate) anchor: &'a Anchor<'a>,
    pub(crate) blocks: &'a [Block],
    /// Of the cheapest chain, and of the cheapest partner.
    pub(crate) excess: u32,
    pub(crate) partner: u32,
}

pub(super) struct Pairing {
    /// The chains of the near half, and after them those of the far half.
    diagram: Diagram,
    /// How far the near half is listed, and in how many lists. It serves all partial chains of an anchor.
    near: Option<(Value, u32)>,
    fitting: Vec<Link>,
}

impl Pairing {
    pub(crate) fn new() -> Self {
        Self { diagram: Diagram::new(), near: None, fitting: Vec::new() }
    }

    pub(crate) fn forget_anchor(&mut self) {
        self.near = None;
    }

    #[inline(always)]
    pub(crate) fn source<'a>(&'a self, setup: &'a Setup, pass: &'a Pass) -> PairSource<'a> {
        PairSource { setup, pass, streamed: &self.diagram }
    }

    /// Starts `descent` on the node that branches on the `candidates` that fit.
    pub(crate) fn open(
        &mut self,
        grown: &GrownChain,
        candidates: &[Link],
        (cutoff, slack): (Cost, u32),
        grower: &mut Grower,
        descent: &mut Descent<Link>,
    ) -> Result<Outcome, Halt> {
        let GrownChain { setup, pass, anchor, blocks, excess, partner } = *grown;
        let lists =
            self.link(anchor, excess_over((excess + partner) as Value, slack as Value - 1) as Value, grower)?;
        let halves = [
            (anchor.segment.direction, anchor.segment.layer),
            (1 - anchor.segment.direction, grower.last().far_layers),
        ];
        let behind =
            halves.map(|(direction, layers)| &setup.plan.axes[pass.streamed].behind[direction][..layers]);
        let (middle, room, mut effort) = (pass.middle_gap(setup), slack - excess, 0);
        let (diagram, fitting) = (&self.diagram, &mut self.fitting);
        fitting.clear();
        let mut narrow = |set, least| {
            effort += NARROWING_EFFORT;
            vectorized(
                #[inline(always)]
                || {
                    let sides = pass.blocks(setup, middle, set);
                    room - match setup.flows.fillers.is_empty() {
                        true => least_excess(diagram, lists, behind, [sides[0]], room - least),
                        false => least_excess(diagram, lists, behind, sides, room - least),
                    }
                },
            )
        };
        let most = room.min(resident_room(slack));
        descent.effort += pass.partner_search(setup).for_each(
            candidates,
            blocks,
            most,
            Some(&mut narrow),
            &mut |partner| {
                fitting.push(pass.all_residents()[partner.next as usize]);
                most
            },
        ) + effort;
        if fitting.is_empty() {
            return Ok(Outcome::Pruned);
        }
        fitting.sort_unstable_by_key(|resident| resident.next);

        let own_gaps = halves.into_iter().zip(lists).zip([blocks[0], blocks[blocks.len() - 1]]);
        let own_gaps = own_gaps.filter(|&(((_, layers), _), _)| layers > 0).map(
            |(((direction, layers), list), within)| {
                (
                    gap_number(pass.streamed, direction, layers - 1),
                    within,
                    Start::Copied(self.diagram.list(list)),
                )
            },
        );
        let gaps = own_gaps.chain([(middle, setup.everything(), Start::Copied(&self.fitting))]);
        Ok(vectorized(
            #[inline(always)]
            || match descent.start(blocks, excess, gaps, slack) {
                true => descent.branch(&self.source(setup, pass), 0, None, cutoff),
                false => Outcome::Pruned,
            },
        ))
    }

    /// Lists the chains of both halves as far as `room` beyond their cheapest. Returns their lists' numbers.
    fn link(&mut self, anchor: &Anchor, room: Value, grower: &mut Grower) -> Result<[u32; 2], Halt> {
        match self.near.take().filter(|&(listed, _)| listed >= room) {
            Some((listed, lists)) => {
                self.diagram.truncate(lists);
                self.near = Some((listed, lists));
            }
            None => {
                self.diagram.truncate(0);
                grower.solve_near(anchor, room)?;
                grower.near.link(anchor.near(), room, 0, &mut self.diagram)?;
                self.near = Some((room, self.diagram.lists()));
            }
        }
        Ok([0, grower.far.link(anchor.far(&grower.last()), room, 0, &mut self.diagram)?])
    }
}

/// The least excess of both halves' chains that are compatible with `blocks`; or `room`, if that is less.
#[inline(always)]
fn least_excess<const N: usize>(
    diagram: &Diagram,
    lists: [u32; 2],
    behind: [&[Locations]; 2],
    blocks: [Block; N],
    room: u32,
) -> u32 {
    let mut excess = 0;
    for half in [1, 0] {
        if excess < room {
            excess += CompatibleChains::new(&blocks, behind[half], [diagram; _]).excess(
                OneByOne::<false>,
                lists[half],
                room - excess,
            );
        }
    }
    excess
}

/// The lists of the search below a partial chain.
pub(super) struct PairSource<'a> {
    setup: &'a Setup,
    pass: &'a Pass,
    streamed: &'a Diagram,
}

impl CutSource for PairSource<'_> {
    type Cut = Link;

    const SORTS_TIES: bool = false;

    #[inline(always)]
    fn plan(&self) -> &Plan {
        &self.setup.plan
    }

    #[inline(always)]
    fn gaps(&self) -> &[GapLinks] {
        &self.pass.gaps
    }

    #[inline(always)]
    fn twins(&self) -> &[Facilities] {
        &self.setup.twins
    }

    fn bound(&self, excess: u32) -> Cost {
        self.setup.bound_at(excess)
    }

    #[inline(always)]
    fn successors<'a>(&'a self, request: Successors<Link>, _: &'a mut Vec<Link>, _: &mut u64) -> &'a [Link] {
        let (residents, (axis, direction, layer)) = (&self.pass.residents, gap_of(request.gap));
        if axis == self.pass.streamed {
            self.streamed.list(request.of.next)
        } else if layer + 1 == self.setup.plan.axes[axis].middle[direction] {
            residents.tops.list(2 * request.of.next + u32::from(request.is_opposite))
        } else {
            residents.deeper[layer].list(request.of.next)
        }
    }
}
