//! The joint result of the parts of a proof, from their checkpoints.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use geoqap_model::{Cost, Decimal, Instance, Layout, MAX_LOCATIONS, Problem, Sense};

use super::file::{self, Body};
use super::list::{ListRecord, ProblemRecord};
use super::part::PartRecord;
use super::seats;
use super::store::Checkpoints;
use crate::engine::{Incumbent, TreeData};
use crate::list::{Entry, Shortlist};
use crate::methods::METHODS;
use crate::{LayoutList, ListedLayout, Method, Settings};

const WRONG_SEATS: &str = "its seats are not valid";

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
    /// A heuristic has found a layout for the list that all parts have passed over, so their proof is void.
    #[error("the parts have missed a layout that costs {0}: a checkpoint was altered, or geoqap has a fault")]
    Missed(Decimal),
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
    /// The numbers of the parts that may still hold a better layout, or one for the list, rising, each with its file.
    pub unfinished: Vec<(u32, PathBuf)>,
    /// The best layouts of all parts, if those have lists. The first is [`layout`](Self::layout).
    pub list: Option<LayoutList>,
}

/// One part's checkpoint, without its open nodes.
struct Saved<'a> {
    path: &'a Path,
    body: Body,
    layout: Layout,
    record: PartRecord,
    list: Option<Shortlist>,
    /// All of the part that costs less has been searched.
    open_bound: Cost,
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
    let list = whole_list(&parts);
    let cutoff = list.as_ref().map_or(objective.minimised, Shortlist::cutoff);
    let unfinished = parts.iter().filter(|(_, part)| part.open_bound < cutoff);
    let searched = parts.values().map(|part| part.open_bound).min().filter(|_| missing.is_empty());
    let list = list.map(|list| final_list(&list, &parts, searched.unwrap_or(bound.minimised))).transpose()?;
    Ok(Merged {
        is_optimal: bound.minimised >= objective.minimised,
        layout: list.as_ref().map_or_else(|| best.layout.clone(), |list| list.layouts[0].layout.clone()),
        objective: objective.stated,
        bound: bound.stated,
        sense: if maximize { Sense::Maximize } else { Sense::Minimize },
        tolerance,
        method: searcher.map_or(best, |number| &parts[&number]).body.method,
        nodes: parts.values().fold(0, |nodes, part| nodes.saturating_add(part.body.nodes)),
        parts: name.count(),
        missing,
        unfinished: unfinished.map(|(&number, part)| (number, part.path.into())).collect(),
        list,
    })
}

fn whole_list(parts: &BTreeMap<u32, Saved>) -> Option<Shortlist> {
    let mut lists = parts.values().filter_map(|part| part.list.as_ref());
    let mut all = lists.next()?.clone();
    lists.for_each(|list| all.adopt(list));
    Some(all.as_whole())
}

fn final_list(
    whole: &Shortlist,
    parts: &BTreeMap<u32, Saved>,
    searched: Cost,
) -> Result<LayoutList, MergeError> {
    let records = || parts.values().filter_map(|part| part.body.list.as_ref());
    let problem = records().find_map(|list| list.problem.as_ref()).expect("checked when it was read");
    let costs: HashMap<_, _> = records()
        .flat_map(|list| &list.layouts)
        .map(|layout| (&layout.permutation, layout.cost.stated))
        .collect();
    let cost = |entry: &Entry| costs[&problem.reoriented(entry.layout.clone()).to_numbers()];
    if let Some(missed) = whole.missed(searched.min(whole.cutoff())) {
        return Err(MergeError::Missed(cost(missed)));
    }
    let table = parts.values().find_map(|part| part.body.seats.as_deref());
    let listed = |entry: &Entry, turned| ListedLayout {
        layout: seats::located(table, problem.reoriented(turned)).expect("checked when it was read"),
        objective: cost(entry),
    };
    let list = whole.to_list(searched, &whole.entries()[0].layout, listed);
    // Only a part that ran out of room lowers its cutoff below the goal.
    Ok(LayoutList { is_capped: list.is_capped || whole.cutoff() < whole.goal(), ..list })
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
            _ => {}
        }
        let seated = Layout::from_numbers(&body.permutation, MAX_LOCATIONS)
            .map_err(|error| format!("its layout is not valid: {error}"))?;
        let are_right = judge.is_none_or(|judge| judge.seats() == body.seats);
        let layout =
            seats::located(body.seats.as_deref(), seated).filter(|_| are_right).ok_or(WRONG_SEATS)?;
        let [whole, own] = [record.whole_bound, record.own_bound].map(|bound| bound.minimised);
        if own != open.iter().map(|node| node.bound).fold(cost, Ord::min) || whole > own {
            return Err("its bounds are not those of its open nodes".into());
        }
        let list = body.list.as_ref().map(|list| read_list(list, &body, record, judge)).transpose()?;
        let cutoff = list.as_ref().map_or(cost, Shortlist::cutoff);
        let open_bound = open.iter().map(|node| node.bound).fold(cutoff, Ord::min);
        let has_begun = open_bound > whole || open.iter().any(|node| !node.path.is_empty());
        let tree = match METHODS.iter().find(|method| method.name() == body.method) {
            _ if !has_begun => None,
            Some(method) => {
                Some((method.tree(), body.tree.as_ref().and_then(|data| method.common_data(data))))
            }
            None => return Err(format!("{} is not a method with a tree", body.method)),
        };
        body.tree_hash.take_if(|_| !has_begun);
        Ok(Self { path, body, layout, record, list, open_bound, tree })
    }

    fn rule(&self) -> String {
        self.list.as_ref().map_or("no list".into(), |list| format!("the list of {}", list.rule))
    }

    /// Why it does not belong with another.
    fn conflict(&self, other: &Self) -> Option<String> {
        let ([own, theirs], file) = ([self, other].map(|saved| saved.record.name), other.path.display());
        let hashes = self.body.tree_hash.as_ref().zip(other.body.tree_hash.as_ref());
        let lists = [self, other].map(|saved| saved.body.list.as_ref());
        let [rule, other_rule] = lists.map(|list| list.map(|list| list.rule));
        let [form, other_form] =
            lists.map(|list| list.map(|list| (&list.problem, list.layouts[0].permutation.len())));
        Some(match (&self.tree, &other.tree) {
            _ if self.body.instance != other.body.instance || self.body.seats != other.body.seats => {
                format!(
                    "it belongs to another instance than {file}, or to other pins, other forbidden places, other rules or another sense"
                )
            }
            _ if own.count() != theirs.count() => {
                format!("it is part {own} and {file} is part {theirs}, so they divide the proof differently")
            }
            _ if own == theirs => format!("it is part {own}, and so is {file}; give each part once"),
            _ if rule != other_rule => {
                format!("it has {} and {file} has {}; give all parts the same", self.rule(), other.rule())
            }
            _ if form != other_form => {
                format!("its symmetries are not those of {file}; run all parts with the same release")
            }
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

fn read_list(
    record: &ListRecord,
    body: &Body,
    part: PartRecord,
    judge: Option<&Checkpoints>,
) -> Result<Shortlist, String> {
    let cost = part.objective.minimised;
    let problem = record.problem.as_ref().ok_or("its list has no symmetries")?;
    if let Some(judge) = judge
        && *problem != ProblemRecord::new(&judge.list_of(record, cost, part.name)?, judge.problem)
    {
        return Err("its symmetries are not those of the instance".into());
    }
    let locations = problem.locations()?;
    seats::located(body.seats.as_deref(), Layout::identity(locations)).ok_or(WRONG_SEATS)?;
    record.restore(problem.empty_list(record.rule, part.name), cost, |stored| {
        let layout =
            Layout::from_numbers(&stored.permutation, locations).map_err(|error| error.to_string())?;
        let is_whole = stored.permutation.len() == body.permutation.len();
        let found = Incumbent { cost: stored.cost.minimised, layout: problem.reoriented(layout) };
        is_whole.then_some(found).ok_or_else(|| "it places another number of facilities".into())
    })
}
