//! Curves on two axes.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, Scale};
use super::mesh::{self, Context, GRID};
use super::panel::Panel;
use super::polyline::{Point, thin, visible};
use super::series::{Line, Series};
use super::style::{font, in_pixels, offset, stroke};
use super::svg::{Area, Backdrop, Drawn};

/// The fraction of the data's range that is left free at each end of an axis.
pub const MARGIN: f64 = 0.06;
/// A curve may be simplified by this many pixels, which no eye sees.
const TOLERANCE: f64 = 0.05;
const GUIDE: RGBColor = RGBColor(0x77, 0x77, 0x77);

#[derive(Clone)]
pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Slopes to draw as guides under the data, on logarithmic axes.
    pub guides: Vec<f64>,
}

impl Chart {
    pub fn new(title: &str, x: &str, y: &str, series: impl IntoIterator<Item = Series>) -> Self {
        Self {
            title: title.to_owned(),
            x: Axis::new(x),
            y: Axis::new(y),
            series: series.into_iter().collect(),
            guides: Vec::new(),
        }
    }

    pub fn log_x(mut self) -> Self {
        self.x.log = true;
        self
    }

    pub fn log_y(mut self) -> Self {
        self.y.log = true;
        self
    }

    /// Shows only this stretch of x, with the y axis fitted to it.
    pub fn zoom(mut self, from: f64, to: f64) -> Self {
        self.x.range = Some([from, to]);
        self
    }

    /// Each guide's two ends. It passes under the lowest series whose own final slope is near it.
    fn guide_lines(&self) -> Vec<(f64, [Point; 2])> {
        let ends = |series: &Series| {
            let mut valid = series.points.iter().rev().filter(|point| point.1 > 0.0);
            valid.next().copied().zip(valid.next().copied())
        };
        let guide = |&slope: &f64| {
            let misfit =
                |(a, b): &(Point, Point)| (libm::log(a.1 / b.1) / libm::log(a.0 / b.0) - slope).abs();
            let rank = |ends: &(Point, Point)| (misfit(ends).max(0.5), ends.0.1 / libm::pow(ends.0.0, slope));
            let order = |a: (f64, f64), b: (f64, f64)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1));
            let (last, before) =
                self.series.iter().filter_map(ends).min_by(|a, b| order(rank(a), rank(b)))?;
            let ratio = libm::pow(before.0 / last.0, slope);
            let level = 0.45 * last.1.min(before.1 / ratio);
            Some((slope, [(before.0, level * ratio), (last.0, level)]))
        };
        self.guides.iter().filter_map(guide).collect()
    }
}

impl Panel for Chart {
    fn draw(&self, area: &Area) -> Drawn<Option<Backdrop>> {
        let guides = self.guide_lines();
        let points = || {
            self.series
                .iter()
                .flat_map(|series| &series.points)
                .chain(guides.iter().flat_map(|guide| &guide.1))
        };
        let marked = self.series.iter().any(|series| matches!(series.line, Line::Marked(_)));
        let x = self.x.fit(points().map(|point| point.0), if marked { MARGIN } else { 0.0 });
        let y = self.y.fit(points().filter(|point| x.holds(x.place(point.0))).map(|point| point.1), MARGIN);
        let mut chart = mesh::draw(area, &self.title, (x, &self.x.label), (y, &self.y.label), GRID)?;
        let screen = area.use_screen_coord();
        let shown = |point: Point| {
            Some((x.place(point.0), y.place(point.1))).filter(|at| x.holds(at.0) && y.holds(at.1))
        };
        // The first series matters most, so it lies on top of all but the reference.
        let (references, others): (Vec<_>, Vec<_>) =
            self.series.iter().rev().partition(|series| series.line == Line::Reference);
        for series in others.into_iter().chain(references) {
            if let Some(style) = series.line.stroke() {
                draw_line(&mut chart, &series.points, [x, y], style)?;
            }
            for at in series.points.iter().copied().filter_map(shown) {
                series.line.mark(&screen, chart.backend_coord(&at))?;
            }
        }
        for (slope, ends) in guides {
            let [Some(a), Some(b)] = ends.map(shown) else { continue };
            chart.draw_series(LineSeries::new([a, b], stroke(GUIDE, 1.0)))?;
            let (anchor, shift) = if slope > 0.0 { (HPos::Left, 4.0) } else { (HPos::Right, -4.0) };
            let name = Text::new(format!("slope {}", slope.abs()), offset(shift, 10.5), font(10.0, anchor));
            chart.plotting_area().draw(&(EmptyElement::at(((a.0 + b.0) / 2.0, (a.1 + b.1) / 2.0)) + name))?;
        }
        Ok(None)
    }

    fn series(&self) -> &[Series] {
        &self.series
    }
}

fn draw_line(chart: &mut Context, points: &[Point], [x, y]: [Scale; 2], style: ShapeStyle) -> Drawn {
    let (_, height) = in_pixels(chart.plotting_area().dim_in_pixel());
    for stretch in visible(points, x, y) {
        let mut kept = thin(&stretch, TOLERANCE * y.span() / height);
        kept.dedup_by_key(|at| chart.backend_coord(at));
        chart.draw_series(LineSeries::new(kept, style))?;
    }
    Ok(())
}
