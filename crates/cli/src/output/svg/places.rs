//! Places as boxes that hold their occupant's name.

use super::{FAINT_INK, INK, Point, escape, text, text_width};
use crate::output::floor_plan::{FloorPlan, Place};

const NAME_SIZE: f64 = 13.0;
const LABEL_SIZE: f64 = 10.0;
const LINE_HEIGHT: f64 = 15.0;
const PADDING: f64 = 8.0;
const SMALLEST_BOX: f64 = 38.0;
/// A name wraps at this many columns, and is cut after so many lines. Its tooltip has all of it.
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
        let content = |place: &Place| -> Vec<_> {
            let name = place.occupant.iter().flat_map(|occupant| wrap(&occupant.name, MAX_NAME_LINES));
            let label =
                if plan.has_named_places { place.label.clone() } else { format!("at {}", place.label) };
            let label = wrap(&label, 2).into_iter().filter(|_| shows_labels);
            name.map(|line| (line, NAME_SIZE, INK))
                .chain(label.map(|line| (line, LABEL_SIZE, FAINT_INK)))
                .collect()
        };
        let contents: Vec<Vec<_>> = plan.places.iter().map(content).collect();
        let widths = contents.iter().flatten().map(|(line, size, _)| text_width(line, *size));
        let heights = contents.iter().map(|lines| LINE_HEIGHT * lines.len() as f64);
        let padded = |extent: f64| (extent + 2.0 * PADDING).ceil().max(SMALLEST_BOX);
        let size = Point { x: padded(widths.fold(0.0, f64::max)), y: padded(heights.fold(0.0, f64::max)) };
        Self { places: &plan.places, contents, size }
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let has_pins = self.places.iter().filter_map(|place| place.occupant.as_ref()).any(|it| it.is_pinned);
        let has_empty_places = self.places.iter().any(|place| place.occupant.is_none());
        [(has_pins, "Yellow boxes are pinned."), (has_empty_places, "Dashed boxes are empty places.")]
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
            let before = best.places[at].occupant.as_ref().map(|occupant| occupant.facility);
            let (name, style) = match &place.occupant {
                Some(occupant) if occupant.is_pinned => {
                    (&*occupant.name, r##"fill="#fdf0c2" stroke="#8a6d00""##)
                }
                Some(occupant) if before != Some(occupant.facility) => {
                    (&*occupant.name, r##"fill="#d5f0dc" stroke="#17703a" stroke-width="3""##)
                }
                Some(occupant) => (&*occupant.name, r##"fill="#f4f7fb" stroke="#44546a""##),
                None => ("Nothing", r##"fill="none" stroke="#9aa4b0" stroke-dasharray="4 3""##),
            };
            svg += &format!(
                "<g><title>{} at {}</title>\n\
                 <rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width}\" height=\"{height}\" rx=\"6\" {style}/>\n",
                escape(name),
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

fn wrap(name: &str, max_lines: usize) -> Vec<String> {
    // A word that is only a little too long stays whole.
    let longest_word = name.split(' ').map(textwrap::core::display_width).max().unwrap_or(0);
    let columns = longest_word.clamp(NAME_COLUMNS, NAME_COLUMNS + 6);
    let mut lines: Vec<String> = textwrap::wrap(name, columns).into_iter().map(String::from).collect();
    if lines.len() > max_lines {
        lines.truncate(max_lines);
        lines[max_lines - 1].push('…');
    }
    lines
}
