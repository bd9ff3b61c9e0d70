//! Flows as lines whose width shows their weight.

use std::cmp::Reverse;

use geoqap_model::{Decimal, Instance, Problem};

use super::arrangement::Arrangement;
use super::{Point, escape};
use crate::output::floor_plan::FloorPlan;

/// More lines than this for each occupied place hide each other, so only the heaviest are drawn.
const MAX_LINES_PER_PLACE: usize = 3;
/// So do lines that cross this many others, on average.
const MAX_CROSSINGS: usize = 1;
/// However they cross, this many can be told apart.
const FEW_LINES: usize = 30;
/// The width of the thinnest line, and what the heaviest flow adds to it, unless all that would cover more than so
/// many square pixels for each place.
const WIDTHS: [f64; 2] = [0.8, 8.0];
const MAX_INK: f64 = 300.0;

/// What flows between the occupants of two places, in both directions together.
struct Flow {
    places: [usize; 2],
    amount: Decimal,
    description: String,
}

/// The flows to draw, heaviest first.
pub(super) struct Flows {
    shown: Vec<Flow>,
    total: usize,
    splits_a_tie: bool,
}

impl Flows {
    pub(super) fn new(instance: &Instance, problem: &Problem, plan: &FloorPlan, centres: &[Point]) -> Self {
        let occupied: Vec<_> =
            plan.places.iter().enumerate().filter(|(_, place)| !place.occupants.is_empty()).collect();
        let mut pairs = Vec::new();
        for (index, &(to, second)) in occupied.iter().enumerate() {
            for &(from, first) in &occupied[..index] {
                let ends = first
                    .occupants
                    .iter()
                    .flat_map(|a| second.occupants.iter().map(|b| (a.facility.0, b.facility.0)));
                let amount = ends.map(|(a, b)| problem.flows()[(a, b)] + problem.flows()[(b, a)]).sum();
                pairs.extend((amount != 0).then(|| (problem.instance_cost(amount), [from, to])));
            }
        }
        let ends = |places: [usize; 2]| places.map(|place| centres[place]);
        // Among equal flows, the short lines hide the least.
        pairs.sort_by_cached_key(|&(amount, places)| (Reverse(amount.abs()), length(ends(places)) as u64));
        let lines: Vec<_> =
            pairs.iter().take(MAX_LINES_PER_PLACE * occupied.len()).map(|pair| ends(pair.1)).collect();
        let shown = pairs[..readable(&lines)].iter().map(|&(amount, places)| {
            let amount = instance.entry_in_user_units(amount, problem.is_swapped());
            let [first, second] = places.map(|place| plan.places[place].names());
            Flow { places, amount, description: format!("{first} – {second}: {amount}") }
        });
        let shown: Vec<_> = shown.collect();
        let splits_a_tie =
            pairs.get(shown.len()).is_some_and(|next| next.0.abs() == pairs[shown.len() - 1].0.abs());
        Self { shown, total: pairs.len(), splits_a_tie }
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let Some(heaviest) = self.shown.first() else { return Vec::new() };
        let mut notes =
            vec![format!("Lines: flow in both directions together; the widest is {}.", heaviest.amount)];
        if self.shown.len() < self.total {
            let ties = if self.splits_a_tie { "; of equal ones, the shortest" } else { "" };
            notes.push(format!("The {} heaviest of {} flows are drawn{ties}.", self.shown.len(), self.total));
        }
        if self.shown.iter().any(|flow| flow.amount.is_sign_negative()) {
            notes.push("Dashed lines are negative flows.".into());
        }
        notes
    }

    /// Draws the light flows first, so that the heavy ones lie on top.
    pub(super) fn draw(&self, arrangement: &Arrangement) -> String {
        let share = |flow: &Flow| (flow.amount / self.shown[0].amount).abs().as_f64();
        let ink = |flow: &Flow| share(flow).powf(1.5) * length(flow.places.map(|at| arrangement.centres[at]));
        let widest = (MAX_INK * arrangement.centres.len() as f64 / self.shown.iter().map(ink).sum::<f64>())
            .min(WIDTHS[1]);
        let line = |flow: &Flow| {
            let share = share(flow);
            let stroke = if flow.amount.is_sign_negative() {
                "\"#c2571a\" stroke-dasharray=\"9 6\""
            } else {
                "\"#2166ac\""
            };
            format!(
                "<path d=\"{}\" fill=\"none\" stroke={stroke} \
                 stroke-width=\"{:.1}\" stroke-opacity=\"{:.2}\"><title>{}</title></path>\n",
                arrangement.path(flow.places),
                WIDTHS[0] + widest * share.powf(1.5),
                0.3 + 0.45 * share,
                escape(&flow.description)
            )
        };
        self.shown.iter().rev().map(line).collect()
    }
}

fn length([from, to]: [Point; 2]) -> f64 {
    (to.x - from.x).hypot(to.y - from.y)
}

/// How many of the first lines can be drawn before they become a tangle.
fn readable(lines: &[[Point; 2]]) -> usize {
    let side = |[a, b]: [Point; 2], c: Point| (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    let parts = |line: [Point; 2], [c, d]: [Point; 2]| side(line, c) * side(line, d) < -1.0;
    let mut crossings = 0;
    let is_readable = |&(count, &line): &(usize, &[Point; 2])| {
        crossings += lines[..count].iter().filter(|&&other| parts(line, other) && parts(other, line)).count();
        count < FEW_LINES || 2 * crossings <= MAX_CROSSINGS * count
    };
    lines.iter().enumerate().take_while(is_readable).count()
}
