//! Every kind of plan is drawn whole, at a size that can be read, in SVG and in text.

use crate::common::Folder;

/// Left, top, right and bottom.
type Rectangle = [f64; 4];

struct Drawing {
    svg: String,
    plan: String,
}

fn attribute(tag: &str, name: &str) -> f64 {
    let value = tag.split(&format!(" {name}=\"")).nth(1).and_then(|rest| rest.split('"').next());
    value.and_then(|value| value.parse().ok()).filter(|value: &f64| value.is_finite()).expect(tag)
}

impl Drawing {
    /// Places a chain of `count` facilities, whose names start with `name`. `table` is the file `places`.
    fn new(name: &str, count: usize, places: &str, table: &str) -> Self {
        let flows: String =
            (1..count).map(|at| format!("{name}{at},{name}{},{}\n", at + 1, at % 7 + 1)).collect();
        let folder = Folder::new();
        folder.write("flows", format!("from,to,amount\n{flows}")).write("places", table);
        let text = folder.run(&format!("solve --flow flows {places} --time-limit 0 --svg plan.svg")).text();
        Self { svg: folder.read("plan.svg"), plan: text.split_once("\n\n").expect("a plan").1.into() }
    }

    fn at_points(name: &str, count: usize, points: impl IntoIterator<Item = [u32; 3]>) -> Self {
        let rows: String = points.into_iter().map(|[x, y, z]| format!("{x},{y},{z}\n")).collect();
        Self::new(name, count, "--locations places", &format!("x,y,z\n{rows}"))
    }

    /// Boxes have round corners, and frames do not.
    fn rectangles(&self, are_boxes: bool) -> Vec<Rectangle> {
        let tags =
            self.svg.lines().filter(|tag| tag.starts_with("<rect x") && tag.contains(" rx=") == are_boxes);
        let sides = tags.map(|tag| ["x", "y", "width", "height"].map(|name| attribute(tag, name)));
        sides.map(|[x, y, width, height]| [x, y, x + width, y + height]).collect()
    }

    #[track_caller]
    fn is_legible(&self, places: usize) -> &Self {
        let page = self.svg.lines().next().unwrap();
        assert!(attribute(page, "width").max(attribute(page, "height")) <= 2700.0, "{page}");
        let zoom: f64 = self.svg.split("scale(").nth(1).unwrap()[..5].parse().unwrap();
        assert!(zoom > 0.25, "{zoom}");

        let (boxes, frames) = (self.rectangles(true), self.rectangles(false));
        assert_eq!(boxes.len(), places);
        for (index, a) in boxes.iter().enumerate() {
            let is_apart = |b: &Rectangle| a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1];
            assert!(boxes[..index].iter().all(is_apart), "{a:?} hides a box");
            let holds = |b: &Rectangle| b[0] <= a[0] && b[1] <= a[1] && a[2] <= b[2] && a[3] <= b[3];
            assert!(frames.is_empty() || frames.iter().any(holds), "{a:?} is in no frame");
            assert!(a[2] * zoom < attribute(page, "width") && a[3] * zoom < attribute(page, "height"));
        }
        assert!(self.plan.lines().all(|line| line.chars().count() <= 80), "{}", self.plan);
        self
    }

    /// The text holds the last word of each name once.
    #[track_caller]
    fn names_all(&self, stem: &str, count: usize) -> &Self {
        let numbers = self.plan.split_whitespace().filter_map(|word| word.strip_prefix(stem)?.parse().ok());
        let mut numbers: Vec<usize> = numbers.collect();
        numbers.sort_unstable();
        assert_eq!(numbers, Vec::from_iter(1..=count), "{}", self.plan);
        self
    }
}

const LONG: &str = "Final assembly and quality inspection hall";

#[test]
fn each_floor_has_a_frame_and_a_title() {
    let drawing = Drawing::new("F", 17, "--grid 3x2x3", "");
    assert_eq!(drawing.is_legible(18).names_all("F", 17).rectangles(false).len(), 3);
    for title in ["Floor at z = 0", "Floor at z = 2"] {
        assert!(drawing.svg.contains(title) && drawing.plan.contains(title), "{title}");
    }
}

#[test]
fn uneven_coordinates_are_to_scale_while_the_names_can_be_read() {
    let points = |far: u32| [[0, 0, 0], [2, 0, 0], [far, 0, 0], [0, 5, 0], [2, 5, 0], [far, 5, 0]];
    let near = Drawing::at_points("F", 6, points(50));
    let boxes = near.is_legible(6).rectangles(true);
    let unit = (boxes[2][0] - boxes[0][0]) / 50.0;
    assert!(
        (boxes[1][0] - boxes[0][0] - 2.0 * unit).abs() < 0.2
            && (boxes[3][1] - boxes[0][1] - 5.0 * unit).abs() < 0.2
    );
    assert!(near.svg.contains("To scale: x = 0 to 50"));

    let far = Drawing::at_points("F", 6, points(5000));
    assert!(far.is_legible(6).svg.contains("Not to scale") && far.svg.contains(">5000<"));
}

#[test]
fn any_metric_keeps_the_coordinates() {
    let drawing = Drawing::new("F", 6, "--grid 3x2 --metric euclidean", "");
    assert!(drawing.is_legible(6).plan.contains('│') && !drawing.svg.contains("no floor plan"));
}

#[test]
fn long_names_wrap_and_wide_grids_are_cut() {
    for (grid, places) in
        [("1x1x2", 2), ("4x3", 12), ("12x1", 12), ("9x3x2", 54), ("150x1", 150), ("2x150", 300)]
    {
        let drawing = Drawing::new(LONG, places, &format!("--grid {grid}"), "");
        assert!(drawing.is_legible(places).names_all("hall", places).plan.contains('│'), "{grid}");
    }
    assert_eq!(Drawing::new(LONG, 12, "--grid 4x3", "").plan.matches('┌').count(), 1);
    Drawing::new(&"W".repeat(200), 4, "--grid 2x2", "").is_legible(4);
}

#[test]
fn the_most_locations_fit_the_page() {
    for grid in ["32x32", "1024x1"] {
        Drawing::new(LONG, 3, &format!("--grid {grid}"), "").is_legible(1024).names_all("hall", 3);
    }
}

#[test]
fn scattered_and_coinciding_places_hide_nobody() {
    let mut random = fastrand::Rng::with_seed(1);
    for (count, range, heights) in
        [(9, 2, 1), (12, 1000, 1), (60, 1000, 3), (60, 1000, 1000), (300, 100_000, 1)]
    {
        let points = (0..count).map(|_| [range, range, heights].map(|end| random.u32(0..end)));
        Drawing::at_points(LONG, count, points).is_legible(count).names_all("hall", count);
    }
}

#[test]
fn places_without_a_plan_stand_in_a_ring_or_in_rows() {
    for (count, kind) in [(9, "in a ring"), (120, "in rows")] {
        let distance = |a: usize, b: usize| if a == b { 0 } else { 10 + (a * b + a + b) % 9 };
        let row = |a| Vec::from_iter((0..count).map(|b| distance(a, b).to_string())).join(",") + "\n";
        let drawing =
            Drawing::new(LONG, count, "--distance places", &(0..count).map(row).collect::<String>());
        assert!(drawing.is_legible(count).names_all("hall", count).svg.contains(kind));
    }
}
