//! Builds a catalogue, and shares out the memory among its parts.

use geoqap_model::Cost;

use super::cache::Cache;
use super::index::{self, Index};
use super::middle::MiddleCuts;
use super::select::select;
use super::{Catalogue, Cut, gap};
use crate::search::Stage;
use crate::search::binomial;
use crate::tables::programme::lane::Lane;
use crate::tables::programme::{ChainCosts, footprint, with_chains};
use crate::{Plan, Refusal, Resources, Tables};

/// The index passes this many sets in the time that one subset is looked up in its layer.
const INDEX_ADVANTAGE: usize = 300;
/// With no more subsets than this, looking each one up is as quick.
const FEW_SUBSETS: usize = 100;
const MAX_CACHED_LISTS: usize = 1 << 22;

impl Catalogue {
    /// Lists the cuts of the layouts cheaper than `cutoff`, as far as memory allows: see
    /// [`ceiling`](Self::ceiling). It leaves room for each thread to copy the lists along one path.
    pub fn new(tables: Tables, cutoff: Cost, resources: &Resources) -> Result<Self, Refusal> {
        let plan = &tables.plan;
        let dearest: i64 = plan.axes.iter().flat_map(|axis| &axis.stages[0]).map(|stage| stage.span).sum();
        let gaps = with_chains!(&tables.chains, |chains| gap::link(plan, &chains.schedule.half_of));
        let mut catalogue = Self {
            links: gaps.iter().enumerate().map(|(number, gap)| gap.links(number < plan.axes.len())).collect(),
            gaps,
            twins: plan.twins.iter().map(|class| class.narrowed()).collect(),
            middle_cuts: Vec::new(),
            indexes: Vec::new(),
            cache: Cache::new(0, 0),
            // The mirror rule counts one half of a chain twice, hence 29 bits and not 30.
            shift: (dearest as u64).checked_ilog2().map_or(0, |bits| (bits + 1).saturating_sub(29)),
            reach: 0,
            is_complete: false,
            bytes: 0,
            tables,
        };
        let slack = catalogue.slack(cutoff);
        let (plan, shift) = (&catalogue.tables.plan, catalogue.shift);
        let parts =
            with_chains!(&catalogue.tables.chains, |chains| Builder { plan, chains, shift, resources }
                .build(slack))?;
        Parts {
            middle_cuts: catalogue.middle_cuts,
            indexes: catalogue.indexes,
            cache: catalogue.cache,
            reach: catalogue.reach,
            bytes: catalogue.bytes,
        } = parts;
        catalogue.is_complete = catalogue.reach == slack;
        Ok(catalogue)
    }
}

struct Parts {
    middle_cuts: Vec<Vec<Cut>>,
    indexes: Vec<Vec<Option<Index>>>,
    cache: Cache,
    reach: u32,
    bytes: u64,
}

struct Builder<'a, L: Lane> {
    plan: &'a Plan,
    chains: &'a ChainCosts<L>,
    shift: u32,
    resources: &'a Resources,
}

impl<L: Lane> Builder<'_, L> {
    /// The middle cuts may take half of what the tables leave, and the indexes half of the rest.
    fn build(&self, slack: u32) -> Result<Parts, Refusal> {
        let (threads, axes) = (self.resources.crew.threads(), self.plan.axes.len());
        let needed =
            footprint(self.plan).kept_bytes + (threads * self.cuts_along_a_path() * size_of::<Cut>()) as u64;
        let allowed = self.resources.memory;
        let mut free = allowed.checked_sub(needed).ok_or(Refusal::OverMemoryLimit { needed, allowed })?;

        // A list exists twice while it is sorted, and again in each thread for each other axis.
        let bytes_per_cut = (size_of::<Cut>() * (2 + threads * axes.saturating_sub(1))) as u64;
        let cap = (free / 2 / bytes_per_cut) as usize / axes.max(1);
        let (middle_cuts, reach) = self.middle_cuts(slack, cap)?;
        let listed: usize = self.chains.schedule.meeting_of.iter().map(|&kind| middle_cuts[kind].len()).sum();
        free -= listed as u64 * bytes_per_cut;

        let indexes = self.indexes(reach, listed, free / 2)?;
        free -= indexes
            .iter()
            .flatten()
            .flatten()
            .map(|index| index.len() as u64 * index::BYTES_PER_SET)
            .sum::<u64>();
        tracing::debug!(
            middle_cuts = ?middle_cuts.iter().map(Vec::len).collect::<Vec<_>>(),
            indexed = ?indexes.iter().flatten().flatten().map(Index::len).collect::<Vec<_>>(),
            slack,
            reach,
            "catalogue"
        );
        Ok(Parts {
            middle_cuts,
            indexes,
            cache: Cache::new((4 * listed).min(MAX_CACHED_LISTS), free),
            reach,
            bytes: allowed - free,
        })
    }

    /// An upper bound on the successors that one thread holds: each list, at each depth, with room to grow.
    fn cuts_along_a_path(&self) -> usize {
        let halves = self.plan.axes.iter().flat_map(|axis| [axis.half(0), axis.half(1)]);
        let depth: usize = self.plan.axes.iter().map(|axis| axis.stages[0].len()).sum();
        2 * (depth + 1) * halves.filter_map(|half| half.windows(2).map(subsets_between).max()).sum::<usize>()
    }

    fn middle_cuts(&self, mut reach: u32, cap: usize) -> Result<(Vec<Vec<Cut>>, u32), Refusal> {
        let Self { plan, chains, shift, resources } = *self;
        let mut lists = Vec::new();
        for (&axis, meeting) in chains.schedule.distinct_axes.iter().zip(&chains.meetings) {
            let source = MiddleCuts { plan, chains, meeting, mirror: plan.axes[axis].mirror(), shift };
            let selection = select(&source, &meeting.layer(chains, 0).shape.bands(), reach, cap, resources)?;
            reach = selection.reach;
            lists.push(selection.cuts);
        }
        Ok((lists, reach))
    }

    /// An index is only a faster way to the same successors, so any size is right.
    fn indexes(&self, reach: u32, listed: usize, bytes: u64) -> Result<Vec<Vec<Option<Index>>>, Refusal> {
        let Self { chains, shift, resources, .. } = *self;
        let layers: usize = chains.layers.iter().map(Vec::len).sum();
        let affordable = (bytes / index::BYTES_PER_SET) as usize / layers.max(1);
        let of_half = |(stages, layers): (&Vec<Stage>, &Vec<_>)| {
            let of_stage = |stage: usize| {
                let subsets = stages.get(stage..stage + 2).map_or(0, subsets_between);
                let cap = (subsets * INDEX_ADVANTAGE).min(16 * listed).min(affordable);
                (subsets > FEW_SUBSETS)
                    .then(|| {
                        Index::new(&chains.subsets, &layers[stage], shift, reach + reach / 2, cap, resources)
                    })
                    .transpose()
            };
            (0..stages.len()).map(of_stage).collect()
        };
        chains.schedule.halves.iter().zip(&chains.layers).map(of_half).collect()
    }
}

/// How many sets of one stage lie within each set of the next.
fn subsets_between(pair: &[Stage]) -> usize {
    binomial(pair[1].size, pair[0].size)
}
