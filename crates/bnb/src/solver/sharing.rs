//! How the time is shared out when a proof is long, out of reach, or not asked for.

use std::mem::replace;
use std::time::Duration;

use geoqap_model::Deadline;
use serde::{Deserialize, Serialize};

use super::run::Run;
use crate::error::Failure;
use crate::{Method, Phase, Status, heuristic, relative_gap};

/// The heuristic's share of a proof that will end, and of a time limit that it will not fit in.
const PROOF_SHARE: f64 = 0.01;
const LIMIT_SHARE: f64 = 0.25;
/// Beside a tree, the heuristic gets at most this many times what it would take on its own.
const MAX_EFFORTS: f64 = 10.0;
/// Estimates are rough, so a tree is given up only if it needs this many times the time that is left.
const HOPELESS: f64 = 100.0;
/// A tree that has no estimate is searched all the same if root bounds leave a gap of fewer percent.
const NARROW_GAP: f64 = 0.1;
/// The root bounds' share of the time in place of a tree, and for a quick look.
const BOUND_SHARE: f64 = 0.65;
const QUICK_BOUND_SHARE: f64 = 0.1;
const MAX_QUICK_BOUND_TIME: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Prospect {
    /// The tree has the time, after this much effort of the heuristic on each process.
    Proof(f64),
    /// The tree will not finish, but it will raise the bound.
    Bound,
    /// The tree will neither finish nor beat the root bounds.
    Hopeless,
}

impl Run<'_> {
    /// Acts on the effort that `auto` expects of the chosen method, before that is prepared. It stops
    /// the solve if the time is better spent without a tree.
    pub(super) fn share_time(&mut self, expected: Option<f64>) -> Result<(), Failure> {
        let (context, settings) = (self.context, self.context.settings);
        let expected = expected.map(|effort| effort.min(f64::MAX) / self.cluster.size() as f64);
        let is_wanted = !replace(&mut self.has_shared_time, true) && !settings.deadline.has_passed();
        let own = is_wanted.then(|| (expected, self.prospect(expected)));
        let Some((expected, prospect)) = self.cluster.broadcast(own) else { return Ok(()) };
        let is_unknown = expected.is_none() && prospect != Prospect::Proof(0.0);
        if prospect == Prospect::Hopeless {
            self.root_bounds_until(&settings.deadline.share(BOUND_SHARE), true);
        } else if is_unknown {
            self.quick_root_bounds();
            self.has_tried_root_bounds = false;
        }
        let (cost, bound) = (self.state.frontier.incumbent.cost, self.state.frontier.lower_bound());
        if is_unknown && relative_gap(cost, bound) <= NARROW_GAP {
            return Ok(());
        }
        let time = |effort| Duration::try_from_secs_f64(context.seconds(effort)).unwrap_or(Duration::MAX);
        context.report(Phase::Forecast, cost, bound, self.state.frontier.nodes, expected.map(time));
        let effort = match prospect {
            Prospect::Proof(effort) if effort < heuristic::first_effort(context.problem) => return Ok(()),
            Prospect::Proof(effort) => effort,
            Prospect::Bound => MAX_EFFORTS * heuristic::full_effort(context.problem),
            Prospect::Hopeless => {
                tracing::info!("no proof is in reach, so the heuristic gets the rest of the time");
                self.state.method = Method::Heuristic;
                return Err(Failure::Stopped(self.finish_without_tree(f64::INFINITY)?));
            }
        };
        self.improve(effort, &settings.deadline.share(LIMIT_SHARE))
    }

    fn prospect(&self, expected: Option<f64>) -> Prospect {
        let (context, settings) = (self.context, self.context.settings);
        // A limit on the nodes asks for a tree.
        if !settings.heuristic || settings.node_limit.is_some() {
            return Prospect::Proof(0.0);
        }
        let left = settings.deadline.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64());
        let seconds = expected.map_or(f64::INFINITY, |effort| context.seconds(effort));
        // A tree that is there at once has only the plainest bound at its root.
        let is_plain = self.method().needs(context).is_ok_and(|needs| needs.is_nothing());
        // A run with a checkpoint is part of a longer proof.
        let is_cut_short = seconds > left && settings.checkpoint.is_none();
        if is_cut_short && is_plain && seconds > HOPELESS * left {
            Prospect::Hopeless
        } else if settings.gap_limit.is_some() {
            // The estimate is that of a whole proof, and the gap may be reached much sooner.
            Prospect::Proof(0.0)
        } else if is_cut_short {
            Prospect::Bound
        } else {
            let share = PROOF_SHARE * seconds.min(left) / context.seconds(1.0);
            Prospect::Proof(share.min(heuristic::full_effort(context.problem)))
        }
    }

    /// All that [`Method::Heuristic`] does after the start.
    pub(super) fn search_without_proof(&mut self) -> Result<Status, Failure> {
        let (problem, deadline) = (self.context.problem, &self.context.settings.deadline);
        self.quick_root_bounds();
        self.finish_without_tree(
            deadline.remaining().map_or(heuristic::full_effort(problem), |_| f64::INFINITY),
        )
    }

    fn quick_root_bounds(&mut self) {
        let deadline = self.context.settings.deadline.share(QUICK_BOUND_SHARE);
        self.root_bounds_until(&deadline.within(MAX_QUICK_BOUND_TIME), false);
    }

    fn finish_without_tree(&mut self, effort: f64) -> Result<Status, Failure> {
        let settings = self.context.settings;
        self.method_details = "memetic search over tabu search".into();
        self.improve(effort, &settings.deadline)?;
        let frontier = &self.state.frontier;
        let gap = relative_gap(frontier.incumbent.cost, frontier.lower_bound());
        Ok(if settings.gap_limit.is_some_and(|limit| gap <= limit) {
            Status::GapLimit
        } else {
            let stops = self.cluster.share(Status::of_deadline(&settings.deadline));
            let unstopped = if effort.is_finite() { Status::EffortLimit } else { Status::TimeLimit };
            stops.into_iter().flatten().next().unwrap_or(unstopped)
        })
    }

    fn improve(&mut self, effort: f64, deadline: &Deadline) -> Result<(), Failure> {
        self.together(|step| step.run_heuristic(effort, deadline))
    }
}
