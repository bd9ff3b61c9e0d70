//! Where on the page each place goes.

use std::f64::consts::TAU;

use super::sheets::{self, Sheets};
use super::{MAX_SIDE, Point};
use crate::output::floor_plan::{FloorPlan, has_even_gaps};

/// The room between a frame and its boxes, for flows that curve outwards.
const BORDER: f64 = 34.0;
const TITLE_HEIGHT: f64 = 24.0;
const FRAME_GAP: f64 = 20.0;
/// How far a line curves past the edge of the boxes between its ends.
const BULGE: f64 = 26.0;
/// A larger ring is mostly its empty middle.
const MAX_RING: f64 = MAX_SIDE / 2.0;

/// The outline of a floor, or of a part of one.
pub(super) struct Frame {
    pub(super) corner: Point,
    pub(super) size: Point,
    pub(super) title: String,
}

#[derive(Default)]
pub(super) struct Arrangement {
    pub(super) size: Point,
    /// The middle of each place's box.
    pub(super) centres: Vec<Point>,
    /// The middle of the ring, if the places stand in one.
    hub: Option<Point>,
    box_size: Point,
    pub(super) frames: Vec<Frame>,
    /// The coordinates in the margins.
    pub(super) labels: Vec<(Point, String)>,
    pub(super) notes: Vec<String>,
}

impl Arrangement {
    pub(super) fn new(plan: &FloorPlan, box_size: Point) -> Self {
        Self { box_size, ..Self::of_centres(plan, box_size) }
    }

    /// An SVG path between two places. It curves towards the hub of a ring, and aside where a box is in the way.
    pub(super) fn path(&self, places: [usize; 2]) -> String {
        let [from, to] = places.map(|place| self.centres[place]);
        let (middle, length) = ((from + to) * 0.5, (to.x - from.x).hypot(to.y - from.y));
        let along = Point { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
        let is_in_the_way = |centre: &Point| {
            let (x, y) = (centre.x - middle.x, centre.y - middle.y);
            (x * along.x + y * along.y).abs() < length / 2.0 - 1.0 && (x * along.y - y * along.x).abs() < 16.0
        };
        // A quadratic curve goes half of the way to its control point.
        let aside = (self.box_size.x * along.y).abs() + (self.box_size.y * along.x).abs() + 2.0 * BULGE;
        let bend = match self.hub {
            Some(hub) => (middle + hub) * 0.5,
            None if self.centres.iter().any(is_in_the_way) => {
                middle + Point { x: along.y, y: -along.x } * aside
            }
            None => middle,
        };
        format!("M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}", from.x, from.y, bend.x, bend.y, to.x, to.y)
    }

    fn of_centres(plan: &FloorPlan, box_size: Point) -> Self {
        let count = plan.places.len();
        let Some(axes) = &plan.axes else {
            return Self::ring(count, box_size)
                .unwrap_or_else(|| Self::framed(sheets::in_rows(count, box_size)));
        };
        if plan.is_grid() && has_even_gaps(&axes[0], &axes[1]) {
            return Self::framed(sheets::by_rank(axes, box_size));
        }
        let fits = |arrangement: &Self| arrangement.size.longer_side() <= MAX_SIDE;
        let to_scale = sheets::to_scale(axes, box_size).map(Self::framed).filter(fits);
        to_scale.unwrap_or_else(|| {
            let sheets = if plan.is_grid() { sheets::by_rank } else { sheets::roughly_to_scale };
            Self::framed(sheets(axes, box_size))
        })
    }

    fn ring(count: usize, box_size: Point) -> Option<Self> {
        let spacing = box_size.x.hypot(box_size.y) + 4.0;
        let radius = (spacing / 2.0 / (TAU / 2.0 / count.max(2) as f64).sin()).max(120.0);
        let hub = Point { x: radius + box_size.x / 2.0, y: radius + box_size.y / 2.0 };
        let centre = |place: usize| {
            let (sine, cosine) = (TAU * place as f64 / count as f64).sin_cos();
            hub + Point { x: radius * sine, y: -radius * cosine }
        };
        (2.0 * radius <= MAX_RING).then(|| Self {
            size: hub + hub,
            centres: (0..count).map(centre).collect(),
            hub: Some(hub),
            notes: vec!["The distances give no floor plan: the locations stand in a ring.".into()],
            ..Self::default()
        })
    }

    /// Frames each sheet, and sets the frames out in the rows that make the smallest page.
    fn framed(Sheets { titles, size, centres, labels, notes }: Sheets) -> Self {
        let has_titles = titles.iter().any(|title| !title.is_empty());
        let inset = Point { x: BORDER, y: BORDER + if has_titles { TITLE_HEIGHT } else { 0.0 } };
        let title_width = titles.iter().map(|title| super::text_width(title, 14.0)).fold(0.0, f64::max);
        let frame =
            Point { x: (size.x + 2.0 * BORDER).max(title_width + 24.0), y: inset.y + size.y + BORDER };
        let step = frame + Point { x: FRAME_GAP, y: FRAME_GAP };
        let corner = |column: usize, row: usize| Point { x: step.x * column as f64, y: step.y * row as f64 };
        let page = |across: usize| corner(across - 1, titles.len().div_ceil(across) - 1) + frame;
        // Screens are wider than they are high.
        let extent = |&across: &usize| page(across).x.max(1.3 * page(across).y) as u64;
        let across = (1..=titles.len()).min_by_key(extent).unwrap_or(1);
        let corner = |sheet: usize| corner(sheet % across, sheet / across);
        Self {
            size: page(across),
            centres: centres.iter().map(|&(sheet, at)| corner(sheet) + inset + at).collect(),
            labels: labels.into_iter().map(|(sheet, at, text)| (corner(sheet) + inset + at, text)).collect(),
            frames: (titles.into_iter().enumerate())
                .map(|(sheet, title)| Frame { corner: corner(sheet), size: frame, title })
                .collect(),
            notes,
            ..Self::default()
        }
    }
}
