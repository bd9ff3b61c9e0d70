//! Bounds one node: plain GLB first, then tuning for as long as it pays.

use crate::branching::{Line, tightest_line, weigh_lines};
use crate::glb::Glb;
use crate::level::Level;
use crate::reduction::MAX_EDGE_LOCATIONS;
use crate::row::{Kernel, Lane, Row};
use crate::setup::Setup;
use crate::stop::Stop;
use crate::tuning::Tuner;
use crate::work::Work;

/// The most steps at the root, where the multipliers start from zero, and at any other node.
const ROOT_STEPS: usize = 200;
const NODE_STEPS: usize = 12;
/// Tuning stops when the gain of this many steps, so many times over, would not close the gap.
const STALL_STEPS: usize = 5;
const STALL_REPEATS: i64 = 10;
/// Scales Polyak's step, whose squared slope is estimated from the size and the distances.
const STEP_FACTOR: f64 = 1.4;

/// A node, with the working memory for its size.
pub(crate) struct Frame<L> {
    pub(crate) level: Level<L>,
    pub(crate) glb: Glb<L>,
    pub(crate) tuner: Option<Tuner<L>>,
    /// The best bound found for the node, if it was not pruned.
    pub(crate) bound: i64,
}

pub(crate) enum Outcome {
    Pruned,
    /// The matching is the best completion.
    Solved,
    Branch(Line),
}

/// Makes `frame` a child of `parent`, or else the root, and bounds it.
pub(crate) struct Evaluation<'a, L> {
    pub(crate) setup: &'a Setup,
    pub(crate) parent: Option<(&'a Level<L>, (usize, usize))>,
    pub(crate) frame: &'a mut Frame<L>,
    /// Cells to rule out, by facility and location.
    pub(crate) excluded: &'a [(geoqap_model::Facility, geoqap_model::Location)],
    pub(crate) threshold: i64,
    pub(crate) stop: &'a Stop<'a>,
    pub(crate) work: &'a mut Work,
}

impl<L: Lane> Kernel<L> for Evaluation<'_, L> {
    type Output = Outcome;

    #[inline(always)]
    fn run<R: Row<Lane = L>>(mut self, any: R) -> Outcome {
        self.evaluate(any).unwrap_or(Outcome::Pruned)
    }
}

impl<L: Lane> Evaluation<'_, L> {
    #[inline(always)]
    fn evaluate<R: Row<Lane = L>>(&mut self, any: R) -> Option<Outcome> {
        let Frame { level, glb, bound, tuner } = self.frame;
        match self.parent {
            Some((parent, cell)) => level.descend(any, self.setup, parent, cell),
            None => level.reset(self.setup),
        }
        for (step, cells) in self.excluded.chunks(R::WIDTH).enumerate() {
            self.stop.poll::<R>(step)?;
            level.exclude(cells);
        }
        let (rows, columns) = (level.facilities.len(), level.locations.len());
        glb.costs.rows_mut::<R>().copy_from_slice(level.linear.rows::<R>());
        *bound = glb.bound(any, level, (None, self.setup.ranks), self.threshold, self.stop)?;
        // With one facility left, or two on two locations, each flow's distance is known.
        if rows == 1 || columns == 2 {
            return Some(Outcome::Solved);
        }
        if tuner.is_some() {
            any.outlined(
                #[inline(always)]
                || self.tune(any),
            )?;
        } else if const { R::WIDTH <= MAX_EDGE_LOCATIONS } && level.edges.is_some() {
            any.outlined(
                #[inline(always)]
                || self.share_edges(any),
            )?;
        }
        if self.setup.is_sparse {
            weigh_lines(any, &mut self.frame.level);
        }
        tightest_line(any, &self.frame.level, self.frame.bound, self.threshold).map(Outcome::Branch)
    }

    /// Returns `None` if the node is pruned.
    #[inline(always)]
    fn tune<R: Row<Lane = L>>(&mut self, any: R) -> Option<()> {
        let Frame { level, glb, bound: best, tuner } = self.frame;
        let (tuner, setup) = (tuner.as_mut().expect("a tuner"), self.setup);
        let multipliers = level.multipliers.as_mut().expect("multipliers at every level");
        match self.parent {
            Some((parent, (row, column))) => {
                let [rows, columns] = parent.removals(any, (row, column));
                multipliers.inherit(
                    parent.multipliers.as_ref().expect("multipliers at every level"),
                    &rows,
                    &columns,
                );
                let from_fixed = setup.distances.row(parent.locations[column].0);
                for (distance, location) in
                    multipliers.to_fixed.row_mut(multipliers.fixed - 1).iter_mut().zip(&level.locations)
                {
                    *distance = L::of(from_fixed[location.0]);
                }
            }
            None => multipliers.clear(),
        }
        tuner.stand_still();
        let step_per_gap = STEP_FACTOR / setup.distance_power / level.facilities.len().pow(2) as f64;
        let steps = if self.parent.is_none() { ROOT_STEPS } else { NODE_STEPS };
        let (mut tuned, mut recent) = (i64::MIN, [0; STALL_STEPS]);
        for step in 0..steps {
            if !tuner.step(any, setup, level.multipliers.as_mut().expect("multipliers at every level")) {
                level.multipliers.as_mut().expect("multipliers at every level").clear();
                break;
            }
            self.work.steps += 1;
            tuned = tuned.max(tuner.residual_bound(any, level, glb, self.threshold, self.stop)?);
            *best = tuned.max(*best);
            let gain = tuned - std::mem::replace(&mut recent[step % STALL_STEPS], tuned);
            let has_stalled = step >= STALL_STEPS && gain < (self.threshold - tuned) / STALL_REPEATS;
            if has_stalled && self.parent.is_some() || step + 1 == steps {
                break;
            }
            // Aiming past the threshold keeps the last steps from dwindling. Measuring from the best
            // bound, and not the latest, keeps a bad step from making the next one longer.
            let gap = (self.threshold - *best) as f64 + setup.typical_cost;
            tuner.aim(any, setup, level, &glb.matching.column_of, step_per_gap * gap, step == 0);
        }
        Some(())
    }
}
