//! `auto` choosing a method for all processes, and changing its mind.

use super::assessment::Assessment;
use super::prepare::Attempt;
use super::run::Run;
use super::{choice, start};
use crate::Method;
use crate::error::Failure;
use crate::sampling::Work;

/// A search is not reviewed before it has had this effort, nor a resumed one that has less left.
const SHORT_SEARCH: f64 = 2e9;
/// Estimates are rough, so a resumed search is given up only for one that is this many times shorter.
const RESUME_MARGIN: f64 = 4.0;

impl<'a> Run<'a> {
    /// A search that has overrun its estimate is taken to need as much again as it has had.
    ///
    /// A method that was left would repeat its low estimate. So it gets its turn again only once
    /// this one has had twice its effort: the turns grow, and one of them ends in a proof.
    pub(super) fn review(&mut self, attempt: Attempt<'a>) -> Result<Attempt<'a>, Failure> {
        let Attempt { tree, expected, .. } = attempt;
        let (work, first_node) = expected.expect("only an estimate can be overrun");
        let nodes = self.state.frontier.nodes - first_node;
        let (spent, own) = (work.effort * nodes as f64 / work.nodes.max(1.0), self.state.method);
        let waiting =
            self.overrun.iter().filter(|&&(_, effort)| spent < 2.0 * effort).map(|&(method, _)| method);
        let excluded: Vec<Method> = waiting.chain([own]).collect();
        // The other methods' estimates need memory too.
        let tree = Some(tree).filter(|tree| !tree.fills_memory());
        let faster =
            self.together(|step| Ok(choice::fastest(step.context, step.frontier, &excluded, spent)))?;
        let Some(name) = self.agree_on(&faster) else {
            return Ok(Attempt {
                tree: self.build(tree)?,
                expected,
                review_at: Some(first_node + 2 * nodes),
            });
        };
        drop(tree);
        self.overrun.push((own, spent));
        self.switch_to(name, faster)
    }

    /// The run that saved the search may have had no time to choose, or to find a good layout.
    pub(super) fn reconsider_resumed(&mut self, attempt: Attempt<'a>) -> Result<Attempt<'a>, Failure> {
        if !choice::is_possible(self.context) {
            return Ok(attempt);
        }
        let (own, rank) = ([self.state.method], self.cluster.rank());
        let faster = self.together(|step| {
            let effort_left = |frontier: &mut _| choice::effort_left(step.context, &*attempt.tree, frontier);
            let (cutoff, mut left) = (step.cutoff(), effort_left(step.frontier));
            if left >= SHORT_SEARCH && step.frontier.nodes > 0 {
                start::run_heuristic(step.context, step.frontier, rank);
                left = if step.cutoff() < cutoff { effort_left(step.frontier) } else { left };
            }
            let is_long = left >= SHORT_SEARCH;
            Ok(is_long
                .then(|| choice::fastest(step.context, step.frontier, &own, left / RESUME_MARGIN))
                .flatten())
        })?;
        let Some(name) = self.agree_on(&faster) else { return Ok(attempt) };
        drop(attempt);
        self.switch_to(name, faster)
    }

    pub(super) fn choose(&mut self, refused: Vec<Method>) -> Result<Attempt<'a>, Failure> {
        if self.is_proved() {
            self.state.method = self.context.methods[0].name();
            return self.take_up(None, refused);
        }
        let fastest =
            self.together(|step| Ok(choice::fastest(step.context, step.frontier, &refused, f64::INFINITY)))?;
        let name = fastest
            .as_ref()
            .map_or_else(|| choice::fallback(self.context, &refused), |best| best.method.name());
        self.change_method(self.cluster.broadcast(name));
        self.share_time(fastest.as_ref().map(|best| best.forecast.work.effort))?;
        self.take_up(fastest, refused)
    }

    /// The method that process 0 has found to be faster.
    fn agree_on(&self, faster: &Option<Assessment<'a>>) -> Option<Method> {
        self.cluster.broadcast(faster.as_ref().map(|faster| faster.method.name()))
    }

    fn switch_to(&mut self, name: Method, faster: Option<Assessment<'a>>) -> Result<Attempt<'a>, Failure> {
        tracing::info!("leaving the method {} for {name}, which should finish sooner", self.state.method);
        self.change_method(name);
        self.take_up(faster, Vec::new())
    }

    /// The incumbent and the bound stay, and so do the open nodes if the tree is the same.
    fn change_method(&mut self, name: Method) {
        let tree_of = |name| self.context.method(name).map(|method| method.tree());
        if tree_of(name) != tree_of(self.state.method) {
            self.state.frontier.restart();
            self.state.tree_hash = None;
        }
        (self.state.method, self.state.data) = (name, None);
        self.method_details.clear();
    }

    /// Prepares the method that `auto` has chosen, or chooses again if that refuses after all.
    fn take_up(
        &mut self,
        assessment: Option<Assessment<'a>>,
        mut refused: Vec<Method>,
    ) -> Result<Attempt<'a>, Failure> {
        let own = assessment.filter(|assessment| assessment.method.name() == self.state.method);
        let (work, data, tree) =
            own.map_or((None, None, None), |own| (Some(own.forecast.work), own.data, own.tree));
        let work: Option<Work> = self.cluster.broadcast(work);
        self.state.data = self.cluster.broadcast(data);
        match self.build(tree) {
            Ok(tree) => {
                let first_node = self.state.frontier.nodes;
                // A review may have to build the tree again, which a short search is not worth.
                let rebuilding = self.method().needs(self.context).ok().filter(|_| tree.fills_memory());
                let extra = |work: Work| rebuilding.map_or(0.0, |needs| needs.effort / work.effort.max(1.0));
                let allowed = work.zip(self.method().patience()).map(|(work, times)| {
                    let times = (times * (1.0 + extra(work))).max(SHORT_SEARCH / work.effort.max(1.0));
                    (times * work.nodes) as u64
                });
                let review_at = allowed.map(|nodes| first_node.saturating_add(nodes.max(1)));
                Ok(Attempt { tree, expected: work.map(|work| (work, first_node)), review_at })
            }
            Err(Failure::Refused(refusal)) if !refused.contains(&self.state.method) => {
                tracing::info!("{refusal}");
                refused.push(self.state.method);
                self.choose(refused)
            }
            Err(failure) => Err(failure),
        }
    }
}
