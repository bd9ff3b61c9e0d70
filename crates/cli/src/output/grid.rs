//! A layout drawn as its grid, in text of at most 80 columns.

mod frame;

use geoqap_model::text::printable;
use geoqap_model::{Facility, Instance, Layout, Problem};
use unicode_width::UnicodeWidthStr;

use self::frame::Frame;
use super::floor_plan::{FloorPlan, Lines, Place};

const MAX_WIDTH: usize = 80;
/// Names wrap at the first of these widths that lets the grid fit.
const NAME_WIDTHS: [usize; 13] = [76, 50, 36, 30, 24, 22, 20, 18, 16, 14, 12, 10, 8];
/// Only a longer word is ever broken.
const LONGEST_WORD: usize = 24;
const EMPTY_PLACE: &str = "·";

/// Draws a layout of `instance`, or lists it if there is no grid that can be read.
pub(crate) fn draw(instance: &Instance, problem: &Problem, layout: &Layout) -> String {
    let plan = FloorPlan::new(instance, problem, layout);
    let Some([columns, rows, floors]) = plan.axes.as_ref().filter(|_| plan.is_grid()) else {
        return if instance.capacities().is_some() { by_place(&plan) } else { list(instance, layout) };
    };
    let words = plan.occupants().flat_map(|occupant| occupant.name.split(' ')).map(UnicodeWidthStr::width);
    let labels = plan.places.iter().filter(|_| plan.has_named_places);
    let words = words.chain(labels.flat_map(|place| place.label.split(' ')).map(|word| word.width() + 2));
    let longest_word = words.max().unwrap_or(0).min(LONGEST_WORD);

    let frame = |axes, width: usize| Frame::new(&plan, axes, width.max(longest_word));
    let is_line = rows.count() == 1 && floors.count() == 1;
    let narrowest = frame([columns, rows, floors], NAME_WIDTHS[NAME_WIDTHS.len() - 1]);
    let axes: [&Lines; 3] = match (narrowest.fits(), is_line) {
        (true, _) => [columns, rows, floors],
        (false, true) => [rows, columns, floors],
        (false, false) => return frame([columns, rows, floors], 12).draw(),
    };
    NAME_WIDTHS.iter().map(|&width| frame(axes, width)).find(Frame::fits).unwrap_or(narrowest).draw()
}

/// Who shares each place.
fn by_place(plan: &FloorPlan) -> String {
    let line = |place: &Place| {
        let names = place.names();
        let line = format!("{}: {}", place.label, if names.is_empty() { EMPTY_PLACE } else { &names });
        textwrap::fill(&line, textwrap::Options::new(MAX_WIDTH).subsequent_indent("    ")) + "\n"
    };
    plan.places.iter().filter(|place| !place.is_passage).map(line).collect()
}

fn list(instance: &Instance, layout: &Layout) -> String {
    let names: Vec<String> =
        (0..instance.facilities()).map(|index| printable(&instance.facility_name(Facility(index)))).collect();
    let width =
        names.iter().map(|name| name.width()).filter(|&width| width < MAX_WIDTH / 2).max().unwrap_or(0);
    let line = |(name, &location): (&String, _)| {
        let line =
            format!("{name}{} -> {}", padding(name, width), printable(&instance.location_name(location)));
        textwrap::fill(&line, textwrap::Options::new(MAX_WIDTH).subsequent_indent("    ")) + "\n"
    };
    names.iter().zip(layout.locations()).map(line).collect()
}

/// The spaces that fill `text` up to `width` columns of a terminal.
fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.width()))
}
