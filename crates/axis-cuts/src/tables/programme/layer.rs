//! A chain cost for each set of one size.

use std::marker::PhantomData;

use memmap2::MmapMut;

use super::lane::{LANES, Lane, Vector};
use super::shape::{Band, Panel, Shape, Subsets};
use crate::{Refusal, Resources};

pub(crate) struct Layer<L> {
    pub(crate) shape: Shape,
    /// Mapped directly: a refusal is then an error and no abort, and freed memory really goes back.
    memory: MmapMut,
    lane: PhantomData<L>,
}

impl<L: Lane> Layer<L> {
    /// A layer of zeros.
    pub(super) fn new(shape: Shape) -> Result<Self, Refusal> {
        let memory =
            MmapMut::map_anon(shape.vectors() * size_of::<Vector<L>>()).map_err(|_| Refusal::OutOfMemory)?;
        // Huge pages spare most page faults. The hint may be declined at no harm.
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::HugePage);
        Ok(Self { shape, memory, lane: PhantomData })
    }

    /// Takes over the memory of a layer that is no longer needed and at least as large.
    pub(super) fn reshaped(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    #[inline(always)]
    pub(super) fn vectors(&self) -> &[Vector<L>] {
        bytemuck::cast_slice(&self.memory)
    }

    /// The entries of one row, without padding.
    #[inline(always)]
    pub(crate) fn row(&self, panel: &Panel, row: usize) -> &[L] {
        &self.vectors()[panel.vectors(row..row + 1)].as_flattened()[..panel.columns]
    }

    pub(crate) fn entry(&self, subsets: &Subsets, set: u32) -> L {
        let (high, low) = subsets.split(set);
        let panel = self.shape.panel(high.count_ones() as usize).expect("a set of this layer's size");
        self.row(panel, subsets.high.rank(high))[subsets.low.rank(low)]
    }

    pub(crate) fn minimum(&self, resources: &Resources) -> Result<u64, Refusal> {
        let minima = resources.run(self.shape.bands(), |Band { panel, rows }| {
            geoqap_model::vectorized(
                #[inline(always)]
                || {
                    let mut least = L::MAX;
                    for row in rows {
                        least = self.row(&panel, row).iter().copied().fold(least, L::min);
                    }
                    least
                },
            )
        })?;
        Ok(minima.into_iter().fold(L::MAX, L::min).into())
    }

    /// Each band with its own part of the memory, padded to a multiple of [`LANES`] rows.
    pub(super) fn bands_mut(&mut self) -> Vec<(Band, &mut [Vector<L>])> {
        let mut rest: &mut [Vector<L>] = bytemuck::cast_slice_mut(&mut self.memory);
        let with_memory = |band: Band| {
            let length = band.rows.len().next_multiple_of(LANES) * band.panel.stride;
            (band, rest.split_off_mut(..length).expect("the bands tile the layer"))
        };
        self.shape.bands().into_iter().map(with_memory).collect()
    }
}
