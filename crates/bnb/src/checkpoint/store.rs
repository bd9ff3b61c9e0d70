//! Turns the state of a search into a checkpoint, and back.

use std::path::Path;
use std::sync::{Once, OnceLock};

use geoqap_model::{Cost, Instance, MAX_COST, Part, Problem};
use serde::{Deserialize, Serialize};

use super::file::{self, Body};
use super::list::ListRecord;
use super::part::PartRecord;
use super::{fingerprint, seats};
use crate::engine::{Frontier, Incumbent, TreeData};
use crate::list::{Rule, Shortlist};
use crate::{Method, Settings, SolveError, heuristic};

/// All that a checkpoint holds.
#[derive(Serialize, Deserialize)]
pub(crate) struct SearchState {
    pub(crate) method: Method,
    pub(crate) data: Option<TreeData>,
    /// The [`tree_hash`] of the tree that the frontier belongs to, if that is known.
    pub(crate) tree_hash: Option<String>,
    pub(crate) frontier: Frontier,
}

/// What a checkpoint says of the problem and the settings that it was made with.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Form {
    /// Its [literal orientation](fingerprint::literal_orientation).
    pub(crate) orientation: Option<bool>,
    /// Of its layout, if that is one of the instance.
    pub(crate) places: Option<Vec<usize>>,
    pub(crate) part: Option<String>,
    pub(crate) list: Option<Rule>,
}

/// `None` if the checkpoint cannot be read.
pub(crate) fn form(path: &Path, instance: &Instance, problem: &Problem) -> Option<Form> {
    let body = file::read(path).ok()?;
    Some(Form {
        orientation: fingerprint::literal_orientation(&body.instance, instance, problem),
        places: seats::layout(instance, problem, &body.permutation).ok().map(|layout| layout.to_indices()),
        part: body.part.map(|part| part.name.to_string()),
        list: body.list.map(|list| list.rule),
    })
}

/// Reads and writes the checkpoints of one solve.
pub(crate) struct Checkpoints<'a> {
    instance: &'a Instance,
    pub(super) problem: &'a Problem,
    source: Option<&'a Path>,
    target: Option<&'a Path>,
    part: Option<Part>,
    list: Option<Rule>,
    first_save: Once,
    fingerprint: OnceLock<String>,
}

impl<'a> Checkpoints<'a> {
    /// Only process 0 touches the files.
    pub(crate) fn new(
        instance: &'a Instance,
        problem: &'a Problem,
        settings: &'a Settings,
        rank: usize,
    ) -> Self {
        let [source, target] =
            [&settings.resume, &settings.checkpoint].map(|path| path.as_deref().filter(|_| rank == 0));
        Self {
            instance,
            problem,
            source,
            target,
            part: settings.part,
            list: settings.list_rule(),
            first_save: Once::new(),
            fingerprint: OnceLock::new(),
        }
    }

    /// Saves a search, if that is wanted. A failure leaves the file as it was, and is no reason to stop.
    pub(crate) fn save(
        &self,
        method: Method,
        tree_hash: Option<&str>,
        data: Option<&TreeData>,
        frontier: &Frontier,
    ) {
        let Some(path) = self.target else { return };
        self.first_save.call_once(|| {
            if self.source.is_none_or(|source| source.canonicalize().ok() != path.canonicalize().ok()) {
                file::keep_previous(path);
            }
        });
        let body = Body {
            instance: self.fingerprint().into(),
            method,
            nodes: frontier.nodes,
            permutation: seats::numbers(self.problem, &frontier.incumbent.layout),
            open: frontier.open.clone(),
            tree: data.cloned(),
            tree_hash: tree_hash.map(str::to_owned),
            part: self.part.map(|part| PartRecord::new(part, self.instance, self.problem, frontier)),
            list: (frontier.list.as_ref())
                .map(|list| ListRecord::new(list, self.instance, self.problem, self.part.is_some())),
            seats: self.part.and_then(|_| self.seats()),
        };
        match file::write(path, &body) {
            Ok(()) => tracing::debug!(open_nodes = frontier.open.len(), "checkpoint saved"),
            Err(error) => tracing::warn!(
                "{}: cannot save the checkpoint, so any earlier one is kept: {error}",
                path.display()
            ),
        }
    }

    /// The search to resume, if there is one.
    pub(crate) fn load(&self) -> Result<Option<SearchState>, SolveError> {
        let Some(path) = self.source else { return Ok(None) };
        let restored = file::read(path).and_then(|body| self.restore(body));
        restored.map(Some).map_err(|cause| SolveError::Checkpoint { path: path.into(), cause })
    }

    fn restore(&self, body: Body) -> Result<SearchState, String> {
        let incumbent = self.incumbent_of(&body)?;
        let own_bound = body.open.iter().map(|node| node.bound).fold(incumbent.cost, Ord::min);
        let root_bound = body.part.map_or(own_bound, |part| part.whole_bound.minimised.min(own_bound));
        if body.nodes > i64::MAX as u64 || root_bound < -4 * MAX_COST {
            return Err("it holds a number that is out of range".into());
        }
        let part = self.part.unwrap_or(Part::WHOLE);
        let list = body.list.as_ref().map(|list| self.list_of(list, incumbent.cost, part)).transpose()?;
        let frontier = Frontier { incumbent, list, open: body.open, root_bound, nodes: body.nodes };
        let is_partial = part != Part::WHOLE;
        match (body.list.map(|list| list.rule), self.list) {
            (Some(saved), Some(wanted)) if saved != wanted => {
                return Err(format!("its list is that of {saved}, and not of {wanted}"));
            }
            (Some(_), _) if is_partial && body.part.is_none() => {
                return Err("it is the list of a whole search, which cannot be divided into parts".into());
            }
            (None, Some(wanted)) if frontier.has_begun(is_partial) => {
                return Err(format!(
                    "its search has begun without a list, and has dropped what {wanted} needs"
                ));
            }
            _ => {}
        }
        match (body.part.map(|part| part.name), self.part) {
            (Some(saved), Some(wanted)) if saved != wanted => {
                Err(format!("it is part {saved}, and not part {wanted}"))
            }
            (None, Some(wanted)) if frontier.has_paths() && wanted != Part::WHOLE => Err(format!(
                "it is a whole search that has begun, which cannot be divided into part {wanted} and others"
            )),
            // Its method was not chosen for parts.
            (None, Some(wanted)) if wanted != Part::WHOLE => {
                Ok(SearchState { method: Method::Heuristic, data: None, tree_hash: None, frontier })
            }
            _ => {
                Ok(SearchState { method: body.method, data: body.tree, tree_hash: body.tree_hash, frontier })
            }
        }
    }

    /// The stored layout, if the checkpoint is one of this instance.
    pub(super) fn incumbent_of(&self, body: &Body) -> Result<Incumbent, String> {
        if body.instance != self.fingerprint() {
            return Err(
                "it belongs to another instance, or to other pins, other forbidden places, other rules or another sense"
                    .into(),
            );
        }
        self.costed(&body.permutation).map_err(|cause| format!("its layout is not valid: {cause}"))
    }

    fn costed(&self, permutation: &[usize]) -> Result<Incumbent, String> {
        Incumbent::of_user(
            self.instance,
            self.problem,
            &seats::layout(self.instance, self.problem, permutation)?,
        )
    }

    pub(super) fn seats(&self) -> Option<Vec<usize>> {
        seats::table(self.instance, self.problem)
    }

    pub(super) fn list_of(
        &self,
        record: &ListRecord,
        incumbent_cost: Cost,
        part: Part,
    ) -> Result<Shortlist, String> {
        let empty = heuristic::empty_list(record.rule, self.instance, self.problem, part != Part::WHOLE);
        record.restore(empty, incumbent_cost, |layout| self.costed(&layout.permutation))
    }

    /// A hash of all that the costs and the stored paths depend on. Names are not part of it.
    pub(crate) fn fingerprint(&self) -> &str {
        self.fingerprint.get_or_init(|| fingerprint::of(self.instance, self.problem))
    }
}

#[cfg(test)]
mod tests {
    use geoqap_testkit::{Shape, plain_instance};

    use super::*;

    #[test]
    fn a_layout_with_location_zero_is_refused_by_that_number() {
        let (instance, settings) = (plain_instance(0, 3, Shape::Grid), Settings::default());
        let problem = Problem::new(&instance);
        let checkpoints = Checkpoints::new(&instance, &problem, &settings, 0);
        let instance = checkpoints.fingerprint().into();
        let body = Body {
            instance,
            method: Method::Glb,
            nodes: 0,
            permutation: vec![0, 1, 2],
            open: Vec::new(),
            tree: None,
            tree_hash: None,
            part: None,
            list: None,
            seats: None,
        };
        assert!(checkpoints.restore(body).err().unwrap().contains("location 0,"));
    }
}
