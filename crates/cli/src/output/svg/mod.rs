//! Layouts as a picture: facilities at their places, and flows as lines by weight.

mod arrangement;
mod flows;
mod places;
mod point;
mod sheets;

use geoqap_bnb::LayoutList;
use geoqap_model::text::printable;
use geoqap_model::{Layout, Problem, Sense};
use unicode_width::UnicodeWidthStr;

use super::ListReport;
use super::floor_plan::FloorPlan;
use crate::input::Input;
use arrangement::{Arrangement, Frame};
use flows::Flows;
use places::Boxes;
use point::Point;

/// A larger drawing is shrunk to this, and names would soon be too small to read in a window.
const MAX_SIDE: f64 = 2400.0;
/// The title shows so many characters of the instance's name.
const MAX_TITLE: usize = 80;
const MARGIN: f64 = 28.0;
const HEADER_HEIGHT: f64 = 84.0;
const NOTE_HEIGHT: f64 = 18.0;
/// The layouts of a list that are drawn, and the room for the caption of each.
const MAX_PANELS: usize = 4;
const CAPTION_HEIGHT: f64 = 30.0;
const INK: &str = "#1c2530";
const FAINT_INK: &str = "#5d6875";

/// Draws a layout of the input's instance, or the first of its list side by side. `status` is a phrase such as
/// "proved optimal".
pub(crate) fn draw(
    input: &Input,
    problem: &Problem,
    layout: &Layout,
    list: Option<&LayoutList>,
    status: &str,
) -> String {
    let instance = &input.instance;
    let others = list.iter().flat_map(|list| &list.layouts[1..]).map(|listed| &listed.layout);
    let layouts: Vec<&Layout> = [layout].into_iter().chain(others).take(MAX_PANELS).collect();
    let plans: Vec<_> = layouts.iter().map(|layout| FloorPlan::new(instance, problem, layout)).collect();
    let mut boxes: Vec<_> = plans.iter().map(Boxes::new).collect();
    let box_size = boxes
        .iter()
        .fold(boxes[0].size, |size, own| Point { x: size.x.max(own.size.x), y: size.y.max(own.size.y) });
    boxes.iter_mut().for_each(|boxes| boxes.size = box_size);
    let arrangement = Arrangement::new(&plans[0], box_size);
    let flows: Vec<_> =
        plans.iter().map(|plan| Flows::new(instance, problem, plan, &arrangement.centres)).collect();

    let quantity = if instance.sense() == Sense::Maximize { "Maximised cost" } else { "Cost" };
    let summary = format!("{quantity} {}, {status}", instance.stated_cost(layout));
    let caption = |(index, other): (usize, &&Layout)| {
        let moved = if index > 0 {
            format!(", {} moved", super::moves(input, problem, layout, other).len())
        } else {
            String::new()
        };
        format!("Layout {}: cost {}{moved}", index + 1, instance.stated_cost(other))
    };
    let captions: Vec<_> = layouts.iter().enumerate().map(caption).filter(|_| layouts.len() > 1).collect();
    let zoom = (MAX_SIDE / arrangement.size.longer_side()).min(1.0);
    let (size, caption_height) =
        (arrangement.size * zoom, if captions.is_empty() { 0.0 } else { CAPTION_HEIGHT });
    let panel_width = captions.iter().map(|caption| text_width(caption, 15.0)).fold(size.x, f64::max);
    let step = Point { x: panel_width + MARGIN, y: caption_height + size.y + MARGIN };
    // Four in a row would be too wide for a page.
    let across = if layouts.len() == MAX_PANELS { 2 } else { layouts.len() };

    let mut notes: Vec<String> = [flows[0].notes(), boxes[0].notes(), arrangement.notes.clone()].concat();
    notes.extend((!plans[0].links.is_empty()).then(|| "Grey bands are the links.".into()));
    notes.extend((zoom < 0.9).then(|| format!("Shrunk to {:.0}%: zoom in to read the names.", 100.0 * zoom)));
    notes.extend((layouts.len() > 1).then(|| "Green boxes are elsewhere in layout 1.".into()));
    notes.extend(
        list.map(|list| format!("Layouts in the list: {}.", ListReport { list, instance: None }.fact().1)),
    );
    let assumed = input.account.assumptions.len();
    notes.extend(
        (assumed > 0)
            .then(|| format!("Assumptions in reading the tables: {assumed}. The result lists them.")),
    );
    let title: String = input.name.chars().take(MAX_TITLE).collect();
    let lines = [(&title, 20.0), (&summary, 15.0)].into_iter().chain(notes.iter().map(|note| (note, 12.0)));
    let inner_width =
        lines.map(|(line, size)| text_width(line, size)).fold(step.x * across as f64 - MARGIN, f64::max);
    let notes_top = HEADER_HEIGHT + step.y * layouts.len().div_ceil(across) as f64;
    let (width, height) = (inner_width + 2.0 * MARGIN, notes_top + NOTE_HEIGHT * notes.len() as f64 + 6.0);

    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\">\n\
         <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        escape(&input.name)
    );
    svg += &text(Point { x: MARGIN, y: 40.0 }, 20.0, INK, &title);
    svg += &text(Point { x: MARGIN, y: 64.0 }, 15.0, INK, &summary);
    for (index, (flows, boxes)) in flows.iter().zip(&boxes).enumerate() {
        let x = MARGIN + step.x * (index % across) as f64;
        let y = HEADER_HEIGHT + caption_height + step.y * (index / across) as f64;
        svg.extend(captions.get(index).map(|caption| text(Point { x, y: y - 10.0 }, 15.0, INK, caption)));
        svg += &format!("<g transform=\"translate({x:.0} {y:.0}) scale({zoom:.3})\">\n");
        svg.extend(arrangement.frames.iter().map(frame));
        svg += "<g text-anchor=\"middle\">\n";
        svg.extend(plans[0].links.iter().map(|&ends| link(&arrangement.path(ends))));
        svg += &flows.draw(&arrangement);
        svg += &boxes.draw(&arrangement.centres, &plans[0]);
        svg.extend(arrangement.labels.iter().map(|(at, label)| text(*at, 12.0, FAINT_INK, label)));
        svg += "</g>\n</g>\n";
    }
    for (index, note) in notes.iter().enumerate() {
        svg += &text(Point { x: MARGIN, y: notes_top + NOTE_HEIGHT * index as f64 }, 12.0, FAINT_INK, note);
    }
    svg + "</svg>\n"
}

fn frame(Frame { corner, size, title }: &Frame) -> String {
    let outline = format!(
        "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"#fcfcfa\" stroke=\"#b8c0ca\"/>\n",
        corner.x, corner.y, size.x, size.y
    );
    if title.is_empty() {
        outline
    } else {
        outline + &text(*corner + Point { x: 12.0, y: 22.0 }, 14.0, INK, title)
    }
}

fn link(path: &str) -> String {
    format!("<path d=\"{path}\" fill=\"none\" stroke=\"#dde1e6\" stroke-width=\"12\"/>\n")
}

fn text(Point { x, y }: Point, size: f64, colour: &str, content: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" fill=\"{colour}\">{}</text>\n",
        escape(content)
    )
}

/// A generous estimate, since the viewer chooses the font.
fn text_width(content: &str, size: f64) -> f64 {
    let wide = content.chars().filter(|letter| letter.is_uppercase() || "mw".contains(*letter)).count();
    let widest = content.matches(['M', 'W']).count();
    size * (0.57 * content.width() as f64 + 0.18 * wide as f64 + 0.24 * widest as f64)
}

fn escape(content: &str) -> String {
    printable(content).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
