//! The positive graph K2 at a node: what each flow between two free facilities costs beyond GLB.
//!
//! GLB lets a facility's partners stand on the locations nearest to it, wherever they would rather
//! be. Let its positive flows be w₁ ≥ w₂ ≥ …, and the distances from location k be δ₁ ≤ δ₂ ≤ …. Its first
//! t partners are on distinct locations, so their distances d add up to at least δ₁ + … + δₜ plus
//! each one's (d − δₜ)⁺. Summed with the weights wₜ − wₜ₊₁, the facility pays its GLB cost, and for
//! its j-th partner at least (wⱼ·d − allowance)⁺ more, where the *allowance* is Σ (wₜ − wₜ₊₁)·δₜ over t ≥ j.
//!
//! An edge's *surcharge* on a pair of locations is that amount, from both its ends. Each end takes a
//! *share* of it into its row of the assignment problem. The bound is valid as long as no two shares
//! add up to more than the surcharge.
//!
//! Two facilities that a rule keeps near or apart have an edge too, with a fine on the distances that it forbids.

mod sharing;

use geoqap_model::{Facility, Location};

use crate::aligned_rows::{AlignedRows, Removal};
use crate::row::{Lane, Row};
use crate::setup::Setup;

/// Two rows with a positive flow or a rule between them.
#[derive(Clone, Copy)]
struct Edge<L> {
    ends: [usize; 2],
    flow: L,
    /// The least and the greatest distance, if rules limit it.
    span: Option<[L; 2]>,
}

pub(crate) struct Edges<L> {
    /// The heaviest first.
    list: Vec<Edge<L>>,
    /// The distances among the free locations. The diagonal is in no layout, and holds the longest.
    distances: AlignedRows<L>,
    /// Two rows for each edge, by the location of either end.
    shares: AlignedRows<L>,
    allowances: AlignedRows<L>,
    /// For each row: the allowance, the rank and the flow of the edge that was looked at last.
    last_allowances: AlignedRows<L>,
    last_edges: Vec<(usize, i64)>,
    /// For each row, the columns of its open cells.
    open: Vec<Vec<u8>>,
}

impl<L: Lane> Edges<L> {
    pub(crate) fn new(setup: &Setup, rows: usize, columns: usize, width: usize) -> Self {
        let positive = setup.flows.entries().iter().filter(|&&flow| flow > 0).count();
        let ends = (positive + 2 * setup.spans.len()).min(rows * rows.saturating_sub(1));
        Self {
            list: Vec::with_capacity(ends / 2),
            distances: AlignedRows::new(columns, width),
            shares: AlignedRows::new(ends, width),
            allowances: AlignedRows::new(ends, width),
            last_allowances: AlignedRows::new(rows, width),
            last_edges: vec![(0, 0); rows],
            open: (0..rows).map(|_| Vec::with_capacity(columns)).collect(),
        }
    }

    pub(crate) fn fill_root(&mut self, setup: &Setup, facilities: &[Facility], locations: &[Location]) {
        for (i, j) in (0..facilities.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (pair, flow) =
                ([facilities[i], facilities[j]], setup.flows[(facilities[i].0, facilities[j].0)].max(0));
            let spans = setup
                .spans
                .iter()
                .filter(|span| pair.iter().all(|end| span.0.contains(end)))
                .map(|span| span.1);
            let span = spans.reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])]).map(|span| span.map(L::of));
            self.list.extend((flow > 0 || span.is_some()).then(|| Edge {
                ends: [i, j],
                flow: L::of(flow),
                span,
            }));
        }
        self.list.sort_by_key(|edge| std::cmp::Reverse(edge.flow));
        let [_, longest] = setup.distance_range;
        self.distances.fill(locations.len(), locations.len(), |k, l| {
            if k == l { longest } else { setup.distances[(locations[k].0, locations[l].0)] }
        });
    }

    pub(crate) fn bytes(&self) -> usize {
        2 * self.shares.bytes() + self.distances.bytes() + self.last_allowances.bytes()
    }

    fn clear(&mut self) {
        self.shares.clear();
    }

    /// Takes over a parent's edges between facilities that are still free, and adds their shares to
    /// `costs`. Those are a first guess, and valid only after [`reshare`](Self::reshare).
    #[inline(always)]
    fn inherit<R: Row<Lane = L>>(
        &mut self,
        any: R,
        parent: &Self,
        [rows, columns]: &[Removal<R>; 2],
        costs: &mut [R::Stored],
    ) {
        for (column, stored) in self.distances.rows_mut::<R>()[..columns.last].iter_mut().enumerate() {
            *stored = columns.apply(parent.distances.row(columns.source(column))).stored();
        }
        self.list.clear();
        let shares = self.shares.rows_mut::<R>();
        for (index, edge) in parent.list.iter().enumerate() {
            if edge.ends.contains(&rows.removed) {
                continue;
            }
            let ends = edge.ends.map(|row| if row == rows.last { rows.removed } else { row });
            for (side, row) in ends.into_iter().enumerate() {
                let share = columns.apply(parent.shares.row(2 * index + side));
                shares[2 * self.list.len() + side] = share.stored();
                costs[row] = (any.load(&costs[row]) + share).stored();
            }
            self.list.push(Edge { ends, ..*edge });
        }
    }

    #[inline(always)]
    fn find_allowances<R: Row<Lane = L>>(&mut self, any: R, sorted_distances: &[R::Stored]) {
        self.last_allowances.clear();
        self.last_edges.fill((0, 0));
        for row in self.list.iter().flat_map(|edge| edge.ends) {
            self.last_edges[row].0 += 1;
        }
        let (allowances, sums) = (self.allowances.rows_mut::<R>(), self.last_allowances.rows_mut::<R>());
        for (index, edge) in self.list.iter().enumerate().rev() {
            for (side, row) in edge.ends.into_iter().enumerate() {
                let ((rank, lighter), mut sum) = (self.last_edges[row], any.load(&sums[row]));
                sum.add_multiple(L::of(edge.flow.into() - lighter), &sorted_distances[rank - 1]);
                self.last_edges[row] = (rank - 1, edge.flow.into());
                (sums[row], allowances[2 * index + side]) = (sum.stored(), sum.stored());
            }
        }
    }
}
