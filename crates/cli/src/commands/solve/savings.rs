//! What each limit of a range on the moves saves.

use geoqap_bnb::{Solution, Status};
use geoqap_model::Problem;
use serde::Serialize;

use super::change::Change;
use crate::input::Input;
use crate::output::{self, Exact};

#[derive(Serialize)]
pub(super) struct Saving {
    max_moves: usize,
    /// A status, or `no_layout`.
    status: String,
    objective: Option<Exact>,
    bound: Option<Exact>,
    permutation: Option<Vec<usize>>,
    #[serde(flatten)]
    change: Option<Change>,
    #[serde(skip)]
    remark: String,
}

impl Saving {
    /// Without a solution, the outcome is the limit that came first, or else there is no layout.
    pub(super) fn new(
        input: &Input,
        problem: &Problem,
        max_moves: usize,
        outcome: Result<&Solution, Option<Status>>,
    ) -> Self {
        let (solution, status) =
            (outcome.ok(), outcome.map_or_else(|stop| stop, |solution| Some(solution.status)));
        let remark = match (status, solution) {
            (None, _) => "no layout keeps the rules".into(),
            (Some(Status::Optimal), _) => output::proved(input.instance.tolerance()),
            (Some(status), None) => format!("no layout found ({})", output::reason(status)),
            (Some(status), Some(_)) => format!("best found ({})", output::reason(status)),
        };
        Self {
            max_moves,
            status: status.map_or("no_layout".into(), |status| status.to_string()),
            objective: solution.map(|solution| Exact(input.instance.stated_cost(&solution.layout))),
            bound: solution.map(|solution| Exact(input.instance.stated_bound(solution.bound))),
            permutation: solution.map(|solution| solution.layout.to_numbers()),
            change: input
                .today
                .as_ref()
                .zip(solution)
                .map(|(today, best)| Change::new(input, problem, today, &best.layout)),
            remark,
        }
    }
}

/// A line for each limit. Nothing if there is none.
pub(super) fn text(savings: &[Saving], saving_name: &str) -> String {
    let row = |Saving { max_moves, objective, change, remark, .. }: &Saving| {
        let (saving, moved) =
            change.as_ref().map(|change| (change.amount(), change.moves().to_string())).unwrap_or_default();
        [
            max_moves.to_string(),
            objective.map(|it| it.0.to_string()).unwrap_or_default(),
            saving,
            moved,
            remark.clone(),
        ]
    };
    let header = ["max moves", "cost", saving_name, "moved", ""].map(String::from);
    let rows: Vec<_> = [header].into_iter().chain(savings.iter().map(row)).collect();
    if savings.is_empty() { String::new() } else { format!("\n{}", output::columns(&rows)) }
}
