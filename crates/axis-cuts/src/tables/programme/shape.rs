//! Where each set of one size lives in memory.
//!
//! A set is split into its *high* and its *low* members. The sets of one size form *panels*, one
//! for each number of high members: a row for each high part, and a column for each low part.
//! Rows and columns go in numerical order, so complementing a set reverses both.

use std::ops::Range;

use super::lane::LANES;
use crate::search::binomial;

/// Sixteen rows of this many low members, and their transpose, stay in the second-level cache.
const MAX_LOW_BITS: usize = 12;
/// A task has about this many vectors: long enough to hand out, short enough to stop promptly.
const TASK_VECTORS: usize = 1 << 14;

pub(super) fn low_bits(members: usize) -> usize {
    members.div_ceil(2).min(MAX_LOW_BITS)
}

/// All subsets of a few bits, by size, and the rank of each among those of its size.
pub(crate) struct Part {
    pub(crate) of_size: Vec<Vec<u32>>,
    ranks: Vec<u32>,
}

impl Part {
    fn new(bits: usize) -> Self {
        let mut of_size = vec![Vec::new(); bits + 1];
        let file = |subset: u32| {
            let peers = &mut of_size[subset.count_ones() as usize];
            peers.push(subset);
            peers.len() as u32 - 1
        };
        let ranks = (0..1 << bits).map(file).collect();
        Self { of_size, ranks }
    }

    #[inline(always)]
    pub(crate) fn rank(&self, subset: u32) -> usize {
        self.ranks[subset as usize] as usize
    }
}

/// The high and low parts of all sets.
pub(crate) struct Subsets {
    pub(crate) members: usize,
    pub(crate) low_bits: usize,
    pub(crate) high: Part,
    pub(crate) low: Part,
    /// For each size of low part, column after column, the columns of its subsets with one member less.
    pub(super) low_parents: Vec<Vec<u16>>,
}

impl Subsets {
    pub(super) fn new(members: usize) -> Self {
        let low_bits = low_bits(members);
        let low = Part::new(low_bits);
        let parents = |subsets: &Vec<u32>| {
            subsets
                .iter()
                .flat_map(|&subset| one_less(subset))
                .map(|parent| low.rank(parent) as u16)
                .collect()
        };
        let low_parents = low.of_size.iter().map(parents).collect();
        Self { members, low_bits, high: Part::new(members - low_bits), low, low_parents }
    }

    #[inline(always)]
    pub(crate) fn split(&self, set: u32) -> (u32, u32) {
        (set >> self.low_bits, set & ((1 << self.low_bits) - 1))
    }

    #[inline(always)]
    pub(crate) fn join(&self, high: u32, low: u32) -> u32 {
        high << self.low_bits | low
    }
}

/// The subsets with one member less.
#[inline(always)]
pub(super) fn one_less(subset: u32) -> impl Iterator<Item = u32> {
    crate::Set::<()>::new(subset).ranks().map(move |member| subset ^ 1 << member)
}

/// The sets with `high` high members and `low` low ones. Rows and columns are padded to whole vectors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Panel {
    pub(crate) high: usize,
    pub(crate) low: usize,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    /// The vectors in a row.
    pub(crate) stride: usize,
    /// The vectors before this panel.
    pub(crate) start: usize,
}

impl Panel {
    /// The vectors of the layer that hold some rows.
    #[inline(always)]
    pub(crate) fn vectors(&self, rows: Range<usize>) -> Range<usize> {
        self.start + rows.start * self.stride..self.start + rows.end * self.stride
    }

    fn end(&self) -> usize {
        self.start + self.rows.next_multiple_of(LANES) * self.stride
    }
}

/// Some consecutive rows of a panel: one task.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub(crate) panel: Panel,
    pub(crate) rows: Range<usize>,
}

/// The panels of all sets of one size.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    panels: Vec<Panel>,
}

impl Shape {
    pub(super) fn new(members: usize, size: usize) -> Self {
        let low_bits = low_bits(members);
        let mut panels: Vec<Panel> = Vec::new();
        for high in size.saturating_sub(low_bits)..=size.min(members - low_bits) {
            let (rows, columns) = (binomial(members - low_bits, high), binomial(low_bits, size - high));
            let start = panels.last().map_or(0, Panel::end);
            panels.push(Panel {
                high,
                low: size - high,
                rows,
                columns,
                stride: columns.div_ceil(LANES),
                start,
            });
        }
        Self { panels }
    }

    /// The panel of the sets with `high` high members, if there are any.
    #[inline(always)]
    pub(crate) fn panel(&self, high: usize) -> Option<&Panel> {
        self.panels.get(high.checked_sub(self.panels[0].high)?)
    }

    pub(crate) fn panels(&self) -> &[Panel] {
        &self.panels
    }

    pub(super) fn vectors(&self) -> usize {
        self.panels.last().map_or(0, Panel::end)
    }

    /// All rows, in the order of memory. Each band starts at a multiple of [`LANES`].
    pub(crate) fn bands(&self) -> Vec<Band> {
        let of_panel = |&panel: &Panel| {
            let height = (TASK_VECTORS / panel.stride).next_multiple_of(LANES);
            (0..panel.rows)
                .step_by(height)
                .map(move |first| Band { panel, rows: first..panel.rows.min(first + height) })
        };
        self.panels.iter().flat_map(of_panel).collect()
    }
}
