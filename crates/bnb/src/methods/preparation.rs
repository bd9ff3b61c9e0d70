//! What a method can use while it builds its tree.

use geoqap_model::Cost;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Context;
use crate::Phase;
use crate::checkpoint::TreeData;
use crate::cluster::Agreement;
use crate::engine::Frontier;
use crate::error::Failure;

/// The calls that involve other processes must come in the same order on all of them. Any process
/// may leave with a [`Failure`] at any time, and the next such call then fails on the others.
pub(crate) struct Preparation<'a, 'p> {
    pub(crate) context: &'a Context<'a>,
    /// Takes better layouts by `offer`, and higher bounds by `raise`.
    pub(crate) frontier: &'p mut Frontier,
    pub(crate) stored: &'p mut Option<TreeData>,
    pub(crate) agreement: &'p Agreement<'p>,
    /// Writes a checkpoint.
    pub(crate) save: &'p dyn Fn(Option<&TreeData>, &Frontier),
}

impl<'a> Preparation<'a, '_> {
    pub(crate) fn cutoff(&self) -> Cost {
        self.frontier.cutoff()
    }

    /// Reports progress from any thread, with the incumbent and the bound as they are now.
    pub(crate) fn reporter(&self) -> impl Fn(Phase) + Sync + use<'a> {
        let (context, cost) = (self.context, self.frontier.incumbent.cost);
        let (bound, nodes) = (self.frontier.lower_bound(), self.frontier.nodes);
        move |phase| context.report(phase, cost, bound, nodes, None)
    }

    /// What was stored for this tree: in the checkpoint, by process 0, or by the method's estimate.
    pub(crate) fn data<T: DeserializeOwned>(&self) -> Result<Option<T>, Failure> {
        let data = self.stored.as_ref().map(T::deserialize).transpose();
        data.map_err(|error| self.context.cannot_resume(format!("its tree's data are not valid: {error}")))
    }

    /// Stores what is known so far and saves a checkpoint, so that a stop or a kill does not lose it.
    pub(crate) fn store(&mut self, data: &impl Serialize) {
        let data = Some(serde_json::to_value(data).expect("plain data"));
        // A checkpoint that may yet be refused is left untouched.
        if *self.stored != data {
            *self.stored = data;
            (self.save)(self.stored.as_ref(), self.frontier);
        }
    }
}
