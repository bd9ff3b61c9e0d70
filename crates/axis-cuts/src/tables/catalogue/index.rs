//! The cheapest sets of a layer, arranged to find those within a given set quickly.

use super::select::{Selection, Source, for_each_below, select};
use super::{Cut, Window};
use crate::tables::programme::lane::Lane;
use crate::tables::programme::layer::Layer;
use crate::tables::programme::shape::{Band, Subsets};
use crate::{Refusal, Resources, Set};
use geoqap_model::Facility;

const WORDS: usize = 8;
const BLOCK: usize = 64 * WORDS;
/// Rough nanoseconds to look through a block, which is seldom in the cache.
const BLOCK_EFFORT: u64 = 40;
const BLOCKS_PER_TASK: usize = 64;

/// Which of a block's sets hold one facility: a cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Holders([u64; WORDS]);

/// The bytes that each set of an index takes while it is built.
pub(super) const BYTES_PER_SET: u64 = 2 * size_of::<Cut>() as u64 + 4;

/// A layer's cheapest sets in sorted order, and for each block of them a bitmap per facility.
/// The sets within R are those that no facility outside R marks.
pub(super) struct Index {
    members: usize,
    /// What the excesses here are counted from.
    base: u32,
    selection: Selection,
    holders: Vec<Holders>,
    /// The excess that each block starts with, kept together for the cache's sake.
    block_starts: Vec<u32>,
}

struct LayerSets<'a, L> {
    subsets: &'a Subsets,
    layer: &'a Layer<L>,
    base: u32,
    shift: u32,
}

impl<L: Lane> Source for LayerSets<'_, L> {
    fn scan(&self, band: &Band, reach: u32, report: &mut dyn FnMut(&[Cut])) {
        geoqap_model::vectorized(
            #[inline(always)]
            || self.scan_rows(band, reach, report),
        );
    }
}

impl<L: Lane> LayerSets<'_, L> {
    #[inline(always)]
    fn scan_rows(&self, Band { panel, rows }: &Band, reach: u32, report: &mut dyn FnMut(&[Cut])) {
        let mut cuts = Vec::with_capacity(panel.columns);
        let limit = u64::from(self.base + reach) << self.shift;
        for row in rows.clone() {
            let (high, lows) =
                (self.subsets.high.of_size[panel.high][row], &self.subsets.low.of_size[panel.low]);
            for_each_below(self.layer.row(panel, row), limit, |column, cost| {
                let set = Set::new(self.subsets.join(high, lows[column]));
                let excess = ((cost >> self.shift) as u32).checked_sub(self.base);
                cuts.push(Cut { excess: excess.expect("no set is cheaper than the cheapest"), set });
            });
            report(&cuts);
            cuts.clear();
        }
    }
}

impl Index {
    /// Indexes the sets within `reach` of the cheapest, as far as `cap` allows.
    pub(super) fn new<L: Lane>(
        subsets: &Subsets,
        layer: &Layer<L>,
        shift: u32,
        reach: u32,
        cap: usize,
        resources: &Resources,
    ) -> Result<Self, Refusal> {
        let base = (layer.minimum(resources)? >> shift) as u32;
        let selection =
            select(&LayerSets { subsets, layer, base, shift }, &layer.shape.bands(), reach, cap, resources)?;
        Self::of(selection, subsets.members, base, resources)
    }

    fn of(selection: Selection, members: usize, base: u32, resources: &Resources) -> Result<Self, Refusal> {
        let cuts = &selection.cuts;
        let mut holders = vec![Holders::default(); cuts.len().div_ceil(BLOCK) * members];
        let tasks = cuts.chunks(BLOCKS_PER_TASK * BLOCK).zip(holders.chunks_mut(BLOCKS_PER_TASK * members));
        resources.run(tasks.collect(), |(cuts, holders)| {
            for (place, cut) in cuts.iter().enumerate() {
                for facility in cut.set.ranks() {
                    holders[place / BLOCK * members + facility].0[place / 64 % WORDS] |= 1 << (place % 64);
                }
            }
        })?;
        let block_starts = cuts.iter().step_by(BLOCK).map(|cut| cut.excess).collect();
        Ok(Self { members, base, selection, holders, block_starts })
    }

    pub(super) fn len(&self) -> usize {
        self.selection.cuts.len()
    }

    /// Offers `window` the sets within `within`, cheapest first, until it closes.
    /// Returns false if the index ends before that.
    #[inline(always)]
    pub(super) fn offer(&self, within: Set<Facility>, window: &mut Window<'_>) -> bool {
        let outside = Set::first(self.members) - within;
        for (block, (holders, &start)) in
            self.holders.chunks_exact(self.members).zip(&self.block_starts).enumerate()
        {
            if self.base + start >= window.end() {
                return true;
            }
            window.effort += BLOCK_EFFORT;
            let mut marked = [0; WORDS];
            for facility in outside.ranks() {
                for (marks, holder) in marked.iter_mut().zip(holders[facility].0) {
                    *marks |= holder;
                }
            }
            let mut unmarked_words = 0;
            for (word, marks) in marked.iter().enumerate() {
                unmarked_words |= u32::from(*marks != u64::MAX) << word;
            }
            for word in Set::<()>::new(unmarked_words).ranks() {
                let mut unmarked = !marked[word];
                while unmarked != 0 {
                    let place = block * BLOCK + word * 64 + unmarked.trailing_zeros() as usize;
                    unmarked &= unmarked - 1;
                    if let Some(cut) = self.selection.cuts.get(place) {
                        window.offer(self.base + cut.excess, cut.set);
                    }
                }
            }
        }
        self.base + self.selection.reach >= window.end()
    }
}
