//! Curves on two axes.

use super::Panel;
use super::axis::{Axis, Frame};
use super::canvas::{Anchor, Area, Canvas, Point};
use super::colour::PALETTE;

/// How a series is drawn. The number picks a colour, and with it a marker.
#[derive(Clone, Copy, PartialEq)]
pub enum Line {
    Solid(usize),
    /// A line with a marker at each point.
    Marked(usize),
    /// Markers alone.
    Dots(usize),
    /// Dots and rings, for printed values beside computed ones.
    Printed(usize),
    /// Black dashes.
    Reference,
}

#[derive(Clone)]
pub struct Series {
    /// Empty to stay out of the legend.
    pub label: String,
    pub line: Line,
    pub points: Vec<Point>,
}

impl Series {
    pub fn new(label: &str, line: Line, points: impl IntoIterator<Item = Point>) -> Self {
        Self { label: crate::text::excerpt(label, 60), line, points: points.into_iter().collect() }
    }

    fn draw(&self, canvas: &mut Canvas, points: &[Point], markers: &[Point]) {
        let colour = |index: usize| PALETTE[index % PALETTE.len()];
        // Past the end of the palette, dashes tell series apart.
        let dashes = |index: usize| ["", "7 2", "2 2"][index / PALETTE.len() % 3];
        for stretch in
            points.split(|point| point.0.is_nan() || point.1.is_nan()).filter(|stretch| stretch.len() > 1)
        {
            match self.line {
                Line::Solid(index) | Line::Marked(index) => {
                    canvas.line(&thin(stretch), colour(index), 1.6, dashes(index))
                }
                Line::Printed(index) => canvas.line(stretch, colour(index), 1.2, "2 3"),
                Line::Reference => canvas.line(&thin(stretch), "black", 1.1, "5 3"),
                Line::Dots(_) => {}
            }
        }
        for &point in markers.iter().filter(|point| !point.0.is_nan() && !point.1.is_nan()) {
            match self.line {
                Line::Marked(index) => marker(canvas, point, index, colour(index)),
                Line::Dots(index) => canvas.circle(point, 1.8, colour(index), "none"),
                Line::Printed(index) => canvas.circle(point, 4.5, "none", colour(index)),
                _ => {}
            }
        }
    }

    pub(super) fn draw_sample(&self, canvas: &mut Canvas, (x, y): Point) {
        self.draw(canvas, &[(x, y), (x + 26.0, y)], &[(x + 13.0, y)]);
    }
}

fn marker(canvas: &mut Canvas, (x, y): Point, index: usize, colour: &str) {
    let corners: &[Point] = match index % 5 {
        0 => return canvas.circle((x, y), 3.2, colour, "none"),
        1 => &[(-2.9, -2.9), (2.9, -2.9), (2.9, 2.9), (-2.9, 2.9)],
        2 => &[(0.0, -4.2), (3.8, 2.8), (-3.8, 2.8)],
        3 => &[(0.0, -4.2), (3.6, 0.0), (0.0, 4.2), (-3.6, 0.0)],
        _ => &[(0.0, 4.2), (3.8, -2.8), (-3.8, -2.8)],
    };
    canvas.polygon(&corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(), colour);
}

/// Drops points that lie within a twentieth of a pixel of the straight line that the curve is following.
fn thin(points: &[Point]) -> Vec<Point> {
    let mut kept = vec![points[0]];
    let mut slopes = (f64::NEG_INFINITY, f64::INFINITY);
    for pair in points.windows(2) {
        let (anchor, (x, y)) = (kept[kept.len() - 1], pair[1]);
        if !(x > pair[0].0 && (slopes.0..=slopes.1).contains(&((y - anchor.1) / (x - anchor.0)))) {
            kept.push(pair[0]);
            slopes = (f64::NEG_INFINITY, f64::INFINITY);
        }
        let (from_x, from_y) = kept[kept.len() - 1];
        slopes = match x - from_x {
            run if run > 0.0 => {
                (slopes.0.max((y - from_y - 0.05) / run), slopes.1.min((y - from_y + 0.05) / run))
            }
            _ => (1.0, -1.0),
        };
    }
    kept.push(points[points.len() - 1]);
    kept
}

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
