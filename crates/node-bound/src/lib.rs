//! The bound at the nodes of the assignment tree: GLB, or Palubeckis's LB in a reduced form.
//!
//! A node fixes some facilities. Their flows to the free ones become part of GLB's matrix A.
//! Reduced LB then subtracts triangles from the flows, through fixed facilities too, or
//! charges sparse flows edge by edge. The multipliers are inherited from the parent and tuned again.
//! All arithmetic is in fixed point and vectorised, and nothing is allocated once a depth has been reached.
//!
//! ```
//! use geoqap_model::{Instance, Matrix, Problem};
//! use geoqap_node_bound::{NodeBound, Strength, Verdict};
//!
//! let flows = Matrix::from_rows(&[[0, 5, 2, 4], [0, 0, 3, 0], [0, 0, 0, 1], [0, 0, 0, 0]]);
//! let problem = Problem::new(&Instance::on_grid(flows, 2, 2)?);
//! let bound = NodeBound::new(&problem, Strength::Lb);
//! let mut path = bound.path(u64::MAX);
//!
//! // The optimum is 17, so no layout is cheaper than that, and some are cheaper than 30.
//! assert_eq!(path.bound_root(17), Verdict::Pruned);
//! assert!(matches!(path.bound_root(30), Verdict::Open(_)));
//! # Ok::<(), geoqap_model::InstanceError>(())
//! ```

mod aligned_rows;
mod assignment;
mod branching;
mod edges;
mod evaluation;
mod glb;
mod level;
mod multipliers;
mod path;
mod reduction;
mod row;
mod setup;
mod sorting;
mod stop;
#[cfg(test)]
mod tests;
mod tuning;
mod work;

use geoqap_model::{Cost, Facility, Location, Problem};

pub use self::reduction::has_sparse_flows;
pub use self::setup::Strength;

use self::path::Path;
use self::reduction::Reduction;
use self::row::{Lane, Plain};
use self::setup::Setup;

/// What the bound says of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It holds no layout cheaper than the cutoff.
    Pruned,
    /// [`NodePath::completion`] is its best layout, if any is cheaper than the cutoff.
    Solved,
    /// It has to be searched, and this is the most promising way to divide it.
    Open(Branch),
    /// Nothing: there is no memory left for its depth.
    OutOfMemory,
}

/// A way to divide a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    /// By where this facility goes.
    Facility(Facility),
    /// By which facility comes here. Only for nodes without spare locations.
    Location(Location),
}

/// A child of a node: one more facility on one more location.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// The facility.
    pub facility: Facility,
    /// The location.
    pub location: Location,
    /// A lower bound on the child's layouts that are cheaper than the cutoff.
    pub bound: Cost,
    place: (usize, usize),
}

/// A problem prepared for bounding, which threads share.
pub struct NodeBound<'a> {
    problem: &'a Problem,
    strength: Strength,
    setup: Setup,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<row::Avx2>,
}

impl<'a> NodeBound<'a> {
    /// Chooses the graphs that are valid for the distances, and the narrowest lanes that are safe.
    pub fn new(problem: &'a Problem, strength: Strength) -> Self {
        let reduction = Reduction::wanted(problem, strength);
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = row::Avx2::for_columns(problem.size() - problem.pins().len())
            && let Some(setup) = Setup::within(problem, reduction, i32::RANGE)
        {
            return Self { problem, strength, setup, avx2: Some(avx2) };
        }
        let setup = [reduction, Reduction::Nothing]
            .into_iter()
            .find_map(|reduction| Setup::within(problem, reduction, i64::RANGE));
        Self {
            problem,
            strength,
            setup: setup.expect("the range of an instance's costs leaves room for GLB"),
            #[cfg(target_arch = "x86_64")]
            avx2: None,
        }
    }

    /// Whether any graphs are tuned. If not, this is plain GLB.
    pub fn is_tuned(&self) -> bool {
        self.setup.reduction != Reduction::Nothing
    }

    /// Whether those graphs are the edges of sparse flows, which leave the flows as they are.
    pub fn has_edges(&self) -> bool {
        self.setup.reduction == Reduction::Edges
    }

    /// What the bound uses, in words.
    pub fn description(&self) -> &'static str {
        match self.setup.reduction {
            Reduction::Nothing if self.strength == Strength::Glb => "GLB alone",
            Reduction::Nothing if self.problem.weights().is_none() => {
                "GLB alone, as the distances are not symmetric"
            }
            Reduction::Nothing => "GLB alone, as the instance or its costs are too large for tuning",
            Reduction::Edges => "GLB with tuned edges, as the flows are sparse",
            Reduction::Splits => "GLB with tuned splits; no triangles, as the distances are not metric",
            Reduction::Triangles => "GLB with tuned triangles and splits",
        }
    }

    /// A path for one thread, which takes about `bytes` of memory at the most.
    pub fn path(&self, bytes: u64) -> NodePath<'_> {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return NodePath(AnyPath::Avx2(Path::new(avx2, self.problem, &self.setup, bytes)));
        }
        NodePath(AnyPath::Plain(Path::new(Plain, self.problem, &self.setup, bytes)))
    }
}

/// The nodes from the root, at depth 0, down to where one thread is.
pub struct NodePath<'a>(AnyPath<'a>);

enum AnyPath<'a> {
    #[cfg(target_arch = "x86_64")]
    Avx2(Path<'a, row::Avx2>),
    Plain(Path<'a, Plain>),
}

macro_rules! with_path {
    ($any:expr, |$path:ident| $body:expr) => {
        match $any {
            #[cfg(target_arch = "x86_64")]
            AnyPath::Avx2($path) => $body,
            AnyPath::Plain($path) => $body,
        }
    };
}

impl NodePath<'_> {
    /// Bounds the node in which only the pins are fixed.
    pub fn bound_root(&mut self, cutoff: Cost) -> Verdict {
        self.bound_unless(None, &[], cutoff, &|| false).expect("nothing stops it")
    }

    /// Bounds a child of the open node at `depth`, without the layouts that use an `excluded` cell.
    /// The cutoff must not be higher than the parent's was.
    pub fn bound_child(
        &mut self,
        depth: usize,
        cell: Cell,
        excluded: &[(Facility, Location)],
        cutoff: Cost,
    ) -> Verdict {
        self.bound_unless(Some((depth, cell)), excluded, cutoff, &|| false).expect("nothing stops it")
    }

    /// Bounds the root, or a child as [`bound_child`](Self::bound_child) does, unless `should_stop`.
    /// That is asked only where a node can take long: with a hundred locations or so.
    pub fn bound_unless(
        &mut self,
        from: Option<(usize, Cell)>,
        excluded: &[(Facility, Location)],
        cutoff: Cost,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Verdict> {
        with_path!(&mut self.0, |path| path.bound(from, excluded, cutoff, should_stop))
    }

    /// Appends the children of the open node at `depth` whose bounds are below the cutoff.
    ///
    /// # Panics
    /// If what `branch` names is not [`free`](Self::free).
    pub fn cells(&self, depth: usize, branch: Branch, cutoff: Cost, cells: &mut Vec<Cell>) {
        with_path!(&self.0, |path| path.cells(depth, branch, cutoff, cells));
    }

    /// What is free at a depth, in no order. Facilities without any costs, forbidden places or rules are
    /// left out: they fit anywhere.
    pub fn free(&self, depth: usize) -> (&[Facility], &[Location]) {
        with_path!(&self.0, |path| path.free(depth))
    }

    /// How much the gaps of a branch's children count, beside those of the open node's other branches.
    ///
    /// # Panics
    /// If what `branch` names is not [`free`](Self::free).
    pub fn weight(&self, depth: usize, branch: Branch) -> f64 {
        with_path!(&self.0, |path| path.weight(depth, branch))
    }

    /// The places of the free facilities at a solved node.
    pub fn completion(&self, depth: usize) -> Vec<(Facility, Location)> {
        with_path!(&self.0, |path| path.completion(depth))
    }

    /// The bytes that the path takes once it has reached every depth.
    pub fn full_bytes(&self) -> u64 {
        with_path!(&self.0, |path| path.full_bytes())
    }

    /// The work done since the last call, in rough nanoseconds. It is counted, not timed.
    pub fn take_effort(&mut self) -> u64 {
        with_path!(&mut self.0, |path| std::mem::take(&mut path.effort))
    }
}
