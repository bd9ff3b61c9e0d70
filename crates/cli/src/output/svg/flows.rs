//! Flows as lines whose width shows their weight.

use std::cmp::Reverse;

use geoqap_model::{Decimal, Instance, Problem};

use super::{Point, escape};
use crate::output::floor_plan::FloorPlan;

/// More lines than this for each facility hide each other, so only the heaviest are drawn.
const MAX_LINES_PER_FACILITY: usize = 3;
/// How far a long line curves from the straight one, so as to pass the boxes between its ends.
const BULGE: f64 = 50.0;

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
}

impl Flows {
    pub(super) fn new(instance: &Instance, problem: &Problem, plan: &FloorPlan) -> Self {
        let occupied = plan.places.iter().enumerate();
        let occupied: Vec<_> =
            occupied.filter_map(|(at, place)| Some((at, place.occupant.as_ref()?))).collect();
        let mut pairs = Vec::new();
        for (index, second) in occupied.iter().enumerate() {
            for first in &occupied[..index] {
                let (a, b) = (first.1.facility.0, second.1.facility.0);
                let amount = problem.instance_cost(problem.flows()[(a, b)] + problem.flows()[(b, a)]);
                if amount != 0 {
                    pairs.push((amount, first, second));
                }
            }
        }
        pairs.sort_by_key(|pair| Reverse(pair.0.abs()));
        // Equal flows are all drawn or all left out, unless that would leave none.
        let most = MAX_LINES_PER_FACILITY * occupied.len();
        let heavier = pairs.get(most).map(|cut| pairs.partition_point(|pair| pair.0.abs() > cut.0.abs()));
        let shown = pairs.iter().take(heavier.filter(|&count| count > 0).unwrap_or(most));
        let shown = shown.map(|&(amount, first, second)| {
            let amount = instance.entry_in_user_units(amount, problem.is_swapped());
            let description = format!("{} – {}: {amount}", first.1.name, second.1.name);
            Flow { places: [first.0, second.0], amount, description }
        });
        Self { shown: shown.collect(), total: pairs.len() }
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let Some(heaviest) = self.shown.first() else { return Vec::new() };
        let mut notes =
            vec![format!("Lines: flow in both directions together; the widest is {}.", heaviest.amount)];
        if self.shown.len() < self.total {
            notes.push(format!("The {} heaviest of {} flows are drawn.", self.shown.len(), self.total));
        }
        if self.shown.iter().any(|flow| flow.amount.is_sign_negative()) {
            notes.push("Dashed lines are negative flows.".into());
        }
        notes
    }

    /// Draws the light flows first, so that the heavy ones lie on top.
    pub(super) fn draw(&self, centres: &[Point], hub: Option<Point>) -> String {
        let line = |flow: &Flow| {
            let share = (flow.amount / self.shown[0].amount).abs().as_f64();
            let [from, to] = flow.places.map(|place| centres[place]);
            let bend = bend(from, to, centres, hub);
            let stroke = if flow.amount.is_sign_negative() {
                "\"#c2571a\" stroke-dasharray=\"9 6\""
            } else {
                "\"#2166ac\""
            };
            format!(
                "<path d=\"M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}\" fill=\"none\" stroke={stroke} \
                 stroke-width=\"{:.1}\" stroke-opacity=\"{:.2}\"><title>{}</title></path>\n",
                from.x,
                from.y,
                bend.x,
                bend.y,
                to.x,
                to.y,
                0.8 + 8.0 * share * share.sqrt(),
                0.3 + 0.45 * share,
                escape(&flow.description)
            )
        };
        self.shown.iter().rev().map(line).collect()
    }
}

/// The control point of a line: towards the hub of a ring, and aside where a box is in the way.
fn bend(from: Point, to: Point, centres: &[Point], hub: Option<Point>) -> Point {
    let halfway = |a: Point, b: Point| Point { x: a.x.midpoint(b.x), y: a.y.midpoint(b.y) };
    let middle = halfway(from, to);
    if let Some(hub) = hub {
        return halfway(middle, hub);
    }
    let length = (to.x - from.x).hypot(to.y - from.y);
    let along = Point { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
    let is_in_the_way = |centre: &Point| {
        let (x, y) = (centre.x - middle.x, centre.y - middle.y);
        (x * along.x + y * along.y).abs() < length / 2.0 - 1.0 && (x * along.y - y * along.x).abs() < 16.0
    };
    // A quadratic curve goes half of the way to its control point.
    let aside = if centres.iter().any(is_in_the_way) { 2.0 * BULGE } else { 0.0 };
    Point { x: middle.x + aside * along.y, y: middle.y - aside * along.x }
}
