//! A list of layouts, as text and JSON.

use geoqap_bnb::{LayoutList, ListedLayout, MAX_LISTED};
use geoqap_model::{Layout, Problem};
use indicatif::HumanCount;
use serde::Serialize;

use super::{Exact, Placement, columns, moves, permutation, placements};
use crate::input::Input;

/// A line of text names at most this many moves.
const MAX_NAMED_MOVES: usize = 12;
/// Text shows at most this many layouts.
const MAX_SHOWN: usize = 100;

/// The fields that a list adds to a result.
#[derive(Serialize)]
pub(crate) struct ListJson {
    layouts: Vec<LayoutJson>,
    layouts_complete: bool,
    layouts_capped: bool,
}

#[derive(Serialize)]
struct LayoutJson {
    objective: Exact,
    permutation: Vec<usize>,
    assignment: Option<Vec<Placement>>,
}

/// A list, and the instance that names its facilities if there is one.
#[derive(Clone, Copy)]
pub(crate) struct ListReport<'a> {
    pub(crate) list: &'a LayoutList,
    pub(crate) instance: Option<(&'a Input, &'a Problem)>,
}

impl ListReport<'_> {
    pub(crate) fn json(self) -> ListJson {
        let layout = |ListedLayout { layout, objective, .. }: &ListedLayout| LayoutJson {
            objective: Exact(*objective),
            permutation: layout.to_numbers(),
            assignment: (self.instance).map(|(input, problem)| {
                placements(&input.instance, layout, input.has_distances_first(problem))
            }),
        };
        ListJson {
            layouts: self.list.layouts.iter().map(layout).collect(),
            layouts_complete: self.list.is_complete,
            layouts_capped: self.list.is_capped,
        }
    }

    /// How many layouts there are, and whether they are all.
    pub(crate) fn fact(self) -> (&'static str, String) {
        let verdict = match self.list {
            LayoutList { is_complete: true, .. } => "proved complete".into(),
            LayoutList { is_capped: true, .. } => {
                format!("not complete: the cap of {} layouts was reached", HumanCount(MAX_LISTED as u64))
            }
            _ => "the best found, not proved complete".into(),
        };
        ("layouts", format!("{}, {verdict}", HumanCount(self.list.layouts.len() as u64)))
    }

    /// A line for each layout: its cost, and how it differs from the best.
    pub(crate) fn text(self) -> String {
        let (layouts, best) = (&self.list.layouts, &self.list.layouts[0]);
        let mut rows = vec![["layout", "cost", "difference", "moves from layout 1"].map(String::from)];
        rows.extend((1..).zip(layouts).take(MAX_SHOWN).map(|(number, listed): (usize, _)| {
            let difference = format!("{:+}", listed.objective.saturating_sub(best.objective).normalize());
            let [difference, moves] = if number == 1 {
                Default::default()
            } else {
                [difference, self.moves(&best.layout, &listed.layout)]
            };
            [number.to_string(), listed.objective.to_string(), difference, moves]
        }));
        let rest = layouts.len().saturating_sub(MAX_SHOWN) as u64;
        let more = format!("and {} more, which --json and --output FILE.csv hold\n", HumanCount(rest));
        format!("\n{}{}", columns(&rows), if rest > 0 { &more } else { "" })
    }

    fn moves(self, best: &Layout, other: &Layout) -> String {
        let Some((input, problem)) = self.instance else {
            let count = best.locations().iter().zip(other.locations()).filter(|(a, b)| a != b).count();
            return format!("{count}, to {}", permutation(other));
        };
        let moves = moves(input, problem, best, other);
        let named: Vec<String> = moves.iter().take(MAX_NAMED_MOVES).map(ToString::to_string).collect();
        format!(
            "{} ({}{})",
            moves.len(),
            named.join(", "),
            if moves.len() > named.len() { ", ..." } else { "" }
        )
    }
}
