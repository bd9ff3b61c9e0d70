//! `auto`: the method that sampling expects to finish first.
//!
//! All efforts here are counted and not timed, so the choice is the same in every run.

use geoqap_axis_cuts::Plan;
use geoqap_node_bound::{NodeBound, Strength};

use super::workshop::{Ready, Workshop, table_effort};
use crate::Method;
use crate::engine::Frontier;

/// Work below this is done at once, since a comparison would cost as much as it could save.
const NEGLIGIBLE_EFFORT: f64 = 1e7;
/// Sampling a tree takes about this share of the best estimate, within the two limits.
const SAMPLING_SHARE: f64 = 0.02;
const MIN_SAMPLING_EFFORT: f64 = 5e6;
const MAX_SAMPLING_EFFORT: f64 = 2e8;

impl<'a> Workshop<'a> {
    pub(super) fn choose(&self, frontier: &mut Frontier) -> Ready<'a> {
        if frontier.open.is_empty() {
            return self.assignment_tree(Method::Glb);
        }
        self.plan()
            .inspect_err(|refusal| tracing::info!("{refusal}"))
            .ok()
            .and_then(|plan| self.choose_with_cuts(plan, frontier))
            .or_else(|| self.assignment_tree_within(f64::INFINITY, frontier))
            .unwrap_or_else(|| {
                self.assignment_tree(if self.is_tuning_promising() { Method::Lb } else { Method::Glb })
            })
    }

    /// Tuning makes some flows negative, and those meet the farthest locations. With many
    /// empty places that costs more than it gains.
    fn is_tuning_promising(&self) -> bool {
        let [facilities, locations] = [self.problem.real_facilities(), self.problem.size()]
            .map(|count| count - self.problem.pins().len());
        locations < 2 * facilities && NodeBound::new(self.problem, Strength::Lb).is_tuned()
    }

    /// The cut tree can be sampled only once its tables exist, so their cost is compared first.
    fn choose_with_cuts(&self, plan: Plan, frontier: &mut Frontier) -> Option<Ready<'a>> {
        let tables = table_effort(&plan);
        if !self.has_time_for(tables, &self.settings.deadline) {
            return None;
        }
        if let Some(ready) = self.assignment_tree_within(tables, frontier) {
            return Some(ready);
        }
        let cuts = self.cut_tree(plan, frontier).inspect_err(|refusal| tracing::info!("{refusal}")).ok()?;
        if cuts.tree.ceiling().is_some() {
            tracing::info!("the cut method's lists do not fit in memory");
            return None;
        }
        let effort = self.effort_of(&cuts, f64::INFINITY, frontier);
        self.assignment_tree_within(effort, frontier).or(effort.is_finite().then_some(cuts))
    }

    /// The faster of the two assignment trees, if it is expected to beat `rival`.
    fn assignment_tree_within(&self, mut rival: f64, frontier: &mut Frontier) -> Option<Ready<'a>> {
        let mut best: Option<Ready<'a>> = None;
        for method in [Method::Glb, Method::Lb] {
            if rival < NEGLIGIBLE_EFFORT || method == Method::Lb && !self.is_tuning_promising() {
                break;
            }
            let ready = self.assignment_tree(method);
            let effort = self.effort_of(&ready, rival, frontier);
            if effort < rival {
                (rival, best) = (effort, Some(ready));
            }
        }
        best
    }

    fn effort_of(&self, ready: &Ready<'_>, rival: f64, frontier: &mut Frontier) -> f64 {
        let budget = (2.0 * SAMPLING_SHARE * rival).clamp(MIN_SAMPLING_EFFORT, MAX_SAMPLING_EFFORT);
        let work = self.sample(ready, frontier, rival, budget, SAMPLING_SHARE);
        if work.is_complete { work.effort } else { f64::INFINITY }
    }
}
