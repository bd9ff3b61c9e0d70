//! The state of a search, apart from any threads.

use geoqap_model::{Cost, Instance, Layout, Problem};
use serde::{Deserialize, Serialize};

use super::{Decision, OpenNode};
use crate::list::Shortlist;
use crate::{Phase, Progress};

/// A layout that the problem admits, and its cost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "(Cost, Vec<usize>)", into = "(Cost, Vec<usize>)")]
pub(crate) struct Incumbent {
    pub(crate) cost: Cost,
    pub(crate) layout: Layout,
}

impl Incumbent {
    /// Every layout comes through here, so none that breaks a rule can close a node.
    ///
    /// # Panics
    /// Unless the problem admits it.
    pub(crate) fn new(problem: &Problem, layout: Layout) -> Self {
        assert!(problem.admits(&layout), "an incumbent keeps all rules");
        Self { cost: problem.cost(&layout), layout }
    }

    /// Takes over a layout of the instance, or says what is wrong with it.
    pub(crate) fn of_user(instance: &Instance, problem: &Problem, layout: &Layout) -> Result<Self, String> {
        let places = layout.locations();
        if places.len() != instance.facilities() {
            return Err(format!(
                "it places {} facilities, and there are {}",
                places.len(),
                instance.facilities()
            ));
        }
        instance.layout(places.iter().copied()).map_err(|error| error.to_string())?;
        if let Some((facility, location)) = instance.broken_pin(layout) {
            let (facility, location) = (instance.facility_name(facility), instance.location_name(location));
            return Err(format!("it does not keep facility {facility} on location {location}"));
        }
        if let Some((facility, location)) = instance.forbidden_placement(layout) {
            let (facility, location) = (instance.facility_name(facility), instance.location_name(location));
            return Err(format!(
                "it puts facility {facility} on location {location}, which is forbidden to it"
            ));
        }
        if let Some(breach) = instance.breaches(layout).into_iter().next() {
            return Err(breach.replacen("the layout", "it", 1));
        }
        Ok(Self::new(problem, problem.problem_layout(layout)))
    }
}

impl From<(Cost, Vec<usize>)> for Incumbent {
    fn from((cost, permutation): (Cost, Vec<usize>)) -> Self {
        Self { cost, layout: Layout::from_permutation(&permutation) }
    }
}

impl From<Incumbent> for (Cost, Vec<usize>) {
    fn from(incumbent: Incumbent) -> Self {
        (incumbent.cost, incumbent.layout.to_indices())
    }
}

/// All that is needed to go on with a search.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Frontier {
    pub(crate) incumbent: Incumbent,
    /// The best layouts, if more than one are wanted. The incumbent is the first.
    pub(crate) list: Option<Shortlist>,
    /// Together they hold every layout below the cutoff that has not been found, or its mirror image.
    pub(crate) open: Vec<OpenNode>,
    /// A bound that needed no search. So it holds for all layouts, even if the open nodes are those of one part.
    pub(crate) root_bound: Cost,
    /// The nodes bounded so far.
    pub(crate) nodes: u64,
}

impl Frontier {
    /// Only layouts that cost less are looked for.
    pub(crate) fn cutoff(&self) -> Cost {
        self.list.as_ref().map_or(self.incumbent.cost, Shortlist::cutoff)
    }

    /// All that costs less has been searched.
    pub(crate) fn open_bound(&self) -> Cost {
        self.open.iter().map(|node| node.bound).fold(self.cutoff(), Cost::min)
    }

    /// No layout costs less.
    pub(crate) fn lower_bound(&self) -> Cost {
        self.open_bound().min(self.incumbent.cost)
    }

    /// No layout of any part costs less.
    pub(crate) fn whole_bound(&self) -> Cost {
        self.root_bound.min(self.incumbent.cost)
    }

    /// How the search stands, in the problem's own costs.
    pub(crate) fn progress(&self, phase: Phase) -> Progress {
        let (objective, bound, nodes) = (self.incumbent.cost, self.lower_bound(), self.nodes);
        Progress { phase, objective, bound, nodes, method: None, time_left: None, time_range: None }
    }

    /// Whether some node lies below the root, so that only its own tree can go on with it.
    pub(crate) fn has_paths(&self) -> bool {
        self.open.iter().any(|node| !node.path.is_empty())
    }

    /// Whether its bound or its nodes hold only in the tree that made them. Each tree has parts of its own, so
    /// what one has proved of a part says nothing of another's.
    pub(crate) fn has_begun(&self, is_partial: bool) -> bool {
        self.has_paths() || is_partial && self.open_bound() > self.whole_bound()
    }

    /// Opens the node at the end of `path` again, in place of all that lie below it.
    pub(crate) fn reopen(&mut self, path: Vec<Decision>) {
        let bound = self.open_bound();
        let is_below =
            |node: &OpenNode| node.path.starts_with(&path) && (node.path != path || node.through.is_none());
        self.open.retain(|node| !is_below(node));
        self.open.push(OpenNode { bound, path, through: None });
    }

    /// Goes back to the root, for another tree. The incumbent, the bound and the count stay.
    pub(crate) fn restart(&mut self) {
        if !self.open.is_empty() {
            self.reopen(Vec::new());
        }
    }

    /// Keeps only the root with the least bound, which covers any others.
    pub(crate) fn merge_roots(&mut self) {
        let roots = self.open.extract_if(.., |node| node.path.is_empty());
        let least = roots.min_by_key(|root| root.bound);
        self.open.extend(least);
    }

    /// Keeps a layout if it is among the best, and drops the nodes that it closes.
    pub(crate) fn offer(&mut self, found: Incumbent) {
        self.keep(found, false);
        self.drop_closed();
    }

    /// Keeps a layout if it is among the best, and notes whether the tree has come to it.
    pub(super) fn keep(&mut self, found: Incumbent, is_reached: bool) {
        if let Some(list) = &mut self.list {
            list.offer(found.cost, &found.layout, is_reached);
        }
        if found.cost < self.incumbent.cost {
            self.incumbent = found;
        }
    }

    /// Takes in another process's part of the same search.
    pub(crate) fn adopt(&mut self, mut part: Self) {
        self.nodes += part.nodes;
        self.open.append(&mut part.open);
        if let Some((list, other)) = self.list.as_mut().zip(part.list) {
            list.adopt(&other);
        }
        self.offer(part.incumbent);
    }

    /// Opens the root again if the search has ended short of what its list needs. Returns whether it has.
    pub(crate) fn begin_pass(&mut self) -> bool {
        let searched = self.cutoff();
        let short = self.list.as_mut().filter(|list| self.open.is_empty() && searched < list.goal());
        short.map(Shortlist::settle).inspect(|()| self.open.push(OpenNode::root(searched))).is_some()
    }

    pub(super) fn drop_closed(&mut self) {
        let cutoff = self.cutoff();
        self.open.retain(|node| node.bound < cutoff);
    }

    /// Adopts a bound that holds for all layouts.
    ///
    /// # Panics
    /// If the incumbent refutes it. It would otherwise pass for a proof.
    pub(crate) fn raise(&mut self, bound: Cost) {
        assert!(
            bound <= self.incumbent.cost,
            "a layout costs {}, less than the bound {bound}",
            self.incumbent.cost
        );
        self.root_bound = self.root_bound.max(bound);
        self.raise_open(bound);
    }

    /// Adopts a bound that holds for the open nodes.
    pub(crate) fn raise_open(&mut self, bound: Cost) {
        self.open.iter_mut().for_each(|node| node.bound = node.bound.max(bound));
        self.drop_closed();
    }
}
