//! Reduced LB: projected subgradient ascent on the multipliers, with GLB as the residual bound.
//!
//! GLB's solution implies a distance for each pair: the true one where an end is fixed, and else
//! the one that each of the two sorted rows gives it. A multiplier rises where those distances
//! break its inequality. Every step's bound is valid, whatever the multipliers are.

use crate::aligned_rows::AlignedRows;
use crate::glb::Glb;
use crate::level::Level;
use crate::multipliers::Multipliers;
use crate::row::{Lane, Row};
use crate::setup::{INDEX_BITS, Setup};
use crate::sorting::Network;
use crate::stop::Stop;

/// The fractional bits of an averaged distance.
const MEAN_BITS: u32 = 4;
/// A pair has one split and lies in many triangles, so its split takes longer steps.
const SPLIT_FACTOR: i64 = 6;

/// Working memory for the tuning of one size of node. In the sets of rows of pairs, lane i is row i's view.
pub(crate) struct Tuner<L> {
    rows: usize,
    network: Network,
    /// The residual flows, then their sort keys.
    residual: AlignedRows<L>,
    sorted_flows: AlignedRows<L>,
    /// What the triangles add to the flow between each fixed and each free facility.
    to_fixed: AlignedRows<L>,
    /// The sum of the `fixed_base` multipliers on each free leg.
    legs: AlignedRows<L>,
    /// The implied distances in three sets of rows: of pairs, of pairs transposed, and to fixed facilities.
    implied: [AlignedRows<L>; 3],
    /// Their running means.
    means: [AlignedRows<L>; 3],
    /// The means times the step size: of pairs, and to fixed facilities.
    pulls: [AlignedRows<L>; 2],
}

impl<L: Lane> Tuner<L> {
    pub(crate) fn new(rows: usize, fixed: usize, width: usize) -> Self {
        let zeros = |rows| AlignedRows::new(rows, width);
        Self {
            rows,
            network: Network::new(rows),
            residual: zeros(rows),
            sorted_flows: zeros(rows),
            to_fixed: zeros(fixed),
            legs: zeros(rows),
            implied: [rows, rows, fixed].map(zeros),
            means: [rows, rows, fixed].map(zeros),
            pulls: [rows, fixed].map(zeros),
        }
    }

    /// Makes the next [`step`](Self::step) keep the multipliers as they are.
    pub(crate) fn stand_still(&mut self) {
        self.pulls.iter_mut().for_each(AlignedRows::clear);
    }

    /// Moves the multipliers along the pulls and subtracts the graphs from the flows.
    /// Returns false if the residual is out of the range that was proved safe.
    #[inline(always)]
    pub(crate) fn step<R: Row<Lane = L>>(
        &mut self,
        any: R,
        setup: &Setup,
        multipliers: &mut Multipliers<L>,
    ) -> bool {
        let rows = self.rows;
        let residual = &mut self.residual.rows_mut::<R>()[..rows];
        for ((residual, flows), splits) in
            residual.iter_mut().zip(multipliers.flows.rows::<R>()).zip(multipliers.splits.rows::<R>())
        {
            *residual = (any.load(flows) + any.load(splits)).stored();
        }
        if multipliers.has_triangles {
            self.subtract_triangles(any, multipliers);
        }
        let (mut lowest, mut highest) = (any.all(0), any.all(0));
        for stored in
            self.residual.rows::<R>()[..rows].iter().chain(&self.to_fixed.rows::<R>()[..multipliers.fixed])
        {
            (lowest, highest) = (lowest.min(any.load(stored)), highest.max(any.load(stored)));
        }
        lowest.min(any.all(0) - highest).least().first_lane() >= -setup.residual_limit
    }

    #[inline(always)]
    fn subtract_triangles<R: Row<Lane = L>>(&mut self, any: R, multipliers: &mut Multipliers<L>) {
        let (rows, zero) = (self.rows.min(R::WIDTH), any.all(0));
        let [pulls, fixed_pulls] = &self.pulls;
        let (pulls, residual, legs) = (
            &pulls.rows::<R>()[..rows],
            &mut self.residual.rows_mut::<R>()[..rows],
            &mut self.legs.rows_mut::<R>()[..rows],
        );

        let slabs = multipliers.free_apex.rows_mut::<R>().chunks_exact_mut(rows);
        for ((slab, from_apex), legs) in slabs.zip(pulls).zip(legs.iter_mut()) {
            let (to_j, mut on_legs) = (any.load(from_apex), zero);
            for (((alpha, base), residual), &to_i) in
                slab.iter_mut().zip(pulls).zip(residual.iter_mut()).zip(R::lanes(from_apex))
            {
                let raised = (any.load(alpha) + any.load(base) - to_j - any.splat(to_i)).max(zero);
                (*alpha, *residual) = (raised.stored(), (any.load(residual) + raised).stored());
                on_legs = on_legs + raised;
            }
            *legs = on_legs.stored();
        }

        let slabs = multipliers
            .fixed_apex
            .rows_mut::<R>()
            .chunks_exact_mut(rows)
            .zip(multipliers.fixed_base.rows_mut::<R>().chunks_exact_mut(rows));
        let of_fixed =
            fixed_pulls.rows::<R>().iter().zip(self.to_fixed.rows_mut::<R>()).take(multipliers.fixed);
        for ((as_apex, as_base), (from_fixed, to_fixed)) in slabs.zip(of_fixed) {
            let (to_j, mut change, mut sideways) = (any.load(from_fixed), zero, zero.stored());
            for i in 0..rows {
                let (between, to_i) = (any.load(&pulls[i]), any.splat(R::lanes(from_fixed)[i]));
                let apex = (any.load(&as_apex[i]) + between - to_j - to_i).max(zero);
                let base = (any.load(&as_base[i]) + to_j - between - to_i).max(zero);
                (as_apex[i], as_base[i]) = (apex.stored(), base.stored());
                residual[i] = (any.load(&residual[i]) + apex).stored();
                legs[i] = (any.load(&legs[i]) + base).stored();
                R::lanes_mut(&mut sideways)[i] = L::of(base.sum());
                change = change + base - apex;
            }
            // A flow to a fixed facility stands for both of its pair's rows.
            *to_fixed = (change - any.load(&sideways)).shift_left(1).stored();
        }

        // Each leg was summed in its apex's row only, and is subtracted from both rows.
        let mut mirrored = [zero.stored(); 2];
        for (i, residual) in residual.iter_mut().enumerate() {
            for (lane, legs) in R::lanes_mut(&mut mirrored[i % 2]).iter_mut().zip(&*legs) {
                *lane = R::lanes(legs)[i];
            }
            *residual = (any.load(residual) - any.load(&legs[i]) - any.load(&mirrored[i % 2])).stored();
        }
    }

    /// GLB of the residual flows, unless it reaches `threshold`.
    #[inline(always)]
    pub(crate) fn residual_bound<R: Row<Lane = L>>(
        &mut self,
        any: R,
        level: &mut Level<L>,
        glb: &mut Glb<L>,
        threshold: i64,
        stop: &Stop,
    ) -> Option<i64> {
        let rows = self.rows.min(R::WIDTH);
        let keys = &mut self.residual.rows_mut::<R>()[..rows];
        for (partner, stored) in keys.iter_mut().enumerate() {
            let key = any.load(stored).shift_left(INDEX_BITS) + any.all(partner as i64);
            // No facility is its own partner, so that entry is sorted to the end.
            *stored = any.lane(partner).select(any.all(-L::FORBIDDEN), key).stored();
        }
        self.network.sort_falling(any, keys);
        for (flows, keys) in self.sorted_flows.rows_mut::<R>().iter_mut().zip(&*keys) {
            *flows = any.load(keys).shift_right(INDEX_BITS).stored();
        }
        let multipliers = level.multipliers.as_ref().expect("multipliers at every level");
        let (changes, distances) =
            (&self.to_fixed.rows::<R>()[..multipliers.fixed], multipliers.to_fixed.rows::<R>());
        for (row, (costs, linear)) in
            glb.costs.rows_mut::<R>().iter_mut().zip(level.linear.rows::<R>()).enumerate().take(rows)
        {
            let mut cost = any.load(linear);
            for (changes, distances) in changes.iter().zip(distances) {
                cost.add_multiple(R::lanes(changes)[row], distances);
            }
            *costs = cost.stored();
        }
        glb.bound(any, level, (Some(&self.sorted_flows), rows), threshold, stop)
    }

    /// Reads off the distances that the last [`residual_bound`](Self::residual_bound) implies.
    #[inline(always)]
    fn read_distances<R: Row<Lane = L>>(
        &mut self,
        level: &Level<L>,
        multipliers: &Multipliers<L>,
        column_of: &[u16],
    ) {
        let (rows, spare) = (self.rows.min(R::WIDTH), level.locations.len() - self.rows);
        let [seen_by_lane, seen_by_row, to_fixed] = self.implied.each_mut().map(AlignedRows::rows_mut::<R>);
        let (keys, distances) = (&self.residual.rows::<R>()[..rows - 1], level.sorted_distances.rows::<R>());
        for (row, &column) in column_of[..rows].iter().enumerate() {
            let column = usize::from(column).min(R::WIDTH - 1);
            for (rank, keys) in keys.iter().enumerate() {
                let key: i64 = R::lanes(keys)[row].into();
                let partner = (key & ((1 << INDEX_BITS) - 1)) as usize;
                let distance = R::lanes(&distances[if key < 0 { rank + spare } else { rank }])[column];
                R::lanes_mut(&mut seen_by_lane[partner])[row] = distance;
                R::lanes_mut(&mut seen_by_row[row])[partner] = distance;
            }
            for (implied, distances) in
                to_fixed.iter_mut().zip(&multipliers.to_fixed.rows::<R>()[..multipliers.fixed])
            {
                R::lanes_mut(implied)[row] = R::lanes(distances)[column];
            }
        }
    }

    /// Averages in the latest distances, moves the splits, and sets the pulls on the triangles.
    /// `step_size` is in flow per distance. The first call starts a new average.
    #[inline(always)]
    pub(crate) fn aim<R: Row<Lane = L>>(
        &mut self,
        any: R,
        setup: &Setup,
        level: &mut Level<L>,
        column_of: &[u16],
        step_size: f64,
        is_first: bool,
    ) {
        let Some(multipliers) = &level.multipliers else { return };
        self.read_distances::<R>(level, multipliers, column_of);
        let Some(multipliers) = &mut level.multipliers else { return };
        // No pull exceeds a quarter of the residual limit, which keeps the products below in range.
        let step_size = step_size.min(setup.residual_limit as f64 / 8.0 / setup.longest_distance);
        let bits = (8 * L::RANGE / setup.residual_limit).ilog2();
        let factor = any.all((step_size * (1_u64 << (bits - MEAN_BITS)) as f64) as i64);
        // After the first step, the mean moves half of the way to the latest distances.
        let inertia = if is_first { 0 } else { 1 };

        macro_rules! pull {
            ($set:literal, $row:expr) => {{
                let stored = &mut self.means[$set].rows_mut::<R>()[$row];
                let latest = any.load(&self.implied[$set].rows::<R>()[$row]).shift_left(MEAN_BITS);
                let mean = any.load(stored) + (latest - any.load(stored)).shift_right(inertia);
                *stored = mean.stored();
                (mean * factor).shift_right(bits)
            }};
        }
        let split_factor = any.all(SPLIT_FACTOR);
        for (row, splits) in multipliers.splits.rows_mut::<R>().iter_mut().enumerate().take(self.rows) {
            // The two are exact transposes, so their sum is symmetric and their difference antisymmetric.
            let (by_lane, by_row) = (pull!(0, row), pull!(1, row));
            self.pulls[0].rows_mut::<R>()[row] = (by_lane + by_row).stored();
            *splits = (any.load(splits) + (by_lane - by_row) * split_factor).stored();
        }
        for fixed in 0..multipliers.fixed {
            self.pulls[1].rows_mut::<R>()[fixed] = pull!(2, fixed).shift_left(1).stored();
        }
    }
}
