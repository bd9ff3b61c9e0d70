//! The cells of a grid, and the rules around them.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{EMPTY_PLACE, MAX_WIDTH, padding};
use crate::output::floor_plan::{FloorPlan, Lines, has_even_gaps};

/// The lines of a cell: its occupants, and below them the place's name if it has one.
type Cell = Vec<String>;

pub(super) struct Frame<'a> {
    axes: [&'a Lines; 3],
    /// By floor, row and column.
    cells: Vec<Vec<Vec<Cell>>>,
    widths: Vec<usize>,
    /// The coordinates, where uneven gaps make them worth showing.
    column_labels: Vec<String>,
    row_labels: Vec<String>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(
        plan: &FloorPlan,
        axes @ [columns, rows, floors]: [&'a Lines; 3],
        wrap_at: usize,
    ) -> Self {
        let mut cells = vec![vec![vec![Cell::new(); columns.count()]; rows.count()]; floors.count()];
        for (index, place) in plan.places.iter().enumerate() {
            let names =
                place.occupants.iter().enumerate().map(|(rank, it)| it.name.clone() + place.separator(rank));
            let names = names.chain(place.is_vacant().then(|| EMPTY_PLACE.into()));
            let label = plan.has_named_places.then(|| format!("({})", place.label));
            let texts: Vec<String> = names.chain(label).collect();
            cells[floors.of_place[index]][rows.of_place[index]][columns.of_place[index]] =
                texts.iter().flat_map(|text| textwrap::wrap(text, wrap_at)).map(String::from).collect();
        }
        let is_uneven = !has_even_gaps(columns, rows);
        let [column_labels, row_labels] = [columns, rows].map(|lines| -> Vec<String> {
            lines
                .positions
                .iter()
                .filter(|_| is_uneven && lines.count() > 1)
                .map(ToString::to_string)
                .collect()
        });
        let width = |column: usize| {
            let texts = cells.iter().flatten().flat_map(|row| &row[column]).chain(column_labels.get(column));
            texts.map(|text| text.width()).max().unwrap_or(0)
        };
        let mut widths: Vec<usize> = (0..columns.count()).map(width).collect();
        // Numbers look best in cells of one width; long names need the room that this would waste.
        if let Some(&widest @ ..=4) = widths.iter().max() {
            widths.fill(widest);
        }
        Self { axes, cells, widths, column_labels, row_labels }
    }

    /// Whether all columns fit side by side.
    pub(super) fn fits(&self) -> bool {
        self.has_room_for(0..self.widths.len())
    }

    fn has_room_for(&self, columns: Range<usize>) -> bool {
        let margin = self.row_labels.iter().map(|label| 1 + label.width()).max().unwrap_or(0);
        self.widths[columns].iter().map(|width| width + 3).sum::<usize>() + 1 + margin <= MAX_WIDTH
    }

    /// Each floor in turn, in as few parts of equally many columns as fit.
    pub(super) fn draw(&self) -> String {
        let ([columns, _, floors], count) = (self.axes, self.widths.len());
        let parts =
            |length: usize| (0..count).step_by(length).map(move |first| first..count.min(first + length));
        let mut lengths = (1..=count).map(|number| count.div_ceil(number));
        let length = lengths.find(|&length| parts(length).all(|part| self.has_room_for(part))).unwrap_or(1);
        let mut text = String::new();
        for (floor, cells) in self.cells.iter().enumerate() {
            for part in parts(length) {
                let span = (length < count).then(|| columns.span("x", part.clone()));
                let title = Vec::from_iter(floors.floor_title(floor).into_iter().chain(span)).join(", ");
                if !title.is_empty() {
                    text += &(textwrap::fill(&title, MAX_WIDTH) + "\n");
                }
                text += &self.around(cells, part);
            }
        }
        text
    }

    fn around(&self, rows: &[Vec<Cell>], part: Range<usize>) -> String {
        let widths = &self.widths[part.clone()];
        let rule = |[left, middle, right]: [&str; 3]| {
            let spans: Vec<String> = widths.iter().map(|width| "─".repeat(width + 2)).collect();
            format!("{left}{}{right}\n", spans.join(middle))
        };
        let mut text = String::new();
        if let Some(labels) = self.column_labels.get(part.clone()) {
            text += &format!("{}\n", line(labels.iter().map(String::as_str), widths, " ").trim_end());
        }
        text += &rule(["┌", "┬", "┐"]);
        let has_tall_cells = rows.iter().flatten().any(|cell| cell.len() > 1);
        for (index, row) in rows.iter().map(|row| &row[part.clone()]).enumerate() {
            if index > 0 && has_tall_cells {
                text += &rule(["├", "┼", "┤"]);
            }
            for level in 0..row.iter().map(Vec::len).fold(1, usize::max) {
                text += &line(row.iter().map(|cell| cell.get(level).map_or("", String::as_str)), widths, "│");
                if let Some(label) = self.row_labels.get(index).filter(|_| level == 0) {
                    text += &format!(" {label}");
                }
                text.push('\n');
            }
        }
        text + &rule(["└", "┴", "┘"])
    }
}

fn line<'a>(texts: impl Iterator<Item = &'a str>, widths: &[usize], wall: &str) -> String {
    let cell = |(text, &width): (&str, _)| {
        if width <= 4 && text == EMPTY_PLACE || width <= 8 && text.parse::<f64>().is_ok() {
            format!("{wall} {}{text} ", padding(text, width))
        } else {
            format!("{wall} {text}{} ", padding(text, width))
        }
    };
    texts.zip(widths).map(cell).collect::<String>() + wall
}
