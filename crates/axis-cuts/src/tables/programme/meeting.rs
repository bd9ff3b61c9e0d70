//! Where an axis's two halves meet: the cheapest whole chain through each set of the middle gap.

use super::ChainCosts;
use super::costs::StageCosts;
use super::lane::{LANES, Lane, Vector};
use super::layer::Layer;
use super::shape::{Band, Panel};
use crate::{Plan, Refusal, Resources};

pub(crate) struct Meeting<L: Lane> {
    /// The half and the stage of each direction's layer at the middle gap.
    layers: [(usize, usize); 2],
    costs: StageCosts<L>,
    /// For each panel and row, the cheapest chain through any of its sets.
    row_minima: Vec<Vec<L::Wide>>,
    /// The cost of the axis's cheapest chain.
    pub(crate) minimum: u64,
}

/// Room for one row of a [`Meeting`].
pub(crate) struct RowBuffer<L: Lane> {
    costs: Vec<Vector<L>>,
    chains: Vec<L::Wide>,
}

impl<L: Lane> RowBuffer<L> {
    pub(crate) fn new(panel: &Panel) -> Self {
        Self {
            costs: vec![[bytemuck::Zeroable::zeroed(); LANES]; panel.stride],
            chains: vec![Lane::MAX; panel.columns],
        }
    }
}

impl<L: Lane> Meeting<L> {
    pub(super) fn new(
        chains: &ChainCosts<L>,
        plan: &Plan,
        axis: usize,
        resources: &Resources,
    ) -> Result<Self, Refusal> {
        let mut meeting = Self {
            layers: [0, 1].map(|direction| {
                (chains.schedule.half_of[axis][direction], plan.axes[axis].middle[direction])
            }),
            costs: StageCosts::new(plan.axes[axis].middle_stage(), &plan.weights, &chains.subsets),
            row_minima: vec![Vec::new(); plan.size() + 1],
            minimum: 0,
        };
        let minima = resources.run(meeting.layer(chains, 0).shape.bands(), |band| {
            geoqap_model::vectorized(
                #[inline(always)]
                || (band.panel.high, meeting.minima_of(chains, &band)),
            )
        })?;
        for (high, of_band) in minima {
            meeting.row_minima[high].extend(of_band);
        }
        meeting.minimum = meeting.row_minima.iter().flatten().min().map_or(0, |&least| least.into());
        Ok(meeting)
    }

    pub(crate) fn layer<'a>(&self, chains: &'a ChainCosts<L>, direction: usize) -> &'a Layer<L> {
        let (half, stage) = self.layers[direction];
        &chains.layers[half][stage]
    }

    #[inline(always)]
    pub(crate) fn row_minimum(&self, panel: &Panel, row: usize) -> u64 {
        self.row_minima[panel.high][row].into()
    }

    #[inline(always)]
    fn minima_of(&self, chains: &ChainCosts<L>, band: &Band) -> Vec<L::Wide> {
        let mut buffer = RowBuffer::new(&band.panel);
        let mut minima = Vec::with_capacity(band.rows.len());
        for row in band.rows.clone() {
            let mut least = <L::Wide>::MAX;
            for &chain in self.row(chains, &band.panel, row, &mut buffer) {
                least = least.min(chain);
            }
            minima.push(least);
        }
        minima
    }

    /// h(S) = g(S) + ḡ(complement of S) − cost(S), as both halves count the middle gap.
    #[inline(always)]
    pub(crate) fn row<'a>(
        &self,
        chains: &ChainCosts<L>,
        panel: &Panel,
        row: usize,
        buffer: &'a mut RowBuffer<L>,
    ) -> &'a [L::Wide] {
        let subsets = &chains.subsets;
        let (near, far) = (self.layer(chains, 0), self.layer(chains, 1));
        let opposite =
            far.shape.panel(subsets.members - subsets.low_bits - panel.high).expect("the complements");
        let (near, far) = (near.row(panel, row), far.row(opposite, panel.rows - 1 - row));
        self.costs.fill(panel, subsets.high.of_size[panel.high][row], &mut buffer.costs);
        let terms = near.iter().zip(buffer.costs.as_flattened()).zip(far.iter().rev());
        for (chain, ((&near, &cost), &far)) in buffer.chains.iter_mut().zip(terms) {
            *chain = near.minus(cost).widened().plus_wrapping(far.widened());
        }
        &buffer.chains
    }
}
