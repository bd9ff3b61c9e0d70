//! The joint result of the parts of a proof, from their checkpoints.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use geoqap_model::{Decimal, Instance, Layout, MAX_LOCATIONS, Problem, Sense};

use super::file::{self, Body};
use super::part::PartRecord;
use super::{Checkpoints, TreeData};
use crate::methods::METHODS;
use crate::{Method, Settings};

/// Why checkpoints cannot be merged. They were left untouched.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MergeError {
    /// No checkpoint was given.
    #[error("there is no checkpoint to merge")]
    Nothing,
    /// A checkpoint cannot be read, or does not belong with another or with the instance.
    #[error("{}: cannot merge: {cause}", .path.display())]
    Checkpoint {
        /// Its file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
}

/// What the parts of a proof show together, in the user's units and sense.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// Whether the layout is proved to be the best.
    pub is_optimal: bool,
    /// The best layout of any part.
    pub layout: Layout,
    /// Its cost.
    pub objective: Decimal,
    /// No layout is better than this. While a part is missing, it is only a root bound.
    pub bound: Decimal,
    /// Whether the bound is a lower or an upper one.
    pub sense: Sense,
    /// As [`Instance::tolerance`].
    pub tolerance: Decimal,
    /// The method of the part that found the layout, or of one that has searched.
    pub method: Method,
    /// The nodes of all parts.
    pub nodes: u64,
    /// How many parts the proof has.
    pub parts: u32,
    /// The numbers of the parts that were not given, rising.
    pub missing: Vec<u32>,
    /// The numbers of the parts that may still hold a better layout, rising, each with its file.
    pub unfinished: Vec<(u32, PathBuf)>,
}

/// One part's checkpoint, without its open nodes.
struct Saved<'a> {
    path: &'a Path,
    body: Body,
    record: PartRecord,
    /// What defines its division, unless it has not begun to search.
    tree: Option<(Method, Option<TreeData>)>,
}

/// Joins the checkpoints of [parts](Settings::part) of one proof. With the `instance`, it also verifies that
/// they are its own, and costs their layouts again.
pub fn merge(paths: &[impl AsRef<Path>], instance: Option<&Instance>) -> Result<Merged, MergeError> {
    let (problem, settings) = (instance.map(Problem::new), Settings::default());
    let judge = instance
        .zip(problem.as_ref())
        .map(|(instance, problem)| Checkpoints::new(instance, problem, &settings, 0));
    // The first part that has begun, and the first of those with a hash of its tree.
    let (mut parts, mut searcher, mut hashed) = (BTreeMap::<u32, Saved>::new(), None, None);
    for path in paths.iter().map(AsRef::as_ref) {
        let refusal = |cause| MergeError::Checkpoint { path: path.into(), cause };
        let saved = Saved::read(path, judge.as_ref()).map_err(refusal)?;
        let number = saved.record.name.number();
        let others = [parts.keys().next().copied(), searcher, hashed, Some(number)].into_iter().flatten();
        if let Some(cause) =
            others.filter_map(|other| parts.get(&other)).find_map(|other| saved.conflict(other))
        {
            return Err(refusal(cause));
        }
        searcher = searcher.or(saved.tree.is_some().then_some(number));
        hashed = hashed.or(saved.body.tree_hash.is_some().then_some(number));
        parts.insert(number, saved);
    }
    let best =
        parts.values().min_by_key(|part| part.record.objective.minimised).ok_or(MergeError::Nothing)?;
    let PartRecord { name, maximize, tolerance, objective, .. } = best.record;
    let missing: Vec<u32> = (1..=name.count()).filter(|number| !parts.contains_key(number)).collect();
    // Every layout is in some part, so the least of their bounds holds for all, once none is missing.
    let least = parts.values().map(|part| part.record.own_bound).min_by_key(|bound| bound.minimised);
    let bounds =
        parts.values().map(|part| part.record.whole_bound).chain(least.filter(|_| missing.is_empty()));
    let bound = bounds.max_by_key(|bound| bound.minimised).expect("some part");
    let unfinished = parts.iter().filter(|(_, part)| part.record.own_bound.minimised < objective.minimised);
    Ok(Merged {
        is_optimal: bound.minimised >= objective.minimised,
        layout: Layout::from_numbers(&best.body.permutation, MAX_LOCATIONS)
            .expect("checked when it was read"),
        objective: objective.stated,
        bound: bound.stated,
        sense: if maximize { Sense::Maximize } else { Sense::Minimize },
        tolerance,
        method: searcher.map_or(best, |number| &parts[&number]).body.method,
        nodes: parts.values().fold(0, |nodes, part| nodes.saturating_add(part.body.nodes)),
        parts: name.count(),
        missing,
        unfinished: unfinished.map(|(&number, part)| (number, part.path.into())).collect(),
    })
}

impl<'a> Saved<'a> {
    fn read(path: &'a Path, judge: Option<&Checkpoints>) -> Result<Self, String> {
        let mut body = file::read(path)?;
        let record = body.part.ok_or("it is the checkpoint of a whole search, and not of a part")?;
        let (open, cost) = (std::mem::take(&mut body.open), record.objective.minimised);
        match judge {
            Some(judge) if judge.incumbent_of(&body)?.cost != cost => {
                return Err("its layout does not have its cost".into());
            }
            _ => Layout::from_numbers(&body.permutation, MAX_LOCATIONS)
                .map_err(|error| format!("its layout is not valid: {error}"))?,
        };
        let [whole, own] = [record.whole_bound, record.own_bound].map(|bound| bound.minimised);
        if own != open.iter().map(|node| node.bound).fold(cost, Ord::min) || whole > own {
            return Err("its bounds are not those of its open nodes".into());
        }
        let has_begun = own > whole || open.iter().any(|node| !node.path.is_empty());
        let tree = match METHODS.iter().find(|method| method.name() == body.method) {
            _ if !has_begun => None,
            Some(method) => {
                Some((method.tree(), body.tree.as_ref().and_then(|data| method.common_data(data))))
            }
            None => return Err(format!("{} is not a method with a tree", body.method)),
        };
        body.tree_hash.take_if(|_| !has_begun);
        Ok(Self { path, body, record, tree })
    }

    /// Why it does not belong with another.
    fn conflict(&self, other: &Self) -> Option<String> {
        let ([own, theirs], file) = ([self, other].map(|saved| saved.record.name), other.path.display());
        let hashes = self.body.tree_hash.as_ref().zip(other.body.tree_hash.as_ref());
        Some(match (&self.tree, &other.tree) {
            _ if self.body.instance != other.body.instance => {
                format!(
                    "it belongs to another instance than {file}, or to other pins, other forbidden places or another sense"
                )
            }
            _ if own.count() != theirs.count() => {
                format!("it is part {own} and {file} is part {theirs}, so they divide the proof differently")
            }
            _ if own == theirs => format!("it is part {own}, and so is {file}; give each part once"),
            (Some(tree), Some(other_tree)) if tree.0 != other_tree.0 => format!(
                "it was made by the method {} and {file} by {}, whose trees differ; give all parts the same --method",
                self.body.method, other.body.method
            ),
            (Some(tree), Some(other_tree)) if tree != other_tree || hashes.is_some_and(|(a, b)| a != b) => {
                format!("its tree is not that of {file}; run all parts with the same release")
            }
            _ => return None,
        })
    }
}
