//! One subproblem of a tree: iterates until it is pruned, or until that is out of reach.

use std::sync::Arc;

use geoqap_model::{Cost, Deadline, Executor, Facility, Location, MAX_COST, Matrix};

use crate::cells::Cells;
use crate::iterate::{Iterate, Means};
use crate::trend::Trend;
use crate::{Relaxation, Strength};

/// The rank of the factor, as a share of the dimension. Children keep their parent's, since
/// dropping columns loses much of the bound, unless so few cells are left that it passes the second.
pub(crate) const RANK: f32 = 0.15;
const MAX_RANK: f32 = 0.4;
/// Trimming a wider factor takes eigenvalues that would delay a stop.
const MAX_TRIMMED_RANK: usize = 400;
/// The steps from one choice of weights to the next.
const WEIGHING_PERIOD: usize = 10;

/// How far the bounding of a [`Node`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// It should go on.
    Working,
    /// The node holds no layout cheaper than the cutoff.
    Pruned,
    /// More steps would not pay: it is time to branch, or just one layout is left.
    Open,
}

/// The layouts that use only certain (facility, location) cells, and what is known of their cost.
///
/// It drops the cells that reach a cutoff. So all its bounds are bounds for the layouts that are
/// cheaper than every cutoff that it and its ancestors were given.
#[derive(Debug)]
pub struct Node<'a> {
    pub(crate) relaxation: Arc<Relaxation<'a>>,
    pub(crate) cells: Cells,
    /// `None` before a cold start, and once it has failed or was dropped.
    pub(crate) iterate: Option<Iterate>,
    pub(crate) bound: Cost,
    pub(crate) cell_bounds: Matrix,
    pub(crate) trend: Trend,
    effort: u64,
}

impl<'a> Node<'a> {
    /// The whole problem.
    pub fn root(relaxation: Relaxation<'a>) -> Self {
        let (cells, size) = (relaxation.cells(), relaxation.costs.size());
        let (bound, cell_bounds) = (-MAX_COST, Matrix::filled(size, size, -MAX_COST));
        Self {
            relaxation: Arc::new(relaxation),
            cells,
            iterate: None,
            bound,
            cell_bounds,
            trend: Trend::new(true),
            effort: 0,
        }
    }

    /// The layouts that put `facility` on `location` and use no `excluded` cell; `None` if there are none.
    pub fn child(
        &self,
        (facility, location): (Facility, Location),
        excluded: &[(Facility, Location)],
        cutoff: Cost,
    ) -> Option<Self> {
        let (i, k) = self.relaxation.cell(facility, location)?;
        let mut allowed = self.live_cells(cutoff);
        allowed[i] &= 1 << k;
        for (j, l) in
            excluded.iter().filter_map(|&(facility, location)| self.relaxation.cell(facility, location))
        {
            allowed[j] &= !(1 << l);
        }
        let cells = Cells::new(allowed)?;
        let iterate = self.iterate.as_ref().and_then(|parent| {
            let penalty = Trend::first_penalty((cutoff - self.bound) as f64, self.strain(parent).rise(i, k));
            let means = Means { executor: &Executor::new(1), deadline: &Deadline::never() };
            Some(self.trimmed(parent.restricted(
                cells.clone(),
                Some(parent.cells.row(i, k)),
                penalty,
                means,
            )?))
        });
        Some(Self {
            relaxation: Arc::clone(&self.relaxation),
            bound: self.cell_bounds[(i, k)].max(self.bound),
            cell_bounds: self.cell_bounds.clone(),
            trend: Trend::new(iterate.is_none()),
            effort: iterate.as_ref().map_or(0, |iterate| iterate.size().step_effort()),
            cells,
            iterate,
        })
    }

    /// The lower bound, rounded up to an attainable cost.
    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// A count of the work since the last call, in rough nanoseconds on one thread.
    pub fn take_effort(&mut self) -> u64 {
        std::mem::take(&mut self.effort)
    }

    /// Frees nearly all its memory. Its children then start cold.
    pub fn drop_iterate(&mut self) {
        self.iterate = None;
    }

    /// The name of earlier releases.
    #[doc(hidden)]
    pub fn shed(&mut self) {
        self.drop_iterate();
    }

    /// One step, and perhaps a certificate. If the deadline passes, they are broken off.
    pub fn advance(&mut self, cutoff: Cost, executor: &Executor, deadline: &Deadline) -> Progress {
        if self.bound >= cutoff {
            return Progress::Pruned;
        }
        if self.cells.unplaced() == 0 {
            return Progress::Open;
        }
        self.step(cutoff, Means { executor, deadline }).unwrap_or(Progress::Working)
    }

    fn step(&mut self, cutoff: Cost, means: Means<'_>) -> Option<Progress> {
        let Relaxation { costs, regions, strength, problem } = &*self.relaxation;
        let Some(iterate) = &mut self.iterate else {
            let mut iterate = Iterate::cold(costs, self.cells.clone(), regions, means)?;
            iterate.set_rank(self.relaxation.rank(&self.cells, RANK));
            self.effort += 2 * iterate.size().step_effort();
            self.iterate = Some(iterate);
            return Some(Progress::Working);
        };
        let needed = (cutoff - problem.step()) as f64;
        let separates = *strength == Strength::DnnCuts && self.trend.wants_cuts();
        let guess = iterate.step(separates, self.trend.decay(needed, iterate.penalty), means)?
            + costs.constant as f64;
        self.effort += iterate.size().step_effort();
        if !guess.is_finite() {
            tracing::debug!("the iteration failed after {} steps", self.trend.steps());
            self.drop_iterate();
            return Some(Progress::Open);
        }
        self.trend.note_guess(guess);
        let gives_up = self.trend.is_hopeless(needed, self.bound as f64);
        if gives_up || self.trend.wants_certificate(needed) {
            self.certify(cutoff, means)?;
        }
        if self.bound >= cutoff || gives_up {
            return Some(if self.bound >= cutoff { Progress::Pruned } else { Progress::Open });
        }
        let iterate = self.iterate.as_ref()?;
        let has_shrunk = 20 * self.cells.order() < 19 * iterate.cells.order();
        if has_shrunk || self.trend.steps().is_multiple_of(WEIGHING_PERIOD) {
            self.effort += iterate.size().step_effort() / 2;
            self.iterate =
                Some(self.trimmed(iterate.restricted(self.cells.clone(), None, iterate.penalty, means)?));
        }
        Some(Progress::Working)
    }

    fn trimmed(&self, mut iterate: Iterate) -> Iterate {
        let rank = self.relaxation.rank(&iterate.cells, MAX_RANK);
        if (5 * rank / 4 + 1..=MAX_TRIMMED_RANK).contains(&iterate.size().rank) {
            iterate.set_rank(rank);
        }
        iterate
    }

    /// Raises the bounds, and drops the cells that reach the cutoff.
    fn certify(&mut self, cutoff: Cost, means: Means<'_>) -> Option<()> {
        let (iterate, problem) = (self.iterate.as_ref()?, self.relaxation.problem);
        self.effort += iterate.size().certificate_effort();
        let Some(certificate) = self.relaxation.certify(iterate, means.deadline) else {
            return (!means.deadline.has_passed()).then_some(());
        };
        self.trend.note_certificate(certificate.level);
        self.bound = self.bound.max(problem.round_up(certificate.bound));
        for (_, i, k) in self.cells.iter() {
            self.cell_bounds[(i, k)] =
                self.cell_bounds[(i, k)].max(problem.round_up(certificate.cell_bounds[(i, k)]));
        }
        match Cells::new(self.live_cells(cutoff)) {
            Some(cells) => self.cells = cells,
            None => self.bound = self.bound.max(cutoff),
        }
        Some(())
    }

    fn live_cells(&self, cutoff: Cost) -> Vec<u64> {
        let mut allowed = vec![0; self.cells.size()];
        self.cells
            .iter()
            .for_each(|(_, i, k)| allowed[i] |= u64::from(self.cell_bounds[(i, k)] < cutoff) << k);
        allowed
    }
}
