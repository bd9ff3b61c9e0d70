//! A layout drawn as its grid, in text.

use geoqap_model::text::printable;
use geoqap_model::{Facility, Instance, Layout, Problem};
use unicode_width::UnicodeWidthStr;

use super::floor_plan::{FloorPlan, Lines};

/// A wider grid would wrap in most terminals.
const MAX_WIDTH: usize = 120;
/// A grid with more cells than this for each place is mostly holes.
const MAX_CELLS_PER_PLACE: usize = 5;
const EMPTY_PLACE: &str = "·";

/// Draws a layout of `instance`, or lists it if there is no grid that can be read.
pub(crate) fn draw(instance: &Instance, problem: &Problem, layout: &Layout) -> String {
    let plan = FloorPlan::new(instance, problem, layout);
    let grid = plan.axes.as_ref().and_then(|axes @ [columns, rows, floors]| {
        if axes.iter().map(Lines::count).product::<usize>() > MAX_CELLS_PER_PLACE * plan.places.len() {
            return None;
        }
        let is_line = rows.count() == 1 && floors.count() == 1;
        let upright = || draw_floors(&plan, [rows, columns, floors]).filter(|_| is_line);
        draw_floors(&plan, [columns, rows, floors]).or_else(upright)
    });
    grid.unwrap_or_else(|| list(instance, layout))
}

fn list(instance: &Instance, layout: &Layout) -> String {
    let names: Vec<String> =
        (0..instance.facilities()).map(|index| printable(&instance.facility_name(Facility(index)))).collect();
    let width = names.iter().map(|name| name.width()).max().unwrap_or(0);
    let line = |(name, &location): (&String, _)| {
        format!("{name}{} -> {}\n", padding(name, width), printable(&instance.location_name(location)))
    };
    names.iter().zip(layout.locations()).map(line).collect()
}

/// One frame per floor, or nothing if that would be too wide.
fn draw_floors(plan: &FloorPlan, [columns, rows, floors]: [&Lines; 3]) -> Option<String> {
    // A cell holds its occupant, and below that the place's name if it has one.
    let height = 1 + usize::from(plan.has_named_places);
    let mut cells = vec![vec![vec![String::new(); columns.count()]; rows.count() * height]; floors.count()];
    for (index, place) in plan.places.iter().enumerate() {
        let (floor, top) = (&mut cells[floors.of_place[index]], rows.of_place[index] * height);
        let occupant = place.occupant.as_ref().map_or(EMPTY_PLACE, |occupant| &occupant.name);
        floor[top][columns.of_place[index]] = occupant.into();
        if plan.has_named_places {
            floor[top + 1][columns.of_place[index]] = format!("({})", place.label);
        }
    }
    let frame = Frame::new(&cells, height, columns, rows);
    let draw_floor = |(cells, level): (&Vec<_>, _)| match floors.count() {
        1 => frame.around(cells),
        _ => format!("z = {level}\n{}", frame.around(cells)),
    };
    let text: String = cells.iter().zip(&floors.positions).map(draw_floor).collect();
    text.lines().all(|line| line.width() <= MAX_WIDTH).then_some(text)
}

/// The rules around the cells, and the coordinates where uneven gaps make them worth showing.
struct Frame {
    widths: Vec<usize>,
    cell_height: usize,
    column_labels: Vec<String>,
    row_labels: Vec<String>,
}

impl Frame {
    fn new(floors: &[Vec<Vec<String>>], cell_height: usize, columns: &Lines, rows: &Lines) -> Self {
        let gaps = || columns.gaps().chain(rows.gaps());
        let is_uneven = gaps().min() != gaps().max();
        let labels = |lines: &Lines| -> Vec<String> {
            let shown = lines.positions.iter().filter(|_| is_uneven && lines.count() > 1);
            shown.map(ToString::to_string).collect()
        };
        let (column_labels, row_labels) = (labels(columns), labels(rows));
        let width = |column: usize| {
            let texts = floors.iter().flatten().map(|row| &row[column]).chain(column_labels.get(column));
            texts.map(|text| text.width()).max().unwrap_or(0)
        };
        let mut widths: Vec<usize> = (0..columns.count()).map(width).collect();
        // Numbers look best in cells of one width; long names need the room that this would waste.
        if let Some(&widest @ ..=4) = widths.iter().max() {
            widths.fill(widest);
        }
        Self { widths, cell_height, column_labels, row_labels }
    }

    fn around(&self, cells: &[Vec<String>]) -> String {
        let rule = |[left, middle, right]: [&str; 3]| {
            let spans: Vec<String> = self.widths.iter().map(|width| "─".repeat(width + 2)).collect();
            format!("{left}{}{right}\n", spans.join(middle))
        };
        let mut text = String::new();
        if !self.column_labels.is_empty() {
            text += &format!("{}\n", self.line(&self.column_labels, " ").trim_end());
        }
        text += &rule(["┌", "┬", "┐"]);
        for (index, row) in cells.iter().enumerate() {
            let starts_cell = index % self.cell_height == 0;
            if starts_cell && index > 0 && self.cell_height > 1 {
                text += &rule(["├", "┼", "┤"]);
            }
            text += &self.line(row, "│");
            if let Some(label) = self.row_labels.get(index / self.cell_height).filter(|_| starts_cell) {
                text += &format!(" {label}");
            }
            text.push('\n');
        }
        text + &rule(["└", "┴", "┘"])
    }

    fn line(&self, cells: &[String], wall: &str) -> String {
        let cell = |(text, &width): (&String, _)| {
            if text.parse::<f64>().is_ok() || text == EMPTY_PLACE && width <= 4 {
                format!("{wall} {}{text} ", padding(text, width))
            } else {
                format!("{wall} {text}{} ", padding(text, width))
            }
        };
        cells.iter().zip(&self.widths).map(cell).collect::<String>() + wall
    }
}

/// The spaces that fill `text` up to `width` columns of a terminal.
fn padding(text: &str, width: usize) -> String {
    " ".repeat(width - text.width())
}
