//! What all rounds have in common: the axes with their prices, their lists and their proved minima.

use geoqap_model::{Cost, Part};
use num_integer::Integer;

use super::listing::ListBuilder;
use super::minimum::axis_minimum;
use super::plan::SweepPlan;
use crate::search::{Block, Facilities, Locations, Plan};
use crate::sweep::anchors::{Axis, AxisContext, OwnAnchors};
use crate::sweep::runtime::{Batches, Halt, Thresholds};
use crate::sweep::scan::ScanOrder;
use crate::sweep::values::{Flows, PriceTable, VALUE_BITS, Value, excess_over};

/// Residents are dealt out by this many more facilities than would tell the parts apart. More would even the parts out,
/// but each would have partners for more anchors.
const FURTHER_FACILITIES: u32 = 7;

pub(crate) struct Setup {
    pub(crate) plan: Plan,
    pub(crate) flows: Flows,
    pub(crate) order: ScanOrder,
    pub(crate) prices: Vec<PriceTable>,
    /// One if a symmetry exchanges the axes.
    pub(crate) axes: Vec<Axis>,
    /// For each of them, the value of its cheapest chain.
    minima: Vec<Value>,
    /// The least excess that the bound of an anchor can have, which is at most zero.
    pub(crate) lowest_rank: Value,
    /// The classes of twins, apart from the fillers.
    pub(crate) twins: Vec<Facilities>,
    pub(crate) thresholds: Thresholds,
    pub(crate) part: Part,
    deals_residents: bool,
}

impl Setup {
    /// Tunes the prices, and proves each axis's minimum.
    pub(crate) fn new(plan: SweepPlan, threads: usize, memory: u64, batches: &Batches) -> Result<Self, Halt> {
        // Processes must cut their lists alike, so all go by what the first one has.
        let agreed = batches.run(1, &|_, _, words| {
            words.extend([threads as u64, memory]);
            Ok(0)
        })?;
        let (prices, order) = (plan.prices(batches)?, ScanOrder::new(&plan.flows, &plan.plan.twins));
        let pivot = order.first_without_twin(&plan.plan.twins);
        let new_axis = |(axis, prices)| Axis::new(&plan.flows, axis, pivot, prices);
        let mut axes: Vec<Axis> = plan.distinct_axes().iter().zip(&prices).map(new_axis).collect();
        let SweepPlan { plan, flows, part, deals_residents, thresholds, .. } = plan;
        let lists = axes.iter().map(|axis| axis.listed_layers().len()).sum();
        let thresholds = thresholds.within(agreed[0][1], agreed[0][0] as usize, lists);
        let limited = Thresholds { job_effort: batches.effort_limit, ..thresholds };
        let (mut minima, mut lowest_rank) = (Vec::new(), 0);
        for axis in &mut axes {
            let (flows, order, thresholds) = (&flows, &order, &limited);
            ListBuilder { flows, order, thresholds, batches }.find_least(axis)?;
            let minimum = axis_minimum(&AxisContext { flows, order, axis, thresholds }, batches)?;
            let above_base = excess_over(axis.base(), minimum);
            tracing::debug!(above_base, "cheapest chain");
            lowest_rank = lowest_rank.min(-(above_base as Value));
            minima.push(minimum);
        }
        let twins = plan.twins.iter().copied().filter(|&class| class != flows.fillers).collect();
        Ok(Self {
            plan,
            flows,
            order,
            prices,
            axes,
            minima,
            lowest_rank,
            twins,
            thresholds,
            part,
            deals_residents,
        })
    }

    /// Lengthens an axis's lists to suit its chains with an excess below `room`.
    pub(crate) fn lengthen_lists(&mut self, number: usize, room: u32, batches: &Batches) -> Result<(), Halt> {
        let (limit, Self { flows, order, thresholds, axes, .. }) = (self.limit(number, room), self);
        ListBuilder { flows, order, thresholds, batches }.lengthen(&mut axes[number], limit)
    }

    /// The anchors of an axis that this sweep takes, if any.
    pub(crate) fn own_anchors(&self, streamed: usize) -> Option<OwnAnchors> {
        self.anchors_of_part(self.part, streamed)
    }

    pub(crate) fn anchors_of_part(&self, part: Part, streamed: usize) -> Option<OwnAnchors> {
        let dealt = self.order.facilities.iter().copied().take(self.thresholds.dealt_facilities);
        OwnAnchors::new(part, (streamed, self.axes.len()), Facilities::of(dealt), self.deals_residents)
    }

    /// What slices and parts go by. The search may exchange twins, so that must not change it.
    pub(crate) fn key(&self, middle: Facilities) -> u64 {
        self.plan.with_earliest_twins(middle).bits()
    }

    /// Whether the residents with this key are among a part's `own`. Those that are dealt together are alike in their
    /// last facilities, so that they prune the same anchors.
    pub(crate) fn has_residents(&self, own: OwnAnchors, key: u64) -> bool {
        let deciding = (own.residents.count().ilog2() + FURTHER_FACILITIES) as usize;
        own.residents.owns(key >> self.flows.size().saturating_sub(deciding))
    }

    #[inline(always)]
    pub(crate) fn axis(&self, number: usize) -> &Axis {
        &self.axes[number.min(self.axes.len() - 1)]
    }

    /// The value of an axis's cheapest chain.
    #[inline(always)]
    pub(crate) fn minimum(&self, number: usize) -> Value {
        self.minima[number.min(self.minima.len() - 1)]
    }

    /// The highest value of an axis's chains with an excess below `room`.
    #[inline(always)]
    pub(crate) fn limit(&self, number: usize, room: u32) -> Value {
        self.minimum(number) + room as Value - 1
    }

    pub(crate) fn context(&self, number: usize) -> AxisContext<'_> {
        AxisContext {
            flows: &self.flows,
            order: &self.order,
            axis: self.axis(number),
            thresholds: &self.thresholds,
        }
    }

    fn cost_at(&self, excess: u32) -> Cost {
        let value = i64::from(self.minimum(0) + self.minimum(1)) + i64::from(excess);
        self.plan.constant + self.plan.unit * (value << self.flows.shift)
    }

    /// A lower bound on the layouts with at least this excess.
    pub(crate) fn bound_at(&self, excess: u32) -> Cost {
        Integer::next_multiple_of(&self.cost_at(excess), &self.plan.step)
    }

    /// The excess that every layout cheaper than `cutoff` stays below.
    pub(crate) fn slack(&self, cutoff: Cost) -> u32 {
        let units = self.plan.units_below(cutoff, self.cost_at(0));
        units.map_or(0, |units| (units >> self.flows.shift).min(2 << VALUE_BITS) as u32 + 1)
    }

    /// All locations, and all facilities but the fillers.
    #[inline(always)]
    pub(crate) fn everything(&self) -> Block {
        Block {
            facilities: self.flows.all - self.flows.fillers,
            locations: Locations::new(self.flows.all.bits()),
        }
    }

    /// Whether a cut of `within` takes a twin but not an earlier one. Exchanging the two gives a cut with the same costs.
    #[inline(always)]
    pub(crate) fn passes_over_a_twin(&self, set: Facilities, within: Facilities) -> bool {
        self.twins.iter().any(|&class| !(class & set).precedes((class & within) - set))
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.axes.iter().map(Axis::bytes).sum()
    }
}
