//! A problem that the sweep can take, before any scan.

use geoqap_model::{Part, Problem};

use crate::search::{AxisPlan, MAX_MEMBERS, Plan, Refusal, Stage};
use crate::sweep::runtime::{Batches, Halt, Thresholds};
use crate::sweep::scan::choices;
use crate::sweep::values::{Flows, PriceTable, Value, are_valid_prices, tune_prices};

const TUNING_EFFORT: f64 = 200.0;
const SCAN_EFFORT: f64 = 2600.0;
const SCAN_POWER: f64 = 0.35;

/// A problem that the sweep can take.
pub struct SweepPlan {
    pub(crate) plan: Plan,
    pub(crate) flows: Flows,
    prices: Option<Vec<PriceTable>>,
    pub(crate) effort_limit: u64,
    pub(crate) part: Part,
    pub(crate) deals_residents: bool,
    pub(crate) thresholds: Thresholds,
}

impl SweepPlan {
    /// From this many parts on, a new proof [deals out its residents](Self::dealing_residents). Fewer divide only the
    /// anchors, as in earlier releases.
    #[doc(hidden)]
    pub const MANY_PARTS: u32 = 8;

    /// Restates a problem as chains of cuts, which takes no time or memory to speak of.
    pub fn new(problem: &Problem) -> Result<Self, Refusal> {
        let mut plan = Plan::with_at_most(problem, MAX_MEMBERS).map_err(|refusal| match refusal {
            Refusal::TooLarge(size) => Refusal::TooLargeToSweep(size),
            other => other,
        })?;
        if plan.axes.len() > 2 {
            return Err(Refusal::TooManyAxes(plan.axes.len()));
        }
        while plan.axes.len() < 2 {
            plan.add_empty_axis();
        }
        let (flows, thresholds) = (Flows::new(&plan), Thresholds::default());
        Ok(Self {
            flows,
            plan,
            prices: None,
            effort_limit: u64::MAX,
            part: Part::WHOLE,
            deals_residents: false,
            thresholds,
        })
    }

    /// The axes that differ: one if a symmetry exchanges them.
    pub(crate) fn distinct_axes(&self) -> &[AxisPlan] {
        &self.plan.axes[..2 - self.plan.exchangeable.len()]
    }

    /// Takes the prices of an earlier [`Sweep`](crate::Sweep) instead of tuning them, unless they do not fit this problem.
    pub fn with_prices(self, prices: Vec<Vec<Vec<i32>>>) -> Option<Self> {
        let fits = |(prices, axis)| are_valid_prices(prices, &self.flows, axis, &self.plan.twins);
        let are_valid =
            prices.len() == self.distinct_axes().len() && prices.iter().zip(self.distinct_axes()).all(fits);
        are_valid.then_some(Self { prices: Some(prices), ..self })
    }

    /// Makes the first scans give up soon after this effort.
    #[must_use]
    pub fn with_effort_limit(self, effort: f64) -> Self {
        Self { effort_limit: effort as u64, ..self }
    }

    /// Makes each round hold only the anchors of one part. With the same prices, the parts together cover
    /// all layouts below the lowest of their ceilings.
    #[must_use]
    pub fn with_part(self, part: Part) -> Self {
        Self { part, ..self }
    }

    /// Makes the parts divide the residents too, and so the memory. All parts must agree on this.
    #[doc(hidden)]
    #[must_use]
    pub fn dealing_residents(self, deals_residents: bool) -> Self {
        Self { deals_residents, ..self }
    }

    #[cfg(test)]
    pub(crate) fn with_thresholds(self, thresholds: Thresholds) -> Self {
        Self { thresholds, ..self }
    }

    /// The rough nanoseconds of [`Sweep::new`](crate::Sweep::new). The convex bound spares the scans most
    /// sets, so their work grows more slowly than the number of those.
    pub fn effort(&self) -> f64 {
        TUNING_EFFORT * (self.flows.size() as f64).powi(3)
            + SCAN_EFFORT * self.scanned_sets().powf(SCAN_POWER)
    }

    fn scanned_sets(&self) -> f64 {
        let (size, fillers) = (self.flows.size(), self.flows.fillers.len() as usize);
        let of_gap = |stage: &Stage| -> f64 {
            let counts = stage.size.saturating_sub(fillers)..=stage.size;
            counts.map(|count| choices(size - fillers, count) as f64).sum()
        };
        let of_axis = |axis: &AxisPlan| {
            axis.stages[0].iter().map(of_gap).sum::<f64>() / if axis.is_mirrored { 2.0 } else { 1.0 }
        };
        self.distinct_axes().iter().map(of_axis).sum()
    }

    /// The prices that it was given, or else tuned ones.
    pub(crate) fn prices(&self, batches: &Batches) -> Result<Vec<PriceTable>, Halt> {
        if let Some(prices) = &self.prices {
            return Ok(prices.clone());
        }
        let axes = self.distinct_axes();
        let results = batches.run(axes.len(), &|axis, deadline, words| {
            let prices = tune_prices(&self.flows, &axes[axis], &self.plan.twins, deadline)?;
            words.extend(prices.into_iter().flatten().map(|price| price as u64));
            Ok(0)
        })?;
        let size = self.flows.size();
        let table = |(words, axis): (&Vec<u64>, &AxisPlan)| {
            let line =
                |line: usize| words[line * size..][..size].iter().map(|&price| price as Value).collect();
            (0..=axis.stages[0].len()).map(line).collect()
        };
        Ok(results.iter().zip(axes).map(table).collect())
    }
}
