//! The exact methods. Each is one module here, and one line in [`METHODS`].
//!
//! `auto`, the outlook and resuming know a method only as an [`ExactMethod`]. All efforts are
//! counted, in rough nanoseconds on one thread, and never timed: a seed always gives the same choice.

mod context;
mod cuts;
mod dnn;
mod glb;
mod improvement;
mod jobs;
mod lb;
mod preparation;
mod sweep;

use geoqap_model::{Cost, Deadline};

pub(crate) use self::context::Context;
pub(crate) use self::preparation::Preparation;
use crate::checkpoint::TreeData;
use crate::engine::{Frontier, Tree};
use crate::error::Failure;
use crate::sampling::{Budget, Work};
use crate::{Method, Status};

/// The first takes any problem and needs no preparation.
pub(crate) const METHODS: &[&dyn ExactMethod] = &[&glb::Glb, &lb::Lb, &cuts::Cuts, &sweep::Sweep, &dnn::Dnn];

/// An estimate from a sample or from a root is seldom too low by more than this factor.
const PATIENCE: f64 = 3.0;

/// A way to prove a layout optimal.
pub(crate) trait ExactMethod: Sync {
    fn name(&self) -> Method;

    /// The method whose tree this one searches. Methods with one tree resume each other's checkpoints.
    fn tree(&self) -> Method {
        self.name()
    }

    /// What it takes before any search, or why it cannot take the problem. This must be quick.
    fn needs(&self, context: &Context) -> Result<Needs, String>;

    /// Whether `auto` should consider it for a problem that it can take.
    fn is_promising(&self, _context: &Context) -> bool {
        true
    }

    /// Whether it cannot beat `rival`, so that `auto` need not pay for its estimate while that one leads.
    fn yields_to(&self, _rival: Method) -> bool {
        false
    }

    /// Whether its estimate has left a frontier that no other method could finish sooner, so that none needs one.
    fn is_unrivalled(&self, _context: &Context, _frontier: &Frontier) -> bool {
        false
    }

    /// The whole proof, preparation included, by a sample of the method's own on this process alone.
    /// With `None`, the method is prepared and its tree is sampled.
    fn estimate(
        &self,
        _preparation: &mut Preparation,
        _budget: &Budget,
    ) -> Result<Option<ExpectedProof>, Failure> {
        Ok(None)
    }

    /// Builds the tree. All processes do so together, with the same incumbent and the same data.
    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure>;

    /// If the search takes this many times its estimate, `auto` looks for a faster method.
    fn patience(&self) -> Option<f64> {
        None
    }

    /// Those of its tree's [data](Prepared::data) that all parts of a proof must agree on.
    /// Parts of checkpoint version 3 have nothing else to identify their tree.
    fn common_data(&self, _data: &TreeData) -> Option<TreeData> {
        None
    }

    /// A named bound that it can reach by the deadline, for a search that will not finish.
    fn root_bound(&self, _context: &Context, _deadline: &Deadline) -> Option<(&'static str, Cost)> {
        None
    }
}

/// A method's tree, ready to be searched.
pub(crate) trait Prepared: Tree {
    /// What it uses, in words.
    fn details(&self) -> String;

    /// The whole search below this cutoff, if it can tell without being sampled.
    fn forecast(&self, _cutoff: Cost) -> Option<Work> {
        None
    }

    /// What its paths depend on besides the problem. This goes into checkpoints, and comes back as
    /// [`Preparation::data`]. If processes differ in it, all prepare again from process 0's.
    fn data(&self) -> Option<TreeData> {
        None
    }

    /// Becomes the tree of the next round, with a higher [ceiling](Tree::ceiling) or none. All below
    /// the present one was searched, and the bound has risen to it.
    fn raise_ceiling(&mut self, _preparation: &mut Preparation) -> Result<(), Failure> {
        Err(Failure::Stopped(Status::MemoryLimit))
    }

    /// Why a search of it cannot end in a proof.
    fn obstacle(&self) -> Option<String> {
        None
    }

    /// Whether its caches may fill the memory, so that there is none for other methods' root bounds.
    fn fills_memory(&self) -> bool {
        false
    }
}

/// What a method takes before it has an estimate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    /// That of its own estimate if it makes one, or else of preparing. Zero if its tree is there at once.
    pub(crate) effort: f64,
    pub(crate) bytes: u64,
}

impl Needs {
    pub(crate) fn is_nothing(self) -> bool {
        self.effort == 0.0
    }
}

/// What a proof is expected to take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExpectedProof {
    pub(crate) work: Work,
    /// The most memory, caches aside.
    pub(crate) bytes: u64,
    /// Whether it is expected to run out of memory before the proof ends.
    pub(crate) overflows: bool,
}
