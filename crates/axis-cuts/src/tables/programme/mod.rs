//! The dynamic programme: for each set of facilities, the least cost of a chain of cuts that ends in it.

mod costs;
mod grow;
pub(crate) mod lane;
pub(crate) mod layer;
pub(crate) mod meeting;
mod schedule;
pub(crate) mod shape;
#[cfg(test)]
mod tests;
mod transpose;

use std::sync::atomic::{AtomicU64, Ordering};

use geoqap_model::Cost;
use num_integer::Integer;

pub(crate) use schedule::footprint;

use self::costs::StageCosts;
use self::lane::Lane;
use self::layer::Layer;
use self::meeting::Meeting;
use self::schedule::Schedule;
use self::shape::{Shape, Subsets};
use crate::search::{LaneWidth, Stage};
use crate::{Plan, Refusal, Resources};

/// What the dynamic programme finds: the chain costs of all axes.
pub struct Tables {
    pub(crate) plan: Plan,
    pub(crate) chains: AnyChainCosts,
    /// The plan's constant, plus the axis minima.
    pub(crate) base: Cost,
}

pub(crate) enum AnyChainCosts {
    Bits16(ChainCosts<u16>),
    Bits32(ChainCosts<u32>),
    Bits64(ChainCosts<u64>),
}

/// Evaluates `$body` with `$chains` bound to the chain costs, whatever their lane width.
macro_rules! with_chains {
    ($any:expr, |$chains:ident| $body:expr) => {
        match $any {
            $crate::tables::programme::AnyChainCosts::Bits16($chains) => $body,
            $crate::tables::programme::AnyChainCosts::Bits32($chains) => $body,
            $crate::tables::programme::AnyChainCosts::Bits64($chains) => $body,
        }
    };
}
pub(crate) use with_chains;

impl Tables {
    /// Builds the tables, if they fit. `progress` hears the share that is done, from any thread.
    pub fn build(
        plan: Plan,
        resources: &Resources,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, Refusal> {
        let footprint = footprint(&plan);
        if footprint.peak_bytes > resources.memory {
            return Err(Refusal::OverMemoryLimit { needed: footprint.peak_bytes, allowed: resources.memory });
        }
        let done = AtomicU64::new(0);
        let computed = |bytes: usize| {
            let done = done.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64;
            progress(done as f64 / footprint.computed_bytes as f64);
        };
        let chains = match plan.lane_width {
            LaneWidth::Bits16 => AnyChainCosts::Bits16(ChainCosts::build(&plan, resources, &computed)?),
            LaneWidth::Bits32 => AnyChainCosts::Bits32(ChainCosts::build(&plan, resources, &computed)?),
            LaneWidth::Bits64 => AnyChainCosts::Bits64(ChainCosts::build(&plan, resources, &computed)?),
        };
        let minima: u64 = with_chains!(&chains, |chains| chains.minima().sum());
        Ok(Self { base: plan.constant + plan.unit * minima as Cost, plan, chains })
    }

    /// A lower bound on every layout: each axis costs at least its cheapest chain.
    pub fn bound(&self) -> Cost {
        Integer::next_multiple_of(&self.base, &self.plan.step)
    }
}

/// The chain costs in one lane width.
pub(crate) struct ChainCosts<L: Lane> {
    pub(crate) subsets: Subsets,
    pub(crate) schedule: Schedule,
    /// For each half of the schedule, the layer of each stage.
    pub(crate) layers: Vec<Vec<Layer<L>>>,
    /// One for each of the schedule's distinct axes.
    pub(crate) meetings: Vec<Meeting<L>>,
}

impl<L: Lane> ChainCosts<L> {
    fn build(plan: &Plan, resources: &Resources, computed: &(dyn Fn(usize) + Sync)) -> Result<Self, Refusal> {
        let (subsets, schedule) = (Subsets::new(plan.size()), Schedule::new(plan));
        let mut chains = Self { subsets, schedule, layers: Vec::new(), meetings: Vec::new() };
        let mut spares = Vec::new();
        for stages in &chains.schedule.halves {
            let layers = chains.grow_half(plan, stages, &mut spares, resources, computed)?;
            chains.layers.push(layers);
        }
        drop(spares);
        for &axis in &chains.schedule.distinct_axes {
            let meeting = Meeting::new(&chains, plan, axis, resources)?;
            chains.meetings.push(meeting);
        }
        Ok(chains)
    }

    /// Grows one layer after another, and keeps those at the gaps. The others take turns in two
    /// spare buffers, since fresh memory costs more than the arithmetic does.
    fn grow_half(
        &self,
        plan: &Plan,
        stages: &[Stage],
        spares: &mut Vec<Layer<L>>,
        resources: &Resources,
        computed: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<Layer<L>>, Refusal> {
        let mut kept = Vec::new();
        let mut between: Option<Layer<L>> = None;
        for (size, stage) in schedule::sizes(stages) {
            let shape = Shape::new(plan.size(), size);
            let mut layer = match stage {
                Some(_) => Layer::new(shape)?,
                None => match spares.pop() {
                    Some(spare) => spare.reshaped(shape),
                    None => Layer::new(self.schedule.spare_shape.clone())?.reshaped(shape),
                },
            };
            let costs = stage.map(|stage| StageCosts::new(stage, &plan.weights, &self.subsets));
            let smaller = between.as_ref().or(kept.last());
            resources.run(layer.bands_mut(), |(band, entries)| {
                computed(size_of_val(entries));
                geoqap_model::vectorized(
                    #[inline(always)]
                    || grow::grow(&self.subsets, smaller, costs.as_ref(), &band, entries),
                );
            })?;
            spares.extend(between.take());
            match stage {
                Some(_) => kept.push(layer),
                None => between = Some(layer),
            }
        }
        Ok(kept)
    }

    /// The cost of each axis's cheapest chain.
    fn minima(&self) -> impl Iterator<Item = u64> {
        self.schedule.meeting_of.iter().map(|&meeting| self.meetings[meeting].minimum)
    }
}
