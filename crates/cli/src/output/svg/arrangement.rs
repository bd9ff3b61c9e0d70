//! Where on the page each place goes.

use std::f64::consts::TAU;

use geoqap_model::Decimal;

use super::text_width;
use crate::output::floor_plan::{FloorPlan, Lines};

/// The room between neighbouring boxes, in which the flows show.
const AISLE: f64 = 56.0;
/// The room around the outermost boxes, for flows that curve outwards.
const BORDER: f64 = 30.0;
const LABEL_HEIGHT: f64 = 20.0;
/// Drawn to scale, a plan may be this many boxes across, or else one for each of its lines.
const MAX_SPAN: f64 = 12.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

#[derive(Default)]
pub(super) struct Arrangement {
    pub(super) size: Point,
    /// The middle of each place's box.
    pub(super) centres: Vec<Point>,
    /// The middle of the ring, if the places stand in one.
    pub(super) hub: Option<Point>,
    pub(super) labels: Vec<(Point, String)>,
    pub(super) notes: Vec<String>,
}

impl Arrangement {
    pub(super) fn new(plan: &FloorPlan, box_size: Point) -> Self {
        match &plan.axes {
            Some(axes) => Self::floors(axes, box_size),
            None => Self::ring(plan.places.len(), box_size),
        }
    }

    fn ring(count: usize, box_size: Point) -> Self {
        let spacing = box_size.x.hypot(box_size.y) + 4.0;
        let radius = (spacing / 2.0 / (TAU / 2.0 / count.max(2) as f64).sin()).max(120.0);
        let hub = Point { x: radius + box_size.x / 2.0, y: radius + box_size.y / 2.0 };
        let centre = |place: usize| {
            let (sine, cosine) = (TAU * place as f64 / count as f64).sin_cos();
            Point { x: hub.x + radius * sine, y: hub.y - radius * cosine }
        };
        Self {
            size: Point { x: 2.0 * hub.x, y: 2.0 * hub.y },
            centres: (0..count).map(centre).collect(),
            hub: Some(hub),
            labels: Vec::new(),
            notes: vec!["The distances give no floor plan: the locations stand in a ring.".into()],
        }
    }

    fn floors(axes @ [columns, rows, floors]: &[Lines; 3], box_size: Point) -> Self {
        let to_scale = steps_to_scale(axes);
        let is_to_scale = to_scale.is_some();
        let by_rank = || [columns, rows].map(|lines| (0..lines.count()).map(|line| line as f64).collect());
        let [across, down] = to_scale.unwrap_or_else(by_rank);
        let gaps = || columns.gaps().chain(rows.gaps());
        let is_uneven = gaps().min() != gaps().max();
        // Uneven gaps are only seen truly when both axes have one scale.
        let pitch =
            Point { x: box_size.x + AISLE, y: if is_uneven { box_size.x } else { box_size.y } + AISLE };

        let row_labels = rows.positions.iter().filter(|_| !is_to_scale);
        let left = row_labels.map(|at| text_width(&at.to_string(), 12.0)).fold(0.0, f64::max);
        let top = LABEL_HEIGHT * f64::from(u8::from(!is_to_scale) + u8::from(floors.count() > 1));
        let x = |column: usize| left + BORDER + box_size.x / 2.0 + pitch.x * across[column];
        let y = |row: usize| top + BORDER + box_size.y / 2.0 + pitch.y * down[row];
        let panel = Point {
            x: x(columns.count() - 1) + box_size.x / 2.0 + BORDER,
            y: y(rows.count() - 1) + box_size.y / 2.0 + BORDER,
        };
        let step = if panel.x < panel.y {
            Point { x: panel.x + AISLE, y: 0.0 }
        } else {
            Point { x: 0.0, y: panel.y }
        };
        let on_floor = |floor: usize, x: f64, y: f64| Point {
            x: x + step.x * floor as f64,
            y: y + step.y * floor as f64,
        };

        let mut arrangement =
            Self { size: on_floor(floors.count() - 1, panel.x, panel.y), ..Self::default() };
        for (place, &floor) in floors.of_place.iter().enumerate() {
            arrangement.centres.push(on_floor(floor, x(columns.of_place[place]), y(rows.of_place[place])));
        }
        for (floor, level) in floors.positions.iter().enumerate() {
            let mut label = |x, y, text: String| arrangement.labels.push((on_floor(floor, x, y), text));
            if floors.count() > 1 {
                label(x(0), LABEL_HEIGHT, format!("z = {level}"));
            }
            if !is_to_scale {
                columns
                    .positions
                    .iter()
                    .enumerate()
                    .for_each(|(line, at)| label(x(line), top, at.to_string()));
                rows.positions
                    .iter()
                    .enumerate()
                    .for_each(|(line, at)| label(left / 2.0, y(line) + 4.0, at.to_string()));
            }
        }
        if !is_to_scale {
            arrangement.notes.push("Not to scale: the margins give the coordinates.".into());
        }
        arrangement
    }
}

/// The offsets of the columns and of the rows, at the scale that puts the two nearest places of a
/// floor one step apart. Nothing if that would spread the plan too thin.
fn steps_to_scale([columns, rows, floors]: &[Lines; 3]) -> Option<[Vec<f64>; 2]> {
    let apart = |lines: &Lines, a: usize, b: usize| {
        (lines.positions[lines.of_place[a]] - lines.positions[lines.of_place[b]]).abs()
    };
    let pairs = (0..floors.of_place.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let on_one_floor = pairs.filter(|&(a, b)| floors.of_place[a] == floors.of_place[b]);
    let nearest = on_one_floor.map(|(a, b)| apart(columns, a, b).max(apart(rows, a, b))).min();
    let step = nearest.unwrap_or(Decimal::ONE).as_f64();
    let offsets = [columns, rows].map(|lines| -> Vec<f64> {
        lines.positions.iter().map(|at| (at - lines.positions[0]).as_f64() / step).collect()
    });
    let fits =
        |offsets: &Vec<f64>| offsets.iter().all(|&offset| offset <= MAX_SPAN.max(offsets.len() as f64));
    offsets.iter().all(fits).then_some(offsets)
}
