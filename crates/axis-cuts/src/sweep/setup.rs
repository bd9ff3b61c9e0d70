//! What all rounds share: the axes with their prices, their lists and their proved minima.

use geoqap_model::{Cost, Part};
use num_integer::Integer;

use super::axis::{Axis, PriceTable};
use super::flows::{Flows, VALUE_BITS, Value};
use super::halt::Halt;
use super::jobs::Batches;
use super::listing::Listing;
use super::memory::Allowance;
use super::pass::resident_room;
use super::plan::SweepPlan;
use super::scan_order::ScanOrder;
use super::share::Share;
use super::survey::Survey;
use crate::Plan;
use crate::search::Block;
use crate::set::{Facilities, Locations};

/// A far half with more first successors is branched on. Listing all its chains could take gigabytes.
const WIDEST_HALF: usize = 4096;

pub(super) struct Setup {
    pub(super) plan: Plan,
    pub(super) flows: Flows,
    order: ScanOrder,
    pub(super) prices: Vec<PriceTable>,
    /// One if a symmetry exchanges the axes.
    pub(super) axes: Vec<Axis>,
    /// For each of them, the value of its cheapest chain, and what that exceeds its base by.
    minima: Vec<(Value, Value)>,
    /// The classes of twins, apart from the fillers.
    pub(super) twins: Vec<Facilities>,
    pub(super) allowance: Allowance,
    pub(super) widest_half: usize,
    part: Part,
}

impl Setup {
    /// Tunes the prices, and proves each axis's minimum.
    pub(super) fn new(plan: SweepPlan, threads: usize, memory: u64, batches: &Batches) -> Result<Self, Halt> {
        // Processes must cut their lists alike, so all go by what the first one has.
        let agreed = batches.run(1, &|_, _, words| {
            words.extend([threads as u64, memory]);
            Ok(0)
        })?;
        let (prices, order) = (plan.prices(batches)?, ScanOrder::new(&plan.flows, &plan.plan.twins));
        let new_axis = |(axis, prices)| Axis::new(&plan.flows, axis, order.loner(&plan.plan.twins), prices);
        let axes: Vec<Axis> = plan.distinct_axes().iter().zip(&prices).map(new_axis).collect();
        let SweepPlan { plan, flows, part, .. } = plan;
        let lists = axes.iter().map(|axis| axis.gaps.div_ceil(3 - axis.sides.len())).sum();
        let allowance = Allowance::new(agreed[0][1], agreed[0][0] as usize, lists);
        let twins = plan.twins.iter().copied().filter(|&class| class != flows.fillers).collect();
        let mut setup = Self {
            plan,
            flows,
            order,
            prices,
            axes,
            minima: Vec::new(),
            twins,
            allowance,
            widest_half: WIDEST_HALF,
            part,
        };
        for axis in &mut setup.axes {
            let (flows, order, allowance) = (&setup.flows, &setup.order, &setup.allowance);
            Listing { flows, order, allowance, batches }.find_least(axis)?;
            let minimum = Survey { flows, order, axis, capacity: allowance.pool_length }.minimum(batches)?;
            tracing::debug!(above_base = minimum - axis.base(), "cheapest chain");
            setup.minima.push((minimum, minimum - axis.base()));
        }
        Ok(setup)
    }

    /// Lengthens the lists to suit a search with this slack.
    pub(super) fn lengthen_lists(&mut self, slack: u32, batches: &Batches) -> Result<(), Halt> {
        for number in 0..self.axes.len() {
            let room = if self.share(number).is_some() { slack } else { resident_room(slack) };
            let listing =
                Listing { flows: &self.flows, order: &self.order, allowance: &self.allowance, batches };
            listing.lengthen(&mut self.axes[number], self.minima[number].1 + room as Value - 1)?;
        }
        Ok(())
    }

    /// The anchors that this sweep takes of those of an axis, if any.
    pub(super) fn share(&self, streamed: usize) -> Option<Share> {
        Share::new(self.part, (streamed, self.axes.len()), &self.order)
    }

    /// An axis, and the value of its cheapest chain.
    #[inline(always)]
    pub(super) fn axis(&self, number: usize) -> (&Axis, Value) {
        let number = number.min(self.axes.len() - 1);
        (&self.axes[number], self.minima[number].0)
    }

    pub(super) fn survey(&self, number: usize) -> (Survey<'_>, Value) {
        let (axis, minimum) = self.axis(number);
        (
            Survey { flows: &self.flows, order: &self.order, axis, capacity: self.allowance.pool_length },
            minimum,
        )
    }

    /// The least excess that an anchor's floors can give, which is at most zero.
    pub(super) fn lowest_rank(&self) -> Value {
        self.minima.iter().map(|(_, above_base)| -above_base).min().unwrap_or(0)
    }

    fn cost_at(&self, excess: u32) -> Cost {
        let value = i64::from(self.axis(0).1 + self.axis(1).1) + i64::from(excess);
        self.plan.constant + self.plan.unit * (value << self.flows.shift)
    }

    /// A lower bound on the layouts with at least this excess.
    pub(super) fn bound_at(&self, excess: u32) -> Cost {
        Integer::next_multiple_of(&self.cost_at(excess), &self.plan.step)
    }

    /// The excess that every layout cheaper than `cutoff` stays below.
    pub(super) fn slack(&self, cutoff: Cost) -> u32 {
        let room = u64::try_from(cutoff - self.plan.step - self.cost_at(0));
        room.map_or(0, |room| {
            ((room / self.plan.unit as u64) >> self.flows.shift).min(2 << VALUE_BITS) as u32 + 1
        })
    }

    /// All locations, and all facilities but the fillers.
    #[inline(always)]
    pub(super) fn everything(&self) -> Block {
        Block {
            facilities: self.flows.all - self.flows.fillers,
            locations: Locations::new(self.flows.all.bits()),
        }
    }

    /// Whether a cut of `within` takes a twin but not an earlier one. Exchanging the two gives a cut with the same costs.
    #[inline(always)]
    pub(super) fn passes_over_a_twin(&self, set: Facilities, within: Facilities) -> bool {
        self.twins.iter().any(|&class| !(class & set).precedes((class & within) - set))
    }

    pub(super) fn bytes(&self) -> u64 {
        self.axes.iter().map(Axis::bytes).sum()
    }
}
