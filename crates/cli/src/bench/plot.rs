//! SVG plots of experiments: panels of lines, side by side.

use geoqap_model::text::printable;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::race::Race;

const PANEL_SIZE: (u32, u32) = (480, 380);
pub(super) const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which colour-blind readers can tell apart, and a grey.
pub(super) const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(130, 130, 130),
];

/// One line of a panel.
#[derive(Default)]
pub(super) struct Series {
    pub(super) name: String,
    /// A value for each tick from the first on. Those that are not finite are left out.
    pub(super) values: Vec<f64>,
    /// The least and the greatest value at each tick, if they are to be shown.
    pub(super) spread: Vec<(f64, f64)>,
    /// Series of one colour belong together.
    pub(super) colour: usize,
    /// Marks what is given for comparison, and was not measured here.
    pub(super) is_dashed: bool,
}

#[derive(Default)]
pub(super) struct Panel {
    pub(super) x_label: &'static str,
    pub(super) y_label: &'static str,
    /// The labels along the horizontal axis, at equal distances.
    pub(super) ticks: Vec<String>,
    pub(super) is_logarithmic: bool,
    pub(super) series: Vec<Series>,
}

/// Draws panels that have the same series, with one legend below them.
pub(super) fn draw(title: &str, panels: &[Panel]) -> anyhow::Result<String> {
    draw_with(title, panels, &[])
}

/// The same, with `races` in rows below the legend.
pub(super) fn draw_with(title: &str, panels: &[Panel], races: &[Race]) -> anyhow::Result<String> {
    let mut svg = String::new();
    {
        let (rows, height) = (races.len().div_ceil(panels.len()), PANEL_SIZE.1 + 70);
        let size = (PANEL_SIZE.0 * panels.len() as u32, height * (1 + rows as u32));
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let (upper, legend) =
            page.margin(8, 0, 0, 0).titled(&printable(title), (FONT, 21))?.split_vertically(PANEL_SIZE.1);
        for (area, panel) in upper.split_evenly((1, panels.len())).iter().zip(panels) {
            panel.draw(area)?;
        }
        draw_legend(&legend, &panels[0].series)?;
        let below = page.split_vertically(height).1.split_evenly((rows.max(1), panels.len()));
        races.iter().zip(&below).try_for_each(|(race, area)| race.draw(area))?;
        page.present()?;
    }
    Ok(svg)
}

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn draw_legend(area: &Area<'_>, all: &[Series]) -> anyhow::Result<()> {
    let mut left = 30;
    for series in all {
        let pieces: &[(i32, i32)] = if series.is_dashed { &[(0, 6), (10, 16), (20, 26)] } else { &[(0, 26)] };
        for (from, to) in pieces {
            area.draw(&PathElement::new([(left + from, 14), (left + to, 14)], series.stroke()))?;
        }
        area.draw(&Text::new(series.name.as_str(), (left + 32, 8), (FONT, 16)))?;
        left += 48 + 7 * series.name.len() as i32;
    }
    Ok(())
}

impl Series {
    fn stroke(&self) -> ShapeStyle {
        COLOURS[self.colour % COLOURS.len()].stroke_width(2)
    }
}

impl Panel {
    fn height_of(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
    }

    fn heights(&self) -> std::ops::Range<f64> {
        let values = self
            .series
            .iter()
            .flat_map(|series| series.values.iter().chain(series.spread.iter().map(|spread| &spread.1)));
        let heights = values.map(|&value| self.height_of(value)).filter(|height| height.is_finite());
        let (low, high) =
            heights.fold((f64::MAX, f64::MIN), |(low, high), height| (low.min(height), high.max(height)));
        match self.is_logarithmic {
            _ if low > high => 0.0..1.0,
            true => low.floor()..high.floor() + 1.0,
            false => low.min(0.0)..(1.05 * high).max(1e-6),
        }
    }

    fn draw(&self, area: &Area<'_>) -> anyhow::Result<()> {
        let heights = self.heights();
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .x_label_area_size(42)
            .y_label_area_size(62)
            .build_cartesian_2d(-0.4..self.ticks.len().max(1) as f64 - 0.6, heights.clone())?;
        let whole = |at: &f64| ((at - at.round()).abs() < 1e-6).then_some(at.round());
        let tick =
            |at: &f64| whole(at).and_then(|at| self.ticks.get(at as usize)).cloned().unwrap_or_default();
        let height = |at: &f64| match self.is_logarithmic {
            true => whole(at).map(|power| format!("1e{power:.0}")).unwrap_or_default(),
            false => ((at * 1e6).round() / 1e6).to_string(),
        };
        chart
            .configure_mesh()
            .x_labels(self.ticks.len().min(14) + 1)
            .y_labels(if self.is_logarithmic { (heights.end - heights.start) as usize + 1 } else { 8 })
            .x_label_formatter(&tick)
            .y_label_formatter(&height)
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .label_style((FONT, 14))
            .axis_desc_style((FONT, 16))
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 231, 235))
            .draw()?;
        for series in &self.series {
            let all_points =
                (0..).zip(&series.values).map(|(at, &value)| (f64::from(at), self.height_of(value)));
            let points: Vec<(f64, f64)> = all_points.filter(|point| point.1.is_finite()).collect();
            if series.is_dashed {
                chart.draw_series(DashedLineSeries::new(points, 6, 4, series.stroke()))?;
                continue;
            }
            chart.draw_series(LineSeries::new(points, series.stroke().filled()).point_size(3))?;
            let bar = |(at, &(low, high)): (i32, &(f64, f64))| {
                PathElement::new(
                    [low, high].map(|value| (f64::from(at), self.height_of(value))),
                    series.stroke(),
                )
            };
            chart.draw_series((0..).zip(&series.spread).map(bar))?;
        }
        Ok(())
    }
}
