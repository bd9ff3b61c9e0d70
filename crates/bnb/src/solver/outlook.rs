//! What a proof would take, before it is started.

use std::time::Duration;

use geoqap_model::{Cost, Instance, Layout, Problem};

use super::start;
use super::workshop::{Ready, Workshop, base_bytes, table_effort};
use crate::engine::Frontier;
use crate::{Method, Settings, SolveError};

const SAMPLING_EFFORT: f64 = 3e8;
/// With more free facilities, only a trivial instance can be proved, and a brief look shows that.
const MAX_PROMISING_SIZE: usize = 64;
const BRIEF_LOOK: Duration = Duration::from_millis(400);

/// What one method is expected to need. Times are good to a small factor, given an optimal incumbent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The method.
    pub method: Method,
    /// The seconds on the threads of the settings, if they could be estimated.
    pub seconds: Option<f64>,
    /// The nodes, if they could be estimated.
    pub nodes: Option<f64>,
    /// Whether sampling gave up early, so that the seconds and nodes are only lower limits.
    pub is_lower_limit: bool,
    /// The most bytes of memory, apart from caches, if the method can take the instance at all.
    pub memory: Option<u64>,
    /// Why the method cannot take or cannot finish the instance.
    pub obstacle: Option<String>,
}

/// A good layout, and what each method would need to prove it optimal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outlook {
    /// The best layout that turned up.
    pub layout: Layout,
    /// Its cost.
    pub objective: Cost,
    /// One for each method.
    pub estimates: Vec<Estimate>,
}

/// Samples each method's tree. The cut method's tables are built for that, if the deadline allows.
pub fn outlook(instance: &Instance, settings: &Settings) -> Result<Outlook, SolveError> {
    let problem = Problem::new(instance);
    let mut settings = settings.clone();
    if problem.real_facilities() - problem.pins().len() > MAX_PROMISING_SIZE {
        settings.deadline = settings.deadline.within(BRIEF_LOOK);
    }
    let workshop = Workshop::new(&problem, &settings, 1, &|_| {});
    let mut frontier = start::first_frontier(&problem);
    workshop.find_incumbent(instance, &mut frontier, settings.seed)?;
    let of_assignment_tree =
        |method| workshop.estimate(&workshop.assignment_tree(method), 0.0, &mut frontier);
    let mut estimates = Vec::from([Method::Glb, Method::Lb].map(of_assignment_tree));
    estimates.push(workshop.estimate_cuts(&mut frontier));
    let layout = problem.instance_layout(&frontier.incumbent.layout);
    Ok(Outlook { objective: instance.cost(&layout), layout, estimates })
}

impl Workshop<'_> {
    fn estimate(&self, ready: &Ready<'_>, preparation: f64, frontier: &mut Frontier) -> Estimate {
        let work = self.sample(ready, frontier, f64::INFINITY, SAMPLING_EFFORT, f64::INFINITY);
        let is_cut_short = ready.tree.ceiling().is_some();
        Estimate {
            method: ready.method,
            seconds: Some(self.seconds(preparation + work.effort)),
            nodes: Some(work.nodes),
            is_lower_limit: !work.is_complete || is_cut_short,
            memory: Some(base_bytes(self.problem) + ready.tree.bytes(self.resources.crew.threads())),
            obstacle: is_cut_short.then(|| "its lists of cuts do not all fit in memory".into()),
        }
    }

    fn estimate_cuts(&self, frontier: &mut Frontier) -> Estimate {
        let unknown = Estimate {
            method: Method::Cuts,
            seconds: None,
            nodes: None,
            is_lower_limit: true,
            memory: None,
            obstacle: None,
        };
        let plan = match self.plan() {
            Ok(plan) => plan,
            Err(refusal) => return Estimate { obstacle: Some(refusal.to_string()), ..unknown },
        };
        let (effort, memory) = (table_effort(&plan), base_bytes(self.problem) + plan.table_bytes());
        match self.has_time_for(effort, &self.settings.deadline).then(|| self.cut_tree(plan, frontier)) {
            Some(Ok(ready)) => self.estimate(&ready, effort, frontier),
            _ => Estimate { seconds: Some(self.seconds(effort)), memory: Some(memory), ..unknown },
        }
    }
}
