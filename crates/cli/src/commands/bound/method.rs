//! The bounds by their names on the command line, whichever crate computes them.

use std::sync::LazyLock;

use clap::builder::PossibleValue;
use geoqap_axis_cuts::{Refusal, Resources};
use geoqap_dnn::{Relaxation, Strength};
use geoqap_lb_core::{Method, Pieces, Reduction, Settings};
use geoqap_model::{Cost, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BoundName {
    Reduced(Method),
    Cuts,
    CutsTuned,
    Lifted(Strength),
    Pieces,
}

/// A bound on a problem, and how it came about.
pub(super) struct Computed<'a> {
    pub(super) raw: Cost,
    pub(super) reduction: Option<Reduction<'a>>,
    pub(super) note: Option<&'static str>,
}

impl clap::ValueEnum for BoundName {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<BoundName>> = LazyLock::new(|| {
            let reduced = Method::ALL.iter().copied().map(BoundName::Reduced);
            let lifted = [Strength::Rlt1, Strength::Dnn, Strength::DnnCuts].map(BoundName::Lifted);
            reduced
                .chain([BoundName::Cuts, BoundName::CutsTuned])
                .chain(lifted)
                .chain([BoundName::Pieces])
                .collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}

impl BoundName {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Reduced(method) => method.name(),
            Self::Cuts => "cuts",
            Self::CutsTuned => "cuts-tuned",
            Self::Lifted(strength) => strength.name(),
            Self::Pieces => "pieces",
        }
    }

    pub(super) fn has_certificate(self) -> bool {
        matches!(self, Self::Reduced(method) if method.has_certificate())
    }

    /// The bound, or why the method does not apply.
    pub(super) fn compute<'a>(
        self,
        problem: &'a Problem,
        settings: &Settings,
        resources: &Resources,
    ) -> anyhow::Result<Computed<'a>> {
        let deadline = &resources.deadline;
        let stop_note = || deadline.has_passed().then_some("stopped early");
        if let Self::Reduced(method) = self {
            let bound = method.bound(problem, settings, deadline)?;
            return Ok(Computed { raw: bound.raw, reduction: Some(bound.reduction), note: stop_note() });
        }
        if self == Self::Pieces {
            return Ok(Computed {
                raw: pieces_bound(problem, resources)?,
                reduction: None,
                note: stop_note(),
            });
        }
        if let Self::Lifted(strength) = self {
            return Ok(Computed {
                raw: lifted_bound(problem, strength, resources)?,
                reduction: None,
                note: stop_note(),
            });
        }
        let of_cuts =
            if self == Self::Cuts { geoqap_lb_core::cut_bound } else { geoqap_bnb::tuned_cut_bound };
        match of_cuts(problem, resources) {
            Ok(raw) => Ok(Computed { raw, reduction: None, note: stop_note() }),
            // Half a table proves nothing. GLB takes microseconds at the sizes that have tables.
            Err(Refusal::Stopped) => Ok(Computed {
                raw: geoqap_lb_core::gilmore_lawler(problem),
                reduction: None,
                note: Some("stopped before the tables were complete, so this is GLB"),
            }),
            Err(refusal) => Err(refusal.into()),
        }
    }
}

/// It would go on to the optimum, so without a time limit it ends after a fixed amount of work.
fn pieces_bound(problem: &Problem, resources: &Resources) -> anyhow::Result<Cost> {
    let Resources { crew: executor, deadline, .. } = resources;
    let mut nanos_left = if deadline.remaining().is_some() { f64::INFINITY } else { 2e9 };
    let mut pieces = Pieces::new(problem)?;
    while !pieces.is_done() && !deadline.has_passed() && nanos_left > 0.0 {
        nanos_left -= pieces.advance(Cost::MAX, executor, deadline);
    }
    Ok(pieces.bound())
}

/// GLB is the floor, for an iteration that is stopped in its first steps.
fn lifted_bound(problem: &Problem, strength: Strength, resources: &Resources) -> anyhow::Result<Cost> {
    let relaxation = Relaxation::new(problem, strength)?;
    let (needed, allowed) = (relaxation.demands().bound_bytes.div_ceil(1 << 20), resources.memory >> 20);
    anyhow::ensure!(
        needed <= allowed,
        "needs {needed} MiB of memory, and {allowed} MiB are left within the limit"
    );
    Ok(geoqap_lb_core::gilmore_lawler(problem).max(relaxation.bound(&resources.crew, &resources.deadline)))
}
