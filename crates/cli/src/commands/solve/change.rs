//! What a solve changes of the layout that it was given: the saving, and who moves.

use geoqap_model::{Decimal, Instance, Layout, Problem, Sense, Symmetries};
use serde::Serialize;

use crate::input::Input;
use crate::output::{self, Exact, Move};

/// The fields that `--initial` adds to the result.
#[derive(Serialize)]
pub(super) struct Change {
    initial_objective: Exact,
    initial_keeps_rules: bool,
    /// By how much the objective is better, also when that is greater. It can be negative if the initial layout
    /// breaks a rule.
    saving: Exact,
    /// Of the magnitude of the initial objective, unless that is zero.
    saving_percent: Option<f64>,
    moves: Vec<Move>,
}

impl Change {
    pub(super) fn new(input: &Input, problem: &Problem, initial: &Layout, best: &Layout) -> Self {
        let instance = &input.instance;
        let (before, saving) = (instance.stated_cost(initial), saving(instance, initial, best));
        let share = saving.checked_div(before.abs()).and_then(|share| f64::try_from(share).ok());
        Self {
            initial_objective: Exact(before),
            initial_keeps_rules: instance.breaches(initial).is_empty(),
            saving: Exact(saving),
            saving_percent: share.map(|share| 100.0 * share),
            moves: output::moves(input, problem, initial, best),
        }
    }

    pub(super) fn amount(&self) -> String {
        let percent = self.saving_percent.map(|percent| format!(" ({percent:.1}%)")).unwrap_or_default();
        format!("{}{percent}", self.saving.0)
    }

    pub(super) fn moves(&self) -> usize {
        self.moves.len()
    }

    /// Labelled lines, with one for each move.
    pub(super) fn facts(&self, sense: Sense) -> Vec<(&'static str, String)> {
        let aside = if self.initial_keeps_rules { "" } else { " (breaks a rule)" };
        let count = match self.moves.len() {
            0 => "none".into(),
            1 => "1 facility".into(),
            count => format!("{count} facilities"),
        };
        let mut facts = vec![
            ("initial", format!("{}{aside}", self.initial_objective.0)),
            (saving_name(sense), self.amount()),
            ("moves", count),
        ];
        facts.extend(self.moves.iter().map(|one| ("", one.to_string())));
        facts
    }
}

pub(super) fn saving_name(sense: Sense) -> &'static str {
    if sense == Sense::Maximize { "gain" } else { "saving" }
}

/// `initial` if it keeps the rules and `best` is no better. Otherwise the mirror image or turn of `best` that moves the fewest.
pub(super) fn with_fewest_moves(
    instance: &Instance,
    problem: &Problem,
    initial: &Layout,
    best: &Layout,
) -> Layout {
    // With rounded entries, both kinds of cost must agree for the proof to carry over.
    let is_as_good = |layout: &Layout| {
        instance.cost(layout) == instance.cost(best) && saving(instance, layout, best) <= Decimal::ZERO
    };
    if is_as_good(initial) && instance.breaches(initial).is_empty() {
        return initial.clone();
    }
    let (symmetries, places) = (Symmetries::of(problem), problem.problem_layout(best));
    let images = symmetries.permutations().iter().filter_map(|turn| {
        let image = Layout::new(places.locations().iter().map(|place| turn[place.0]), problem.size()).ok()?;
        problem.admits(&image).then(|| problem.instance_layout(&image))
    });
    let moves =
        |layout: &Layout| layout.locations().iter().zip(initial.locations()).filter(|(a, b)| a != b).count();
    images.fold(best.clone(), |fewest, image| {
        if moves(&image) < moves(&fewest) && is_as_good(&image) { image } else { fewest }
    })
}

fn saving(instance: &Instance, before: &Layout, after: &Layout) -> Decimal {
    let [before, after] = [before, after].map(|layout| instance.stated_cost(layout));
    (if instance.sense() == Sense::Maximize { after - before } else { before - after }).normalize()
}
