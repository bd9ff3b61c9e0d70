//! A panel of gap against time, with the bounds' names beside it.

use plotters::prelude::*;

use super::plot::{Area, COLOURS, FONT};

/// The gaps that the panel has room for, in percent. Smaller ones lie on its lower edge.
const GAPS: (f64, f64) = (0.5, 40.0);
const LABEL_HEIGHT: i32 = 16;
const LABEL_WIDTH: i32 = 118;

pub(super) struct Race {
    pub(super) title: &'static str,
    pub(super) runners: Vec<Runner>,
}

pub(super) struct Runner {
    pub(super) name: &'static str,
    pub(super) colour: usize,
    /// Seconds, and the gap in percent.
    pub(super) points: Vec<(f64, f64)>,
}

impl Race {
    pub(super) fn draw(&self, area: &Area<'_>) -> anyhow::Result<()> {
        let seconds = self.runners.iter().flat_map(|runner| &runner.points).map(|point| point.0.max(1e-5));
        let (first, last) = seconds.fold((0.1, 0.1), |(low, high), time| (time.min(low), time.max(high)));
        let mut chart = ChartBuilder::on(area)
            .caption(self.title, (FONT, 17))
            .margin(14)
            .margin_right(LABEL_WIDTH)
            .x_label_area_size(42)
            .y_label_area_size(62)
            .build_cartesian_2d((first / 2.0..last * 2.0).log_scale(), (GAPS.0..GAPS.1).log_scale())?;
        let plainly = |value: &f64| ((value * 1e6).round() / 1e6).to_string();
        chart
            .configure_mesh()
            .x_labels(6)
            .y_labels(8)
            .x_label_formatter(&plainly)
            .y_label_formatter(&plainly)
            .x_desc("seconds on one thread")
            .y_desc(format!("gap, % (the lower edge is {} or less)", GAPS.0))
            .label_style((FONT, 14))
            .axis_desc_style((FONT, 16))
            .light_line_style(RGBColor(243, 244, 246))
            .bold_line_style(RGBColor(228, 231, 235))
            .draw()?;
        let (origin, mut ends) = (area.get_base_pixel(), Vec::new());
        for runner in &self.runners {
            let colour = COLOURS[runner.colour];
            let inside = runner.points.iter().filter(|point| point.1 <= GAPS.1);
            let points: Vec<(f64, f64)> =
                inside.map(|&(time, gap)| (time.max(first), gap.max(GAPS.0))).collect();
            let Some(&end) = points.last() else { continue };
            chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
            chart.draw_series([Circle::new(end, 4, colour.filled())])?;
            let (x, y) = chart.backend_coord(&end);
            ends.push((y - origin.1, x - origin.0, runner));
        }
        // The names stand in one column, in the order of their gaps, and a thin line leads to each.
        ends.sort_by_key(|end| (end.0, end.1));
        let (width, height) = area.dim_in_pixel();
        let (left, mut row) = (width as i32 - LABEL_WIDTH + 14, 0);
        for (after, &(y, x, runner)) in (0..ends.len() as i32).rev().zip(&ends) {
            row = y.min(height as i32 - (3 + after) * LABEL_HEIGHT).max(row + LABEL_HEIGHT);
            let colour = COLOURS[runner.colour];
            area.draw(&PathElement::new([(x, y), (left - 16, y), (left - 3, row)], colour.mix(0.35)))?;
            area.draw(&Text::new(runner.name, (left, row - 6), (FONT, 15).into_font().color(&colour)))?;
        }
        Ok(())
    }
}
