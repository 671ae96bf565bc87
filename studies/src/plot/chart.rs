//! Curves on two axes.

use super::axis::{Axis, Frame};
use super::canvas::{Anchor, Area, Canvas, Point};
use super::panel::Panel;
use super::series::{Line, Series};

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
    fn draw(&self, canvas: &mut Canvas, area: Area) {
        let guides = self.guide_lines();
        let points = || {
            self.series
                .iter()
                .flat_map(|series| &series.points)
                .chain(guides.iter().flat_map(|guide| &guide.1))
        };
        let marked = self.series.iter().any(|series| matches!(series.line, Line::Marked(_)));
        let x = self.x.fit(points().map(|point| point.0), if marked { 0.06 } else { 0.0 });
        let y = self.y.fit(
            points().filter(|point| (0.0..=1.0).contains(&x.fraction(point.0))).map(|point| point.1),
            0.06,
        );
        let frame = Frame::draw(canvas, area, &self.title, (x, &self.x.label), (y, &self.y.label));
        canvas.clipped(frame.area, |canvas| {
            // The first series matters most, so it lies on top of all but the reference.
            let (references, others): (Vec<_>, Vec<_>) =
                self.series.iter().rev().partition(|series| series.line == Line::Reference);
            for series in others.into_iter().chain(references) {
                let near = |index: usize| {
                    series.points[index.saturating_sub(1)..series.points.len().min(index + 2)]
                        .iter()
                        .map(|p| x.fraction(p.0))
                };
                let visible = (0..series.points.len())
                    .filter(|&i| near(i).any(|at| at >= 0.0) && near(i).any(|at| at <= 1.0));
                let placed: Vec<Point> = visible.map(|index| frame.place(series.points[index])).collect();
                series.draw(canvas, &placed, &placed);
            }
            for (slope, ends) in &guides {
                let [a, b] = ends.map(|point| frame.place(point));
                canvas.line(&[a, b], "#777777", 1.0, "");
                let (anchor, shift) = if *slope > 0.0 { (Anchor::Start, 4.0) } else { (Anchor::End, -4.0) };
                canvas.text(
                    ((a.0 + b.0) / 2.0 + shift, (a.1 + b.1) / 2.0 + 13.0),
                    &format!("slope {}", slope.abs()),
                    10.0,
                    anchor,
                );
            }
        });
    }

    fn series(&self) -> &[Series] {
        &self.series
    }
}
