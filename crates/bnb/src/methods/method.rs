//! All that the race, the estimates and resuming know of a method.

use geoqap_model::{Cost, Deadline};

use super::Preparation;
use crate::context::Context;
use crate::effort::{Effort, WorkEstimate};
use crate::engine::{Frontier, Tree, TreeData};
use crate::error::Failure;
use crate::{Method, Status};

/// A way to prove a layout optimal.
pub(crate) trait ExactMethod: Sync {
    fn name(&self) -> Method;

    /// The method whose tree this one searches. Methods with one tree resume each other's checkpoints.
    fn tree(&self) -> Method {
        self.name()
    }

    /// Whether it is for one kind of instance, and not worth a mention for others.
    fn is_special(&self) -> bool {
        false
    }

    /// What it takes before any search, or why it cannot take the problem. This must be quick.
    fn needs(&self, context: &Context) -> Result<Needs, String>;

    /// Builds the tree. All processes do so together, with the same incumbent and the same data.
    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure>;

    /// Those of its tree's [data](Prepared::data) that all parts of a proof must agree on.
    /// Parts of checkpoint version 3 have nothing else to identify their tree.
    fn common_data(&self, _data: &TreeData) -> Option<TreeData> {
        None
    }

    /// A named bound that it can reach by the deadline, without a tree.
    fn root_bound(&self, _context: &Context, _deadline: &Deadline) -> Option<(&'static str, Cost)> {
        None
    }
}

/// A method's tree, ready to be searched.
pub(crate) trait Prepared: Tree {
    /// What it uses, in words.
    fn details(&self) -> String;

    /// The rest of the proof, if it can tell without being sampled.
    fn estimate(&self, _context: &Context, _frontier: &Frontier) -> Option<WorkEstimate> {
        None
    }

    /// The most memory that the proof is expected to take, caches aside.
    fn last_bytes(&self, context: &Context, _frontier: &Frontier) -> u64 {
        self.bytes(context.threads())
    }

    /// What its paths depend on besides the problem. This goes into checkpoints, and comes back as
    /// [`Preparation::data`]. If processes differ in it, all prepare again from process 0's.
    fn data(&self) -> Option<TreeData> {
        None
    }

    /// Is told that a search has stopped with these nodes open, and may go on later.
    fn pause(&self, _frontier: &Frontier) {}

    /// What [`raise_ceiling`](Self::raise_ceiling) is expected to take.
    fn next_round(&self, _context: &Context, _frontier: &Frontier) -> Effort {
        Effort::ZERO
    }

    /// Becomes the tree of the next slice, or of the next round, with a higher [ceiling](Tree::ceiling) or none.
    fn raise_ceiling(&mut self, _preparation: &mut Preparation) -> Result<(), Failure> {
        Err(Failure::Stopped(Status::MemoryLimit))
    }

    /// The bound that it expects to prove with an effort that is too little for the proof.
    /// `None` if a part of its search proves next to nothing.
    fn reach(&self, _effort: Effort, _cutoff: Cost) -> Option<Cost> {
        None
    }

    /// A named bound from more work on its root, if that gains more than a part of its search.
    fn settle_root(
        &self,
        _context: &Context,
        _cutoff: Cost,
        _deadline: &Deadline,
    ) -> Option<(&'static str, Cost)> {
        None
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

/// What a method's preparation takes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub(crate) effort: Effort,
    pub(crate) bytes: u64,
}
