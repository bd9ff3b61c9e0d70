//! Places as boxes that hold their occupants' names.

use std::collections::HashMap;

use super::{FAINT_INK, INK, Point, escape, text, text_width};
use crate::output::floor_plan::{FloorPlan, Occupant, Place};

const NAME_SIZE: f64 = 13.0;
const LABEL_SIZE: f64 = 10.0;
const LINE_HEIGHT: f64 = 15.0;
const PADDING: f64 = 8.0;
const SMALLEST_BOX: f64 = 38.0;
/// A name wraps at this many columns, and loses its middle beyond so many lines. Its tooltip has all of it.
const NAME_COLUMNS: usize = 16;
const MAX_NAME_LINES: usize = 4;

pub(super) struct Boxes<'a> {
    places: &'a [Place],
    /// The lines of each box: their text, size and colour.
    contents: Vec<Vec<(String, f64, &'static str)>>,
    /// All boxes are as large as the fullest needs.
    pub(super) size: Point,
}

impl<'a> Boxes<'a> {
    pub(super) fn new(plan: &'a FloorPlan) -> Self {
        // Without coordinates, only its label tells which place a box is.
        let shows_labels = plan.has_named_places || plan.axes.is_none();
        let label = |place: &Place| {
            if plan.has_named_places { place.label.clone() } else { format!("at {}", place.label) }
        };
        let labels = distinct(plan.places.iter().map(label).enumerate(), 2);
        let names = distinct(
            plan.occupants().map(|occupant| (occupant.facility.0, occupant.name.clone())),
            MAX_NAME_LINES,
        );
        let content = |(at, place): (usize, &Place)| -> Vec<_> {
            let name = place.occupants.iter().enumerate().flat_map(|(rank, occupant)| {
                let mut lines = names[&occupant.facility.0].clone();
                lines.last_mut().into_iter().for_each(|line| *line += place.separator(rank));
                lines
            });
            let label = labels[&at].clone().into_iter().filter(|_| shows_labels);
            name.map(|line| (line, NAME_SIZE, INK))
                .chain(label.map(|line| (line, LABEL_SIZE, FAINT_INK)))
                .collect()
        };
        let contents: Vec<Vec<_>> = plan.places.iter().enumerate().map(content).collect();
        let widths = contents.iter().flatten().map(|(line, size, _)| text_width(line, *size));
        let heights = contents.iter().map(|lines| LINE_HEIGHT * lines.len() as f64);
        let padded = |extent: f64| (extent + 2.0 * PADDING).ceil().max(SMALLEST_BOX);
        let size = Point { x: padded(widths.fold(0.0, f64::max)), y: padded(heights.fold(0.0, f64::max)) };
        Self { places: &plan.places, contents, size }
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let has_pins = self.places.iter().flat_map(|place| &place.occupants).any(|it| it.is_pinned);
        let has_empty_places = self.places.iter().any(Place::is_vacant);
        let is_shared = self.places.iter().any(|place| place.occupants.len() > 1);
        let pinned =
            if is_shared { "Yellow boxes hold a pinned facility." } else { "Yellow boxes are pinned." };
        [(has_pins, pinned), (has_empty_places, "Dashed boxes are empty places.")]
            .into_iter()
            .filter(|note| note.0)
            .map(|note| note.1.into())
            .collect()
    }

    /// Marks the facilities that are elsewhere in `best`.
    pub(super) fn draw(&self, centres: &[Point], best: &FloorPlan) -> String {
        let Point { x: width, y: height } = self.size;
        let mut svg = String::new();
        for (at, ((place, lines), centre)) in self.places.iter().zip(&self.contents).zip(centres).enumerate()
        {
            let is_new =
                |one: &Occupant| best.places[at].occupants.iter().all(|old| old.facility != one.facility);
            let style = match &place.occupants[..] {
                [] if place.is_passage => r##"fill="#dde1e6""##,
                [] => r##"fill="white" stroke="#9aa4b0" stroke-dasharray="4 3""##,
                some if some.iter().any(is_new) => r##"fill="#d5f0dc" stroke="#17703a" stroke-width="3""##,
                some if some.iter().any(|one| one.is_pinned) => r##"fill="#fdf0c2" stroke="#8a6d00""##,
                _ => r##"fill="#f4f7fb" stroke="#44546a""##,
            };
            let name = if place.occupants.is_empty() { "Nothing".into() } else { place.names() };
            svg += &format!(
                "<g><title>{} at {}</title>\n\
                 <rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width}\" height=\"{height}\" rx=\"6\" {style}/>\n",
                escape(&name),
                escape(&place.label),
                centre.x - width / 2.0,
                centre.y - height / 2.0
            );
            let first_baseline = centre.y - LINE_HEIGHT * lines.len() as f64 / 2.0 + 12.0;
            for (index, (line, size, colour)) in lines.iter().enumerate() {
                svg += &text(
                    Point { y: first_baseline + LINE_HEIGHT * index as f64, ..*centre },
                    *size,
                    colour,
                    line,
                );
            }
            svg += "</g>\n";
        }
        svg
    }
}

/// The lines of each name, by its number from zero. Names that would look alike get that number, from one.
fn distinct(names: impl Iterator<Item = (usize, String)>, max_lines: usize) -> HashMap<usize, Vec<String>> {
    let mut alike = HashMap::<Vec<String>, Vec<usize>>::new();
    names.for_each(|(number, name)| alike.entry(wrap(&name, max_lines)).or_default().push(number));
    let mut shown = HashMap::new();
    for (lines, numbers) in alike {
        let mark = |number: usize| (numbers.len() > 1).then(|| format!("no. {}", number + 1));
        shown.extend(
            numbers.iter().map(|&number| (number, lines.iter().cloned().chain(mark(number)).collect())),
        );
    }
    shown
}

/// Names of one kind tend to differ at their ends.
fn wrap(name: &str, max_lines: usize) -> Vec<String> {
    // A word that is only a little too long stays whole.
    let longest_word = name.split(' ').map(textwrap::core::display_width).max().unwrap_or(0);
    let columns = longest_word.clamp(NAME_COLUMNS, NAME_COLUMNS + 6);
    let mut lines: Vec<String> = textwrap::wrap(name, columns).into_iter().map(String::from).collect();
    if lines.len() > max_lines {
        let kept = max_lines / 2;
        lines.drain(kept..lines.len() - (max_lines - kept));
        lines[kept - 1].push('…');
    }
    lines
}
