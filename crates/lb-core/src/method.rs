//! The bounds by name, and where each applies.

use geoqap_model::{Deadline, Problem};

use crate::lb::Lb;
use crate::{Bound, Eigenvalue, GilmoreLawler, Projection, Reduction, cblb, lp, tuned};

/// The most locations for the tuned bounds, each of whose steps takes cubic time.
pub(crate) const MAX_TUNED_SIZE: usize = 256;
/// The most locations for the projection bound, whose eigenvalues no deadline can interrupt.
const MAX_PROJECTION_SIZE: usize = 512;
/// The most locations for `cblb`, which holds up to n³ / 2 triangles.
const MAX_CBLB_SIZE: usize = 128;

/// A way to bound a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The Gilmore-Lawler bound.
    Glb,
    /// Algorithm LB.
    Lb,
    /// LB without H7 and H5.
    Lb2,
    /// LB with plain GLB in place of RESIDUAL.
    Lb3,
    /// LB with the heuristic run only once.
    Lb4,
    /// The best of LB over a range of [`Settings`].
    LbBest,
    /// The linear programme (5), then RESIDUAL.
    Lp,
    /// LB's reduction, tuned by subgradient ascent.
    LbTuned,
    /// The eigenvalue bound of Hadley, Rendl and Wolkowicz.
    Projection,
    /// A reduction and a diagonal tuned for the projection bound.
    ProjectionTuned,
    /// The eigenvalue bound of Rendl and Wolkowicz.
    Eigenvalue,
    /// LB's reduction, with that bound for the residual.
    LbEigenvalue,
    /// The constructive bound of Chakrapani and Skorin-Kapov.
    Cblb,
}

/// The parameters of LB's heuristic. Both default to zero, as in the paper's column "LB".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The paper's I: after how many perturbations in a row without a gain the heuristic stops.
    pub patience: u32,
    /// The paper's X: after i such failures a perturbation has max(1, X + i) rounds of exchanges.
    pub perturbation: i32,
}

/// Why a method does not apply to a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The method needs symmetric distances.
    #[error("needs symmetric distances")]
    Asymmetric,
    /// There are more free locations than this.
    #[error("takes at most {0} free locations")]
    TooLarge(usize),
    /// The linear programme would be too large.
    #[error("the linear programme would have more than {} subgraphs", lp::MAX_SUBGRAPHS)]
    TooManySubgraphs,
    /// The LP solver gave up; the text is its own.
    #[error("the LP solver failed: {0}")]
    Solver(String),
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Glb,
        Self::Lb,
        Self::Lb2,
        Self::Lb3,
        Self::Lb4,
        Self::LbBest,
        Self::Lp,
        Self::LbTuned,
        Self::Projection,
        Self::ProjectionTuned,
        Self::Eigenvalue,
        Self::LbEigenvalue,
        Self::Cblb,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Glb => "glb",
            Self::Lb => "lb",
            Self::Lb2 => "lb2",
            Self::Lb3 => "lb3",
            Self::Lb4 => "lb4",
            Self::LbBest => "lb-best",
            Self::Lp => "lp",
            Self::LbTuned => "lb-tuned",
            Self::Projection => "projection",
            Self::ProjectionTuned => "projection-tuned",
            Self::Eigenvalue => "eigenvalue",
            Self::LbEigenvalue => "lb-eigenvalue",
            Self::Cblb => "cblb",
        }
    }

    /// Whether the method ends in GLB, so that [`Reduction::certificate`] proves its bound.
    pub fn has_certificate(self) -> bool {
        !self.uses_eigenvalues()
    }

    fn uses_eigenvalues(self) -> bool {
        matches!(
            self,
            Self::Projection | Self::ProjectionTuned | Self::Eigenvalue | Self::LbEigenvalue | Self::Cblb
        )
    }

    /// The bound; if the deadline passes, the best valid one by then.
    pub fn bound<'a>(
        self,
        problem: &'a Problem,
        settings: &Settings,
        deadline: &Deadline,
    ) -> Result<Bound<'a>, Refusal> {
        self.admit(problem)?;
        let lb = Lb { patience: settings.patience, perturbation: settings.perturbation, ..Lb::STANDARD };
        Ok(match self {
            Self::Glb => Bound::of(Reduction::directed(problem), &GilmoreLawler, deadline),
            Self::Lb => lb.bound(problem, deadline),
            Self::Lb2 => Lb { subtracts_h: false, ..lb }.bound(problem, deadline),
            Self::Lb3 => Lb { calls_residual: false, ..lb }.bound(problem, deadline),
            Self::Lb4 => Lb { repeats_heuristic: false, ..lb }.bound(problem, deadline),
            Self::LbBest => Lb::best(problem, deadline),
            Self::Lp => lp::bound(problem, deadline)?,
            Self::LbTuned => tuned::lb(problem, &lb, deadline),
            Self::Projection => Bound::of(Reduction::new(problem), &Projection, deadline),
            Self::ProjectionTuned => tuned::projection(problem, deadline),
            Self::Eigenvalue => Bound::of(Reduction::new(problem), &Eigenvalue, deadline),
            Self::LbEigenvalue => {
                let reduction = lb.bound(problem, &deadline.share(0.5)).reduction;
                // Where LB keeps plain GLB, the flows are still directed.
                let reduction = if reduction.is_symmetrised { reduction } else { Reduction::new(problem) };
                Bound::of(reduction, &Eigenvalue, deadline)
            }
            Self::Cblb => cblb::bound(problem, deadline),
        })
    }

    fn admit(self, problem: &Problem) -> Result<(), Refusal> {
        let limit = match self {
            Self::LbTuned | Self::ProjectionTuned | Self::Eigenvalue | Self::LbEigenvalue => MAX_TUNED_SIZE,
            Self::Cblb => MAX_CBLB_SIZE,
            Self::Projection => MAX_PROJECTION_SIZE,
            _ => usize::MAX,
        };
        if problem.size() - problem.pins().len() > limit {
            return Err(Refusal::TooLarge(limit));
        }
        if self.uses_eigenvalues() && problem.weights().is_none() {
            return Err(Refusal::Asymmetric);
        }
        Ok(())
    }
}
