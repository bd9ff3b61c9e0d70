//! What a method can use while it builds its tree.

use std::cell::Cell;

use geoqap_model::Cost;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cluster::Agreement;
use crate::context::Context;
use crate::effort::Effort;
use crate::engine::{Frontier, TreeData};
use crate::error::Failure;
use crate::{Method, Phase, Progress};

/// The calls that involve other processes must come in the same order on all of them. Any process
/// may leave with a [`Failure`] at any time, and the next such call then fails on the others.
pub(crate) struct Preparation<'a, 'p> {
    pub(crate) context: &'a Context<'a>,
    /// The method at hand, which progress reports name.
    pub(crate) method: Method,
    /// Takes better layouts by `offer`, and higher bounds by `raise`.
    pub(crate) frontier: &'p mut Frontier,
    pub(crate) stored: &'p mut Option<TreeData>,
    pub(crate) agreement: &'p Agreement<'p>,
    /// Writes a checkpoint.
    pub(crate) save: &'p dyn Fn(Option<&TreeData>, &Frontier),
    /// Work that may take far longer than expected gives up after this, with [`Status::EffortLimit`](crate::Status::EffortLimit).
    pub(crate) limit: Effort,
    pub(crate) spent: &'p Cell<Effort>,
}

impl<'a> Preparation<'a, '_> {
    pub(crate) fn cutoff(&self) -> Cost {
        self.frontier.cutoff()
    }

    /// Reports progress from any thread, with the incumbent and the bound as they are now.
    pub(crate) fn reporter(&self) -> impl Fn(Phase) + Sync + use<'a> {
        let (context, progress) =
            (self.context, Progress { method: Some(self.method), ..self.frontier.progress(Phase::Search) });
        move |phase| context.report(Progress { phase, ..progress })
    }

    /// Counts work, that of all processes together.
    pub(crate) fn spend(&self, effort: Effort) {
        self.spent.set(self.spent.get() + effort);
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
